// Whatever query is on screen, its SQL must give the same rows.
import { expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { shownRowsOf } from '../../src/engine/plans/build-plan.ts';
import { execute } from '../../src/engine/plans/execute.ts';
import { compileExpression } from '../../src/query/compile.ts';
import { designSql } from '../../src/sql/design/design.ts';
import { readDesign } from '../../src/sql/design/read-design.ts';
import { areaSql } from '../../src/sql/writing/area-sql.ts';
import { typedFilter } from '../../src/workspace/queries.ts';
import { queriesOver } from '../support/queries.ts';
import { open, shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const folder = shop({
  'lines.dbf': tableBytes('ORDERNO N5,PRICE N6.2', [
    [101, 1.1],
    [104, ''],
    [104, 3.3],
    [102, 5],
  ]),
});
const ask = queriesOver(folder);

function sqlOf(table, relate, condition) {
  const { workspace, area } = open(folder, { table, relate });
  area.filter = typedFilter(workspace, condition);
  const rows = execute(workspace, shownRowsOf(area));
  const first = compileExpression(area.table.fields[0].name, rows.row);
  const wanted = [];
  finish(rows.each(() => void wanted.push(String(first.value()).trim())));
  const sql = finish(areaSql(workspace, area, folder));
  workspace.closeAll();
  expect(
    ask(sql)
      .map(([key]) => key)
      .sort(),
    `${condition}\n${sql}`,
  ).toEqual(wanted.sort());
  expect(designSql(readDesign(sql))).toBe(sql);
  return sql;
}

const OF_ORDERS = [
  'ITEM = "Mask"', 'ITEM <> "Mask"', 'TRIM(ITEM) == "Mask"', 'ITEM == "Mask"', 'ITEM = "Mask "', 'ITEM > "Mask"', 'ITEM <= "M"',
  'UPPER(NOTE) = "RUSH"', '"ush" $ NOTE', '"h " $ NOTE', 'TRIM(ITEM) $ "Masks,Tank"', 'LIKE("M*k", TRIM(ITEM))', 'INLIST(ITEM, "Fi", "Ta")',
  'BETWEEN(ITEM, "F", "K")', 'NOTE = ""', 'EMPTY(NOTE)', 'LEN(NOTE) = 20', 'ITEM + NOTE = "Mask      rush"', `"'" $ NOTE`, '"%" $ NOTE',
  'QTY < 3', 'QTY * AMOUNT > 20000', 'MOD(AMOUNT, 7) > 3', 'QTY % -3 = -1', '-QTY < -5', 'BETWEEN(QTY, 2, 5)', 'INLIST(QTY, 0, 7)',
  'PAID', 'ISBLANK(PAID)', 'PAID = .F.', 'DTOS(SHIPPED) < "19890110"', 'SHIPPED < {^1989-01-10}', 'EMPTY(SHIPPED)', 'SHIPPED = {}',
  'YEAR(SHIPPED) < 1990', 'SHIPPED > ORDERED + 5', 'ORDERED < DATE()', 'IIF(PAID, QTY, 0) > 2', 'RECNO() > 3',
  'customer->STATE = "OH"', 'customer->STATE <> "OH"', 'customer->REPNO < 2', 'EMPTY(customer->NAME)', 'EOF("customer")', 'rep->REGION = "W"',
  'lines->PRICE < 2', 'CHILDCOUNT("lines") = 0', 'CHILDMIN("lines", lines->PRICE) = 0', 'CHILDAVG("lines", lines->PRICE) < 2',
]; // prettier-ignore

test.each(OF_ORDERS)('%s, and its opposite', (condition) => {
  const relate = ['CUSTNO INTO customer', 'customer->REPNO INTO rep', 'ORDERNO INTO lines'];
  for (const text of [condition, `.NOT. ${condition}`, `.NOT. (${condition} .OR. QTY = 10) .AND. QTY < 99`])
    sqlOf('orders', relate, text);
});

test.each([
  'CHILDCOUNT("orders", .NOT. orders->PAID .OR. orders->QTY > REPNO) > 1',
  'CHILDCOUNT("orders", orders->PAID) = CHILDCOUNT("orders")',
  'CHILDSUM("lines", lines->PRICE * orders->QTY) > 20',
  'CHILDCOUNT("orders", lines->PRICE > 2) > 0',
  'CHILDCOUNT("orders", CHILDCOUNT("lines") > 1) > 0',
  'CHILDMAX("orders", orders->SHIPPED) < {^1991-01-01}',
  'orders->ITEM = "Fins"',
])(
  '%s',
  (condition) => void sqlOf('customer', ['CUSTNO INTO orders', 'orders->ORDERNO INTO lines'], condition),
);

test('the usual tests are written as a person would write them', () => {
  expect(
    sqlOf(
      'customer',
      ['CUSTNO INTO orders'],
      'STATE = "OH" .AND. CITY = "Tol" .AND. CHILDCOUNT("orders", DTOS(orders->ORDERED) >= "19950101") = 0',
    ),
  ).toBe(
    `SELECT customer.*
FROM customer
WHERE customer.state = 'OH' AND customer.city LIKE 'Tol%' AND NOT EXISTS (SELECT * FROM orders WHERE orders.custno = customer.custno AND orders.ordered >= DATE '1995-01-01')`,
  );
});
