import { expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { columnsOf } from '../../src/engine/rows/columns.ts';
import { RowScope } from '../../src/engine/rows/row-scope.ts';
import { newQuery, readyToSave } from '../../src/workspace/queries.ts';
import { attemptProgram } from '../support/program.ts';
import { scratch } from '../support/scratch.ts';
import { open, shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const LINES = tableBytes('ORDERNO N5,PRICE N6.2', [
  [101, 1.1],
  [104, 2.2],
  [104, 3.3],
  [105, 100],
  [102, 5],
]);
const RELATE = ['CUSTNO INTO orders', 'orders->ORDERNO INTO lines', 'REPNO INTO rep'];

/** Gives an expression's cell for Cobalt, Bluefin and Acme, and checks that one pass gives the same as row by row. */
function cells(text, options = {}, folder = shop({ 'lines.dbf': LINES })) {
  const { workspace, area, warnings } = open(folder, { table: 'customer', relate: RELATE, ...options });
  const [byRow, inOnePass] = [false, true].map((isPrepared) => {
    const row = new RowScope(workspace, area);
    const [column] = columnsOf(row, [text]);
    if (isPrepared) finish(row.prepare([column.expression]));
    return Array.from(
      { length: area.table.recordCount },
      (_, at) => (row.cursor.goTo(at + 1), column.cell()),
    );
  });
  expect(inOnePass).toEqual(byRow);
  expect(warnings).toEqual([]);
  return byRow;
}

test.each([
  ['CHILDCOUNT("orders")', ['1', '2', '2']],
  ['CHILDCOUNT("ORDERS", orders->PAID)', ['0', '0', '2']],
  ['CHILDSUM("orders", orders->AMOUNT)', ['15000.00', '9979.90', '12600.45']],
  ['CHILDSUM("orders", orders->AMOUNT, orders->PAID)', ['0.00', '0.00', '12600.45']],
  ['CHILDAVG("orders", orders->QTY, orders->PAID)', [null, null, '3.5']],
  ['ISBLANK(CHILDMAX("orders", orders->QTY, orders->QTY < 1))', ['false', 'true', 'true']],
  ['CHILDMAX("orders", orders->ORDERED, orders->PAID)', [null, null, '1990-06-15']],
  ['CHILDMIN("orders", orders->ITEM)', ['Masks', 'Fins', 'Fins']],
  ['CHILDCOUNT("orders", orders->QTY > REPNO)', ['0', '2', '1']],
  ['CHILDCOUNT("orders", rep->REGION = "West")', ['1', '0', '2']],
  ['CHILDSUM("orders", RECNO())', ['1', '4', '6']],
  ['CHILDSUM("orders", RECNO("orders"))', ['3', '9', '5']],
  ['CHILDSUM("lines", lines->PRICE)', ['0.00', '5.00', '6.60']],
  ['CHILDSUM("lines", lines->PRICE * orders->QTY, YEAR(orders->ORDERED) = 1990)', ['0.00', '0.00', '27.50']],
  ['CHILDCOUNT("orders", CHILDCOUNT("lines") > 1)', ['0', '0', '1']],
  ['CHILDCOUNT("orders", CHILDCOUNT("lines", lines->PRICE > REPNO) > 0)', ['0', '1', '1']],
  ['CHILDCOUNT("orders", orders->QTY > CHILDAVG("orders", orders->QTY))', ['0', '1', '1']],
])('%s', (text, wanted) => expect(cells(text)).toEqual(wanted));

test('a deleted child never counts, even while deleted records are shown', () => {
  expect(cells('CHILDCOUNT("orders")', { settings: { deleted: false } })).toEqual(['1', '2', '2']);
});

test('tables related to the child follow it', () => {
  const folder = scratch({
    'customer.dbf': tableBytes('CUSTNO C2', [['A'], ['B'], ['C']]),
    'orders.dbf': tableBytes('CUSTNO C2,REPNO N1', [
      ['A', 1],
      ['B', 2],
      ['A', 2],
      ['A', 2],
      ['B', 3],
    ]),
    'rep.dbf': tableBytes('REPNO N1,REGION C4', [
      [1, 'East'],
      [2, 'West'],
    ]),
  });
  const relate = ['CUSTNO INTO orders', 'orders->REPNO INTO rep'];
  expect(cells('CHILDCOUNT("orders", rep->REGION = "West")', { relate }, folder)).toEqual(['2', '1', '0']);
  expect(cells('CHILDCOUNT("orders", EOF("rep"))', { relate }, folder)).toEqual(['0', '1', '0']);
});

test('a saved query keeps the relations that its CHILD functions go through', () => {
  const { workspace, area } = open(shop({ 'lines.dbf': LINES }), { table: 'customer', relate: RELATE });
  const condition = 'CHILDCOUNT("orders", CHILDCOUNT("lines") > 1) > 0';
  const { relations } = readyToSave(workspace, area, { ...newQuery(workspace, 'Q', ''), condition });
  expect(relations.map(({ file, spare }) => [file, spare])).toEqual([
    ['orders.dbf', undefined],
    ['lines.dbf', undefined],
    ['rep.dbf', true],
  ]);
});

test.each([
  ['CHILDCOUNT(orders)', /with the table's name in quotes/],
  ['CHILDSUM("orders")', /Write CHILDSUM\(alias, number, \[condition\]\)/],
  ['CHILDCOUNT("customer")', /CUSTOMER is not a related table/],
  ['CHILDCOUNT("order")', /no work area order\. Did you mean orders/],
  ['CHILDSUM("orders", orders->ITEM)', /SUM needs a number, but orders->ITEM is text/],
  ['CHILDCOUNT("orders", QTY > 1)', /Did you mean orders->QTY/],
  ['CHILDSUM("orders", 1 / orders->QTY)', /orders\.dbf, record 3/],
])('%s is refused', (text, message) => expect(() => cells(text)).toThrow(message));

test('a program totals the children of its record, sees its own changes, and moves no pointer', async () => {
  const { lines, error } = await attemptProgram(`SET DELETED ON
USE orders
INDEX ON CUSTNO TAG custno
SELECT 0
USE customer
SET RELATION TO LEFT(CUSTNO, 4) INTO orders
SCAN
  FOR least = 0 TO 5 STEP 5
    ?? STR(CHILDCOUNT("orders", orders->QTY >= least), 2)
  ENDFOR
ENDSCAN
GO 3
REPLACE orders->QTY WITH 50
?? STR(CHILDSUM("orders", orders->QTY), 3) + STR(RECNO("orders"), 2)
COUNT FOR CHILDCOUNT("orders", .NOT. orders->PAID) > 0 TO owing
?? STR(owing, 2)`);
  expect(error ?? lines[0].trim()).toBe('1 0 2 1 2 1 55 1 2');
});

test("a program's own function of the same name wins", async () => {
  const { lines, error } = await attemptProgram(
    '?? CHILDCOUNT("x")\nFUNCTION ChildCount\nPARAMETERS a\nRETURN "own"',
  );
  expect(error ?? lines[0].trim()).toBe('own');
});
