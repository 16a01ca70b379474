import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shop } from '../support/shop.ts';
import { story } from '../support/story.ts';

test('the rows on screen are exported in their order, and a file is replaced only when asked', async () => {
  const user = await story();
  await user.keys('{Right 4}={Right 2}>/TEcsv{Enter}masks{Enter}');
  user.sees('2 rows written to masks.csv');
  expect(readFileSync(join(user.folder, 'masks.csv'), 'utf8')).toMatch(/^ORDERNO,.*\n106,.*\n101,.*\n$/);
  await user.keys('/TEcsv{Enter}masks.csv{Enter}');
  user.sees('Replace masks.csv?');
  await user.keys('{Enter}/TETable{Enter}orders{Enter}');
  user.sees('is never written over');
});

test('the preview shows what was detected, asks what cannot be, and takes corrections', async () => {
  const user = await story({
    folder: shop({ 'visits.csv': 'Visits\nCustomer number;day;remark\n17;01/02/2003;fine\n' }),
  });
  await user.keys('/TIvisits{Enter}{Enter}');
  user.sees(
    'can be read in more',
    'Customer number CUSTOMER_N N 2 17',
    'Separator... Semicolon',
    'Headings... In line 2',
  );
  await user.keys(
    '{Enter}Day{Enter}Customer{Enter}Text{Enter}{Enter}Rename{Enter}custno{Enter}remark{Enter}Leave{Enter}',
  );
  user.sees('Customer number CUSTNO C 2', 'remark Left out');
  expect(existsSync(join(user.folder, 'visits.dbf'))).toBe(false);
  await user.keys('Import{Enter}{Enter}');
  user.sees('VISITS', '17 02/01/2003', 'visits.dbf is made, with 1 record');
  user.seesNo('fine');
});

test('rows are appended to the fields that the user picks, and undone as one', async () => {
  const user = await story({ table: 'rep', folder: shop({ 'more.csv': 'repno,area\n3,North\n4,South\n' }) });
  await user.keys('/TImore{Enter}Append{Enter}');
  user.sees('area Left out North');
  await user.keys('area{Enter}REGION{Enter}Import{Enter}');
  user.sees('4 South', '2 records added');
  await user.keys('{Ctrl+U}');
  user.sees('2 rows');
});

test('a file that cannot be read as it is leaves the preview open, to be put right', async () => {
  const user = await story({ table: 'rep', folder: shop({ 'bare.csv': '3,North\n' }) });
  await user.keys('/TIbare{Enter}Append{Enter}');
  user.sees('looks like data');
  await user.keys('Head{Enter}0{Enter}Import{Enter}');
  user.sees('3 North');
});

test('a line that could be headings or a record is asked about', async () => {
  const user = await story({ folder: shop({ 'guests.csv': 'name\nSmith, John\n\nLee, Ann\n' }) });
  await user.keys('/TIguests{Enter}{Enter}{Enter}');
  user.sees('Which are the headings?', 'Line 1 name', 'Line 2 Smith, John');
  await user.keys('{Enter}');
  user.sees('2 rows as a new table');
  await user.keys('Skipped{Enter}Keep{Enter}Import{Enter}{Enter}');
  user.sees('Smith, John', 'with 3 records');
});

test('digits that may be codes stay text until the user says that they are numbers', async () => {
  const user = await story({ folder: shop({ 'hosts.csv': 'ip\n192.168.100.200\n' }) });
  await user.keys('/TIhosts{Enter}{Enter}');
  user.sees('ip is text, because', 'IP C 15');
  await user.keys('ip{Enter}Number{Enter}Import{Enter}{Enter}');
  user.sees('192168100200');
  await user.keys('/TIhosts.csv{Enter}Append{Enter}{Enter}');
  user.sees('Is ip a number?');
  await user.keys('Number{Enter}{Enter}');
  user.sees('1 record added');
});
