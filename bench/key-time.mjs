// How long the screen takes to answer a key, in a real pseudo-terminal: when it is idle, and while a long job runs.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';
import { COMMAND, pathOf } from './tables.mjs';

const [PRESSES, QUIET, LONGEST_JOB] = [21, 100, 600_000];
const SIZE = { cols: 80, rows: 24 };

const inSql = (statement) => ({ typed: `/QS${statement}`, start: '\x17', done: /the result RESULT/ });
const inOrder = (key) => ({ typed: `/OE${key}`, done: /By CUSTNO/ });

/** Each job has the keys that lead up to it, the key that starts it, and what the screen shows once it has rows. */
export const LONG_JOBS = {
  'Order by a text field': inOrder('CUSTNO'),
  'Order by a key that never repeats': inOrder('CUSTNO + STR(ORDERNO, 8)'),
  'Totals by customer': { typed: '/CTGCUSTNO\r\rTotal\rAMOUNT\r', done: /the result TOTALS/ },
  'SQL rows of a join': inSql('SELECT orderno, state FROM orders JOIN customer USING (custno)'),
  'SQL join with groups': inSql(
    'SELECT state, SUM(amount) FROM orders JOIN customer USING (custno) GROUP BY state',
  ),
  'SQL join to the large table': inSql(
    'SELECT COUNT(*) FROM orders a JOIN orders b ON a.orderno = b.orderno + 1',
  ),
  'SQL groups that never repeat': inSql('SELECT orderno, SUM(qty) FROM orders GROUP BY orderno ORDER BY 2'),
  'SQL DISTINCT rows': inSql('SELECT DISTINCT custno, item FROM orders'),
  'SQL count of different values': inSql('SELECT COUNT(DISTINCT orderno) FROM orders'),
  'Export to CSV': { typed: '/TEcsv\rwaited', done: /rows written/, makes: ['waited.csv'] },
  'Export to a table': {
    typed: '/TETable\rwaited\r\r',
    done: /rows written/,
    makes: ['waited.dbf', 'waited.cpg'],
  },
  'Build an index': { typed: '/OINCUSTNO\rwaited.ndx\r', done: /is built/, makes: ['waited.ndx'] },
};

/** Opens the orders on a terminal of their own, and waits until the screen is quiet. */
export async function openScreen(cwd, nodeFlags = []) {
  const env = { LANG: 'C.UTF-8', XDG_CONFIG_HOME: cwd, WAIT_FILE: join(cwd, 'wait.json') };
  const pty = spawn(process.execPath, [...nodeFlags, COMMAND, 'orders'], {
    name: 'xterm-256color',
    cwd,
    env,
    ...SIZE,
  });
  const terminal = new xterm.Terminal({ ...SIZE, allowProposedApi: true });
  const ended = new Promise((resolve) => pty.onExit(resolve));
  let lastByte = 0;
  pty.onData((data) => {
    if (data.includes('\x1b[5n')) pty.write('\x1b[0n');
    lastByte = performance.now();
    terminal.write(data);
  });
  const settled = async (since) => {
    while (lastByte <= since || performance.now() < lastByte + QUIET) await pause(QUIET);
    return lastByte - since;
  };
  await settled(0);
  await pause(1000);
  return {
    write: (keys) => pty.write(keys),
    /** Gives the milliseconds until the last byte of the answer. */
    press(keys) {
      const pressed = performance.now();
      pty.write(keys);
      return settled(pressed);
    },
    text: () =>
      Array.from({ length: SIZE.rows }, (_, row) =>
        terminal.buffer.active.getLine(row).translateToString(),
      ).join('\n'),
    async longestWait() {
      rmSync(env.WAIT_FILE, { force: true });
      pty.kill('SIGUSR2');
      while (!existsSync(env.WAIT_FILE)) await pause(10);
      return JSON.parse(readFileSync(env.WAIT_FILE, 'utf8'));
    },
    close: () => (pty.kill(), ended),
  };
}

/** For each press of PgDn, the milliseconds until the last byte of the new screen. */
export async function keyTimes(cwd) {
  const screen = await openScreen(cwd);
  const times = [];
  while (times.length < PRESSES) times.push(await screen.press('\x1b[6~'));
  await screen.close();
  return times;
}

/**
 * Runs one of `LONG_JOBS`. Gives the milliseconds until the screen shows its first rows and its outcome, and the longest that a key would
 * have waited meanwhile, both as elapsed time and as the time that the main thread ran.
 */
export async function waitsDuring(cwd, { typed, start = '\r', done, makes = [] }, nodeFlags = []) {
  const screen = await openScreen(cwd, [...nodeFlags, '--require', pathOf('longest-wait.cjs')]);
  try {
    await screen.press(typed);
    await pause(1000);
    await screen.longestWait();
    const began = performance.now();
    screen.write(start);
    let firstRows;
    while (!done.test(screen.text())) {
      if (screen.text().includes('found so far')) firstRows ??= performance.now() - began;
      if (/Cannot do that|Fault/.test(screen.text()) || performance.now() > began + LONGEST_JOB)
        throw new Error(`The job did not end as expected:\n${screen.text()}`);
      await pause(20);
    }
    const shown = performance.now() - began;
    await screen.press('\x0c');
    const [elapsed, running] = await screen.longestWait();
    return { firstRows: firstRows ?? shown, shown, elapsed, running };
  } finally {
    await screen.close();
    for (const name of makes) rmSync(join(cwd, name), { force: true });
  }
}
