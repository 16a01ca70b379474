import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { succeeds } from '../support/command.ts';
import { dice, soundTable } from '../support/damage.ts';
import { testWithXBase } from '../support/outside.ts';
import { scratch } from '../support/scratch.ts';
import { shop, shopFiles } from '../support/shop.ts';
import { story } from '../support/story.ts';

const { 'orders.dbf': ORDERS, 'rep.dbf': REP } = shopFiles();

test('the table on screen is repaired once the user has read what is wrong and agreed', async () => {
  const user = await story({ folder: shop({ 'orders.dbf': ORDERS.subarray(0, -30) }) });
  await user.keys('/TF{Enter}');
  user.sees('The file ends in the middle of record 7', 'Lost: That record: "107C2');
  await user.keys('{Esc}Browse{Enter}');
  user.sees('Part Record Found');
  expect(existsSync(join(user.folder, 'orders.bak1.dbf'))).toBe(false);
  await user.keys('{Esc}/TF{Enter}{Esc}Repair{Enter}');
  user.sees('orders.dbf is repaired, with 6 records. The backup is orders.bak1.dbf.');
  await user.keys('/TF{Enter}');
  user.sees('No damage was found in orders.dbf.');
});

test('a table that does not open gets its header from a backup', async () => {
  const user = await story({
    folder: shop({ 'rep.dbf': Buffer.from(REP).fill(0, 0, 80), 'old/rep.dbf': REP }),
  });
  await user.keys('/TFrep{Enter}');
  user.sees('A sound copy is needed');
  await user.keys('Y{Enter}old{Enter}rep{Enter}{Esc}Repair{Enter}');
  user.sees('rep.dbf is repaired, with 2 records.', 'West');
});

test('opening a table with a ruined header offers the repair', async () => {
  const user = await story({ folder: shop({ 'rep.dbf': Buffer.from(REP).fill(0, 0, 32) }) });
  await user.keys('/AOrep{Enter}');
  user.sees('The table does not open');
  await user.keys('Y{Enter}{Esc}Repair{Enter}');
  user.sees('rep.dbf is repaired, with 2 records.');
});

test('the mark of an interrupted change is dealt with before any damage', async () => {
  const marked = Buffer.from(ORDERS).fill(Buffer.from('db01aabbccddeeff', 'hex'), 20, 28);
  const user = await story({ folder: shop({ 'orders.dbf': marked }) });
  await user.keys('/TF{Enter}');
  user.sees('The interrupted change of orders.dbf', 'If you go on');
  await user.keys('{Esc}Go{Enter}{Esc}');
  user.sees('Rec 1/7');
  expect(readFileSync(join(user.folder, 'orders.dbf'))).toEqual(ORDERS);
});

test('a read-only user can only look', async () => {
  const user = await story({ folder: shop({ 'orders.dbf': ORDERS.subarray(0, -30) }), isReadOnly: true });
  await user.keys('/TF{Enter}{Esc}');
  user.sees('No table can be changed, because of --read-only.');
  user.seesNo('It will then have');
});

testWithXBase('the subcommand acts only on --yes, and another reader takes what it leaves', () => {
  const files = soundTable('FoxPro 2', dice(1));
  const damaged = Buffer.concat([
    files['t.dbf'].subarray(0, 1000),
    Buffer.from('\r\n'),
    files['t.dbf'].subarray(1000),
  ]);
  const folder = scratch({ 't.dbf': damaged, 't.fpt': files['t.fpt'].subarray(0, 3000) });
  expect(succeeds(folder, 'repair', 't')).toMatch(/shifted[^]*Nothing has been changed\. With --yes/);
  expect(readFileSync(join(folder, 't.dbf'))).toEqual(damaged);
  expect(succeeds(folder, 'repair', 't', '--yes', '--format', 'csv')).toMatch(
    /^part,recno,found,remedy,loss\nRecords,/,
  );
  const script =
    '$t = XBase->new("t.dbf"); for (0..$t->last_record) { @r = $t->get_record($_); print "$r[1] ", substr($r[7], 0, 7), "\\n" }';
  const read = execFileSync('perl', ['-MXBase', '-e', script], { cwd: folder, encoding: 'utf8' }).split('\n');
  expect([read[0], read[39], read.length]).toEqual(['K1001 Note 1:', 'K1040 ', 41]);
});
