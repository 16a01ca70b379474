import { sortKeys } from '../../src/base/sort.ts';
// Thousands of inserts and deletes on each format's pages, against a sorted array.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { WritableFile } from '../../src/base/files/writable-file.ts';
import { finish } from '../../src/base/job.ts';
import { buildTree } from '../../src/data/indexes/build-tree.ts';
import { checkTree } from '../../src/data/indexes/check-tree.ts';
import { CDX, PLAIN_IDX } from '../../src/data/indexes/formats/fox.ts';
import { MDX } from '../../src/data/indexes/formats/mdx.ts';
import { NDX } from '../../src/data/indexes/formats/ndx.ts';
import { NTX } from '../../src/data/indexes/formats/ntx.ts';
import { sortedEntries } from '../../src/data/indexes/sorted-entries.ts';
import { KeyList } from '../../src/data/indexes/key-list.ts';
import { TreeEditor } from '../../src/data/indexes/tree-editor.ts';
import { Tree } from '../../src/data/indexes/tree.ts';
import { scratch } from '../support/scratch.ts';

const byKey = (a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : a.recno - b.recno);

const CASES = [CDX, PLAIN_IDX, NDX, MDX, NTX].flatMap((format) =>
  [3, 40, format.most.keyLength].map((keyLength) => ({ format, title: format.title, keyLength })),
);

test.each(CASES)('$title with keys of $keyLength bytes', ({ format, keyLength }) => {
  const numbers = fc.sample(fc.noBias(fc.nat()), 60_000);
  const random = (below: number) => numbers.pop()! % below;
  const file = WritableFile.create(join(scratch(), 'tree'));
  const codec = format.codecOf({ keyLength, pageSize: 1024 }, 0x20);
  let end = 0;
  const store = { codec, sink: file, allocate: () => (end += codec.pageSize) };
  const used = new Set<number>();
  const entry = () => {
    // Some keys repeat over many pages, some fill their length, and some records need all 32 bits.
    const key = ['same', String(random(50)), String(random(1e9)).repeat(30), ''][random(4)]
      .padEnd(keyLength)
      .slice(0, keyLength);
    let recno;
    do recno = 1 + (random(40) === 0 ? 2 * random(2 ** 31 - 1) : random(60_000));
    while (used.has(recno));
    used.add(recno);
    return { key, recno };
  };
  const model = Array.from({ length: 300 }, entry);
  const list = new KeyList(keyLength);
  for (const { key, recno } of model) list.add(key, recno);
  let { root } = finish(buildTree(store, finish(sortedEntries(list))));
  let deepest = 0;
  // It grows, churns, is emptied and grows again. Each figure is the share of inserts in a round.
  for (const share of [1, 1, 0.9, 0.5, 0.5, 0.1, 0, 0, 0, 0, 0, 0.6, 1]) {
    const editor = new TreeEditor(new Tree(file, codec, root, 'K'), store);
    for (let step = 0; step < 400; step++) {
      if (random(10) < 10 * share) editor.insert(model[model.push(entry()) - 1]);
      else if (model.length > 0)
        expect(editor.remove(model.splice(step % 3 ? random(model.length) : -1, 1)[0])).toBe(true);
    }
    expect(editor.remove({ key: 'same'.padEnd(keyLength).slice(0, keyLength), recno: 0 })).toBe(false);
    root = editor.flush().root;
    const [tree, found] = [new Tree(file, codec, root, 'K'), [] as object[]];
    expect(checkTree(tree, (key, recno) => void found.push({ key, recno })).isInOrder).toBe(true);
    expect(found).toEqual(model.sort(byKey));
    tree.walk({
      visit: () => undefined,
      onPage({ keys }, depth) {
        deepest = Math.max(deepest, depth);
        if (depth > 0)
          expect(keys.length).toBeGreaterThanOrEqual(format === NTX ? codec.capacity.leaf / 2 : 1);
      },
    });
  }
  expect(deepest).toBeGreaterThanOrEqual(keyLength > 3 ? 2 : 1);
});

test('a list is sorted by key and then by record, whatever order it was filled in', () => {
  fc.assert(
    fc.property(
      fc.array(fc.record({ key: fc.stringMatching(/^[ a\xff]{3}$/), recno: fc.nat() })),
      (entries) => {
        const list = new KeyList(3);
        for (const { key, recno } of entries) list.add(key, recno);
        expect(
          Array.from(finish(sortKeys(list)), (at) => ({ key: list.keyAt(at), recno: list.recnoAt(at) })),
        ).toEqual(entries.map((one) => ({ ...one })).sort(byKey));
      },
    ),
    { numRuns: 60 },
  );
});
