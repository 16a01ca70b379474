import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { succeeds } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';
import { shop, shopFiles } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { tableBytes } from '../support/table-bytes.ts';

const TO_ORDERS = { table: 'customer', relate: ['CUSTNO INTO orders'] };

beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: new Date(1990, 6, 15) }));
afterEach(() => void vi.useRealTimers());

describe('Ask', () => {
  test('finds the customers with no order since a date, with nothing related beforehand', async () => {
    const user = await story({ table: 'customer' });
    await user.keys('/QA{Right}{Right}');
    user.sees('ORDERS, linked', 'Linked by ORDERS.CUSTNO = CUSTOMER.CUSTNO, guessed');
    await user.keys('ORDERED{Enter}');
    user.sees('One CUSTOMER record can have many in ORDERS');
    await user.keys('None{Enter}is after or{Enter}1990');
    user.sees('Read as its first day, Monday 1 January 1990');
    await user.keys('{Enter}');
    user.sees('1 Has no ORDERS', '2 where orders->ORDERED is after or matches 01/01/1990', '1 row');
    await user.keys('{Ctrl+W}');
    user.sees('Cobalt Labs', '1 row');
    user.seesNo('Acme');
    expect(user.desk.warnings).toEqual([]);

    await user.keys('/QAChange{Enter}SQUIET{Enter}{Enter}');
    user.sees('QUIET is saved');
    const later = await story({ folder: user.folder, table: 'customer' });
    await later.keys('/QUQUIET{Enter}');
    later.sees('Cobalt Labs', '1 row');
  });

  test('lets several lines speak of the same order, and edits them like any others', async () => {
    const user = await story(TO_ORDERS);
    await user.keys('/QA{Right}PAID{Enter}Any{Enter}is false{Enter}And{Enter}');
    await user.keys('{Right}QTY{Enter}The same{Enter}over{Enter}5{Enter}Or{Enter}');
    await user.keys('STATE{Enter}matches{Enter}CA{Enter}Done{Enter}');
    user.sees(
      '1 Has any ORDERS',
      '2 where orders->PAID is false .AND.',
      '3 orders->QTY is after 5 .OR.',
      '4 STATE matches "CA"',
      'CHILDCOUNT("orders", .NOT. orders->PAID .AND. orders->QTY > 5) > 0 .OR. STATE',
      '2 rows',
    );
    await user.keys('{Up}J');
    user.sees('orders->QTY > 5) > 0 .AND. STATE', '0 rows');
    await user.keys('D');
    user.sees('CHILDCOUNT("orders", .NOT. orders->PAID) > 0 .AND. STATE', '1 row');
    await user.keys('{Up}CAll{Enter}');
    user.sees('1 Has only ORDERS (or none)', '.NOT. orders->PAID) = CHILDCOUNT("orders")');
    await user.keys('{Down}D');
    user.sees('1 STATE matches "CA"');
  });

  test('compares a total over some of the orders, and offers their own values', async () => {
    const user = await story(TO_ORDERS);
    await user.keys(
      '/QA{Right}AMOUNT{Enter}Their total{Enter}Only some{Enter}{Right}ITEM{Enter}matches{Enter}{Down}',
    );
    user.sees('Tank 1 row');
    await user.keys('Fins{Enter}{Enter}Done{Enter}is after{Enter}100{Enter}Done{Enter}');
    user.sees('1 Total of orders->AMOUNT is after 100', '2 where orders->ITEM matches "Fins"', '1 row');
  });

  test('works for a user who may save nothing', async () => {
    const user = await story({ ...TO_ORDERS, isReadOnly: true });
    await user.keys('/QA{Right}{Right}Has none{Enter}');
    user.sees('1 Has no ORDERS', '0 rows');
    await user.keys('{Ctrl+W}');
    user.sees('0 rows', 'Natural order');
  });
});

test('the ten best customers of last year', async () => {
  const numbers = Array.from({ length: 12 }, (_, at) => at + 1);
  const folder = scratch({
    'customer.dbf': tableBytes(
      'CUSTNO C4,NAME C10',
      numbers.map((n) => [`C${n}`, `Shop ${n}.`]),
    ),
    'orders.dbf': tableBytes(
      'CUSTNO C4,ORDERED D8,AMOUNT N9.2',
      numbers.flatMap((n) => [
        [`C${n}`, '19890101', n],
        [`C${n}`, '19891231', n],
        [`C${n}`, '19900101', 1000 - n * 50],
      ]),
    ),
  });
  const user = await story({ folder, table: 'customer' });
  await user.keys('/VCA{Right}AMOUNT{Enter}Their total{Enter}Only some{Enter}');
  await user.keys('{Right}ORDERED{Enter}matches{Enter}last year{Enter}Done{Enter}>');
  const rows = Array.from(user.screen().matchAll(/Shop (\d+)\./g), ([, n]) => Number(n));
  expect(rows.slice(0, 10)).toEqual([12, 11, 10, 9, 8, 7, 6, 5, 4, 3]);
  user.sees('24.00');
});

describe('under the released actions', () => {
  test('a field of many records means the first, and one key makes it any', async () => {
    const user = await story(TO_ORDERS);
    await user.keys('/QNQ{Enter}{Enter}{Right}ITEM{Enter}matches{Enter}Fins{Enter}Done{Enter}');
    user.sees(
      'orders->ITEM (first only)',
      'Line 1 tests only the first ORDERS record. F on it tests any',
      '1 row',
    );
    await user.keys('F');
    user.sees('1 Has any ORDERS', '2 where orders->ITEM matches "Fins"', '2 rows');
    user.seesNo('first');
  });

  test('the choices are a further page', async () => {
    const user = await story(TO_ORDERS);
    await user.keys('/QNQ{Enter}{Enter}{Right}{Right}');
    user.sees("A row's records in ORDERS");
    await user.keys('Their highest{Enter}ORDERED{Enter}Every{Enter}is before{Enter}this year{Enter}');
    user.sees('Highest of orders->ORDERED is before this year', '1 row');
  });

  test('a macro that picks a field by its bare name still plays, though a linked table has one of that name', async () => {
    const folder = shop({
      'old.keys': 'keys /QNQ{Enter}{Enter}\npick CUSTNO\npick matches\ntype C1\nkeys {Enter}{Ctrl+W}\n',
    });
    const user = await story({ folder });
    await user.keys('/MPold{Enter}');
    expect(user.rows()).toEqual([101, 104]);
  });
});

describe('dates', () => {
  test.each([
    ['matches', '1989', 'is between 01/01/1989 and 12/31/1989', 2],
    ['matches', 'March 1989', 'is between 03/01/1989 and 03/31/1989', 1],
    ['does not match', 'last year', 'does not match last year', 4],
    ['matches', 'last 31 days', 'matches last 31 days', 1],
    ['matches', 'last 30 days', 'matches last 30 days', 0],
    ['is after', 'last month', 'is after last month', 2],
    ['is before or matches', 'Q4 1988', 'is before or matches 12/31/1988', 1],
  ])('%s %s', async (comparison, typed, line, count) => {
    const user = await story();
    await user.keys(`/QAORDERED{Enter}${comparison}{Enter}${typed}{Enter}Done{Enter}`);
    user.sees(`ORDERED ${line}`, ` ${count} row`);
    await user.keys(`C{Enter}{Enter}{Enter}${line.includes('between') ? '{Enter}' : ''}`);
    user.sees(`ORDERED ${line}`, ` ${count} row`, 'Enter Change');
  });

  test('a relative one stays relative when it is saved', async () => {
    const user = await story();
    await user.keys('/QNLAST{Enter}{Enter}ORDERED{Enter}matches{Enter}last year{Enter}{Ctrl+W}');
    expect(user.rows()).toEqual([102, 103]);
    vi.setSystemTime(new Date(1991, 0, 1));
    const later = await story({ folder: user.folder });
    await later.keys('/QULAST{Enter}');
    expect(later.rows()).toEqual([104]);
  });
});

test('a query that finds nothing only because of letter case says so, and offers the rows', async () => {
  const user = await story();
  await user.keys('/QAITEM{Enter}matches{Enter}fins{Enter}Done{Enter}');
  user.sees('With letter case ignored: 2 rows', '0 rows');
  await user.keys('{Ctrl+W}');
  user.sees('No rows, but 2 rows with letter case ignored. Press /QMI');
  await user.keys('/QMI');
  expect(user.rows()).toEqual([102, 104]);
});

test('a recording states the link that was guessed, and so plays on when the data no longer suggests it', async () => {
  const user = await story({ table: 'customer' });
  await user.keys(
    '/MR/QA{Right 2}ORDERED{Enter}None{Enter}matches{Enter}this year{Enter}{Ctrl+W}/MSSave{Enter}quiet{Enter}',
  );
  const macro = readFileSync(join(user.folder, 'quiet.keys'), 'utf8');
  expect(macro).toContain('link orders: CUSTNO INTO customer ON CUSTNO\n');
  const folder = shop({ 'quiet.keys': macro, 'orders.dbf': tableBytes('CUSTNO C4,ORDERED D8', []) });
  const later = await story({ folder, table: 'customer' });
  await later.keys('/MPquiet{Enter}');
  later.sees('Has no ORDERS', '3 rows');
});

test('a backup is not taken for a linked table', async () => {
  const user = await story({
    folder: shop({ 'orders.bak1.dbf': shopFiles()['orders.dbf'] }),
    table: 'customer',
  });
  await user.keys('/AL');
  user.sees('ORDERS');
  user.seesNo('BAK1');
});

test('F keeps two lines about the first order speaking of one order', async () => {
  const user = await story(TO_ORDERS);
  await user.keys(
    '/QNQ{Enter}{Enter}{Esc}Torders->ITEM = "Fins" .AND. STATE = "OH" .AND. orders->QTY < 6{Enter}F',
  );
  user.sees(
    'CHILDCOUNT("orders", orders->ITEM = "Fins" .AND. orders->QTY < 6) > 0 .AND.',
    '4 STATE matches',
    '1 row',
  );
});

test('under Ask, "does not match" keeps the rows that have no value', async () => {
  const folder = shop();
  succeeds(
    folder,
    'sql',
    '--write',
    "CREATE TABLE towns (region C(4) NULL); INSERT INTO towns VALUES ('WA'), ('OR'), (NULL)",
  );
  const user = await story({ folder, table: 'towns' });
  await user.keys('/QAREGION{Enter}does not match{Enter}wa{Enter}Done{Enter}L');
  user.sees('1 UPPER(REGION) does not match "WA" (or is NULL)', '2 rows');
});
