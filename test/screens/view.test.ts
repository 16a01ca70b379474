import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { userFolder } from '../../src/base/environment.ts';
import { succeeds } from '../support/command.ts';
import { addFiles, scratch } from '../support/scratch.ts';
import { oldLibrary, shop, TO_CUSTOMER } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { memoBytes, tableBytes } from '../support/table-bytes.ts';

test('columns are chosen, added, moved, resized, hidden and reset', async () => {
  const user = await story({ relate: TO_CUSTOMER });
  await user.keys('/VCCOnly{Enter}AMOUNT{Enter}{Esc}/VCANAME{Enter}/VCAQTY*2{Enter}');
  user.sees('│ ORDERNO customer->NAME QTY*2 AMOUNT │', '101 Acme Tools 4 12500.50');
  await user.keys('/VCM{Right}{Enter}{Left 2}/VCW{Left 9}{Enter}{Right}/VCW{Left}{Enter}');
  user.sees('101 Acme… ******* 4');
  await user.keys('/VCH/VCM{Left}{Esc}');
  user.sees('│ ORDERNO cust… QTY*2 │');
  await user.keys('/VCR');
  user.sees('ORDERNO CUSTNO ORDERED');
});

test('F4 shows one record a page', async () => {
  const user = await story();
  await user.keys('{F4}{PgDn}{Down 4}');
  user.sees('│ ORDERNO 102 ', '│ AMOUNT 10000.00 ');
  await user.keys('{F4}');
  expect(user.selected()).toBe('Fins');
});

test('deleted records are shown with an asterisk', async () => {
  const user = await story();
  await user.keys('/VD');
  user.sees('│* 105 C1', ' 7 rows');
});

test("a split window follows the parent with all of its child's rows", async () => {
  const user = await story({ relate: TO_CUSTOMER });
  await user.keys('/AScustomer{Enter}/VS{Enter}{Down}');
  user.sees('ORDERS: 2 records with this CUSTNO');
  expect(user.rows()).toEqual([102, 107]);
  await user.keys('{Down}{Tab}{Down}');
  expect(user.rows()).toEqual([101, 104]);
  expect(user.selected()).toContain('104');
  await user.keys('/VS');
  user.seesNo('with this CUSTNO');
});

test('a memo opens in a viewer that scrolls, without its soft line breaks', async () => {
  const { file, blocks } = memoBytes('III', [`wrapped \x8d\nby dBASE\r\n${'line\r\n'.repeat(40)}the end`]);
  const user = await story({
    folder: scratch({ 't.dbf': tableBytes('NOTES M10', [blocks], { mark: 1 }), 't.dbt': file }),
    table: 't',
  });
  user.sees('Enter Memo');
  await user.keys('/VM');
  user.sees('NOTES, record 1', 'wrapped by dBASE', 'lines 1 to 19 of 42');
  await user.keys('{End}');
  user.sees('the end');
});

test('a guessed code page is announced, and others are previewed and switched to', async () => {
  const bytes = tableBytes('CITY C10', [[iconv.encode('Köln', 'cp437')]], { mark: 0 });
  const user = await story({ folder: scratch({ 't.dbf': bytes }), table: 't' });
  user.sees('cp437 is a guess', 'Köln', 'cp437?');
  await user.keys('/VE');
  user.sees('cp1252 K”ln');
  await user.keys('866{Enter}');
  user.sees('│ KФln', ' cp866 ');
  await user.keys('/HW');
  user.sees('cp437 is a guess');
  expect(readFileSync(join(user.folder, 't.dbf'))).toEqual(bytes);
});

test('a view keeps it all, for the screen and for the command line', async () => {
  const user = await story({
    folder: shop({ 'ORDERS.QDB': oldLibrary({ OWING: '.NOT. PAID' }) }),
    relate: TO_CUSTOMER,
  });
  await user.keys(
    '/QUOWING{Enter}/VCCOnly{Enter}{Esc}/VCANAME{Enter}{Left}>/VCF/VScustomer{Enter}/VKowing{Enter}#/VKfewer{Enter}{Backspace}/HW{Esc}',
  );
  const later = await story({ folder: user.folder, table: 'rep' });
  await later.keys('/VOowing{Enter}');
  expect(later.screen()).toBe(user.screen());
  expect(succeeds(user.folder, 'list', '--view', 'owing', '--format', 'csv', '--for', 'QTY > 0')).toBe(
    'ORDERNO,NAME\n107,Bluefin Marine\n106,\n102,Bluefin Marine\n',
  );
  expect(succeeds(user.folder, 'count', 'orders', '--view', 'fewer')).toBe('3\n');
});

test('a view of format 1 keeps opening, and one with a fault leaves the desk as it was', async () => {
  const view = `[view]\nversion=1\ncurrent=ORDERS\n[area]\nfile=orders.dbf\nalias=ORDERS\norder=QTY\ndescending=on\n
    [filter]\ncondition=ITEM = "Mask"\nexact=on\n[column]\nexpression=ORDERNO\nwidth=9\n[area]\nfile=customer.dbf\n
    [relation]\nparent=ORDERS\nkey=CUSTNO\nchild=CUSTOMER\non=CUSTNO\n`;
  const user = await story({
    folder: shop({ 'good.view': view, 'bad.view': view.replace('customer.dbf', 'gone.dbf') }),
  });
  await user.keys('/VOgood{Enter}/VObad{Enter}');
  expect(user.session.problem).toMatch(/bad\.view:\d+: There is no table/);
  await user.keys('{Esc}');
  expect(user.rows()).toEqual([106, 101]);
});

test('settings are changed on screen, at once, and kept where the user says', async () => {
  const user = await story();
  await user.keys('/VPdate{Enter}german{Enter}Me{Enter}epoch{Enter}soon{Enter}');
  user.sees('The setting epoch cannot be "soon"');
  await user.keys('{Esc}keymap{Enter}vi{Enter}Folder{Enter}{Esc}j');
  user.sees('30.12.1988', 'Rec 2/7');
  expect(readFileSync(join(userFolder(), 'dbfdesk.ini'), 'utf8')).toContain('date=german');
  expect(readFileSync(join(user.folder, 'dbfdesk.ini'), 'utf8')).toContain('keymap=vi');
});

test('the table picker walks folders, and offers recent tables and those along PATH', async () => {
  await story({ table: 'rep' });
  const folder = scratch();
  addFiles(folder, { 'old/t.dbf': tableBytes('INNER N1', []), 'far/u.dbf': tableBytes('N N1', []) });
  const user = await story({ folder, hasNoTable: true });
  user.sees('There are no tables', 'REP Recent, in');
  user.desk.workspace.settings = { ...user.desk.workspace.settings, path: [join(folder, 'far')] };
  await user.keys('old/{Enter}');
  user.sees('│ U In ');
  await user.keys('{Enter}');
  user.sees('INNER');
});
