// Runs the built command with a clock that ignores real time, and with a point at which it waits for the test.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { COMMAND } from './command.ts';
import { scratch } from './scratch.ts';

export interface Control {
  /** Each reading of the clock advances it by so many milliseconds. At 0, no deadline passes and no lock grows stale. */
  tick?: number;
  /** The process pauses once: after reading or writing a table beyond the offset `past`, or when it waits for a lock. */
  pauseAfter?: 'read' | 'write' | 'sleep';
  past?: number;
  /** Whatever is typed reaches the command one byte at a time. */
  splitsInput?: boolean;
  /** The screen's periodic timer runs often, and sends a NUL after each round. Its waits for the terminal never expire. */
  heartbeat?: boolean;
}

export function controlled(control: Control = {}) {
  const folder = scratch({
    'preload.cjs': readFileSync(new URL('preload.cjs', import.meta.url)),
    'options.json': JSON.stringify({ tick: 0, ...control }),
  });
  // A link keeps the checkout's path, which may hold any character, out of shell lines.
  symlinkSync(COMMAND, join(folder, 'dbfdesk.cjs'));
  const args = ['-r', join(folder, 'preload.cjs'), join(folder, 'dbfdesk.cjs')];
  return {
    start(cwd: string, ...more: string[]) {
      const child = spawn(process.execPath, [...args, ...more], { cwd, stdio: 'ignore' });
      return { child, exitCode: once(child, 'exit').then(([code]) => code) };
    },
    /** This stands for `dbfdesk` in a shell line. */
    line: [process.execPath, ...args].map((word) => `'${word}'`).join(' '),
    pauses: () => expect.poll(() => existsSync(join(folder, 'paused'))).toBe(true),
    /** A paused process also goes on when its terminal hangs up. */
    resume: () => writeFileSync(join(folder, 'resumed'), ''),
  };
}

/** Pauses a change when some of its records are in the table, with several more steps of writing to come. */
export const MID_WRITE: Control = { tick: 8, pauseAfter: 'write', past: 1000 };
