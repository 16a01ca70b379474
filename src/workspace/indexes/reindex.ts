// Builds every open tag of a table again, each by the rules that its old keys prove.
import { basename } from 'node:path';
import { openIndexesOf, type IndexFile } from '../../data/indexes/index-file.ts';
import { stage, type Job } from '../../data/job.ts';
import type { ChangedFile } from '../../data/journal/changed-file.ts';
import type { Table } from '../../data/table.ts';
import { UserError } from '../../data/user-error.ts';
import type { TableWriter } from '../../data/writing/table-writer.ts';
import { changeAlone } from '../changes/change-alone.ts';
import type { Workspace } from '../workspace.ts';
import { TagBuild } from './build-tags.ts';
import { lockIndex } from './index-upkeep.ts';
import type { BuiltTag } from './make-index.ts';
import { startProof, type TagProof } from './tag-proof.ts';

interface ProvenFile {
  readonly path: string;
  readonly changed: ChangedFile;
  readonly index: IndexFile;
  /** There is one for each tag whose key can be evaluated. */
  readonly proofs: readonly TagProof[];
}

function* proveFile({ settings, onWarning }: Workspace, writer: TableWriter, path: string): Job<ProvenFile> {
  const { changed, index } = lockIndex(writer, path, settings);
  const proofs: TagProof[] = [];
  for (const tag of index.tags) {
    const proof = startProof(writer.table, index, tag, settings);
    if (typeof proof === 'string') {
      onWarning(`The tag ${tag.name} of ${basename(path)} ${proof}, so it is left as it is.`);
      continue;
    }
    yield* stage(0, 0, proof.readAll(index, tag));
    proofs.push(proof);
  }
  return { path, changed, index, proofs };
}

function isBuildable(proof: TagProof): boolean {
  return !proof.unknown || proof.isOverridden;
}

function* rebuildFile(
  { warn }: Workspace,
  table: Table,
  { path, changed, index, proofs }: ProvenFile,
): Job<BuiltTag[]> {
  for (const proof of proofs) {
    if (!proof.unknown) continue;
    const { reason, setting } = proof.unknown;
    const about = `The tag ${proof.keys.tag.name} of ${basename(path)} ${reason}`;
    warn(
      `${about}. ${proof.isOverridden ? `It is built as the setting ${setting} says` : 'It is left as it is'}.`,
    );
  }
  const known = proofs.filter(isBuildable);
  if (known.length === 0) return [];
  const isAfresh = known.length === index.tags.length;
  const editor = index.format.edit({ sink: changed, file: index.file, isAfresh, path, table });
  const built: BuiltTag[] = [];
  for (const [number, { choice }] of known.entries()) {
    const job = new TagBuild(choice, warn).fromTable(editor, changed);
    const keyCount = yield* stage(number / known.length, (number + 1) / known.length, job);
    built.push({ path, name: choice.keys.tag.name, keyCount });
  }
  changed.endAt(editor.finish());
  return built;
}

/**
 * A tag whose rules are not known stops the whole job, unless the user has named its rules, or another tag is stale and
 * needs the job. In that case it is left as it is.
 */
export function reindex(workspace: Workspace, table: Table): Job<BuiltTag[]> {
  if (openIndexesOf(table).length === 0)
    throw new UserError(
      `${table.fileName} has no structural index, and no other is open. Open one with --index, or Order, Index, Open.`,
    );
  return changeAlone(workspace, table, {}, function* (writer) {
    const files: ProvenFile[] = [];
    for (const path of openIndexesOf(table)) files.push(yield* proveFile(workspace, writer, path));
    const proofs = files.flatMap((file) => file.proofs);
    if (!proofs.some(({ isStale }) => isStale)) proofs.find((proof) => !isBuildable(proof))?.checkKnown();
    const built: BuiltTag[] = [];
    for (const [number, file] of files.entries()) {
      const job = rebuildFile(workspace, table, file);
      built.push(...(yield* stage(number / files.length, (number + 1) / files.length, job)));
    }
    return built;
  });
}
