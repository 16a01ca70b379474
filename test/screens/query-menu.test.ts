import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pickingQuery } from '../../src/screens/queries/pick-query.ts';
import { succeeds } from '../support/command.ts';
import { oldLibrary, shop } from '../support/shop.ts';
import { story } from '../support/story.ts';

const withLibrary = () =>
  shop({
    'ORDERS.QDB': oldLibrary({
      OWING: '.NOT. PAID',
      OHIO: "customer->STATE = 'OH'",
      HEAVY: 'PAID .AND. FREIGHT > 100',
    }),
  });

test('list, use and off', async () => {
  const user = await story({ folder: withLibrary() });
  await user.keys('/QL{End}');
  user.sees('HEAVY From 1991 08/01/1991', '│ .NOT. PAID');
  await user.keys('{Esc}/QUowing{Enter}');
  user.sees('OWING: From 1991', ' 4 rows');
  await user.keys('/QO');
  user.sees(' 6 rows');
});

test('copy, rename, delete and pack', async () => {
  const user = await story({ folder: withLibrary() });
  await user.keys('/QCOWING{Enter}OHIO{Enter}');
  user.sees('There is a query OHIO already');
  await user.keys(
    '{Ctrl+U}DUE{Enter}{Enter}/QROWING{Enter}UNPAID{Enter}Not paid{Enter}/QDHEAVY{Enter}{Enter}/QDOHIO{Enter}Y{Enter}/QP',
  );
  user.sees('1 deleted query removed');
  expect(succeeds(user.folder, 'query', 'list', 'orders')).toMatch(
    /\nDUE +From 1991 .*\nHEAVY .*\nUNPAID +Not paid .*\.NOT\. PAID\n$/,
  );
});

test('a query on a field that is gone is not used, and opens at that line', async () => {
  const user = await story({ folder: withLibrary() });
  await user.keys('/QUHEAVY{Enter}');
  user.sees('HEAVY cannot be used. There is no field FREIGHT', 'Edit it at line 2');
  await user.keys('{Enter}');
  expect(user.selected()).toBe('!2 FREIGHT is after 100');
  await user.keys('{Ctrl+W}');
  user.sees('Cannot do that');
  await user.keys('{Enter}CQTY{Enter}{Enter}3{Enter}{Ctrl+W}');
  expect(user.rows()).toEqual([104]);
});

test('a missing relation is never guessed, but can be made on the spot', async () => {
  const user = await story({ folder: withLibrary() });
  await user.keys('/QUOHIO{Enter}');
  user.sees('There is no work area customer');
  await user.keys('Relate{Enter}customer{Enter}{Enter}');
  expect(user.rows()).toEqual([101, 102, 104, 107]);
});

test('a read-only user may list and use, and nothing else', async () => {
  const user = await story({ folder: withLibrary(), isReadOnly: true });
  await user.keys('/QUOWING{Enter}');
  user.sees(' 4 rows');
  for (const keys of ['/QN', '/QE', '/QC', '/QR', '/QD', '/QP', '/QF', '/VK']) {
    await user.keys(keys);
    expect(user.session.problem).toContain('--read-only');
    await user.keys('{Esc}');
  }
});

describe('the field popup', () => {
  test('gets a title, descriptions, hidden and added lines, and a child table', async () => {
    const user = await story();
    await user.keys(
      '/QFTitle{Enter}Our orders{Enter}QTY{Enter}Describe{Enter}How many{Enter}NOTE{Enter}Hide{Enter}',
    );
    await user.keys('Add a line{Enter}SHIPPED-ORDERED{Enter}Add a child{Enter}customer{Enter}{Enter}{Esc}');
    expect(readFileSync(join(user.folder, 'ORDERS.popup'), 'utf8')).toContain(
      '[line]\nexpression=QTY\ndescription=How many\n',
    );

    const colleague = await story({ folder: user.folder });
    await colleague.keys('/QNQ{Enter}{Enter}');
    colleague.sees('◄ Our orders (1 of 2) ►', 'QTY N 3 How many', 'SHIPPED-ORDERED N 6');
    colleague.seesNo('NOTE');
    await user.keys('/QFReset{Enter}Yes{Enter}');
    expect(readdirSync(user.folder)).not.toContain('ORDERS.popup');
  });

  test("a child's own lines read from the child, and a setting keeps a table out", async () => {
    const folder = shop({
      'customer.popup': '[popup]\r\nversion=1\r\n[line]\r\nexpression=LEFT(CITY, 3) + STATE\r\n',
    });
    const user = await story({
      folder,
      relate: ['CUSTNO INTO customer', 'REPNO INTO rep'],
      settings: { exclude: ['rep'] },
    });
    await user.keys('/QNQ{Enter}{Enter}{Right}');
    user.sees('(2 of 2)');
    await user.keys('{Enter}{Enter}Tol{Enter}');
    user.sees('LEFT(customer->CITY, 3) + customer->STATE = "Tol"');
  });

  test('a fault in its file is named with the line', async () => {
    const user = await story({ folder: shop({ 'ORDERS.popup': '[popup]\n[line]\nexpresion=QTY' }) });
    await user.keys('/QF');
    expect(user.session.problem).toMatch(/ORDERS\.popup:3: .*Did you mean expression/);
  });
});

test('picking a query for a script can go through the menu, and writes the answers in', async () => {
  const picked: string[] = [];
  const user = await story({
    folder: withLibrary(),
    ...pickingQuery(({ condition }) => picked.push(condition)),
  });
  await user.keys('/QNQ{Enter}{Enter}QTY{Enter}>{Enter}{Down}Ask{Enter}n{Enter}-5{Enter}{Enter}{Ctrl+W}');
  expect([picked, user.session.isEnded]).toEqual([['QTY > (-5)'], true]);
});
