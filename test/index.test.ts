import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as dbfdesk from '../src/index.ts';
import { ROOT, succeeds } from './support/command.ts';
import { scratch } from './support/scratch.ts';
import { oldLibrary, shop } from './support/shop.ts';
import { tableBytes } from './support/table-bytes.ts';

async function all<T>(rows: AsyncIterable<T>) {
  const found: T[] = [];
  for await (const row of rows) found.push(row);
  return found;
}

test('the exports are few, and stay', () => {
  expect(Object.keys(dbfdesk).sort()).toEqual(['DbfdeskError', 'evaluate', 'openTable', 'playMacro', 'sql']);
});

test('tables are opened, related, iterated and evaluated', async () => {
  const orders = dbfdesk.openTable(
    join(shop({ 'ORDERS.QDB': oldLibrary({ OWING: '.NOT. PAID' }) }), 'orders'),
    { relate: ['CUSTNO INTO customer'] },
  );
  const wanted = {
    query: 'owing',
    for: 'AMOUNT >= least',
    variables: { least: '15,000' },
    order: 'AMOUNT',
    descending: true,
  };
  expect(
    await all(orders.rows({ ...wanted, fields: ['ORDERNO', 'SHIPPED', 'PAID', 'customer->CITY'] })),
  ).toEqual([
    { ORDERNO: 106, SHIPPED: '2000-03-15', PAID: false, CITY: '' },
    { ORDERNO: 103, SHIPPED: null, PAID: false, CITY: 'San José' },
  ]);
  expect([
    await orders.count(),
    orders.recordCount,
    orders.fields[0].name,
    orders.evaluate('customer->NAME', 2),
  ]).toEqual([6, 7, 'ORDERNO', 'Bluefin Marine']);
  expect(() => orders.evaluate('QTY', 8)).toThrow(dbfdesk.DbfdeskError);
  orders.close();
});

test('a number that JavaScript cannot hold comes as text', async () => {
  const table = dbfdesk.openTable(
    join(scratch({ 't.dbf': tableBytes('N N18', [['123456789012345679'], [5]]) }), 't'),
  );
  expect(await all(table.rows())).toEqual([{ N: '123456789012345679' }, { N: 5 }]);
});

test('a macro gives its last screen', async () => {
  const folder = shop({ 'm.keys': 'keys {Ctrl+End}' });
  expect(await dbfdesk.playMacro(join(folder, 'm.keys'), { tables: [join(folder, 'orders')] })).toContain(
    'Rec 7/7',
  );
});

test('the example runs against the built package', () => {
  const cwd = scratch();
  succeeds(cwd, 'demo');
  const { stdout, stderr } = spawnSync(
    process.execPath,
    [join(ROOT, 'examples/largest-unpaid.mjs'), 'dbfdesk-demo'],
    { cwd, encoding: 'utf8' },
  );
  expect(stderr).toBe('');
  expect(stdout).toMatch(
    new RegExp(
      `^${succeeds(cwd, 'count', 'dbfdesk-demo/orders', '--query', 'UNPAID').trim()} unpaid orders.*\n(\\d+ .*\n){3}$`,
    ),
  );
});

test('a program changes records, under the same rules', async () => {
  const folder = shop({ 'orders.rules': '[rules]\n[field]\nname=QTY\nmaximum=50\n' });
  const orders = dbfdesk.openTable(join(folder, 'orders'));
  const values = { ORDERNO: 108, ORDERED: '2020-02-29', ITEM: '" + 1', QTY: 50, PAID: false, AMOUNT: null };
  expect(await orders.append(values)).toBe(8);
  for await (const row of orders.rows({ for: 'RECNO() = 8' })) expect(row).toMatchObject(values);
  await expect(orders.replace({ QTY: { expression: 'QTY + 1' } }, { all: true })).rejects.toThrow(
    'record 8, QTY: It must be at most 50',
  );
  await expect(orders.replace({ QTY: '1 + 1' }, { all: true })).rejects.toThrow('Give a number');
  await expect(orders.delete({})).rejects.toThrow('Say which rows');
  expect([
    await orders.delete({ for: 'QTY > m->N', variables: { N: '5' } }),
    await orders.recall({ all: true }),
  ]).toEqual([3, 4]);
  orders.close();
});
