// An exported script in a real PostgreSQL, which the test starts on loopback.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { succeeds } from '../support/command.ts';
import { AWKWARD_ROWS, everyType } from '../support/every-type.ts';
import { freePort } from '../support/free-port.ts';
import { largeTable } from '../support/large.ts';
import { testWith } from '../support/outside.ts';

const VERSIONS = '/usr/lib/postgresql';
const BIN = join(VERSIONS, existsSync(VERSIONS) ? readdirSync(VERSIONS).at(-1)! : '', 'bin');

async function server() {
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
      env: { PGCLIENTENCODING: 'UTF8' },
    });
  await expect.poll(() => psql('-c', 'SELECT 1').stdout).toBe('1\n');
  return psql;
}

testWith("Debian's postgresql", `test -x ${BIN}/postgres`)(
  'psql loads every value, in columns of the right types',
  async () => {
    const [psql, folder, large] = [await server(), await everyType(), largeTable(1201)];
    succeeds(folder, 'export', 'all', 'All "Rows".sql');
    expect(psql('-f', join(folder, 'All "Rows".sql'))).toMatchObject({ status: 0, stderr: '' });
    const types = psql(
      '-c',
      "SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'all_rows'::regclass AND attnum > 0 ORDER BY attnum",
    );
    expect(types.stdout.trim().split('\n').join('; ')).toBe(
      'character varying(40); text; numeric(19,2); integer; integer; numeric(19,4); double precision; date; timestamp(0) without time zone; boolean; bytea',
    );
    const values = psql(
      '-c',
      "SELECT json_agg(json_build_array(name, story, large::text, qty, whole, money::text, ratio, born, seen, ok, encode(photo, 'base64'))) FROM all_rows",
    );
    const expected = AWKWARD_ROWS.map((row) =>
      Object.values({ ...row, LARGE: row.LARGE && String(row.LARGE), MONEY: row.MONEY && String(row.MONEY) }),
    );
    expect(JSON.parse(values.stdout)).toEqual(expected);

    expect(psql('-f', join(folder, 'All "Rows".sql')).stderr).toContain('already exists');
    expect(psql('-c', 'SELECT count(*) FROM all_rows').stdout).toBe('3\n');
    succeeds(large, 'export', 'big', 'many.sql');
    succeeds(large, 'export', 'big', 'none.sql', '--for', 'QTY > 1');
    const counts = psql(
      '-f',
      join(large, 'many.sql'),
      '-f',
      join(large, 'none.sql'),
      '-c',
      'SELECT count(*) FROM many UNION ALL SELECT count(*) FROM "none"',
    );
    expect(counts.stdout).toBe('1201\n0\n');
  },
);
