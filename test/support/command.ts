import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { scratch } from './scratch.ts';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = `${ROOT}dist/dbfdesk.cjs`;

/** Gives a link to the built command, for shell lines in which the checkout's own path would need quoting. */
export function commandLink() {
  const link = join(scratch(), 'dbfdesk.cjs');
  symlinkSync(COMMAND, link);
  return link;
}

/** Runs the built command. */
export function dbfdesk(cwd: string, args: string[], input: string | Buffer = '') {
  const result = spawnSync(process.execPath, [COMMAND, ...args], {
    cwd,
    input,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  expect(result.stderr).not.toMatch(/^\s+at .*:\d+|fault of its own/m);
  return result;
}

export function succeeds(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = dbfdesk(cwd, args);
  expect({ status, stderr: status === 0 ? '' : stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

/** Gives the message. */
export function fails(cwd: string, ...args: string[]) {
  const { status, stderr } = dbfdesk(cwd, args);
  expect(status, stderr).toBe(1);
  return stderr;
}

export async function exitCodeOf(cwd: string, ...args: string[]) {
  const [code] = await once(spawn(process.execPath, [COMMAND, ...args], { cwd, stdio: 'ignore' }), 'exit');
  return code;
}
