import { expect, test } from 'vitest';
import { dbfdesk } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';
import { bytes, memoBytes, tableBytes } from '../support/table-bytes.ts';

const plain = () => tableBytes('A C4', [['a'], ['b']]);
const FIRST_RECORD_AT = 65;

function withByte(table: Buffer, at: number, byte: number) {
  table[at] = byte;
  return table;
}

test.each([
  [
    'bytes left over from a pack',
    { 't.dbf': Buffer.concat([plain(), bytes('old old old')]) },
    /12 more bytes/,
  ],
  ['records that the header does not count', { 't.dbf': withByte(plain(), 4, 1) }, /but the file holds 2/],
  [
    'a NUL for a delete mark',
    { 't.dbf': withByte(plain(), FIRST_RECORD_AT, 0) },
    /Record 1: Its delete mark/,
  ],
  [
    'half a character',
    { 't.dbf': tableBytes('A C1', [['\xb2'], ['\xb2']], { mark: 0x7a }) },
    /Record 1 and 1 other, A: Some bytes/,
  ],
  [
    'an array in a memo',
    {
      't.dbf': tableBytes('A M10', [['8']], { version: 0xf5 }),
      't.fpt': withByte(withByte(memoBytes('fox', ['array'], 64).file, 514, 0x03), 515, 0xea),
    },
    /holds an array/,
  ],
])('%s is only a note', (_, files, note) => {
  const { status, stdout } = dbfdesk(scratch(files), ['check', 't']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Note: /);
  expect(stdout).toMatch(note);
});

test.each([
  ['a table that is cut off', withByte(plain(), 4, 3)],
  ['a missing memo file', tableBytes('A M10', [['1']], { version: 0x83 })],
  ['an end-of-file mark among the records', withByte(plain(), FIRST_RECORD_AT, 0x1a)],
])('%s is a fault', (_, table) => {
  expect(dbfdesk(scratch({ 't.dbf': table }), ['check', 't']).status).toBe(1);
});
