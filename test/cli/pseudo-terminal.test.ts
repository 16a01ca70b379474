// The built command, as it is met over a line.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { dbfdesk, ROOT, succeeds } from '../support/command.ts';
import { controlled, MID_WRITE } from '../support/controlled.ts';
import { largeTable } from '../support/large.ts';
import { scratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';
import { KEY, terminal } from '../support/terminal.ts';

function demo() {
  const folder = scratch();
  succeeds(folder, 'demo', '.');
  return folder;
}

test.each(['xterm-256color', 'putty', 'rxvt', 'linux', 'vt100', 'nobody-knows-it'])(
  'under TERM=%s with no LANG, a query is built from keys that arrive a byte at a time',
  async (TERM) => {
    const { line } = controlled({ splitsInput: true });
    const user = terminal(shop(), `exec ${line} orders --setting escapedelay=2000`, { TERM, LANG: '' });
    await user.shows('+- ORDERS -');
    user.send(`\x1b[21~QNMANY\r\x1b[200~/E and more\x1b[201~\rQTY\r>\r2\rDone\r${KEY.save}`);
    await user.shows('MANY: /E and more');
    expect(user.state.received).toMatch(/^[\0-\x7f]*$/);
  },
);

test.each([
  ['xterm-256color', 19],
  ['xterm', 4],
  ['linux', 4],
  ['vt100', -1],
])('%s gets the background %i', async (TERM, color) => {
  const user = terminal(shop(), 'exec dbfdesk orders', { TERM });
  await user.shows('READY');
  expect(user.emulator.buffer.active.getLine(5)!.getCell(0)!.getBgColor()).toBe(color);
});

/** Waits until the screen's timer has run so many more rounds, with nothing sent between them. */
async function staysQuiet({ state }: ReturnType<typeof terminal>, rounds: number) {
  const from = state.received.length;
  await expect.poll(() => state.received.slice(from), { interval: 10 }).toContain('\0'.repeat(rounds));
}

test('scrolling a row sends under 400 bytes, and an idle screen none', async () => {
  const user = terminal(demo(), `exec ${controlled({ heartbeat: true }).line} orders`);
  await user.shows(' rows');
  user.send(KEY.down.repeat(30));
  await user.shows('Rec 31/');
  await staysQuiet(user, 2);
  const sent = () => Buffer.byteLength(user.state.received.replaceAll('\0', ''));
  const costs = [];
  for (let recno = 32; recno < 45; recno++) {
    const before = sent();
    user.send(KEY.down);
    await user.shows(`Rec ${recno}/`);
    await staysQuiet(user, 2);
    costs.push(sent() - before);
  }
  expect(Math.max(...costs)).toBeLessThan(400);
  const [scrolled, idleFrom] = [user.screen(), sent()];
  await staysQuiet(user, 5);
  expect(sent()).toBe(idleFrom);
  user.emulator.write('\x1b[5;5HMessage from root');
  await user.shows('Message from root');
  user.send('\x0c');
  await expect.poll(user.screen).toBe(scrolled);
});

test('a held key on a stalled line builds up no backlog, and the last frame arrives', async () => {
  const user = terminal(demo(), `exec ${controlled({ heartbeat: true }).line} orders`);
  await user.shows(' rows');
  const release = user.stall();
  for (let presses = 0; presses < 30; presses++) {
    user.send(KEY.pageDown);
    await staysQuiet(user, 2);
  }
  expect(user.state.backlog.replaceAll('\0', '').length).toBeLessThan(8000);
  release();
  await expect.poll(user.screen).toMatch(/Rec 5\d\d\//);
});

test('a window that is too small says so, and a larger one goes on', async () => {
  const user = terminal(shop(), 'exec dbfdesk orders');
  user.send('/QU');
  await user.shows('which query');
  user.resize(30, 8);
  await user.shows('too small');
  user.resize(100, 30);
  await user.shows(`└${'─'.repeat(98)}┘`);
  await user.shows('which query');
});

test('Ctrl+Z goes to the shell, and fg comes back', async () => {
  const user = terminal(shop(), 'exec bash --norc -i');
  user.send('dbfdesk orders\r');
  await user.shows('READY');
  user.send(KEY.suspend);
  await user.shows('Stopped');
  expect(user.emulator.buffer.active.type).toBe('normal');
  user.send('fg; echo "exit $?"\r');
  await user.shows('ORDERNO');
  user.send('/E');
  await user.shows('exit 0');
  await user.shows('Stopped');
});

test('a crash gives the terminal back and keeps the query', async () => {
  const folder = shop({ 'crash.cjs': "process.on('SIGUSR2', () => { throw new Error('boom'); });" });
  const line = 'node -r ./crash.cjs "$(which dbfdesk)" orders; echo "exit $?"; stty -a; read; dbfdesk orders';
  const user = terminal(folder, line);
  user.send('/QNLOST\r\rQTY\r>\r2\rDone\r');
  await user.shows('QTY > 2');
  spawnSync('pkill', ['-USR2', '-P', String(user.pty.pid)]);
  await user.shows(' icanon');
  // The stack names the checkout, whose path decides how much scrolls off the screen.
  expect(user.state.received).toMatch(/boom[^]*exit 1/);
  expect([user.emulator.buffer.active.type, user.emulator.modes.bracketedPasteMode]).toEqual([
    'normal',
    false,
  ]);
  user.send('\r');
  await user.shows('Go on with the query LOST?');
});

test('a hang-up keeps the unsaved text of the source editor', async () => {
  const folder = shop({ 'job.prg': '? 1' });
  const user = terminal(folder, 'exec dbfdesk orders');
  user.send('/DMODIFY COMMAND job\r* kept\r');
  await user.shows('job.prg*');
  user.pty.kill('SIGHUP');
  await user.ends();
  const again = terminal(folder, 'exec dbfdesk orders');
  again.send('/DMODIFY COMMAND job\r');
  await again.shows('Go on with job.prg?');
  again.send(`\r${KEY.save}`);
  await again.shows('Dot prompt');
  expect(readFileSync(join(folder, 'job.prg'), 'utf8')).toBe('* kept\n? 1');
});

test('control characters in names of files and fields never reach the terminal', async () => {
  const table = Buffer.from(tableBytes('AXXXXXB C9', [['\x1b]2;x\x07\x9b2J']]));
  table.write('\x1b]2;\x07', 33, 'latin1');
  const folder = scratch({ 'e\x1b]2;x\x07.dbf': table });
  const commands = [
    'list',
    'list --format csv',
    'list --format json',
    'info',
    'check',
    'count --for NOPE',
    '',
  ];
  const user = terminal(folder, commands.map((command) => `dbfdesk ${command} e*.dbf`).join(';'));
  await user.shows('READY');
  for (const steering of ['\x1b]', '\x07', '\x9b']) expect(user.state.received).not.toContain(steering);
});

test('--step plays a line for each Space, and Enter plays on', async () => {
  const folder = shop({ 'm.keys': 'keys {Down}\nkeys {Down}\nexpect Rec 3/7\nscreen out.txt' });
  const user = terminal(folder, 'dbfdesk run m orders --step; echo "exit $?"; read');
  await user.shows('Next, 1: keys {Down}');
  user.send('  ');
  await user.shows('Next, 3: expect Rec 3/7');
  expect(existsSync(join(folder, 'out.txt'))).toBe(false);
  user.send('\r');
  await user.shows('exit 0');
  expect(readFileSync(join(folder, 'out.txt'), 'utf8')).toContain('Rec 3/7');
  expect(dbfdesk(folder, ['run', 'm', 'orders', '--watch']).stderr).toContain('needs a terminal');
});

test('Esc stops a watched run with its line', async () => {
  // Each line is held for 0.7 s, so the macro cannot end before the test would time out.
  const watching = terminal(
    shop({ 'm.keys': 'keys {Down}\n'.repeat(1000) }),
    'dbfdesk run m orders --watch; echo "exit $?"; read',
  );
  await expect.poll(watching.screen).toMatch(/Next, ([2-9]|\d\d):/);
  watching.send('\x1b');
  await watching.shows('exit 1');
  expect(watching.state.received).toMatch(/m\.keys:\d+: The run was stopped here/);
});

test('a slow command shows its progress on a terminal and clears it; a quick one never loads the view', async () => {
  const slow = controlled({ tick: 400, pauseAfter: 'read', past: 2_000_000 });
  // The view is loaded beforehand, so that it is there by the time that the count pauses.
  const view = JSON.stringify(pathToFileURL(`${ROOT}dist/progress.js`).href);
  const user = terminal(largeTable(200_000), `${slow.line} count big --for 'QTY = 1'; echo done; read`, {
    NODE_OPTIONS: `--import ${view}`,
  });
  await slow.pauses();
  await expect.poll(user.screen).toMatch(/^Counting \[[#.]+\] \d+% +[\d,]+ records\/s +\d+ s left/);
  slow.resume();
  await user.shows('done');
  expect(user.screen().trim()).toBe('200000\ndone');
  const quick = terminal(shop(), `NODE_DEBUG=esm ${controlled().line} count orders`);
  await quick.ends();
  expect(quick.state.exitCode).toBe(0);
  expect(quick.state.received).not.toContain('progress.js');
});

test('SIGTERM takes back the write that a macro has in hand', async () => {
  const folder = largeTable(200_000);
  const before = readFileSync(join(folder, 'big.dbf'));
  writeFileSync(join(folder, 'm.keys'), 'keys /RBDy{Enter}');
  const command = controlled(MID_WRITE);
  const user = terminal(folder, `exec ${command.line} run m big`);
  await command.pauses();
  expect(readFileSync(join(folder, 'big.dbf')).includes('*  1plain')).toBe(true);
  user.pty.kill('SIGTERM');
  command.resume();
  await user.ends();
  expect([user.state.exitCode, readdirSync(folder)]).toEqual([1, ['big.dbf', 'm.keys']]);
  expect(readFileSync(join(folder, 'big.dbf')).equals(before)).toBe(true);
});
