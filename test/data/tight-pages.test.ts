// Pages that other programs have packed more tightly than dbfdesk would. They are laid out here byte by byte.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WritableFile } from '../../src/base/files/writable-file.ts';
import { checkTree } from '../../src/data/indexes/check-tree.ts';
import { CDX } from '../../src/data/indexes/formats/fox.ts';
import { NDX } from '../../src/data/indexes/formats/ndx.ts';
import { NTX } from '../../src/data/indexes/formats/ntx.ts';
import { TreeEditor } from '../../src/data/indexes/tree-editor.ts';
import { Tree } from '../../src/data/indexes/tree.ts';
import { scratch } from '../support/scratch.ts';

/** The most two-byte entries that a leaf holds beside one key of one letter. */
const FULL = 243;
const LETTERS = ['B', 'D', 'F'];
const entriesOf = (leaf: number) =>
  Array.from({ length: FULL }, (_, at) => ({ key: LETTERS[leaf], recno: leaf * FULL + at + 1 }));
const byKey = (a, b) => a.key.localeCompare(b.key) || a.recno - b.recno;

/** As Visual FoxPro writes it: 14 bits for the record, one for the shared bytes and one for the padding. */
function twoByteLeaf(leaf: number) {
  const page = Buffer.alloc(512);
  page.set([2, 0, FULL, 0]);
  page.writeInt32LE(leaf === 0 ? -1 : 512 * (leaf + 1), 4);
  page.writeInt32LE(leaf === 2 ? -1 : 512 * (leaf + 3), 8);
  page.set([1, 0, 0xff, 0x3f, 0, 0, 1, 1, 14, 1, 1, 2], 12);
  entriesOf(leaf).forEach(({ recno }, at) => page.writeUInt16LE(recno | (at > 0 ? 0x4000 : 0), 24 + 2 * at));
  page.write(LETTERS[leaf], 511);
  return page;
}

function foxPages() {
  const root = Buffer.alloc(512).fill(0xff, 4, 12);
  root.set([1, 0, 3, 0]);
  LETTERS.forEach((letter, leaf) => {
    root.write(letter, 12 + 9 * leaf);
    root.writeUInt32BE((leaf + 1) * FULL, 13 + 9 * leaf);
    root.writeUInt32BE(512 * (leaf + 2), 17 + 9 * leaf);
  });
  return [root, ...[0, 1, 2].map(twoByteLeaf)];
}

/** The first page is the root. Gives the entries after the edit, once the tree is found sound. */
function edited(codec, pages: Buffer[], edit: (editor: TreeEditor) => void) {
  const file = WritableFile.create(join(scratch(), 'tree'));
  file.write(codec.pageSize, Buffer.concat(pages));
  let end = pages.length * codec.pageSize;
  const store = { codec, sink: file, allocate: () => (end += codec.pageSize) };
  const editor = new TreeEditor(new Tree(file, codec, codec.pageSize, 'K'), store);
  edit(editor);
  const entries: object[] = [];
  const tree = new Tree(file, codec, editor.flush().root, 'K');
  expect(checkTree(tree, (key, recno) => void entries.push({ key, recno })).isInOrder).toBe(true);
  return { entries, file };
}

const FOX = CDX.codecOf({ keyLength: 1 }, 0x20);
const ALL = [0, 1, 2].flatMap(entriesOf);

test.each(['A', 'B', 'C', 'D', 'G'])('the key %s splits a full leaf of two-byte entries', (key) => {
  const entry = { key, recno: 70_000 };
  const { entries } = edited(FOX, foxPages(), (editor) => editor.insert(entry));
  expect(entries).toEqual([...ALL, entry].sort(byKey));
});

test('the leaf beside a split keeps all its bytes but the link', () => {
  const { file } = edited(FOX, foxPages(), (editor) => editor.insert({ key: 'A', recno: 800 }));
  expect(file.read(3 * 512 + 8, 504)).toEqual(twoByteLeaf(1).subarray(8));
});

test.each([
  ['one entry', entriesOf(1).slice(5, 6)],
  ['the leaf between two full ones', entriesOf(1)],
  ['all but one full leaf', [...entriesOf(0), ...entriesOf(2)]],
])('%s can be removed from leaves of two-byte entries', (_, going) => {
  const { entries } = edited(FOX, foxPages(), (editor) => going.forEach((entry) => editor.remove(entry)));
  expect(entries).toEqual(ALL.filter(({ recno }) => !going.some((entry) => entry.recno === recno)));
});

test('an NDX leaf that holds more keys than its header allows is split', () => {
  const header = Buffer.alloc(512);
  header.set([4, 0, 20, 0, 0, 0, 12, 0], 12);
  const page = Buffer.alloc(512);
  const held = Array.from({ length: 42 }, (_, at) => ({ key: String(1000 + at), recno: at + 1 }));
  page[0] = held.length;
  for (const [at, { key, recno }] of held.entries()) {
    page[8 + 12 * at] = recno;
    page.write(key, 12 + 12 * at);
  }
  const codec = NDX.codecOf({ keyLength: 4, pageSize: 512, header }, 0x20);
  expect(edited(codec, [page], (editor) => editor.remove(held[0])).entries).toEqual(held.slice(1));
});

test('an NTX page may end with the last pointer, and have no room for a whole item there', () => {
  // Four keys of 244 bytes, five offsets and the last pointer fill the page exactly.
  const header = Buffer.alloc(1024);
  header[18] = 4;
  const page = Buffer.alloc(1024);
  for (let at = 0; at <= 4; at++) page.writeUInt16LE(12 + 252 * at, 2 + 2 * at);
  const coming = [...'ABCDE'].map((letter, at) => ({ key: letter.repeat(244), recno: at + 1 }));
  const codec = NTX.codecOf({ keyLength: 244, header }, 0x20);
  expect(edited(codec, [page], (editor) => coming.forEach((one) => editor.insert(one))).entries).toEqual(
    coming,
  );
});
