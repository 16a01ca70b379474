import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { decimalText } from '../../src/base/decimal.ts';
import { PLAIN_WRITING } from '../../src/data/writing/records.ts';
import { append, edit, filesIn, lines, recordsOf } from '../support/edits.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { hex, memoBytes, tableBytes, type TableOptions } from '../support/table-bytes.ts';

const VFP = { version: 0x32 };
const DBASE_7 = { driver: 'DBWINUS0' };
const text = (digits: string) => hex(digits).toString('latin1');

function one(layout: string, options: TableOptions = {}, more = {}, row: (string | Uint8Array)[] = []) {
  const folder = scratch({ 't.dbf': tableBytes(layout, [row], options), ...more });
  return {
    folder,
    ...open(folder, { table: 't' }),
    stored: () => recordsOf(join(folder, 't.dbf'))[0].slice(1),
  };
}

test.each([
  ['C6', {}, '"café"', 'caf\xe9  '],
  ['C6', { mark: 0x65 }, '"Жук"', '\x86\xe3\xaa   '],
  ['C4', { mark: 0x7b }, '"東京   "', text('938c 8b9e')],
  ['C300', {}, 'REPLICATE("x", 300)', 'x'.repeat(300)],
  ['N7.2', {}, '-12.5', ' -12.50'],
  ['N7.2', {}, '1.005', '   1.01'],
  ['N7.2', {}, '-2.675', '  -2.68'],
  ['N7.2', {}, '-0.001', '   0.00'],
  ['N3.2', {}, '0.25', '.25'],
  ['N20', {}, '12345678901234567891', '12345678901234567891'],
  ['N4', {}, '', '    '],
  ['F10.3', {}, '1/3', '     0.333'],
  ['D8', {}, '{^2000-02-29}', '20000229'],
  ['D8', {}, '{}', '        '],
  ['D3', {}, '{^2000-01-01}', text('59 68 25')],
  ['L1', {}, '.F.', 'F'],
  ['I4', VFP, '-2', text('feffffff')],
  ['I2.1', {}, '3.2', text('2000')],
  ['Y8', VFP, '922337203685477.5807', text('ffffffffffffff7f')],
  ['B8', VFP, '1.5', text('000000000000f83f')],
  ['T8', VFP, '{^2000-01-01 00:00:01}', text('59682500 e8030000')],
  ['T8', VFP, '{^2000-01-01}', text('59682500 00000000')],
  ['I4', DBASE_7, '-1', text('7fffffff')],
  ['O8', DBASE_7, '-1.5', text('4007ffffffffffff')],
  ['O8', DBASE_7, '1.5', text('bff8000000000000')],
  ['@8', DBASE_7, '{^1970-01-01 00:00:00}', text('42cc418ba99a0000')],
])('%s %o stores %s', (type, options, expression, stored) => {
  const table = one(`F ${type}`, options, {}, ['1']);
  edit(table, [`F=${expression}`]);
  expect(table.stored()).toBe(stored);
});

test.each([
  ['C3', {}, '"abcd"', /record 1, F: "abcd" takes 4 characters, but the field holds 3/],
  ['C3', { mark: 0x7b }, '"東京"', /takes 4 bytes/],
  ['C9', {}, '"aЖ"', /cp1252, has no "Ж"/],
  ['N5.2', {}, '99.995', /100.00 does not fit/],
  ['N3', {}, '-100', /-100 does not fit/],
  ['N3', {}, '.NULL.', /cannot hold NULL/],
  ['N3', {}, '"1"', /F holds a number, but "1" is text/],
  ['N3', {}, '1/(RECNO()-1)', /record 1, F: A number is divided by zero/],
  ['I4', VFP, '2147483648', /holds -2147483648 to 2147483647/],
  ['I4', DBASE_7, '-2147483648', /does not fit/],
  ['D8', {}, '{^2000-01-01 10:00}', /time of day would be lost/],
  ['+4', DBASE_7, '1', /numbers itself/],
  ['X4', {}, '"a"', /unknown type X/],
  ['M10', {}, '"a"', /no memo file/],
])('%s %o refuses %s', (type, options, expression, message) => {
  const table = one(`F ${type}`, options);
  const before = filesIn(table.folder);
  expect(() => edit(table, [`F=${expression}`])).toThrow(message);
  expect(filesIn(table.folder)).toEqual(before);
});

test('a rounded value is announced', () => {
  const table = one('F N5.1');
  edit(table, ['F=0.1+0.2']);
  expect(table.warnings).toEqual([]);
  edit(table, ['F=0.25']);
  expect(table.warnings).toEqual([
    expect.stringMatching(/1 value had more decimals than the field, and was rounded/),
  ]);
});

test('the quick way of writing digits agrees with exact arithmetic', () => {
  const { area } = one('F N12.3');
  const record = { bytes: Buffer.alloc(13), at: 0, recno: 1 };
  fc.assert(
    fc.property(fc.bigInt(-999_999_999_000n, 999_999_999_000n), (units) => {
      area.table.fields[0].write(record, Number(decimalText({ units, scale: 5 })), PLAIN_WRITING);
      const rounded = (units + (units < 0n ? -50n : 50n)) / 100n;
      expect(record.bytes.toString('latin1', 1)).toBe(decimalText({ units: rounded, scale: 3 }).padStart(12));
    }),
  );
});

test("NULL and a varchar's length set only their own bits", () => {
  const table = one('A V4?,B N2?,C Q3,_NullFlags 01', VFP, {}, ['', '', '', hex('80')]);
  edit(table, ['A="ab"', 'B=.NULL.', 'C="xyz"']);
  expect(table.stored()).toBe('ab \x02  xyz\x85');
  edit(table, ['A="full"', 'B=0', 'C=']);
  expect(table.stored()).toBe('full 0\0\0\0\x88');
  edit(table, ['A=.NULL.']);
  expect(lines(table, 'ISNULL(A)', 'ISNULL(B)')).toEqual(['true|false']);
});

describe('memos', () => {
  test.each([
    ['III', 't.dbt', 512, { version: 0x83 }, 'M10', '         2', `${'6e6577'}1a1a`],
    ['IV', 't.dbt', 64, { version: 0x8b }, 'M10', '         9', 'ffff0800 0b000000 6e6577'],
    ['fox', 't.fpt', 33, { version: 0xf5 }, 'M10', '        17', '00000001 00000003 6e6577'],
    ['fox', 't.fpt', 1, VFP, 'M4', text('0b020000'), '00000001 00000003 6e6577'],
  ] as const)(
    '%s in blocks of %s %i go after the last, and the old one stays',
    (format, name, size, options, type, pointer, block) => {
      const { file, blocks } = memoBytes(format, ['old'], size);
      const table = one(`F ${type}`, options, { [name]: file }, [
        type === 'M4' ? hex('00020000') : String(blocks[0]).padStart(10),
      ]);
      edit(table, ['F="new"']);
      const after = readFileSync(join(table.folder, name));
      expect([table.stored(), lines(table)]).toEqual([pointer, ['new']]);
      expect(after.subarray(4, file.length + hex(block).length)).toEqual(
        Buffer.concat([file.subarray(4), hex(block)]),
      );
      expect((format === 'fox' ? after.readUInt32BE() : after.readUInt32LE()) * size).toBe(after.length);
      expect(edit(table, ['F="new"']).changed).toBe(0);
    },
  );

  test('a later field sees the memo that was just set', () => {
    const table = one('M M10,N N4', { version: 0x83 }, { 't.dbt': memoBytes('III', []).file });
    edit(table, ['M=REPLICATE("ab", 600)', 'N=LEN(M)']);
    expect(lines(table, 'N', 'LEN(M)')).toEqual(['1200|1200']);
  });

  test('a dBASE III memo cannot hold its own end mark, and a memo file that is cut off is not added to', () => {
    const { file } = memoBytes('III', ['a', 'b', 'c']);
    expect(() => edit(one('F M10', { version: 0x83 }, { 't.dbt': file }), ['F=CHR(26)'])).toThrow(/Ctrl\+Z/);
    expect(() =>
      edit(one('F M10', { version: 0x83 }, { 't.dbt': file.subarray(0, 600) }), ['F="a"']),
    ).toThrow(/shorter than its header/);
  });
});

test('auto-increment fields advance by their step, from the header as it is now', () => {
  const foxpro = tableBytes('ID I4,NAME C1', [], { version: 0x31 });
  foxpro.set([0x0c, 7, 0, 0, 0, 5], 32 + 18);
  const dbase = tableBytes('ID +4,NAME C1', [], DBASE_7);
  dbase.writeUInt32LE(41, 68 + 42);
  const folder = scratch({ 'f.dbf': foxpro, 'd.dbf': dbase });
  for (const [table, expected] of [
    ['f', ['7|a', '12|b', '17|c']],
    ['d', ['41|a', '42|b', '43|c']],
  ] as const) {
    const users = [open(folder, { table }), open(folder, { table })];
    ['a', 'b', 'c'].forEach((name, index) => append(users[index % 2], `NAME="${name}"`));
    expect(lines(users[1])).toEqual(expected);
  }
});

test('an append changes only the count, the date and the end of the file', () => {
  vi.useFakeTimers({ now: new Date(2024, 2, 1, 23, 59), toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const before = tableBytes('A C2,B N3,L L1,D D8', [['x', 1]]);
  const folder = scratch({ 't.dbf': before });
  expect(append(open(folder, { table: 't' }), 'B=RECNO()')).toBe(2);
  const after = readFileSync(join(folder, 't.dbf'));
  expect([...after.subarray(0, 8)]).toEqual([3, 124, 3, 1, 2, 0, 0, 0]);
  expect(after.subarray(8).toString('latin1')).toBe(
    `${before.subarray(8, -1).toString('latin1')}     2         \x1a`,
  );
});
