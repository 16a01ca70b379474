import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { succeeds } from '../support/command.ts';
import { lines } from '../support/edits.ts';
import { scratch } from '../support/scratch.ts';
import { open, shop } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { tableBytes } from '../support/table-bytes.ts';
import { trading } from '../support/trading.ts';

const rowsIn = (folder: string, table: string, ...fields: string[]) =>
  lines(open(folder, { table }), ...fields);

describe('a form with lines', () => {
  test('a new order with three lines, by keys alone', async () => {
    const { keys, sees, folder } = await story({ folder: trading() });
    await keys('{Insert}4{Enter}{F4}Bob{Enter}');
    sees('ITEMS: 0 lines with this STR(orderid)', 'F6 Lines');
    await keys('{F6}{Insert}');
    sees('A new line of ORDERS 4');
    await keys('Mask{Enter}0{PgDn}');
    sees('QUANTITY: Order at least one.');
    await keys('{Ctrl+U}2{PgDn}Fins{PgDn}Tank{Enter}3{Enter}');
    sees('ITEMS: 3 lines', 'Mask 2', 'Fins 1', 'Tank 3', 'Line 3/3');
    await keys('{Ctrl+W}');
    sees('Rec 4/4');
    expect(rowsIn(folder, 'orders', 'ID', 'CLIENT').at(-1)).toBe('4|BOB');
    expect(rowsIn(folder, 'items').slice(3)).toEqual(['4|Mask|2', '4|Fins|1', '4|Tank|3']);
  });

  test('lines are changed and deleted, follow the record, and can be undone', async () => {
    const { keys, sees, seesNo, folder, desk } = await story({ folder: trading() });
    await keys('{F2}{F6}{Enter}{Down 2}7{Enter}{Down}{Delete}');
    sees('ITEMS: 1 line', 'Mask 7');
    await keys('{Esc}{PgDn 2}');
    sees('Record 3', 'Tank 1');
    seesNo('Mask');
    await keys('{Esc}{Ctrl+U}');
    expect(rowsIn(folder, 'items')).toEqual(['1|Mask|7', '1|Fins|3', '3|Tank|1']);
    expect(desk.workspace.areas.map(({ alias }) => alias)).toEqual(['ORDERS']);
  });

  test('the work is recorded, and plays unattended, whatever triggers there are', async () => {
    const options = { ofOrders: { 14: 'audit()' } };
    const { keys, folder } = await story({ folder: trading(options) });
    await keys('/MR{Insert}4{F6}{Insert}Belt{PgDn}Hood{Ctrl+W}{Up}{Delete}{F6}{Esc}/MS{Enter}job{Enter}');
    const other = trading(options);
    succeeds(other, 'run', join(folder, 'job.keys'), 'orders');
    expect(rowsIn(other, 'items').slice(3)).toEqual(['4|Hood|1']);
  });

  test('a guessed link serves too, and says that it is one', async () => {
    const { keys, sees, folder } = await story({ table: 'rep' });
    await keys('{Down}{F2}');
    sees('CUSTOMER: 2 lines with this REPNO (a guessed link)', 'Cobalt Labs', 'Acme Tools');
    await keys('{F6}{Insert}C4{Ctrl+W}');
    expect(rowsIn(folder, 'customer', 'CUSTNO', 'REPNO').at(-1)).toBe('C4|2');
  });

  test('a record with no key takes no lines', async () => {
    const { keys, sees } = await story({ table: 'customer', relate: ['CUSTNO INTO orders'] });
    await keys('{Insert}{Enter}Nameless{F6}{Insert}');
    sees('This record of CUSTOMER has no CUSTNO');
  });
});

describe('Insert in the lower window', () => {
  test('adds children, and no parent', async () => {
    const folder = shop();
    const { keys, sees, desk } = await story({ folder, table: 'customer', relate: ['CUSTNO INTO orders'] });
    await desk.shown.showLayout({ split: 'ORDERS' });
    await keys('{Down}{Tab}{Insert}108{Ctrl+W}{Insert}109{Ctrl+W}');
    sees('ORDERS: 4 records', 'Rec 2/3');
    expect(rowsIn(folder, 'orders', 'ORDERNO', 'CUSTNO').slice(-2)).toEqual(['108|C2', '109|C2']);
  });

  test('fills in each field of a joined key', async () => {
    const folder = scratch({
      'bill.dbf': tableBytes('YR N4,SERIES C2', [[2024, 'AB']]),
      'part.dbf': tableBytes('YEAR N4,S C2,WHAT C5', []),
    });
    const relate = ['STR(YR)+SERIES INTO part ON STR(YEAR)+S'];
    const { keys, desk } = await story({ folder, table: 'bill', relate });
    await desk.shown.showLayout({ split: 'PART' });
    await keys('{Tab}{Insert}nut{Enter}');
    expect(rowsIn(folder, 'part')).toEqual(['2024|AB|nut']);
  });
});

describe('a table of a database', () => {
  test('has its captions and input masks in the form', async () => {
    const { keys, sees, folder } = await story({ folder: trading(), table: 'cust' });
    await keys('{Insert}di{Enter}Di{Enter}55x{Enter}');
    sees('Firm > Di', 'It must have the form 999-9999');
    await keys('{Ctrl+U}5551234{Enter}');
    expect(rowsIn(folder, 'cust').at(-1)).toBe('DI|Di|555-1234');
  });

  test('names a trigger that cannot be run, and asks first', async () => {
    const { keys, sees, seesNo, folder } = await story({ folder: trading({ ofOrders: { 15: 'audit()' } }) });
    const paid = () => rowsIn(folder, 'orders', 'PAID').join();
    await keys('{Right 2}{Enter}N{Enter}');
    sees('Go on without it?', 'dbfdesk cannot run the update trigger audit() of shop.dbc');
    await keys('{Enter}');
    expect(paid()).toBe('true,false,false');
    await keys('{Enter}Y{Enter}{Down}{Enter}Y{Enter}Always{Enter}{Down}{Enter}Y{Enter}');
    seesNo('Go on without it?');
    expect(paid()).toBe('false,true,true');
  });

  test('only warns of it while a macro plays', async () => {
    const { keys, desk, folder } = await story({
      folder: trading({ ofOrders: { 15: 'audit()' } }),
      isUnattended: true,
    });
    await keys('{Right 2}{Enter}N{Enter}');
    expect(desk.warnings.join()).toContain('update trigger audit()');
    expect(rowsIn(folder, 'orders', 'PAID')[0]).toBe('false');
  });

  test.each([
    [false, '{Delete}Y{Enter}'],
    [true, '{Delete}'],
  ])('deletes lines with their order, and asks unless a macro plays (%s)', async (isUnattended, typed) => {
    const { keys, folder } = await story({ folder: trading(), isUnattended });
    await keys(typed);
    expect(rowsIn(folder, 'items')).toEqual(['3|Tank|1']);
  });

  test('lists what the database asks of it among its rules', async () => {
    const { keys, sees } = await story({ folder: trading({ ofOrders: { 15: 'audit()' } }) });
    await keys(':Rules{Enter}Database{Enter}');
    sees('STR(id) must be unique', 'cust.dbf', 'delete: cascade', 'cannot run the update trigger audit()');
  });

  test('has its local views among the queries', async () => {
    const { keys, sees, rows } = await story({ folder: trading() });
    await keys('/QVlarge{Enter}');
    sees('The view asks for NLEAST');
    await keys('0{Enter}');
    sees('LARGE', 'UNITS');
    expect(rows()).toEqual([1, 3]);
  });
});
