import { expect, test } from 'vitest';
import { read, recnos } from '../support/rows.ts';
import { hex, memoBytes, packed, tableBytes } from '../support/table-bytes.ts';

const MEMOS = ['short', `${'long '.repeat(2000)}needle`, 'caf\xe9\r\nline two'];
const READ = ['short', MEMOS[1], 'café\r\nline two', ''];
const pointing = (blocks: (number | string)[], version: number, type = 'M') =>
  tableBytes(
    `F ${type}10`,
    [...blocks, ''].map((block) => [block]),
    { version },
  );

test.each([
  ['III', 512, 0x83, 't.dbt'],
  ['IV', 512, 0x8b, 'T.DBT'],
  ['IV', 64, 0x8b, 't.dbt'],
  ['IV', 2048, 0x03, 't.dbt'],
  ['fox', 64, 0xf5, 'T.Fpt'],
  ['fox', 1, 0xf5, 't.fpt'],
  ['fox', 33, 0x83, 't.dbt'],
] as const)('%s memos in blocks of %i, under version %i, in %s', (format, size, version, name) => {
  const { file, blocks } = memoBytes(format, MEMOS, size);
  const opened = read({ 't.dbf': pointing(blocks, version), [name]: file });
  expect(opened).toMatchObject({ column: READ, warnings: [] });
  expect(recnos(opened, '"needle" $ F')).toEqual([2]);
});

test("junk where dBASE IV keeps its block size does not mislead for Clipper's files", () => {
  const { file, blocks } = memoBytes('III', MEMOS);
  file.write('DE', 20);
  file.writeUInt16BE(0x80, 6);
  expect(read({ 't.dbf': pointing(blocks, 0x83), 't.dbt': file }).column).toEqual(READ);
});

test("Visual FoxPro's pointers are binary, and general, picture and blob fields are bytes", () => {
  const { file, blocks } = memoBytes('fox', [hex('00ff1a')], 64);
  const pointer = packed('UInt32LE', blocks[0]);
  const table = tableBytes('G G4,P P4,W W4,M M4', [[pointer, pointer, pointer, '']], { version: 0x30 });
  expect(read({ 't.dbf': table, 't.fpt': file }).rows).toEqual([['AP8a', 'AP8a', 'AP8a', '']]);
});

test('B of ten bytes is a binary memo', () => {
  const { file, blocks } = memoBytes('IV', ['abc']);
  expect(read({ 't.dbf': pointing(blocks, 0x8b, 'B'), 't.dbt': file }).column).toEqual([btoa('abc'), '']);
});

test('a memo that cannot be had is NULL with a warning, never empty', () => {
  expect(read({ 't.dbf': pointing([1], 0x83) })).toMatchObject({
    column: [null, ''],
    warnings: [expect.stringContaining('t.dbt is missing')],
  });
  const { file } = memoBytes('III', ['a']);
  for (const [pointer, fault] of [
    [99, 'past the end'],
    ['junk', 'not a block number'],
  ] as const) {
    expect(read({ 't.dbf': pointing([pointer], 0x83), 't.dbt': file })).toMatchObject({
      column: [null, ''],
      warnings: [expect.stringContaining(fault)],
    });
  }
});

test('a length of four billion is not trusted', () => {
  const { file, blocks } = memoBytes('fox', ['abc'], 64);
  file.writeUInt32BE(4e9, 512 + 4);
  expect(read({ 't.dbf': pointing(blocks, 0xf5), 't.fpt': file })).toMatchObject({
    column: ['abc', ''],
    warnings: [expect.stringContaining('runs past the end')],
  });
});
