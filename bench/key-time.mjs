// How long the screen takes to answer a key, in a real pseudo-terminal.
import { setTimeout as pause } from 'node:timers/promises';
import { spawn } from '@lydell/node-pty';
import { COMMAND } from './tables.mjs';

const [PRESSES, QUIET] = [21, 100];

/** For each press of PgDn, the milliseconds until the last byte of the new screen. */
export async function keyTimes(cwd) {
  const env = { LANG: 'C.UTF-8', XDG_CONFIG_HOME: cwd };
  const pty = spawn(process.execPath, [COMMAND, 'orders'], {
    name: 'xterm-256color',
    cwd,
    env,
    cols: 80,
    rows: 24,
  });
  let lastByte = 0;
  pty.onData((data) => {
    if (data.includes('\x1b[5n')) pty.write('\x1b[0n');
    lastByte = performance.now();
  });
  const settled = async (since) => {
    while (lastByte <= since || performance.now() < lastByte + QUIET) await pause(QUIET);
    return lastByte - since;
  };
  await settled(0);
  await pause(1000);
  const times = [];
  while (times.length < PRESSES) {
    const pressed = performance.now();
    pty.write('\x1b[6~');
    times.push(await settled(pressed));
  }
  pty.kill();
  return times;
}
