import { cpSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dbfdesk, fails, ROOT, succeeds } from '../support/command.ts';
import { controlled } from '../support/controlled.ts';
import { scratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { terminal } from '../support/terminal.ts';

test('with no terminal a program prints, draws as on paper, and takes its answers from a pipe', () => {
  const folder = shop({
    'a.prg': 'PARAMETERS who\nCLEAR\n@ 1, 2 SAY who + CHR(27)\nACCEPT "Name? " TO name\n? name, least\nREAD',
  });
  const { stdout, stderr, status } = dbfdesk(folder, ['do', 'A', 'me', '--var', 'least=5'], 'Al\n');
  expect([stdout, status]).toEqual(['  me\ufffd\nName? Al\nAl 5\n', 1]);
  expect(stderr).toContain('a.prg:6: Waiting for a key needs a terminal');
});

test('an error names a program in the current folder briefly, and one elsewhere in full', () => {
  const folder = realpathSync(scratch({ 'lib/bad.prg': '? nothing', 'data/empty.txt': '' }));
  const placeOf = (cwd: string, program: string) => fails(cwd, 'do', program).split(': ')[0];
  expect(placeOf(folder, 'lib/bad')).toBe('lib/bad.prg:1');
  expect(placeOf(join(folder, 'data'), '../lib/bad')).toBe(`${folder}/lib/bad.prg:1`);
});

test("a data folder's settings cannot allow RUN", () => {
  expect(fails(shop({ 'a.prg': 'RUN true', 'dbfdesk.ini': 'run=on' }), 'do', 'a')).toContain(
    'may not give run this value',
  );
});

test.each([
  ['Esc', '\x1b'],
  ['Ctrl+C', '\x03'],
])('%s stops an endless loop, and what was changed is written', async (_, key) => {
  const folder = shop({ 'a.prg': 'USE rep\nREPLACE region WITH "Kept"\n? "Going"\nDO WHILE .T.\nENDDO' });
  const user = terminal(folder, 'dbfdesk do a; echo "exit $?"; read');
  await user.shows('Going');
  await user.takesKeys();
  user.send(key);
  await user.shows('The program was stopped here');
  await user.shows('exit 1');
  expect(succeeds(folder, 'count', 'rep', '--for', 'REGION = "Kept"')).toBe('1\n');
});

test('a program takes the terminal when it asks, and leaves its last screen behind', async () => {
  // By this clock the loop is slow, so the program is watching for Esc when it comes to ask.
  const command = controlled({ tick: 100 });
  const user = terminal(
    shop({
      'a.prg': '? "Before"\nFOR i = 1 TO 10000\nNEXT\nx = "  "\n@ 3, 0 SAY "State" GET x\nREAD\n? "Got " + x',
    }),
    `${command.line} do a; echo "exit $?"; read`,
  );
  await user.shows('State');
  user.send('OH');
  await user.shows('exit 0');
  await user.shows('Got OH');
});

test('a macro lets a timed wait run out, and may not end on an open question', () => {
  const files = {
    'a.prg': '? "Splash"\n= INKEY(600)\nx = " "\n@ 5, 0 SAY "Ask" GET x\nREAD',
    'ok.keys': 'expect Splash\nexpect Ask\nkeys y',
    'bad.keys': 'expect Ask\nkeys {Left}',
  };
  const folder = shop(files);
  expect(succeeds(folder, 'run', 'ok.keys', '--do', 'a')).toBe('Splash\n');
  expect(fails(folder, 'run', 'bad.keys', '--do', 'a')).toContain('"the entry of X" waits for an answer');
});

test('the example application is understood, and its macro runs it from start to end', () => {
  const folder = scratch();
  succeeds(folder, 'demo', '.');
  cpSync(join(ROOT, 'examples/classic'), folder, { recursive: true });
  succeeds(folder, 'do', 'shop', '--check');
  succeeds(folder, 'run', 'shop.keys', '--do', 'shop');
  expect(succeeds(folder, 'count', 'customer', '--for', 'CREDIT = 1234.5')).toBe('1\n');
});

test('the order-entry application is understood, and its macro runs it from start to end', () => {
  const folder = scratch();
  succeeds(folder, 'demo', '.');
  cpSync(join(ROOT, 'examples/order-entry'), folder, { recursive: true });
  succeeds(folder, 'do', 'start', '--check');
  succeeds(folder, 'run', 'order.keys', '--do', 'start');
  expect(
    succeeds(
      folder,
      'list',
      'orders',
      '--for',
      'ORDERNO > 3000',
      '--fields',
      'CUSTNO,ITEM,QTY,AMOUNT,REPNO',
      '--format',
      'csv',
    ),
  ).toContain('C000167,Garden hose,3,112.50,1');
});

test('a File object reads standard input and writes standard output', () => {
  const folder = scratch({
    'a.prg': `i = new File()\no = new File()\ni.open("StdIn", "RA")\no.open("StdOut", "RA")\no.puts(i.read(3))
      do while not i.eof()\no.puts(i.gets().toUpperCase())\nenddo`,
  });
  expect(dbfdesk(folder, ['do', 'a'], 'abcjosé\r\nlast').stdout).toBe('abc\nJOSÉ\nLAST\n');
});
