import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { keyComparer, keyOf } from '../../src/engine/keys/keys.ts';
import { rowsOf, totalsOf } from '../../src/engine/plans/build-plan.ts';
import { execute } from '../../src/engine/plans/execute.ts';
import { rowListOf } from '../../src/engine/rows/row-list.ts';
import { RowSorter } from '../../src/engine/rows/row-sorter.ts';
import { compileExpression } from '../../src/query/compile.ts';
import { parsed } from '../../src/query/syntax/parsed.ts';
import { largeTable } from '../support/large.ts';
import { cellsOf, read, recnos, select } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open, shop, TO_CUSTOMER } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

function figures(opened: ReturnType<typeof open>, aggregates: string[], by?: string, condition?: string) {
  const rows = rowsOf(opened.area, { conditions: condition ? [parsed(condition)] : [] });
  return cellsOf(execute(opened.workspace, totalsOf(rows, aggregates, by)));
}

test('deleted records show only on request', () => {
  expect(recnos(open(shop()))).toEqual([1, 2, 3, 4, 6, 7]);
  expect(recnos(open(shop(), { settings: { deleted: false } }), 'DELETED()')).toEqual([5]);
});

test('an order agrees with a stable sort, either way, with NULL lowest', () => {
  const row = fc.tuple(
    fc.option(fc.integer({ min: -5, max: 5 })),
    fc.constantFrom('', 'a', 'a b', 'ab', 'B', 'a long key, past eleven bytes'),
  );
  const property = fc.property(
    fc.array(row, { maxLength: 80, size: 'max' }),
    fc.constantFrom('N', 'T', 'TRIM(T)'),
    fc.boolean(),
    (rows, key, isDescending) => {
      const opened = read({
        't.dbf': tableBytes(
          'N N2,T C30',
          rows.map(([n, t]) => [n ?? '**', t]),
        ),
      });
      const keyOf = (recno: number) => (key === 'N' ? (rows[recno - 1][0] ?? -99) : rows[recno - 1][1]);
      const expected = rows
        .map((_, index) => index + 1)
        .sort(
          (a, b) => (Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b))) * (isDescending ? -1 : 1),
        );
      expect(recnos(opened, undefined, key, isDescending)).toEqual(expected);
      opened.workspace.closeAll();
    },
  );
  fc.assert(property, { numRuns: 100 });
});

describe('aggregates', () => {
  test('by group, in key order', () => {
    const all = ['COUNT()', 'SUM(AMOUNT)', 'AVG(QTY)', 'MIN(ORDERED)', 'MAX(ITEM)', 'STD(QTY)', 'VAR(QTY)'];
    expect(figures(open(shop(), { relate: TO_CUSTOMER }), all, 'customer->STATE')).toEqual([
      ['', '1', '30000.00', '7', '2000-02-29', 'Mask', '0', '0'],
      ['CA', '1', '15000.00', '0', '1989-03-02', 'Masks', '0', '0'],
      ['OH', '4', '22580.35', '5', '1988-12-30', 'Tank', '3.08220700148449', '9.5'],
    ]);
  });

  test('of no rows', () => {
    expect(
      figures(open(shop()), ['COUNT()', 'SUM(AMOUNT)', 'AVG(QTY)', 'MAX(ITEM)'], undefined, '.F.'),
    ).toEqual([['0', '0.00', null, null]]);
  });

  test('skip NULL, and count a blank as zero', () => {
    expect(
      figures(read({ 't.dbf': tableBytes('N N3', [[6], ['***'], ['']]) }), ['COUNT(N)', 'AVG(N)']),
    ).toEqual([['2', '3']]);
  });

  test('sums are exact, however many digits they take', () => {
    const cents = fc.oneof(
      fc.bigInt(-(10n ** 4n), 10n ** 4n),
      fc.bigInt(0n, 10n ** 15n),
      fc.bigInt(-(10n ** 17n), 10n ** 18n),
    );
    const text = (units: bigint) =>
      `${units < 0n ? '-' : ''}${String(units < 0n ? -units : units)
        .padStart(3, '0')
        .replace(/(..)$/, '.$1')}`;
    const property = fc.property(fc.array(cents, { maxLength: 60, size: 'max' }), (amounts) => {
      const opened = read({
        't.dbf': tableBytes(
          'N N20.2',
          amounts.map((units) => [text(units).padStart(20)]),
        ),
      });
      expect(figures(opened, ['SUM(N)'])).toEqual([[text(amounts.reduce((a, b) => a + b, 0n))]]);
      opened.workspace.closeAll();
    });
    fc.assert(property, { numRuns: 100 });
  });

  test.each([
    ['SUM(ITEM)', 'SUM needs a number, but ITEM is text'],
    ['SUMM(QTY)', 'Did you mean SUM?'],
    ['QTY', 'is not an aggregate'],
  ])('%s is refused', (aggregate, cause) => expect(() => figures(open(shop()), [aggregate])).toThrow(cause));
});

test('a large table is stepped through in place, past its deleted records', () => {
  const rows = Array.from({ length: 300 }, () => ['']);
  const opened = open(scratch({ 't.dbf': tableBytes('T C60000', rows, { deleted: [1, 4, 5, 300] }) }), {
    table: 't',
  });
  const list = rowListOf(opened.workspace, select(opened));
  expect([
    list.count,
    list.first,
    list.step(2, 2),
    list.step(6, -9),
    list.step(2, Infinity),
    list.step(298, 5),
  ]).toEqual([undefined, 2, 6, 2, 299, 299]);
  expect([list.placeOf(4), list.placeOf(6)]).toEqual([undefined, 6]);
});

test('a search that failed is never taken for a whole list', () => {
  const opened = open(shop());
  const list = rowListOf(opened.workspace, select(opened, 'AMOUNT / QTY > 1'));
  for (let tries = 0; tries < 2; tries++) expect(() => finish(list.load())).toThrow('divided by zero');
  expect(list.count).toBeUndefined();
});

test('an order, in memory or merged from runs, is a stable sort by the comparison of keys', () => {
  const values = fc.tuple(
    fc
      .string({ unit: fc.constantFrom(...'a B\t\xe9\x80\xff'), maxLength: 9 })
      .map((text) => Buffer.from(text, 'latin1')),
    fc.constantFrom(
      0,
      1,
      -2.5,
      '***',
      '12345678901234567.5',
      '12345678901234567.6',
      '12345678901234568',
      '-1234567890123456.1',
    ),
  );
  const keys = fc.constantFrom(
    'A',
    'A + ""',
    'LEFT(A, 1)',
    'STRTRAN(A, "B", "😀")',
    'N',
    '-N',
    'N > 0',
    'REPLICATE(A, 1500)',
    '"same start" + A',
  );
  const most = fc.constantFrom(1, 3, 9, Infinity);
  const limits = fc.record({ rows: most, keyBytes: fc.constantFrom(50, Infinity), sharedKeys: most });
  const rows = fc.array(values, { maxLength: 60, size: 'max' });
  const marks = fc.constantFrom(0x03, 0x65, 0x7b);
  fc.assert(
    fc.property(rows, marks, keys, fc.boolean(), limits, (rows, mark, text, isDescending, limits) => {
      // In the Japanese code page, only some of the bytes past ASCII are characters by themselves.
      const held = rows.map(([a, n]) => [
        mark === 0x7b ? Buffer.from(a.map((byte) => (byte > 0x7f ? 0xb0 + (byte % 7) : byte))) : a,
        n,
      ]);
      const opened = open(scratch({ 't.dbf': tableBytes('A C9,N N19.1', held, { mark }) }), { table: 't' });
      const { row } = select(opened);
      const key = compileExpression(text, row);
      const sorter = new RowSorter([{ expression: key, isDescending }], row, limits);
      const model = [];
      function* oneByOne() {
        for (let recno = 1; recno <= rows.length; recno++) {
          row.cursor.goTo(recno);
          model.push({ recno, key: keyOf(key) });
          yield (sorter.add(recno), 0);
        }
      }
      const sorted = [...finish(sorter.sorted(oneByOne()))];
      const compare = keyComparer(key, row);
      model.sort((a, b) => (isDescending ? -1 : 1) * compare(a.key, b.key));
      expect(sorted).toEqual(model.map(({ recno }) => recno));
      opened.workspace.closeAll();
    }),
  );
});

test('a long scan, which has a loop of its own, and an order by more keys than are shared', () => {
  const opened = open(largeTable(340_000), { table: 'big' });
  const rows = recnos(opened, 'QTY = 1 .AND. RECNO() > 2', 'RECNO() % 170000 * 2 + INT(RECNO() / 170000)');
  expect([rows.length, ...rows.slice(0, 5)]).toEqual([339_998, 170_000, 340_000, 170_001, 170_002, 3]);
});
