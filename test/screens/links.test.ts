import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { playMacro } from '../../src/index.ts';
import { IDS_WITH_WORDS } from '../../src/screens/actions/action-words.ts';
import { ACTIONS } from '../../src/screens/actions/index.ts';
import { succeeds } from '../support/command.ts';
import { addFiles } from '../support/scratch.ts';
import { oldLibrary, shop, TO_CUSTOMER } from '../support/shop.ts';
import { story } from '../support/story.ts';

describe('Link', () => {
  test('a user links the customer with one key, sees it under the grid, and adds its name as a column', async () => {
    const user = await story();
    user.sees('All rows of ORDERS. /QA Ask /AL Link a table : Find a command');
    await user.keys('/AL');
    user.sees(
      'CUSTOMER by CUSTNO one for each row, a guess',
      'This link is guessed from the names and values.',
    );
    await user.keys('{Enter}');
    user.sees('Related: CUSTOMER', 'NAME Acme Tools CITY Toledo', '/VCL adds its fields as columns');
    await user.keys('{Down}');
    user.sees('NAME Bluefin Marine');
    await user.keys('{Down 3}');
    user.sees('No CUSTOMER record has this CUSTNO.');
    await user.keys('/VCLname{Enter}{Esc}');
    user.sees('ORDERNO customer->NAME CUSTNO', '103 Cobalt Labs C3');
    await user.keys('/VCLname{Enter}{Esc}');
    user.seesNo('customer->NAME');
  });

  test('a link goes on from a table that is linked already', async () => {
    const user = await story({ relate: TO_CUSTOMER });
    await user.keys('/AL');
    user.sees('a guess, in use');
    await user.keys('{Right}{Enter}');
    user.sees('Related: CUSTOMER, REP', 'CUSTOMER: Acme Tools', 'REP: West');
  });

  test('a table with many rows for one gets the lower window', async () => {
    const user = await story({ table: 'customer' });
    await user.keys('/AL');
    user.sees('REP by REPNO one for each row', 'ORDERS by CUSTNO many for each row');
    await user.keys('ord{Enter}{Down}');
    user.sees('ORDERS: 2 records with this CUSTNO', "Rows of CUSTOMER, with each one's ORDERS below.");
  });

  test('a record under the grid says so when it is the first of several', async () => {
    const user = await story({ table: 'customer', relate: ['CUSTNO INTO orders'] });
    await user.keys('{Down}');
    user.sees('The first of 2: ORDERNO 102');
  });

  test('a recorded link plays unattended, and the grid keeps all its lines meanwhile', async () => {
    const user = await story();
    await user.keys('/MR/AL{Enter}/VCLcity{Enter}{Esc}/MSSave{Enter}job{Enter}{Enter}');
    const path = join(user.folder, 'job.keys');
    expect(readFileSync(path, 'utf8')).toContain('pick CUSTOMER by CUSTNO');
    const screen = await playMacro(path, { tables: [join(user.folder, 'orders')] });
    expect(screen).toContain('customer->CITY');
    expect(screen).toMatch(/└─ Related: CUSTOMER .* Acme Tools/);
  });
});

describe('the first screen', () => {
  const saved = () =>
    shop({
      'ORDERS.QDB': oldLibrary({ BIG: 'AMOUNT > 12000' }),
      'orders.view': '[view]\nversion=1\n[area]\nfile=customer.dbf\n[column]\nexpression=CITY\n',
      'regions.report': '[report]\nversion=1\ntitle=Our regions\n[column]\nexpression=REGION\n',
    });
  const first = (folder = saved()) => story({ folder, hasNoTable: true });

  test('it lists the tables with their sizes and links, the saved work, and what to press', async () => {
    const user = await first();
    user.sees(
      "3 tables, 2 links. Enter shows a table's rows",
      'CUSTOMER 3 1 KB REP, ORDERS',
      'ORDERS.CUSTNO = CUSTOMER.CUSTNO, guessed from the names and values',
      'BIG on ORDERS',
      'orders.view',
      'regions.report',
    );
    await user.keys('{Esc}');
    user.sees('No table is open. /AT lists');
    await user.keys('/ATrep{Enter}');
    user.sees('All rows of REP.');
  });

  test.each([
    ['big{Enter}', 'BIG: From 1991', '3 rows'],
    ['orders.v{Enter}', 'All rows of CUSTOMER.', 'TOLEDO'],
    ['reg{Enter}{Enter}', 'Our regions', 'West'],
  ])('saved work opens from it: %s', async (keys, ...texts) => {
    const user = await first();
    await user.keys(`{Right}${keys}`);
    user.sees(...texts);
  });

  test('Tab asks a question about the table under the cursor, and a recording names that table', async () => {
    const user = await first();
    await user.keys('{Esc}/MR/ATrep{Tab}');
    user.sees('REGION');
    expect(user.session.layers.some(({ screen }) => screen === 'editor')).toBe(true);
    expect(user.desk.macros?.recorded('job.keys')).toMatch(/goto REP\n\s*keys \{Tab\}/);
  });

  test('a table that cannot be read says why, and the screen comes back', async () => {
    const user = await first(shop({ 'bad.dbf': 'no table' }));
    user.sees('BAD unreadable');
    await user.keys('{Enter}{Enter}');
    user.sees('4 tables, 2 links.');
  });

  test('a macro picks a table by its bare name, even beside a view of that name', () => {
    const folder = saved();
    addFiles(folder, { 'job.keys': 'version 1\nexpect Open a table\npick ORDERS\nscreen seen.txt\n' });
    succeeds(folder, 'run', 'job.keys');
    expect(readFileSync(join(folder, 'seen.txt'), 'utf8')).toContain('All rows of ORDERS.');
  });
});

test('the second line follows what is shown', async () => {
  const user = await story();
  const second = () => user.screen().split('\n')[1];
  await user.keys('{Right}%');
  expect(second()).toContain('Values of CUSTNO');
  await user.keys('{Enter}');
  expect(second()).toContain('The rows of ORDERS that pass the query.  /QO Show all');
  await user.keys('{F4}');
  expect(second()).toContain('One row of ORDERS');
});

describe('the search of all actions', () => {
  test.each([
    ['filter', /^Query Ask/],
    ['pivot', /Cross-tab/],
    ['join', /^Areas Link/],
    ['excel', /^Table Export/],
    ['largest first', /^Order Descending/],
    ['group by', /^Calc /],
    ['quit', /^Exit/],
  ])('%s finds its action first', async (word, action) => {
    const user = await story();
    await user.keys(`:${word.replace(' ', '{Space}')}`);
    expect(user.screen().match(/All actions.*\n.*?│ (\w.*)/)?.[1]).toMatch(action);
  });

  test('every action that has words exists', () => {
    expect(IDS_WITH_WORDS.filter((id) => !ACTIONS.some((action) => action.id === id))).toEqual([]);
  });
});
