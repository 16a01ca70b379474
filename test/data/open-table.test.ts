import { readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cellsOf, read, recnos, select } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { bytes, memoBytes, packed, tableBytes } from '../support/table-bytes.ts';

const three = () =>
  tableBytes('N N3,C C4', [
    [1, 'a'],
    [2, 'b'],
    [3, 'c'],
  ]);
const changed = (change: (file: Buffer) => unknown) => {
  const file = three();
  change(file);
  return { 't.dbf': file };
};

test.each([
  [0x02, 'FoxBASE'],
  [0x03, 'dBASE III family'],
  [0x04, 'dBASE IV or 5'],
  [0x8b, 'dBASE IV or 5'],
  [0x30, 'Visual FoxPro'],
  [0xf5, 'FoxPro 2 with memo'],
])('version byte %i is %s', (version, name) => {
  const { table, column, warnings } = read({ 't.dbf': tableBytes('N N3', [[7]], { version }) });
  expect([table.header.dialect.name, column, warnings]).toEqual([name, ['7'], []]);
});

test('dBASE II', () => {
  const header = Buffer.alloc(521);
  header.set([0x02, 2, 0, 8, 1, 82, 7, 0]);
  header.write('EMP:NO\0\0\0\0\0N\x03\0\0\0NAME\0\0\0\0\0\0\0C\x03\0\0\0\r', 8, 'latin1');
  const opened = read({ 't.dbf': Buffer.concat([header, bytes('   1Ann   .Bob\x1a')]) });
  expect(opened.rows).toEqual([
    ['1', 'Ann'],
    [null, 'Bob'],
  ]);
  expect(recnos(opened, 'EMP_NO = 1')).toEqual([1]);
});

test('names that are repeated, empty, reserved or not ASCII can all be reached', () => {
  const opened = read({
    't.dbf': tableBytes('ID N1,id N1, N1,ID_2 N1,AÑO N1,A B N1,OR N1', [[1, 2, 3, 4, 5, 6, 7]]),
  });
  expect(opened.table.fields.map(({ label }) => label)).toEqual([
    'ID',
    'id_3',
    'FIELD3',
    'ID_2',
    'AÑO',
    'A B',
    'OR',
  ]);
  expect(cellsOf(select(opened), ['ID', 'ID_3', 'FIELD3', 'ID_2', 'año', 'A_B', 'OR_'])).toEqual([
    [...'1234567'],
  ]);
});

test('a table is found in any letter case, with or without its extension, and nothing is created', () => {
  const folder = scratch({ 'MIXED.Dbf': three() });
  for (const table of ['mixed', 'mixed.dbf', 'MIXED.Dbf'])
    expect(recnos(open(folder, { table }))).toHaveLength(3);
  expect(() => open(folder, { table: 'mixd' })).toThrow(/no table .*mixd\. Did you mean MIXED/);
  expect(readdirSync(folder)).toEqual(['MIXED.Dbf']);
});

test('two files that differ only in letter case are not chosen between', () => {
  const folder = scratch({ 'T.DBF': three(), 'T.dbf': three() });
  if (readdirSync(folder).length === 2)
    expect(() => open(folder, { table: 't.Dbf' })).toThrow('differ only in letter case');
  else expect(recnos(open(folder, { table: 't' }))).toHaveLength(3);
});

describe('damage gives all that can be read, and is named', () => {
  test.each([
    ['a cut-off file', { 't.dbf': three().subarray(0, -4) }, 2, 'holds only 2'],
    ['a count of four billion', changed((file) => file.writeUInt32LE(4e9, 4)), 3, 'counts 4,000,000,000'],
    ['a count that is too low', changed((file) => file.writeUInt32LE(0, 4)), 3, 'All are read'],
    [
      'leftovers after the end mark',
      { 't.dbf': Buffer.concat([three(), bytes(' 99zzzz   9')]) },
      3,
      'not read',
    ],
    ['a wrong record length', changed((file) => file.writeUInt16LE(5, 10)), 3, 'read as 8 bytes each'],
    ['an unknown version byte', changed((file) => file.writeUInt8(0x77, 0)), 3, '0x77 is unknown'],
  ])('%s', (_, files, count, warning) => {
    expect(read(files)).toMatchObject({
      column: ['1', '2', '3'].slice(0, count),
      warnings: [expect.stringContaining(warning)],
    });
  });

  test('a stray end-of-file byte does not stop the reading', () => {
    expect(read(changed((file) => file.writeUInt8(0x1a, 97 + 8))).column).toEqual(['1', '2', '3']);
  });

  test('the descriptors may end in another byte', () => {
    expect(read(changed((file) => file.writeUInt8(0, 96)))).toMatchObject({
      column: ['1', '2', '3'],
      warnings: [],
    });
  });
});

test.each([
  ['', 'it is empty'],
  ['name,zip\nAmes,85718\n'.repeat(3000), 'is not an xBase table'],
  ['0,1,2,3,4,5,6,7,8,9,A,B,C,D,N\n'.repeat(3000), 'is not an xBase table'],
  [tableBytes('N N1', [[1]], { version: 0x06 }), 'is encrypted'],
])('a file that is no table is refused by name (%#)', (content, cause) => {
  expect(() => read({ 't.dbf': content })).toThrow(new RegExp(`t\\.dbf.*${cause}`));
});

describe('beside a running application', () => {
  test('records that it appends are found by the next scan', () => {
    const opened = read({ 't.dbf': three() });
    writeFileSync(opened.table.path, tableBytes('N N3,C C4', [[1], [2], [3], [4]]));
    expect(recnos(opened)).toEqual([1, 2, 3, 4]);
    expect(opened.warnings).toEqual([]);
  });

  test('a file that it replaces is not passed off as current', () => {
    const opened = read({ 't.dbf': three(), 'new.dbf': three() });
    renameSync(opened.table.path.replace('t.dbf', 'new.dbf'), opened.table.path);
    recnos(opened);
    expect(opened.warnings).toEqual([expect.stringContaining('replaced or removed')]);
  });
});

describe('a database container', () => {
  const containerOf = (names: string[]) => {
    const memo = memoBytes('fox', ['\x13\0\0\0\x01\0\x01data\\t.dbf\0'], 64);
    const id = (number: number) => packed('Int32LE', number);
    const rows = [
      [id(6), id(1), 'Table', 'all_orders', id(memo.blocks[0])],
      ...names.map((name, index) => [id(7 + index), id(6), 'Field', name, id(0)]),
    ];
    const layout = 'OBJECTID I4,PARENTID I4,OBJECTTYPE C10,OBJECTNAME C128,PROPERTY M4';
    return { 'SHOP.DBC': tableBytes(layout, rows, { version: 0x30 }), 'SHOP.DCT': memo.file };
  };
  const table = {
    'data/t.dbf': tableBytes('ID N1,SHIPPEDDAT D8', [[1, '19910801']], {
      version: 0x30,
      container: '..\\shop.dbc',
    }),
  };

  test('lends its long names, beside the short ones', () => {
    const opened = read({ ...table, ...containerOf(['id', 'shippeddate']) }, { table: join('data', 't') });
    expect(recnos(opened, 'shippeddate = SHIPPEDDAT')).toEqual([1]);
  });

  test('is not trusted when it describes other fields', () => {
    const opened = read({ ...table, ...containerOf(['id', 'ordereddate']) }, { table: join('data', 't') });
    expect(opened.warnings).toEqual([expect.stringContaining('only their short names work')]);
    expect(() => recnos(opened, 'EMPTY(shippeddate)')).toThrow('Did you mean SHIPPEDDAT?');
  });
});
