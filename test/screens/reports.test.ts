import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { clock } from '../support/clock.ts';
import { succeeds } from '../support/command.ts';
import { largeTable } from '../support/large.ts';
import { oldLibrary, shop, TO_CUSTOMER } from '../support/shop.ts';
import { story } from '../support/story.ts';

test('a quick report needs no questions, and is searched, scrolled and saved', async () => {
  const user = await story();
  await user.keys('/PQ');
  user.sees('Total, overall 67,580.35', 'Page 1 of 1');
  user.seesNo('back door');
  await user.keys('Sback door{Enter}');
  expect(user.selected()).toContain('back door');
  await user.keys('{Home}Wall.txt{Enter}');
  expect(readFileSync(join(user.folder, 'all.txt'), 'utf8')).toContain('Rows, overall: 6');
});

test('pages are turned, and a long layout stops on Esc', async () => {
  const user = await story({ folder: largeTable(300), table: 'big' });
  for (const [keys, page] of [
    ['/PQ{PgDn}', 2],
    ['L', 7],
    ['G3{Enter}', 3],
    ['{Up}', 2],
    ['F', 1],
  ] as const) {
    await user.keys(keys);
    user.sees(`Page ${page} of 7`);
  }
  const waiting = await story({ folder: largeTable(50_000), table: 'big' });
  clock.race();
  waiting.typeAhead('/PQ');
  await waiting.until(/Laying out the report/);
  await waiting.keys('{Esc}');
  waiting.sees('Stopped.', 'READY');
});

test('a design is made with a live preview, drilled into, run with another query, and saved with its relation', async () => {
  const user = await story({
    relate: TO_CUSTOMER,
    folder: shop({ 'ORDERS.QDB': oldLibrary({ NONE: 'QTY > 50' }) }),
  });
  await user.keys('/PNAGroup{Enter}{Right}STATE{Enter}');
  user.sees('STATE: (blank)');
  await user.keys('{Home}{Enter}Title{Enter}By state{Enter}Summary{Enter}{Esc}');
  user.sees('By state', 'OH 22,580.35 4');
  await user.keys('VSOH{Enter}{Enter}');
  user.sees('4 rows', '102 C2', 'Total for OH');
  await user.keys('{Esc}Unone{Enter}');
  user.sees('No rows match.');
  await user.keys('{Esc}{Ctrl+W}states{Enter}');
  expect(succeeds(user.folder, 'report', 'orders', '--form', 'states')).toMatch(/OH +22,580\.35 +4/);
});

test('a report asks for its values, and again on request', async () => {
  const user = await story();
  await user.keys(
    '/PNAQuestion{Enter}least{Enter}N{Enter}{Home}{Enter}Only{Enter}QTY > m->least{Enter}{Esc}{Ctrl+W}many{Enter}Q/PRmany{Enter}6{Enter}',
  );
  user.sees('LEAST 6', '2 rows');
  await user.keys('V9{Enter}');
  user.sees('LEAST 9', '1 row');
});

test('a design with a missing field opens in the designer, to be mended; leaving asks first', async () => {
  const user = await story({
    folder: shop({ 'old.label': '[label]\n[line]\nexpression=GONE\n[line]\nexpression=QTY\n' }),
  });
  await user.keys('/PEold{Enter}');
  user.sees('no field GONE');
  await user.keys('{Down}DALine{Enter}ITEM{Enter}M{Up}{Enter}');
  user.sees('│Fins Mask Tank│\n│5 7 3');
  await user.keys('{Esc}');
  user.sees('Leave the designer?');
});
