import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { playMacro } from '../../src/index.ts';
import { ACTIONS } from '../../src/screens/actions/index.ts';
import { tableWatcher } from '../../src/screens/terminal/watch-tables.ts';
import { clock } from '../support/clock.ts';
import { succeeds } from '../support/command.ts';
import { addFiles } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { story, type StoryOptions } from '../support/story.ts';

const JOINED = 'select orderno, name, amount from orders join customer using (custno) order by orderno';
const BIG = 'select orderno, item, qty, qty * 2 as twice from orders where qty > 2 order by qty desc';

async function afterRunning(sql: string, options?: StoryOptions) {
  const user = await story(options);
  await user.keys(`/QS${sql}{Ctrl+W}`);
  return user;
}

const quantities = (folder: string) =>
  succeeds(folder, 'list', 'orders', '--fields', 'QTY', '--format', 'csv')
    .trim()
    .split(/\s+/)
    .slice(1)
    .map(Number);

test('with no table open, a query of several lines opens in the browse window', async () => {
  const user = await story({ hasNoTable: true });
  await user.keys('{Esc}/QS');
  user.sees('customer, orders, rep');
  await user.keys(
    'select orderno, name{Enter}from orders join customer using (custno){Enter}order by 1 desc{Ctrl+W}',
  );
  user.sees('RESULT', '107 Bluefin Marine', '5 rows');
  expect(user.rows()).toEqual([107, 104, 103, 102, 101]);
  await user.keys('{Ctrl+Q}');
  user.sees('order by 1 desc', 'Line 3 of 3');
});

test('a mistake puts the cursor on its place, where it can be corrected', async () => {
  const user = await afterRunning('select orderno,{Enter}amuont{Enter}from orders');
  user.sees('Line 2 of 3', 'Did you mean AMOUNT');
  await user.keys('{Delete 6}amount{Ctrl+W}');
  user.sees('101 12500.50');
});

test('Tab completes tables, fields and functions', async () => {
  const user = await story();
  await user.keys(
    '/QSsel{Tab}SELECT{Enter}  from cust{Tab} c where c.ci{Tab} > 1{Home}{Right 7}alltr{Tab}c.{Tab}name{Enter})',
  );
  user.sees('SELECT ALLTRIM(c.name) from customer c where c.city > 1');
});

test('the history brings a statement back, and files are saved and opened', async () => {
  const user = await afterRunning('select 41 + 1 as answer from rep');
  await user.keys('{Ctrl+Q}{Ctrl+X}Nselect region from rep{Ctrl+S}regions{Enter}');
  expect(readFileSync(join(user.folder, 'regions.sql'), 'utf8')).toBe('select region from rep\n');
  await user.keys('{Ctrl+R}{Enter}');
  user.sees('select 41 + 1');
  await user.keys('{Ctrl+O}regions{Enter}{Ctrl+W}');
  user.sees('East', 'West');
});

test('a parameter is asked for once, stays a value, and can come from --var', async () => {
  const sql = 'select orderno from orders where qty > :least and qty <> :least and item <> :item';
  const user = await afterRunning(sql);
  await user.keys("5{Enter}x' or 'a' = 'a{Enter}");
  expect(user.rows()).toEqual([102, 106]);
  const given = new Map(Object.entries({ LEAST: '2', ITEM: 'Fins' }));
  expect((await afterRunning(sql, { given })).rows()).toEqual([106, 107]);
});

test('Esc stops a long query, and the text stays', async () => {
  const user = await story();
  const tables = Array.from({ length: 12 }, (_, index) => `orders o${index}`).join(', ');
  await user.keys(`/QSselect count(*) from ${tables} where o0.qty + o11.qty >= 0`);
  user.typeAhead('{Ctrl+W}');
  await user.until(/Esc Stop/);
  await user.keys('{Esc}');
  user.sees('Stopped.', 'select count(*)');
});

test('a long query shows its first rows while it runs, and Esc takes them away again', async () => {
  const user = await story();
  const tables = Array.from({ length: 12 }, (_, index) => `orders o${index}`).join(', ');
  await user.keys(`/QSselect o0.orderno * 2 as twice, o0.item from ${tables}`);
  clock.race();
  user.typeAhead('{Ctrl+W}');
  await user.until(/rows found so far/);
  user.sees('rows found so far', 'twice', '202 Mask');
  await user.keys('{Esc}');
  user.sees('Stopped.', 'select o0.orderno');
  user.seesNo('found so far');
});

test('a result can be queried, ordered, totalled, printed, exported and queried again in SQL', async () => {
  const user = await afterRunning(JOINED);
  await user.keys('/QNAMOUNT{Enter}>{Enter}9999{Enter}Done{Enter}{Ctrl+W}{End}>');
  expect(user.rows()).toEqual([103, 101, 102]);
  await user.keys('/CS{Enter}{Enter}');
  user.sees('37,500.50');
  await user.keys('{Esc}/PQ');
  user.sees('Cobalt Labs');
  await user.keys('Q/TECSV{Enter}out{Enter}');
  expect(readFileSync(join(user.folder, 'out.csv'), 'utf8')).toContain('103,Cobalt Labs,15000.00');
  await user.keys('/QS{Ctrl+X}Nselect max(orderno) from result{Ctrl+W}');
  expect(user.rows()).toEqual([107]);
});

test('edits of a result from one table reach the table, and can be undone', async () => {
  const user = await afterRunning(BIG, { table: 'rep' });
  await user.keys('{Down}{Right 2}{Enter}12{Enter}');
  user.sees('106 Mask 12 24');
  expect(user.rows()).toEqual([106, 102, 104, 107]);
  await user.keys('{F2}1{Ctrl+W}');
  expect(user.rows()).toEqual([102, 104, 107]);
  await user.keys('{Ctrl+T}{Delete}');
  expect(quantities(user.folder)).toEqual([2, 0, 5, 1, 3]);
  await user.keys('{Ctrl+U 3}');
  expect(user.rows()).toEqual([102, 106, 104, 107]);
  expect(quantities(user.folder)).toEqual([2, 10, 0, 5, 7, 3]);
});

test('after a pack, a row of an older result does not lead to another record', async () => {
  const user = await afterRunning(BIG);
  await user.keys('/ASORDERS{Enter}/TPy{Enter}/ASRESULT{Enter}{Down}{Right 2}{Enter}');
  user.sees('This record has changed since the statement ran');
  await user.keys('{Esc}{Ctrl+T}{Down}{Enter}8{Enter}');
  expect(quantities(user.folder)).toEqual([2, 10, 0, 5, 8, 3]);
});

test('the result of a join cannot be changed, but the tables beside it can', async () => {
  const user = await afterRunning(JOINED);
  await user.keys('{Delete}');
  user.sees('Only a result whose rows are records of one table can be changed.');
  await user.keys('{Esc}/ASORDERS{Enter}{Right 5}{Enter}9{Enter}/VKmine{Enter}');
  expect(quantities(user.folder)[0]).toBe(9);
  expect(readFileSync(join(user.folder, 'mine.view'), 'utf8')).not.toMatch(/result/i);
});

test('a result becomes a table, with a field for each column', async () => {
  const user = await afterRunning(
    'select item, count(*), avg(qty), max(shipped), item from orders group by item',
  );
  await user.keys('/TETable{Enter}kept{Enter}{Enter}{Enter}/AOkept{Enter}');
  user.sees('KEPT', 'Fins 2 7.5');
});

test('SDF and PostgreSQL get their widths from the values of a result', async () => {
  const user = await afterRunning(
    'select trim(item) as item, sum(amount) as total from orders group by 1 order by 1',
  );
  await user.keys('/TESDF{Enter}out{Enter}/TEPostgreSQL{Enter}out{Enter}');
  expect(readFileSync(join(user.folder, 'out.sdf'), 'utf8')).toMatch(/^Fins 10099.95\r\nMask 42500.50\r\n/);
  expect(readFileSync(join(user.folder, 'out.sql'), 'utf8')).toMatch(/"?item"? text,\s+"?total"? numeric/);
});

test('a relation to a result is not saved with a query, and ends with that result', async () => {
  const user = await afterRunning('select custno, sum(amount) as total from orders group by 1');
  await user.keys('/ASORDERS{Enter}/ARRESULT{Enter}{Enter}/VK');
  user.sees('A view cannot hold RESULT');
  await user.keys('{Esc 3}/QNX{Enter}{Enter}{Esc}Tresult->total > 5{Enter}{Ctrl+W}');
  user.sees('a relation to it cannot be saved');
  await user.keys('{Esc}QDiscard{Enter}{Ctrl+Q}{Ctrl+W}');
  user.sees('its relations are removed');
});

test('the dot prompt reads a result, and refuses to change it', async () => {
  const user = await afterRunning(JOINED);
  await user.keys('/Dsum amount{Enter}');
  user.sees('37580.35');
  for (const command of ['replace all amount with 1', 'append blank', 'pack', 'index on name tag n']) {
    await user.keys(`${command}{Enter}`);
    expect(user.session.problem).toContain('RESULT is a result with no file');
  }
});

test.each(['pack', 'zap', 'recall all', 'delete all', 'append blank', 'index on name tag n', '? rlock()'])(
  "a program's %s is refused on a result too",
  async (command) => {
    const user = await afterRunning(JOINED);
    addFiles(user.folder, { 'change.prg': `set safety off\n${command}` });
    await user.keys('/Ddo change{Enter}Cancel{Enter}');
    expect(user.screen().replace(/\s+/g, ' ')).toMatch(/result (with no file|of a query)/);
  },
);

test("with a program's cursor on screen, tables and files are still those of the folder", async () => {
  const user = await story();
  await user.keys('/Dselect item from orders into cursor c{Enter}{Esc}/TECSV{Enter}out{Enter}');
  expect(readFileSync(join(user.folder, 'out.csv'), 'utf8')).toContain('Masks');
  await user.keys('/QSselect count(*) from c, rep{Ctrl+W}');
  expect(user.rows()).toEqual([12]);
  user.desk.workspace.closeAll();
});

test.each([JOINED, BIG])(
  'every action works on a result or says why not: %s',
  async (sql) => {
    for (const { id } of ACTIONS.filter(({ screen }) => screen === 'browse')) {
      const user = await story();
      await user.keys('/QS');
      user.session.send({ text: sql });
      await user.keys('{Ctrl+W}');
      user.sees('RESULT');
      user.session.send({ action: id });
      await user.session.idle();
      for (let left = 3; left >= 0 && !user.session.isEnded; left--) {
        expect(`${id} ${user.screen()}`).not.toMatch(/Fault|The result\b|not a table in a file/);
        if (
          user.session.layers.length === 1 ||
          user.session.problem ||
          /^(view.settings|order.collation)/.test(id)
        )
          break;
        await user.keys('{Enter}');
      }
      tableWatcher(user.desk)();
      // A comparison of folders rightly warns that these tables have no keys.
      expect(user.desk.warnings.filter((warning) => !warning.startsWith('No key of one type'))).toEqual([]);
      user.session.end();
      user.desk.workspace.closeAll();
    }
  },
  120_000,
);

test('a change shows its effect and asks first', async () => {
  const user = await afterRunning('update orders set qty = qty + 1 where qty > 5');
  user.sees('Make this change?', '2 records would be changed', 'Record 2, QTY: 10 -> 11');
  await user.keys('{Enter}');
  expect(quantities(user.folder)).toEqual([2, 10, 0, 5, 7, 3]);
  await user.keys('{Ctrl+W}y{Enter}{Esc}');
  user.sees('Fins 11');
  expect(quantities(user.folder)).toEqual([2, 11, 0, 5, 8, 3]);
  await user.keys('{Ctrl+U}');
  expect(quantities(user.folder)).toEqual([2, 10, 0, 5, 7, 3]);
});

test('a script is asked about once, and a transaction that fails changes nothing', async () => {
  const user = await afterRunning(
    'create table part (n int); insert into part values (7); select n from part',
  );
  await user.keys('y{Enter}');
  expect(user.rows()).toEqual([7]);
  await user.keys(
    '{Ctrl+Q}{Ctrl+X}Nbegin; update orders set qty = 99; update orders set qty = qty * 11; commit{Ctrl+W}y{Enter}',
  );
  user.sees('The open transaction is rolled back.');
  expect(quantities(user.folder)).toEqual([2, 10, 0, 5, 7, 3]);
});

test('the table on screen can be altered, and a result follows a change to its table', async () => {
  const user = await afterRunning('alter table orders drop custno');
  await user.keys('y{Enter}{Esc}');
  user.sees('ORDERNO ORDERED');
  await user.keys(
    `/QS{Ctrl+X}N${BIG}{Ctrl+W}{Ctrl+Q}{Ctrl+X}Ndelete from orders where qty > 6{Ctrl+W}y{Enter}{Esc}`,
  );
  expect(user.rows()).toEqual([104, 107]);
});

test('under --read-only a change is refused', async () => {
  const user = await afterRunning('delete from orders', { isReadOnly: true });
  user.sees('because of --read-only');
});

test('a recording holds the corrected text, and replays with another value', async () => {
  const user = await story();
  await user.keys('/MR/QSselect orderno, qyt{Enter}from ord{Tab} where qty > :least{Ctrl+W}');
  if (user.session.top!.screen === 'input') await user.keys('5{Enter}');
  await user.keys('{Delete 3}qty{Ctrl+W}5{Enter}/MSSave{Enter}job{Enter}{Enter}');
  const text = readFileSync(join(user.folder, 'job.keys'), 'utf8');
  expect(text).toContain('type select orderno, qty\n');
  expect(text).not.toContain('qyt');
  const folder = shop();
  addFiles(folder, { 'job.keys': text });
  const play = (variables = {}) =>
    playMacro(join(folder, 'job.keys'), { tables: [join(folder, 'orders')], variables });
  expect(await play()).toContain('2 rows');
  expect(await play({ least: '2' })).toContain('4 rows');
});

test('a macro stops at a mistake, and at a parameter that has no value', async () => {
  const play = (sql: string) => {
    const folder = shop({ 'job.keys': `action query.sql\ntype ${sql}\naction sql.run\n` });
    return playMacro(join(folder, 'job.keys'), { tables: [join(folder, 'orders')] });
  };
  await expect(play('select * from ordrs')).rejects.toThrow(/job.keys:3: .*ordrs/i);
  await expect(play('select * from orders where qty = :n')).rejects.toThrow('--var N=VALUE');
});
