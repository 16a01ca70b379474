import { finish } from '../../src/base/job.ts';
import { checkTree } from '../../src/data/indexes/check-tree.ts';
import { checkIndexes } from '../../src/engine/indexes/check-indexes.ts';
import { makeIndex, type IndexRequest } from '../../src/engine/indexes/make-index.ts';
import { openIndex, withTag } from '../../src/engine/indexes/table-tags.ts';
import { verifyTag, type TagVerifier } from '../../src/engine/indexes/tag-verifier.ts';
import { rowsOf } from '../../src/engine/plans/build-plan.ts';
import { execute } from '../../src/engine/plans/execute.ts';
import type { open } from './shop.ts';

type Opened = ReturnType<typeof open>;

/** Builds and opens it. Every tag that these tests make is called K. */
export function index(
  { workspace, area }: Opened,
  file: string,
  key: string,
  more: Partial<IndexRequest> = {},
) {
  const { path } = finish(
    makeIndex(workspace, area.table, { file, key, tag: /\.[cm]dx$/.test(file) ? 'K' : undefined, ...more }),
  );
  openIndex(workspace, area, path);
  return path;
}

export function inOrder({ workspace, area }: Opened, tag = 'K') {
  return [...finish(execute(workspace, rowsOf(area, { order: { keys: [], tag } })).recnos())];
}

/** The record numbers as the tree has them, once its structure is found sound. */
export function stored({ workspace, area }: Opened, name = 'K') {
  return withTag(workspace, area.table, name, (file, tag) => {
    const recnos: number[] = [];
    const tree = (verifyTag(area.table, file, tag, workspace.settings) as TagVerifier).keys.treeIn(file, tag);
    if (!checkTree(tree, (_, recno) => void recnos.push(recno)).isInOrder) throw new Error('out of order');
    return recnos;
  });
}

export function faults({ workspace, area }: Opened) {
  const found: string[] = [];
  finish(checkIndexes(workspace, area.table, (fault) => found.push(fault)));
  return found;
}
