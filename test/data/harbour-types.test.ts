// The bytes here are laid out as Harbour 3.2 writes them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Cursor } from '../../src/data/cursor.ts';
import { openTable } from '../../src/data/open-table.ts';
import { blankRecord, PLAIN_WRITING } from '../../src/data/writing/records.ts';
import { fails, succeeds } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';
import { bytes, hex, memoBytes, packed, tableBytes } from '../support/table-bytes.ts';

const LEAP_DAY = 2460370;
const descriptorAt = (index: number) => 32 + 32 * index;

test.each([
  ['T4', packed('Int32LE', 49_510_123), '13:45:10.123'],
  ['V3', hex('0fd05d'), LEAP_DAY],
  ['V4', packed('Int32LE', -77), -77],
  ['Y4.2', packed('Int32LE', 1234), 12.34],
  ['\x1a6', hex('1604 0d54 2000'), 'Ж名 '],
  ['\x1b8', hex('1604 0d54 0000 0200'), 'Ж名'],
])('%j is read, and written in the same bytes', (form, stored, value) => {
  const table = openTable(join(scratch({ 't.dbf': tableBytes(`A ${form}`, [[stored]]) }), 't'));
  const cursor = new Cursor(table);
  cursor.goTo(1);
  const [field] = table.fields;
  expect(field.reader.value(cursor)).toBe(value);
  const record = { bytes: blankRecord(table.header, table.fields), at: 0, recno: 1 };
  field.write(record, value, PLAIN_WRITING);
  expect(record.bytes.subarray(1)).toEqual(stored);
  table.close();
});

test('a variant is read as text, whatever it holds, and is not written', () => {
  const rows = [
    hex('0fd05d00 00000000 01fa'),
    hex('2a000000 00000000 02fa'),
    hex('01000000 00000000 03fa'),
    Buffer.concat([bytes('short   '), hex('0500')]),
    Buffer.concat([bytes('over'), hex('08000000 0900')]),
  ];
  const memo = Buffer.concat([memoBytes('fox', [], 64).file, bytes('flows')]);
  const folder = scratch({
    't.dbf': tableBytes(
      'A V10',
      rows.map((row) => [row]),
      { version: 0xf5 },
    ),
    't.fpt': memo,
  });
  expect(succeeds(folder, 'list', 't', '--format', 'csv')).toBe('A\n2024-02-29\n42\nT\nshort\noverflows\n');
  expect(fails(folder, 'replace', 't', '--all', '--set', 'A="x"')).toMatch(/variant field can only be read/);
});

test('counters of any numeric type, row versions and change times are kept up', () => {
  const table = tableBytes('ID N6, VERSION ^8, CHANGED =8, NAME C1', []);
  hex('08 29000000 01').copy(table, descriptorAt(0) + 18);
  table.writeBigInt64LE(7n, descriptorAt(1) + 24);
  const folder = scratch({ 't.dbf': table });
  succeeds(folder, 'append', 't');
  succeeds(folder, 'append', 't');
  succeeds(folder, 'replace', 't', '--set', 'NAME="x"', '--for', 'ID = 41');
  expect(
    succeeds(
      folder,
      'list',
      't',
      '--format',
      'csv',
      '--fields',
      'ID, VERSION',
      '--for',
      'YEAR(CHANGED) > 2000',
    ),
  ).toBe('ID,VERSION\n41,10\n42,9\n');
  expect(readFileSync(join(folder, 't.dbf')).readBigInt64LE(descriptorAt(1) + 24)).toBe(10n);
});
