import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addFiles } from '../support/scratch.ts';
import { shop, shopFiles } from '../support/shop.ts';
import { story } from '../support/story.ts';

test('Find lists the fields that hold a value, Enter opens the record, and Esc comes back', async () => {
  const user = await story();
  await user.keys('/AFF{Enter}toledo{Enter}');
  user.sees('"toledo" in', 'customer 2 CITY TOLEDO', 'customer 3 CITY Toledo');
  await user.keys('{Down}{Enter}');
  user.sees('Rec 3/3');
  expect(user.selected()).toBe('Toledo');
  await user.keys('{Esc}');
  user.sees('customer 2 CITY TOLEDO');
});

test('Find says which tables it could not read', async () => {
  const user = await story({ folder: shop({ 'bad.dbf': '' }) });
  await user.keys('/AFF{Enter}toledo{Enter}');
  user.sees('The rows are not complete', 'bad:');
});

test('the overview opens a table, lists the links, and writes a dictionary', async () => {
  const user = await story();
  await user.keys('/AFO{Enter}');
  user.sees('3 tables, 12 records, 2 links', 'orders 7 9 1 cp1252');
  await user.keys('{Enter}');
  user.sees('Cobalt Labs');
  await user.keys('/AFL{Enter}');
  user.sees('orders CUSTNO customer CUSTNO guessed');
  await user.keys('/AFW{Enter}Markdown{Enter}{Enter}');
  expect(readFileSync(join(user.folder, 'dictionary.md'), 'utf8')).toContain('```mermaid');
});

test('Health gives the next step, and leads to the record', async () => {
  const user = await story({ folder: shop({ 'bad.dbf': '' }) });
  await user.keys('/AFH{Enter}{Enter}');
  user.sees('4 tables checked, 1 with faults', 'dbfdesk repair');
  await user.keys('{Esc}{Down}{Enter}');
  user.sees('has no record whose CUSTNO is C9');
  await user.keys('Open{Enter}');
  expect(user.selected()).toBe('C9');
});

test('a snapshot is compared with the folder, and with one table by its key', async () => {
  const user = await story({ table: 'rep' });
  await user.keys('/AFS{Enter}{Enter}');
  user.sees('Files in snapshot.zip', '3 tables in 3 files');
  const rep = shopFiles()['rep.dbf'];
  addFiles(user.folder, { 'rep.dbf': Buffer.from(rep.toString('latin1').replace('West', 'Gulf'), 'latin1') });
  await user.keys('{Esc}/AFD{Enter}snapshot.zip{Enter}{Enter}Record{Enter}');
  user.sees('rep changed 2 REGION West Gulf');
  await user.keys('{Esc}/AFDOne{Enter}snapshot.zip{Enter}rep{Enter}REPNO{Enter}{Enter}');
  expect(user.selected()).toBe('Gulf');
  await user.keys('/AFS{Enter}{Enter}');
  user.sees('Replace snapshot.zip?');
});

test('a user who may only read gets a zip file, but no folder of tables', async () => {
  const user = await story({ isReadOnly: true });
  await user.keys('/AFS{Enter}copy{Enter}');
  user.sees('A snapshot can only go into a zip file');
  await user.keys('.zip{Enter}');
  expect(readdirSync(user.folder)).toContain('copy.zip');
});
