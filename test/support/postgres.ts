// A real PostgreSQL, started on loopback.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { freePort } from './free-port.ts';
import { testWith } from './outside.ts';

const VERSIONS = '/usr/lib/postgresql';
const BIN = join(VERSIONS, existsSync(VERSIONS) ? readdirSync(VERSIONS).at(-1)! : '', 'bin');

/** Starts a server that lasts until the test ends, and gives a function that runs psql on it. */
export async function postgresServer() {
  // PostgreSQL refuses to run as root.
  const idOf = (flag: string) => Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }));
  const owner = process.getuid!() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
  const [cwd, port] = [mkdtempSync(join(tmpdir(), 'dbfdesk-pg-')), String(await freePort())];
  if (owner) chownSync(cwd, owner.uid, owner.gid);
  execFileSync(
    `${BIN}/initdb`,
    ['-D', 'data', '-U', 'tester', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'],
    { cwd, ...owner },
  );
  const postgres = spawn(`${BIN}/postgres`, ['-D', 'data', '-h', '127.0.0.1', '-p', port, '-k', '', '-F'], {
    cwd,
    stdio: 'ignore',
    ...owner,
  });
  onTestFinished(async () => {
    postgres.kill('SIGINT');
    await once(postgres, 'exit');
    rmSync(cwd, { recursive: true });
  });
  const psql = (...args: string[]) =>
    spawnSync(`${BIN}/psql`, ['-XAtq', '-h', '127.0.0.1', '-p', port, '-U', 'tester', 'postgres', ...args], {
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      env: { PGCLIENTENCODING: 'UTF8' },
    });
  await expect.poll(() => psql('-c', 'SELECT 1').stdout).toBe('1\n');
  return psql;
}

export const testWithPostgres = testWith("Debian's postgresql", `test -x ${BIN}/postgres`);
