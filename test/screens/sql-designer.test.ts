import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { designSql } from '../../src/sql/design/design.ts';
import { readDesign } from '../../src/sql/design/read-design.ts';
import { shop } from '../support/shop.ts';
import { story } from '../support/story.ts';

const textOf = (user) => user.desk.sql.area.text.replace(/\s+/g, ' ');

test('tables, a join, columns, criteria, groups and an order are picked from popups', async () => {
  const user = await story();
  await user.keys('/QMDcustomer{Enter}{Down}{Down}{Enter}A');
  user.sees('ORDERS.CUSTNO = CUSTOMER.CUSTNO');
  await user.keys('orders{Enter}{Right}{Enter}left{Enter}');
  user.sees('ORDERS: Also rows with no match in ORDERS', 'where orders.custno = customer.custno');
  await user.keys('{Right}ASummary{Enter}Total{Enter}{Right}AMOUNT{Enter}{Enter}Heading{Enter}Sales{Enter}');
  await user.keys(
    '{Right}A{Right}ORDERED{Enter}is after{Enter}1988{Enter}And{Enter}CITY{Enter}starts{Enter}{F5}t{Enter}Done{Enter}',
  );
  user.sees('1 orders.ordered is after 12/31/1988 AND', '2 UPPER(customer.city) starts with "T"');
  await user.keys(
    '{Right}{Right}ASUM{Enter}is after{Enter}50{Enter}Done{Enter}{Right}ASUM{Enter}Highest{Enter}',
  );
  expect(textOf(user)).toBe(
    'SELECT customer.name, SUM(orders.amount) AS Sales FROM customer LEFT JOIN orders ON orders.custno = customer.custno ' +
      "WHERE orders.ordered > DATE '1988-12-31' AND UPPER(customer.city) LIKE 'T%' GROUP BY customer.name " +
      'HAVING SUM(orders.amount) > 50 ORDER BY SUM(orders.amount) DESC NULLS LAST',
  );
  await user.keys('{F2}');
  user.sees('Bluefin Marine', '9979.90', 'Acme Tools', '99.95', '2 rows');
});

test('a .sql file opens in the designer, and text and design follow each other', async () => {
  const folder = shop({
    'big.sql':
      "-- The large ones.\nselect orderno, item from orders o\nwhere amount between 100 and 20000 and (item in ('Mask', 'Fins') or qty = 0);\n",
  });
  const user = await story({ folder });
  await user.keys('/QMD{Esc}FObig{Enter}');
  user.sees('[x] ORDERNO', '[ ] CUSTNO');
  await user.keys('{Right}{Right}{Right}');
  user.sees('amount is between 100 and 20000 AND', '( item is one of "Mask", "Fins" OR');
  await user.keys('{Enter}{Enter}{Enter}{Enter}12500.50{Enter}{Down}U');
  user.sees('2 Leave out the rows', '3 where item is one of');
  await user.keys('{Ctrl+S}{Enter}y{Enter}');
  expect(readFileSync(join(folder, 'big.sql'), 'utf8')).toBe(
    "-- The large ones.\nSELECT orderno, item\nFROM orders AS o\nWHERE o.amount BETWEEN 100 AND 12500.50 AND NOT (item in ('Mask', 'Fins') OR qty = 0)\n",
  );
  await user.keys('{F12}{Ctrl+End} LIMIT 3{F12}{Left}');
  user.sees('Keep the first 3 rows');
});

test('a test that another table has no such row can have several lines', async () => {
  const user = await story();
  await user.keys(
    '/QMDcustomer{Enter}{Right}{Right}{Right}AThere is no{Enter}orders{Enter}And{Enter}{Right}PAID{Enter}is false{Enter}Done{Enter}',
  );
  user.sees('1 There is no row in orders', '3 orders.paid is false');
  await user.keys('R');
  user.sees('Acme Tools', '1 row');
});

test('what the designer cannot hold stays text, with the reason', async () => {
  const user = await story();
  await user.keys('/QSselect 1 union select 2{F12}');
  user.sees('The designer cannot show UNION', 'select 1 union select 2');
});

test.each([
  'SELECT DISTINCT o.*, CASE WHEN qty > 1 THEN 1 END AS "a b"\nFROM orders AS o\n  FULL JOIN customer USING (custno)\n  CROSS JOIN rep',
  "SELECT qty::integer, -qty, COUNT(*) FILTER (WHERE paid), 'it''s'\nFROM \"my orders\"\nWHERE NOT note IS NULL AND qty NOT IN (SELECT 1) AND item = :item\nGROUP BY 1, 2\nORDER BY 3 DESC NULLS FIRST\nLIMIT 5",
])('a design writes the statement that it was read from: %#', (text) =>
  expect(designSql(readDesign(text))).toBe(text),
);

test('the rows on screen can be shown as SQL, and so can totals', async () => {
  const user = await story({ table: 'customer' });
  await user.keys('/QA{Right}{Right}QTY{Enter}Any{Enter}is after{Enter}4{Enter}{Ctrl+W}{Right}>/QMS');
  expect(textOf(user)).toBe(
    'SELECT customer.* FROM customer WHERE EXISTS (SELECT * FROM orders WHERE orders.custno = customer.custno AND orders.qty > 4) ORDER BY customer.name DESC NULLS LAST',
  );
  await user.keys('{Esc}/CTGSTATE{Enter}{Enter}Count{Enter}{Enter}/QMS');
  expect(textOf(user)).toMatch(/^SELECT customer.state AS STATE, COUNT\(\*\) AS .* GROUP BY customer.state/);
  await user.keys('{F2}');
  user.sees('OH 2', '1 row');
});

test('a total of rows that a join repeats gets a warning', async () => {
  const user = await story();
  await user.keys(
    '/QMDcustomer{Enter}Aorders{Enter}{Right 2}ASummary{Enter}Total{Enter}{Right}AMOUNT{Enter}',
  );
  user.seesNo('repeat');
  await user.keys('ASummary{Enter}Total{Enter}REPNO{Enter}');
  user.sees('The joins repeat rows of CUSTOMER, and SUM(customer.repno) counts');
  await user.keys('R');
  user.sees('RESULT', 'The joins repeat rows of CUSTOMER');
});
