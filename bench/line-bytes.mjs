// Counts the bytes that common actions send to an 80 by 24 terminal, on the demo.
// Usage: npm run bench:line
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { spawn } from '@lydell/node-pty';
import { COMMAND } from './tables.mjs';

const TERMS = ['xterm-256color', 'linux', 'vt100'];
const DOWN = '\x1b[B';
const QUIET = 400;
/** Each follows on from the one before. Those with no name only lead there. */
const ACTIONS = [
  ['First screen', ''],
  ['Down a row', DOWN],
  ['Right a column', '\x1b[C'],
  ['', DOWN.repeat(30)],
  ['Scroll by a row', DOWN],
  ['Down a page', '\x1b[6~'],
  ['Open the menu', '/'],
  ['Open a list', 'QU'],
  ['', '\x03/QN'],
  ['Type a character', 'A'],
  ['Two idle seconds', undefined],
];

async function bytesUnder(name, cwd) {
  const env = { LANG: 'C.UTF-8', XDG_CONFIG_HOME: cwd };
  const pty = spawn(process.execPath, [COMMAND, 'orders'], { name, cwd, env, cols: 80, rows: 24 });
  let bytes = 0;
  pty.onData((data) => {
    bytes += Buffer.byteLength(data);
    if (data.includes('\x1b[5n')) pty.write('\x1b[0n');
  });
  const counts = [];
  for (const [, keys] of ACTIONS) {
    if (keys === undefined) await pause(2000);
    else pty.write(keys);
    for (let seen = -1; seen !== bytes || (bytes === 0 && keys !== undefined); await pause(QUIET))
      seen = bytes;
    counts.push(bytes);
    bytes = 0;
  }
  pty.kill();
  return counts;
}

const cwd = mkdtempSync(join(tmpdir(), 'dbfdesk-bench-'));
try {
  execFileSync(process.execPath, [COMMAND, 'demo', '.'], { cwd, stdio: 'ignore' });
  const counts = await Promise.all(TERMS.map((name) => bytesUnder(name, cwd)));
  console.log(`\n| Bytes sent | ${TERMS.join(' | ')} |\n|${' --- |'.repeat(TERMS.length + 1)}`);
  for (const [row, [name]] of ACTIONS.entries())
    if (name) console.log(`| ${name} | ${counts.map((column) => column[row]).join(' | ')} |`);
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
