import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { playMacro } from '../../src/index.ts';
import { addFiles } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { story } from '../support/story.ts';
import { tableBytes } from '../support/table-bytes.ts';

/** Records the keys, and gives the macro's text with the screen as it was at the end. */
async function record(keys: string, folder = shop()) {
  const user = await story({ folder });
  await user.keys(`/MR${keys}`);
  const screen = user.screen();
  await user.keys('/MSSave{Enter}job{Enter}{Enter}');
  return { user, screen, text: readFileSync(join(folder, 'job.keys'), 'utf8') };
}

function replay(text: string, folder = shop(), variables = {}) {
  addFiles(folder, { 'job.keys': text });
  return playMacro(join(folder, 'job.keys'), { tables: [join(folder, 'orders')], variables });
}

const belowMenu = (screen: string) => screen.trimEnd().split('\n').slice(2);
const OHIO =
  '/ARcust{Enter}{Enter}/QNOHIO{Enter}To Ohio{Enter}{Down 6}{Enter}>={Enter}10000{Enter}{Enter}{Right}sta{Enter}{Enter}OH{Enter}{Down 2}{Enter}{Ctrl+W}';

test('a recording holds names, not arrow keys', async () => {
  const { text } = await record(OHIO);
  expect(text).toContain('# dbfdesk run job.keys orders\nversion 1\n');
  expect(text).toContain('action query.new\nexpect Name of the new query\ntype OHIO\nkeys {Enter}\n');
  expect(text).toMatch(
    /pick ORDERS > AMOUNT\n(expect .*\n)pick is after or matches\n[^]*pick CUSTOMER > STATE/,
  );
  expect(text).not.toMatch(/Down|Right|macro\./);
});

test.each(
  Object.entries({
    'a query across tables': OHIO,
    'an order and a narrowing by column': '{Right 6}>{Left 2}{Down}=',
    'a cell and a form':
      '{Down 2}{Right 5}{Enter}42{Enter}{F2}{Down}{Down}{Up}7.5{Tab}{Tab} a ${{}b} {{}{Ctrl+W}',
    'a group of totals': '{Right 4}%{Down}{Enter}',
    'menus walked with arrows, and help on the way':
      '/{Right}{Right}{Right}{F1}{Esc}{Esc}{F1}{Down}{Enter}{Down}:last row{Enter}',
    'mistakes on the way':
      '/QNfar too long{Enter}{Ctrl+U}OKX{Backspace}{Enter}{Enter}zzz{Enter}{Ctrl+U}QTY{Enter}>{Enter}x{Enter}{Backspace}2{Enter}Done{Enter}{Ctrl+W}{Ctrl+U}{Enter}',
    'the source editor':
      '/DMODI COMM job{Enter}IF .T.{Enter}REPLACE qty WITH qty * n{Enter}ENDIF{Ctrl+R}* n{Enter}* 2{Enter}Ask{Enter}{Enter}{Home}{Shift+Down}{Ctrl+C}{Ctrl+V}{Tab}{Ctrl+X}EU{Ctrl+W}DO job{Enter}{Ctrl+R}{Enter}{Enter}{Esc}',
    'a new structure': '/TD{Down 4}{Delete}{Ctrl+W}{Enter}y{Enter}',
  }),
)('recording and replaying give the same screen: %s', async (_, keys) => {
  const { text, screen } = await record(keys);
  expect(screen).toContain('LEARN');
  expect(belowMenu(screen)).not.toEqual(belowMenu((await story()).screen()));
  expect(belowMenu(await replay(text)), text).toEqual(belowMenu(screen));
});

test.each([
  ['/TECSV{Enter}out{Enter}', 'out.csv', 'out.csv', '104,C1'],
  ['/PQWout.txt{Enter}Q', 'out.txt', 'out.txt', 'Rows, overall: 6'],
  ['/VKout{Enter}', 'out', 'out.view', '[view]'],
  ['/RLWout{Enter}', 'out.wfm', 'out.wfm', 'class'],
  ['/PNSout{Enter}Q', 'out', 'out.report', '[report]'],
])('%s is replayed whether or not its file is there, then or now', async (keys, name, file, content) => {
  const { text } = await record(keys);
  const again = await record(keys.replace(/Q?$/, 'y{Enter}$&'), shop({ [file]: 'old' }));
  expect(text).toContain(`\noverwrite ${name}\n`);
  expect(again.text).toBe(text);
  for (const folder of [shop(), shop({ [file]: 'old' })]) {
    await replay(text, folder);
    expect(readFileSync(join(folder, file), 'utf8')).toContain(content);
  }
});

test('a file that was spared in the recording, or that overwrite does not name, is kept', async () => {
  const folder = shop({ 'out.csv': 'old' });
  const { text } = await record('/TECSV{Enter}out{Enter}No{Enter}', folder);
  await replay(text, folder);
  await expect(replay('keys /TECSV{Enter}out{Enter}\noverwrite other.csv', folder)).rejects.toThrow(
    'while "Replace out.csv?" waits',
  );
  expect(readFileSync(join(folder, 'out.csv'), 'utf8')).toBe('old');
});

test('a renamed field stops the run, though another starts the same', async () => {
  const { text } = await record('/QNX{Enter}{Enter}qty{Enter}>{Enter}2{Enter}Done{Enter}{Ctrl+W}');
  const folder = shop({ 'orders.dbf': tableBytes('ORDERNO N4,QTYSHIPPED N3', [[1, 5]]) });
  await expect(replay(text, folder)).rejects.toThrow(/job\.keys:\d+: There is no QTY here/);
});

test('an answer to a question is a default, which --var overrides', async () => {
  const folder = shop();
  const first = await story({ folder });
  await first.keys('/QNASK{Enter}{Enter}{Esc}Tqty > m->least{Enter}{Ctrl+W}0{Enter}');
  const { text } = await record('/QUask{Enter}3{Enter}', folder);
  expect(text).toContain('default LEAST=3\npick ASK');
  expect(await replay(text, folder)).toContain('(LEAST 3)');
  expect(await replay(text, folder, { least: '5' })).toContain('(LEAST 5)');
});

test('a macro is bound to a key, edited, and played whatever the keymap', async () => {
  const { user } = await record('{Down}');
  await user.keys('/MBjob{Enter}F7{Enter}{F7}');
  user.sees('Rec 3/7');
  await user.keys('/MEjob{Enter}{Ctrl+End}kyes x{Ctrl+W}');
  user.sees('There is no macro command kyes');
  await user.keys('{Enter}{Backspace 6}keys {{}Down}{Ctrl+W}');
  const later = await story({ folder: user.folder, keymap: 'vi' });
  later.typeAhead('{F7}j');
  await later.comesToSee('Rec 4/7');
});

test('played on screen, a macro asks for its variables, and says where it stopped', async () => {
  const user = await story({
    folder: shop({ 'find.keys': 'keys {Ctrl+G}\ntype ${record}\nkeys {Enter}\nexpect Never' }),
  });
  await user.keys('/MPfind{Enter}4{Enter}');
  user.sees('The macro has stopped at find.keys:4');
  await user.keys('{Enter}');
  user.sees('Rec 4/7');
});

test('leaving asks about a recording that is not saved', async () => {
  const user = await story();
  await user.keys('/MR{Down}/E{Esc}');
  user.sees('LEARN');
  await user.keys('/EDiscard{Enter}');
  expect(user.session.isEnded).toBe(true);
});
