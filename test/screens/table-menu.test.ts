import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesIn, lines } from '../support/edits.ts';
import { open } from '../support/shop.ts';
import { story } from '../support/story.ts';

const stored = (folder: string, table: string, ...expressions: string[]) =>
  lines(open(folder, { table }), ...expressions);

test('a new table is designed, made and filled', async () => {
  const user = await story();
  await user.keys('/TNorders{Enter}');
  user.sees('exists already');
  await user.keys('{Ctrl+U}parts{Enter}visual{Enter}{Enter}');
  await user.keys(
    'id{Enter}auto{Enter}name{Enter}C{Enter}12{Enter}price{Enter}N{Enter}8{Enter}2{Enter}name{Enter}',
  );
  user.sees('There is a field NAME already');
  await user.keys('{Esc}N');
  user.sees('parts.dbf ── Visual FoxPro', '3 PRICE numeric 8 2 yes new', '3 fields');
  await user.keys('S/RABolt{Enter}0.5{Enter}');
  expect(stored(user.folder, 'parts')).toEqual(['1|Bolt|0.50']);
});

test('the designer tells what would be lost before it changes anything', async () => {
  const user = await story();
  const before = filesIn(user.folder);
  await user.keys('/TD{Down 4}W4{Enter}Rthing{Enter}M{Home}{Enter}{End}D{Ctrl+W}');
  user.sees(
    'ITEM: 2 values would be cut, rounded or made blank.',
    'Record 3: "Masks" becomes "Mask"',
    'NOTE: 6 values would be removed',
  );
  await user.keys('{Enter}{Enter}');
  user.sees('1 THING character 4 was ITEM, C 10');
  expect(filesIn(user.folder)).toEqual(before);
  await user.keys('S{Enter}y{Enter}');
  user.sees('The backup is orders.bak1.dbf', 'THING ORDERNO', 'Mask 103');
});

test('the designer warns once when a plain table outgrows the programs that it may belong to', async () => {
  const user = await story();
  await user.keys('/TD{Down 4}W254{Enter}');
  user.sees('orders.dbf ── dBASE III or Clipper');
  await user.keys('S');
  user.seesNo('no longer');
  await user.keys('{Esc}W300{Enter}S');
  user.sees('dBASE III and FoxPro 2 could no longer open the table, as ITEM');
  await user.keys('y{Enter}/TD{Down 4}W400{Enter}S');
  user.sees('No value would be lost');
  user.seesNo('no longer');
});

test('copy, sort, pack and zap', async () => {
  const user = await story();
  await user.keys('/TCempty{Enter}/TSamount{Enter}byamount{Enter}');
  user.sees('byamount.dbf is made, with 6 records');
  expect([stored(user.folder, 'empty'), stored(user.folder, 'byamount', 'ORDERNO').join()]).toEqual([
    [],
    '107,104,102,101,103,106',
  ]);
  await user.keys('{Delete}/TP');
  user.sees('2 deleted records would be removed');
  await user.keys('y{Enter}{Ctrl+U}');
  user.sees('nothing to undo');
  await user.keys('{Esc}');
  user.sees('/5');
  await user.keys('/TZyes{Enter}');
  user.sees('Type ORDERS to go on');
  await user.keys('{Ctrl+U}orders{Enter}');
  user.sees('This table has no rows');
  expect(readdirSync(user.folder)).toContain('orders.bak2.dbf');
});

test('rules are made from popups, checked as they are typed, and hold at once', async () => {
  const user = await story();
  await user.keys('/TRfield{Enter}qty{Enter}minimum{Enter}"a"{Enter}');
  user.sees('QTY holds a number');
  await user.keys('{Ctrl+U}1{Enter}{Esc}field{Enter}item{Enter}default{Enter}Fins{Enter}{Esc}');
  await user.keys(
    'unique{Enter}ORDERNO{Enter}{Esc}parent{Enter}customer{Enter}custno{Enter}{Enter}delete{Enter}cascade{Enter}{Esc}',
  );
  user.sees('QTY minimum 1', 'Parent customer');
  await user.keys('Unique ORDERNO{Enter}remove{Enter}y{Enter}{Esc}');
  expect(readFileSync(join(user.folder, 'orders.rules'), 'utf8')).toBe(
    '[rules]\nversion=1\n\n[field]\nname=QTY\nminimum=1\n\n[field]\nname=ITEM\ndefault="Fins"\n\n[parent]\ntable=customer\nkey=CUSTNO\non=CUSTNO\ndelete=cascade\n',
  );
  await user.keys('{Right}{Enter}C7{Enter}');
  user.sees('customer.dbf has no record whose CUSTNO is C7');
});
