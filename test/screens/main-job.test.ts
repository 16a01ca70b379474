import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { succeeds } from '../support/command.ts';
import { shopFiles } from '../support/shop.ts';
import { story } from '../support/story.ts';

const BUILD =
  'AMOUNT{Enter}is after or matches{Enter}10,000{Enter}And{Enter}{Right}STATE{Enter}matches{Enter}OH{Enter}Done{Enter}{Ctrl+W}';

test('a user picks a table, relates another, builds a query from popups, and cron runs it', async () => {
  const user = await story({ hasNoTable: true });
  user.sees('Open a table', 'CUSTOMER', 'ORDERS', 'REP');
  await user.keys('ord{Enter}/AR');
  user.sees('Relate to ORDERS');
  await user.keys('cust{Enter}');
  expect(user.selected()).toBe('CUSTNO = customer->CUSTNO');
  await user.keys('{Enter}');
  user.sees('6 of 7 ORDERS records find a CUSTOMER record');

  await user.keys('/QNbigohio{Enter}Big orders to Ohio{Enter}');
  user.sees('◄ ORDERS (1 of 2) ►', 'AMOUNT N 9.2 12500.50', 'ORDERED D 8 12/30/1988');
  await user.keys('AMOUNT{Enter}>={Enter}$10,000');
  user.sees('Read as the number 10000');
  await user.keys('{Enter}');
  user.sees('AMOUNT >= 10000', ' 4 rows');
  await user.keys('And{Enter}{Right}');
  user.sees('◄ CUSTOMER (2 of 2) ►', 'CITY C 12 Toledo');
  await user.keys('STATE{Enter}matches{Enter}OH{Enter}Done{Enter}');
  user.sees(
    '1 AMOUNT is after or matches 10000 .AND.',
    '2 customer->STATE matches "OH"',
    'AMOUNT >= 10000 .AND. customer->STATE = "OH"',
    ' 2 rows',
  );
  await user.keys('{Ctrl+W}');
  user.sees('BIGOHIO: Big orders to Ohio', 'Rec 1/7 2 rows');
  expect(user.rows()).toEqual([101, 102]);

  expect(
    succeeds(
      user.folder,
      'list',
      'orders',
      '--query',
      'BIGOHIO',
      '--format',
      'csv',
      '--fields',
      'ORDERNO,AMOUNT,customer->NAME',
    ),
  ).toBe('ORDERNO,AMOUNT,NAME\n101,12500.50,Acme Tools\n102,10000.00,Bluefin Marine\n');
  for (const [name, bytes] of Object.entries(shopFiles()))
    expect(readFileSync(join(user.folder, name))).toEqual(bytes);

  const nextDay = await story({ folder: user.folder });
  await nextDay.keys('/QEbig{Enter}');
  nextDay.sees('1 AMOUNT is after or matches 10000 .AND.', '2 customer->STATE matches "OH"', ' 2 rows');
});

test('the same keys work when they are typed ahead all at once', async () => {
  const user = await story();
  user.typeAhead(`/ARcustomer{Enter}{Enter}/QNBIGOHIO{Enter}{Enter}${BUILD}`);
  await user.session.idle();
  expect(user.rows()).toEqual([101, 102]);
});

test('keys typed ahead of an error are dropped, not played as commands', async () => {
  const user = await story();
  user.typeAhead('/SG5{Enter}{Enter}/E');
  await user.session.idle();
  user.sees('Record 5 is marked as deleted');
  expect(user.session.isEnded).toBe(false);
});
