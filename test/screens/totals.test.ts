import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { playMacro } from '../../src/index.ts';
import { succeeds } from '../support/command.ts';
import { shop, TO_CUSTOMER } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { tableBytes } from '../support/table-bytes.ts';

const BY_ITEM = '/CTGITEM{Enter}{Enter}Total{Enter}AMOUNT{Enter}{Enter}';

function people() {
  const rows = [
    [1, 'Ann Lee', '555-0101'],
    [2, 'ANN  LEE', '(555) 0101'],
    [3, 'Bo Park', '555-0101'],
    [4, 'Cy', ''],
    [5, 'Di', ''],
    [6, 'Ed', '555-0199'],
    [7, 'Flo', '555-0199'],
  ];
  return shop({ 'people.dbf': tableBytes('ID N2,NAME C12,PHONE C12', rows, { deleted: [7] }) });
}

describe('stories with no expression typed', () => {
  test('sales by month and region as a cross-tab, exported to a workbook', async () => {
    const user = await story();
    await user.keys('/CTCORDERED{Enter}Month{Enter}REGION{Enter}Total{Enter}AMOUNT{Enter}');
    user.sees(
      'Month of ORDERED (blank) East West Total',
      '1988-12 0.00 0.00 12,500.50 12,500.50',
      '2001-12 0.00 -20.10 0.00 -20.10',
      'All 30,000.00 9,979.90 27,600.45 67,580.35',
    );
    await user.keys('/TEWorkbook{Enter}{Enter}');
    user.sees('6 rows written to totals.xlsx');
    const files = unzipSync(readFileSync(join(user.folder, 'totals.xlsx')));
    const sheet = strFromU8(files['xl/worksheets/sheet1.xml']);
    expect(sheet.match(/<row/g)).toHaveLength(7);
    expect(sheet).toMatch(/Month of ORDERED.*East.*West.*1988-12.*<v>12500\.50?<\/v>/s);
  });

  test('the best customers by a total, and the orders of one', async () => {
    const user = await story();
    await user.keys(
      '/CTBNAME{Enter}Each diff{Enter}Total{Enter}One field{Enter}QTY{Enter}AMOUNT{Enter}{Enter}{Ctrl+U}3{Enter}',
    );
    user.sees(
      'Top 3 by Total value',
      '(blank) 1 210,000.00',
      'Bluefin Marine 2 99,939.70',
      'Acme Tools 3 25,500.75',
    );
    user.seesNo('Cobalt');
    await user.keys('{Down 2}{Enter}');
    expect(user.rows()).toEqual([101, 104]);
    await user.keys('{Esc}');
    expect(user.selected()).toBe('Acme Tools');
    await user.keys('{Esc}');
    expect(user.rows()).toEqual([101, 102, 103, 104, 106, 107]);
  });

  test('the best customers, asked from the customers, add up all their orders', async () => {
    const user = await story({ table: 'customer', relate: ['CUSTNO INTO orders'] });
    await user.keys('/CTBNAME{Enter}Total{Enter}AMOUNT{Enter}{Enter}{Enter}');
    user.sees('NAME Rank Total of AMOUNT', 'Acme Tools 2 12,600.45');
  });

  test("a total of a parent's field says that it repeats", async () => {
    const user = await story({ relate: TO_CUSTOMER });
    await user.keys('/CTGITEM{Enter}{Enter}Total{Enter}REPNO{Enter}{Enter}');
    user.sees('customer->REPNO is counted once for each row of ORDERS.');
  });

  test('duplicate phone numbers, which are counted again after one is deleted', async () => {
    const user = await story({ folder: people(), table: 'people' });
    await user.keys('/CEDPHONE{Enter}{Enter}Exactly{Enter}');
    user.sees('555-0101 2', '1 row');
    await user.keys('{Esc}/CEDPHONE{Enter}{Enter}punctuation{Enter}');
    user.sees('5550101 3 (555) 0101 555-0101', '1 row');
    await user.keys('{Enter}');
    expect(user.rows()).toEqual([1, 2, 3]);
    await user.keys('{Delete}{Esc}');
    user.sees('5550101 2');
    await user.keys('{Esc}/CEDNAME{Enter}{Enter}case{Enter}');
    user.sees('There are no duplicates.');
  });

  test('orders without a customer, and customers without an order', async () => {
    const customers = tableBytes(
      'CUSTNO C4,NAME C8',
      [
        ['C1', 'One'],
        ['C2', 'Two'],
        ['C3', 'Gone'],
        ['C4', 'Idle'],
      ],
      { deleted: [3] },
    );
    const folder = shop({ 'customer.dbf': customers });
    const clerk = await story({ folder, relate: TO_CUSTOMER });
    await clerk.keys('/CEOCUSTOMER{Enter}');
    expect(clerk.rows()).toEqual([103, 106]);
    const seller = await story({ folder, table: 'customer', relate: ['CUSTNO INTO orders'] });
    await seller.keys('/CECORDERS{Enter}');
    seller.sees('C4 Idle', '1 row');
  });

  test('a link that was only guessed finds the orders without a customer too', async () => {
    const user = await story();
    await user.keys('/CEO');
    user.sees('CUSTOMER by CUSTNO', 'guessed');
    await user.keys('{Enter}');
    expect(user.rows()).toEqual([106]);
  });
});

describe('totals as a table', () => {
  test.each([
    ['SHIPPED{Enter}Year', '', [103]],
    ['SHIPPED{Enter}Quarter', '{Down}', [101, 102]],
    ['SHIPPED{Enter}Week', '{Down}', [101]],
    ['AMOUNT{Enter}Ranges{Enter}10000', '', [107]],
    ['AMOUNT{Enter}Ranges{Enter}10000', '{Down 2}', [101, 102, 103]],
  ])('by %s, Enter after "%s" shows the records', async (key, move, rows) => {
    const user = await story();
    await user.keys(`/CTG${key}{Enter}{Enter}Count{Enter}{Enter}${move}{Enter}`);
    expect(user.rows()).toEqual(rows);
  });

  test('Enter on a cell of a cross-tab shows its records, within the query that was in use', async () => {
    const user = await story();
    await user.keys('{Right}{Down 2}#/CTCITEM{Enter}PAID{Enter}Count{Enter}{Down}{Right}{Enter}');
    expect(user.rows()).toEqual([106]);
    await user.keys('{Esc}{End}{Enter}');
    expect(user.rows()).toEqual([101, 106]);
    await user.keys('{Esc}{Esc}');
    expect(user.rows()).toEqual([101, 102, 104, 106, 107]);
  });

  test('take a share, bars, and a running total in the order on screen', async () => {
    const user = await story();
    await user.keys(`${BY_ITEM}{Right}>/CTS/CTR/CTP`);
    user.sees(
      'Mask 42,500.50 62.9% 42,500.50 ████████████████████',
      'Masks 15,000.00 22.2% 57,500.50 ████████ ',
    );
    user.sees('Tank -20.10 0.0% 67,580.35 ░');
    await user.keys('<');
    user.sees('Tank -20.10 0.0% -20.10', 'Mask 42,500.50 62.9% 67,580.35');
    await user.keys('/CTFAverage{Enter}QTY{Enter}{End}/CTS');
    user.sees('A share needs a count or a sum, but Average QTY is neither.');
  });

  test('keep the top within each group', async () => {
    const user = await story();
    await user.keys(`${BY_ITEM}/CTKCUSTNO{Enter}/CTTHighest in{Enter}{Ctrl+U}1{Enter}`);
    user.sees('Top 1 of each ITEM', 'Fins C2 1 10,000.00', 'Mask C9 1 30,000.00', '4 rows');
  });

  test('lose their row of totals under a query, since it is of all the rows', async () => {
    const user = await story();
    await user.keys(BY_ITEM);
    user.sees('All 67,580.35');
    await user.keys('#');
    user.seesNo('67,580.35');
  });

  test('are kept in a view as a question, which is answered from the records as they are then', async () => {
    const user = await story();
    await user.keys(`{Right}#${BY_ITEM}#{Right}>/VKsales{Enter}`);
    const { folder } = user;
    succeeds(folder, 'replace', 'orders', '--set', 'AMOUNT=50000', '--for', 'ORDERNO = 107');
    expect(succeeds(folder, 'list', '--view', 'sales', '--format', 'csv')).toBe(
      'ITEM,Total AMOUNT\nTank,50000.00\nMask,30000.00\nMasks,15000.00\n',
    );
    expect(succeeds(folder, 'export', 'sales.csv', '--view', 'sales')).toContain('3 rows');
    writeFileSync(join(folder, 'rows.prg'), '? ALIAS(), RECCOUNT()');
    expect(succeeds(folder, 'do', 'rows', '--view', 'sales')).toMatch(/TOTALS +4/);
    const later = await story({ folder });
    await later.keys('/VOsales{Enter}');
    later.sees('Tank 50,000.00');
    await later.keys('{Enter}');
    expect(later.rows()).toEqual([107]);
  });

  test('can be related to a table, and kept so', async () => {
    const view = `[view]\nversion=2\ncurrent=TOTALS\n[area]\nfile=orders.dbf\n[area]\nfile=customer.dbf
[totals]\nof=ORDERS\ntop=1\nlowest=on\n[key]\nexpression=CUSTNO\n[figure]\naggregate=SUM(AMOUNT)\nname=OWED
[area]\nalias=TOTALS\n[column]\nexpression=customer->NAME AS WHO\n[column]\nexpression=OWED
[relation]\nparent=TOTALS\nkey=CUSTNO\nchild=CUSTOMER`;
    const user = await story({ folder: shop({ 'least.view': view }) });
    await user.keys('/VOleast{Enter}/VKagain{Enter}');
    user.sees('WHO OWED', 'Bluefin Marine 9,979.90');
    expect(succeeds(user.folder, 'list', '--view', 'again', '--format', 'csv')).toBe(
      'WHO,OWED\nBluefin Marine,9979.90\n',
    );
  });

  test('of a view that no longer fit the table are left out, with the reason', async () => {
    const view =
      '[view]\nversion=2\ncurrent=TOTALS\n[area]\nfile=orders.dbf\n[totals]\nof=ORDERS\n[figure]\naggregate=SUM(GONE)';
    const user = await story({ folder: shop({ 'old.view': view }) });
    await user.keys('/VOold{Enter}');
    user.sees('There is no field GONE', 'The view is open without its totals.');
  });

  test('are recorded in a macro, which makes them again from the records of another day', async () => {
    const user = await story();
    await user.keys(
      '/MR/CTCORDERED{Enter}Year{Enter}NAME{Enter}Total{Enter}QTY{Enter}/CTS/TECSV{Enter}{Enter}',
    );
    await user.keys('/MSSave{Enter}job{Enter}{Enter}');
    const folder = shop({ 'job.keys': readFileSync(join(user.folder, 'job.keys')) });
    succeeds(folder, 'recall', 'orders', '--all');
    await playMacro(join(folder, 'job.keys'), { tables: [join(folder, 'orders')] });
    expect(readFileSync(join(folder, 'totals.csv'), 'utf8')).toMatch(/^1991,0,1,0,0,1,3\.57\r?$/m);
  });

  test('open by T from the figures of Sum', async () => {
    const user = await story();
    await user.keys('/CSAMOUNT{Enter}ITEM{Enter}t{Right}>');
    user.sees('TOTALS', 'ITEM Total AMOUNT Rows', 'All 67,580.35 6');
    await user.keys('{Enter}');
    expect(user.rows()).toEqual([101, 106]);
  });

  test('every field is described, and Enter shows its values', async () => {
    const user = await story();
    await user.keys('/CEF');
    user.sees('SHIPPED 1 5 01/05/1989 01/01/2002', 'ITEM 0 4 Fins Tank Fins 2', 'PAID 1 2 N Y N 3');
    await user.keys('{Down}{Enter}');
    user.sees('Rows by CUSTNO', 'C1 2 33.3%');
  });
});

describe('what could mislead', () => {
  const names = ['Smith', 'Smith', 'Jones', 'Big', 'Small', ''];
  const folder = () =>
    shop({
      'customer.dbf': tableBytes(
        'CUSTNO C4,NAME C8',
        names.map((name, at) => [name && `C${at + 1}`, name]),
      ),
      'orders.dbf': tableBytes('ORDERNO N3,CUSTNO C4,AMOUNT N6', [
        [1, 'C1', 100],
        [2, 'C2', 150],
        [3, 'C3', 200],
        [4, '', 1],
      ]),
    });

  test('two customers of one name are ranked apart, and a group of them says so', async () => {
    const user = await story({ folder: folder(), relate: TO_CUSTOMER });
    await user.keys('/CTB{Right}NAME{Enter}{Enter}Total{Enter}AMOUNT{Enter}{Enter}');
    user.sees('Jones C3 1 200', 'Smith C2 2 150', 'Smith C1 3 100');
    await user.keys('{Esc}/CTG{Right}NAME{Enter}{Enter}Total{Enter}AMOUNT{Enter}{Enter}');
    user.sees('Smith 250', 'CUSTOMER has 1 record with the NAME of another');
  });

  test('a blank key finds no parent, though a parent has a blank key', async () => {
    const user = await story({ folder: folder(), relate: TO_CUSTOMER });
    await user.keys('/CEOCUSTOMER{Enter}');
    expect(user.rows()).toEqual([4]);
  });

  test('totals say when their records have changed', async () => {
    const user = await story({ folder: folder() });
    await user.keys('/CTGCUSTNO{Enter}{Enter}Total{Enter}AMOUNT{Enter}{Enter}');
    user.seesNo('Out of date');
    await user.keys('/ASorders{Enter}{End}{Enter}500{Enter}/AStotals{Enter}');
    user.sees('Out of date: ORDERS has changed since. /CTU');
    await user.keys('/CTU');
    user.sees('C1 500');
    user.seesNo('Out of date');
  });
});

test('the records behind a total are titled in words', async () => {
  const user = await story();
  await user.keys(`${BY_ITEM}{Enter}`);
  user.sees('ORDERS ── ITEM Fins');
  await user.keys('/RF{Insert}');
  user.sees('This form changes an existing record.');
});
