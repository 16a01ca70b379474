import { expect, test } from 'vitest';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const folder = shop({
  'wide.dbf': tableBytes('K C1,J C1,V N20.2', [
    ['a', 'x', '12345678901234567.01'],
    ['a', 'x', '0.01'],
    ['a', 'y', '0.01'],
  ]),
  'many.dbf': tableBytes(
    'N N4',
    Array.from({ length: 1001 }, (_, index) => [index]),
  ),
});
const csv = (...args: string[]) =>
  succeeds(folder, ...args, '--format', 'csv')
    .trim()
    .split('\n');

test('a cross-tab of averages has the averages of whole rows, and only the table format has a row of totals', () => {
  const args = ['calc', 'orders', 'AVG(QTY)', '--by', 'CUSTNO', '--across', 'PAID', '--for', 'CUSTNO < "C3"'];
  expect(csv(...args)).toEqual(['CUSTNO,false,true,Total', 'C1,,3.5,3.5', 'C2,6.5,,6.5']);
  expect(succeeds(folder, ...args)).toMatch(/\nTotal +6\.50 +3\.50 +5\.00\n$/);
});

test('a cross-tab keeps every digit of a sum', () => {
  expect(csv('calc', 'wide', 'SUM(V)', '--by', 'K', '--across', 'J', '--running')[1]).toBe(
    'a,12345678901234567.02,0.01,12345678901234567.03,12345678901234567.03',
  );
});

test('keys can be periods and ranges, and columns can be named', () => {
  const by = ['--by', 'SHIPPED BY QUARTER AS Q', '--by', 'QTY BY 5'];
  expect(csv('calc', 'orders', 'COUNT(DISTINCT ITEM) AS "Kinds sold"', ...by).slice(0, 4)).toEqual([
    'Q,QTY from,Kinds sold',
    ',0,1',
    '1989-Q1,0,1',
    '1989-Q1,10,1',
  ]);
  expect(csv('list', 'orders', '--fields', 'CAST(QTY AS I) AS N, "a AS b"', '--limit', '1')).toEqual([
    'N,"""a AS b"""',
    '2,a AS b',
  ]);
});

test('groups that tie for the last place all stay', () => {
  expect(csv('calc', 'orders', 'COUNT()', '--by', 'CUSTNO', '--top', '1', '--share')).toEqual([
    'CUSTNO,Rank,COUNT(),Percent',
    'C1,1,2,33.33',
    'C2,1,2,33.33',
  ]);
});

test('--order names columns of the totals', () => {
  const args = ['calc', 'orders', 'SUM(QTY) AS UNITS', '--by', 'ITEM', '--order'];
  expect(csv(...args, 'units desc').slice(1)).toEqual(['Fins,15', 'Mask,9', 'Tank,3', 'Masks,0']);
  expect(csv(...args, 'sum( qty )', '--descending')[1]).toBe('Fins,15');
  expect(fails(folder, ...args, 'MAX(QTY)')).toContain(
    'no column MAX(QTY) to order by. Add it to them, or order by ITEM or UNITS.',
  );
  expect(dbfdesk(folder, [...args, 'AMOUNT']).stderr).toContain('names no column of the totals');
});

test('duplicates and the fields can be asked for', () => {
  expect(csv('calc', 'customer', '--duplicates', 'CITY BY LOOSE, STATE')).toEqual([
    'CITY,STATE,Records',
    'TOLEDO,OH,2',
  ]);
  expect(csv('calc', 'customer', '--describe')).toContain('STATE,0,2,CA,OH,OH,2,character');
});

test.each([
  [['many', 'COUNT()', '--across', 'N'], '1,001 columns, and the limit is 1,000'],
  [['orders', 'COUNT()', '--by', 'ITEM BY MONTH'], 'Grouping by month needs a date, but ITEM is text'],
  [['orders', 'COUNT()', '--by', 'QTY BY 0'], 'cannot be grouped by 0'],
])('%j is refused', (args, message) => {
  expect(fails(folder, 'calc', ...args)).toContain(message);
});
