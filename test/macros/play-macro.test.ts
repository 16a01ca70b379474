import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { oldLibrary, shop } from '../support/shop.ts';

const NIGHTLY = `# Nightly list of big orders
version 1
keys /QNBIG{Enter}Big orders{Enter}AMOUNT{Enter}>={Enter}
type \${least}
keys {Enter}Done{Enter}
action editor.use
expect BIG: Big orders
refuse 99.95
screen last.txt
`;

test('a macro plays in silence, night after night, with other values', () => {
  const folder = shop({ 'big.keys': NIGHTLY });
  for (const [least, rows] of [
    ['10000', '4 rows'],
    ['$20,000', '1 row '],
  ]) {
    expect(
      dbfdesk(folder, ['run', 'big', 'orders', '--var', `least=${least}`, '--size', '100x30']),
    ).toMatchObject({ status: 0, stdout: '', stderr: '' });
    const lines = readFileSync(join(folder, 'last.txt'), 'utf8').trimEnd().split('\n');
    expect([lines.length, lines[2].length, lines.at(-1)]).toEqual([30, 100, expect.stringContaining(rows)]);
  }
});

test('one saved on Windows, in other letter case, plays the same', () => {
  const text = '\ufeff  KEYS {DOWN 2}{ctrl+end}{up} \r\n\r\nExpect Rec 6/7\r\n';
  for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le')])
    succeeds(shop({ 'm.keys': bytes }), 'run', 'm.keys', 'orders');
});

test('a variable is text, never keys, and braces can be typed', () => {
  const macro = 'keys {Ctrl+F}{{}a}${Left}\ntype ${x}$${y}\nexpect {a}{Esc}/E$${y}$';
  succeeds(shop({ 'm.keys': macro }), 'run', 'm.keys', 'orders', '--var', 'x={Esc}/E');
});

test("it uses the keymap that it names, not the user's own", () => {
  const folder = shop({
    'dbfdesk.ini': 'keymap=vi',
    'a.keys': 'keys j\nexpect Rec 1/7',
    'b.keys': 'keymap vi\nkeys j\nexpect Rec 2/7',
  });
  for (const macro of ['a', 'b']) succeeds(folder, 'run', macro, 'orders');
});

test.each([
  ['keys {Entr}', 'Did you mean Enter?'],
  ['keys {Enter', 'never closed'],
  ['keys {Down 999999999}', 'limit'],
  ['keys ${least}', 'never read as keys'],
  ['type ${other}', '--var other=VALUE'],
  ['expct x', 'Did you mean expect?'],
  ['expect', 'Something must follow'],
  ['action query.nwe', 'Did you mean query.new?'],
  ['keymap vi', 'before the first step'],
  ['version 2', 'version 1'],
])('"%s" is refused before any key is played', (line, cause) => {
  const folder = shop({ 'm.keys': NIGHTLY + line });
  const message = fails(folder, 'run', 'm.keys', 'orders', '--var', 'least=1');
  expect(message).toMatch(/^m\.keys:10: /);
  expect(message).toContain(cause);
  expect(existsSync(join(folder, 'ORDERS.QDB'))).toBe(false);
});

test.each([
  ['expect no such words', 'does not show "no such words"'],
  ['refuse ORDERNO', 'shows "ORDERNO"'],
  ['keys /QUNOSUCH{Enter}', 'matches "NOSUCH"'],
  ['keys /QUHEAVY{Enter}', 'no field FREIGHT'],
  ['keys /QUZERO{Enter}', 'divided by zero'],
  ['keys /QNQ{Enter}{Enter}QTY{Enter}{Enter}many{Enter}', 'Type a number'],
  ['keys /QNQ{Enter}{Enter}PAID{Enter}{Enter}', 'before the query Q is saved'],
  ['keys /X', 'No entry here starts with X'],
  ['action editor.use', 'does not work on this screen'],
  ['type /E', 'Nothing on this screen takes text'],
  ['screen orders.dbf', 'may not be saved as orders.dbf'],
])('"%s" stops the run with its line, the cause and the screen', (line, cause) => {
  const folder = shop({
    'm.keys': `# one\n${line}`,
    'ORDERS.QDB': oldLibrary({ HEAVY: 'FREIGHT > 1', ZERO: '1 / QTY > 0' }),
  });
  const [first, , ...screen] = fails(folder, 'run', 'm.keys', 'orders').trimEnd().split('\n');
  expect([first.slice(0, 10), first, screen.length]).toEqual([
    'm.keys:2: ',
    expect.stringContaining(cause),
    24,
  ]);
});

test('a count is matched whole', () => {
  const folder = shop({ 'm.keys': 'expect 0 rows' });
  succeeds(folder, 'demo', 'demo');
  expect(fails(folder, 'run', 'm.keys', 'demo/customer')).toContain('120 rows');
});

test("a query's question is answered by --var, and never by the keys that follow", () => {
  const folder = shop({ 'm.keys': 'keys /QUASK{Enter}\nexpect 2 rows' });
  succeeds(folder, 'query', 'save', 'orders', 'ASK', '--for', 'ITEM = m->WHAT');
  succeeds(folder, 'run', 'm.keys', 'orders', '--var', 'what=Fins');
  expect(fails(folder, 'run', 'm.keys', 'orders')).toMatch(/^m\.keys:1: The query asks for WHAT/);
});
