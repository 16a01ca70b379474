import { DBFFile } from 'dbffile';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cellsOf, read, recnos, select } from '../support/rows.ts';
import { open, shop } from '../support/shop.ts';
import { hex, packed, tableBytes, type Raw, type TableOptions } from '../support/table-bytes.ts';

const column = (field: string, cells: Raw[], options?: TableOptions) =>
  read({
    't.dbf': tableBytes(
      `F ${field}`,
      cells.map((cell) => [cell]),
      options,
    ),
  });
const VFP = { version: 0x30 };
const DBASE_7 = { driver: 'DBWINUS0' };
const AUGUST_FIRST_1991 = 2_448_470;

test('an ordinary table reads as an independent reader reads it', async () => {
  const folder = shop();
  const records = await (
    await DBFFile.open(join(folder, 'orders.dbf'), { encoding: 'cp1252' })
  ).readRecords();
  const asCell = (value: unknown) =>
    value instanceof Date ? value.toISOString().slice(0, 10) : value === null ? null : String(value);
  const plain = cellsOf(select(open(folder))).map((row) =>
    row.map((cell) => cell?.replace(/(\.\d*[1-9])0+$|\.00$/, '$1') ?? null),
  );
  expect(plain).toEqual(records.map((record) => Object.values(record).map(asCell)));
});

describe('numbers in digits', () => {
  test('every spelling is read', () => {
    const cells = [
      '   12.50',
      '  -12.50',
      '12.5',
      '\0\0  1.25',
      '1.25\0\0\0\0',
      '   12,75',
      ' 1.5E+02',
      '-   3.00',
      '     .50',
      '+4',
      '7\0junk',
    ];
    expect(column('N8.2', cells)).toMatchObject({
      column: [
        '12.50',
        '-12.50',
        '12.50',
        '1.25',
        '1.25',
        '12.75',
        '150.00',
        '-3.00',
        '0.50',
        '4.00',
        '7.00',
      ],
      warnings: [],
    });
  });

  test('blank, zero and NULL stay distinct', () => {
    const opened = column('N4.1', ['', 0, '****', '  . ']);
    expect(opened.column).toEqual([null, '0.0', null, null]);
    expect(recnos(opened, 'F = 0')).toEqual([1, 2, 4]);
    expect(recnos(opened, 'ISNULL(F)')).toEqual([3]);
    expect(recnos(opened, '.NOT. ISBLANK(F)')).toEqual([2]);
  });

  test('asterisks are warned of once', () => {
    expect(column('N3', ['***', '***']).warnings).toEqual([
      expect.stringMatching(/t\.dbf, record 1, F: .*asterisks/),
    ]);
  });

  test('junk is NULL, never part of a number', () => {
    const opened = column('N5', ['12abc', '1.2.3', '1e999']);
    expect(opened.column).toEqual([null, null, null]);
    expect(opened.warnings[0]).toContain('"12abc" is not a number');
  });

  test('decimals that the header does not announce are kept', () => {
    expect(column('N6', ['1.2345']).column).toEqual(['1.2345']);
  });

  test('18 digits are printed, compared and ordered in full', () => {
    const digits = ['123456789012345679', '123456789012345678', '123456789012345677'];
    const opened = column('N18', digits);
    expect(opened.column).toEqual(digits);
    expect(recnos(opened, 'F = 123456789012345678')).toEqual([2]);
    expect(recnos(opened, 'F > 123456789012345678')).toEqual([1]);
    expect(recnos(opened, 'INLIST(F, 5, 123456789012345677)')).toEqual([3]);
    expect(recnos(opened, undefined, 'F')).toEqual([3, 2, 1]);
    expect(cellsOf(select(opened), ['STR(F, 18)', '-F'])[0]).toEqual([digits[0], `-${digits[0]}`]);
    expect(opened.warnings).toEqual([]);
    recnos(opened, 'F % 10 = 8');
    expect(opened.warnings).toEqual([expect.stringContaining('more than 15 digits')]);
  });
});

describe('dates', () => {
  test('blanks, zeros, NULs and impossible days are blank', () => {
    const opened = column('D8', ['20000229', '', '00000000', Buffer.alloc(8), '19900230', '1990 2 3']);
    expect(opened.column).toEqual(['2000-02-29', null, null, null, null, '1990-02-03']);
    expect(opened.warnings).toEqual([expect.stringContaining('record 5, F: "19900230" is not a date')]);
  });

  test("Harbour's packed dates", () => {
    expect(column('D4', [packed('UInt32LE', AUGUST_FIRST_1991), hex('00000000')]).column).toEqual([
      '1991-08-01',
      null,
    ]);
  });

  test('date-times round to the nearest second, but not off the calendar', () => {
    const at = (day: number, milliseconds: number) => packed('Int32LE', day, milliseconds);
    const cells = [
      at(AUGUST_FIRST_1991, 3_599_999),
      at(AUGUST_FIRST_1991, 86_399_999),
      at(5_373_484, 86_399_999),
      at(0, 4),
      '',
    ];
    expect(column('T8', cells, VFP)).toMatchObject({
      column: ['1991-08-01T01:00:00', '1991-08-02T00:00:00', '9999-12-31T23:59:59', null, null],
      warnings: [],
    });
  });

  test('@ is milliseconds in dBASE 7, and a day with a time elsewhere', () => {
    expect(column('@8', [packed('DoubleBE', 719_163 * 86_400_000 + 61_000)], DBASE_7).column).toEqual([
      '1970-01-01T00:01:01',
    ]);
    expect(column('@8', [packed('Int32LE', AUGUST_FIRST_1991, 1000)]).column).toEqual([
      '1991-08-01T00:00:01',
    ]);
  });
});

describe('binary numbers', () => {
  test("Visual FoxPro's, whatever the version byte", () => {
    expect(column('I4', [packed('Int32LE', -7)]).column).toEqual(['-7']);
    expect(column('B8', [packed('DoubleLE', 0.1), '']).column).toEqual(['0.1', null]);
    expect(
      column('Y8', [packed('BigInt64LE', -123_456n), packed('BigInt64LE', 2n ** 63n - 1n)]).column,
    ).toEqual(['-12.3456', '922337203685477.5807']);
  });

  test("dBASE 7's are big-endian with the sign flipped", () => {
    for (const type of ['I4', '+4'])
      expect(column(type, [hex('80000001'), hex('7fffffff'), hex('00000000')], DBASE_7).column).toEqual([
        '1',
        '-1',
        null,
      ]);
    expect(column('O8', [hex('bff8000000000000'), hex('4007ffffffffffff')], DBASE_7).column).toEqual([
      '1.5',
      '-1.5',
    ]);
  });

  test('an O field outside dBASE 7 has only its sign flipped', () => {
    expect(column('O8', [hex('bff0000000000000'), hex('3ff0000000000000')], VFP).column).toEqual(['1', '-1']);
  });
});

describe('text', () => {
  test('NULs at the end count as blanks', () => {
    const opened = column('C5', ['ab\0\0\0']);
    expect(opened.column).toEqual(['ab']);
    expect(recnos(opened, 'F == "ab   " .AND. TRIM(F) == "ab"')).toEqual([1]);
  });

  test('the decimals byte is a high length byte only where the record length agrees', () => {
    expect(column('C300', ['x'.repeat(300)]).column).toEqual(['x'.repeat(300)]);
    expect(column('C3.2', ['abc']).column).toEqual(['abc']);
  });
});

test('logicals', () => {
  expect(column('L1', [...'TtYyFfNn ?']).column).toEqual([
    ...Array(4).fill('true'),
    ...Array(4).fill('false'),
    null,
    null,
  ]);
});

test('the null flags are hidden, and a nullable varchar takes two bits', () => {
  const rows = [
    ['a', 'xy\0\x02', 'ab\x01', 1, hex('0a')],
    ['a', 'wxyz', 'abc', 1, hex('11')],
    ['', 'wxyz', 'abc', 0, hex('04')],
  ];
  const opened = read({
    't.dbf': tableBytes('A C1?,V V4?,Q Q3,N N1?,_NullFlags 01', rows, { version: 0x32 }),
  });
  expect(opened.table.fields.map(({ name }) => name)).toEqual(['A', 'V', 'Q', 'N']);
  expect(opened.rows).toEqual([
    ['a', 'xy', btoa('a'), '1'],
    [null, 'wxyz', btoa('abc'), null],
    ['', null, btoa('abc'), '0'],
  ]);
  expect(recnos(opened, 'A <> "a"')).toEqual([3]);
});

test('an unknown type is bytes, with a warning, and the other fields work', () => {
  const opened = read({ 't.dbf': tableBytes('ODD K2,N N2', [[hex('01ff'), 7]]) });
  expect(opened.rows).toEqual([['Af8=', '7']]);
  expect(opened.warnings).toEqual([expect.stringContaining('ODD has the unknown type K')]);
});
