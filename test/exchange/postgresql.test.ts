// An exported script in a real PostgreSQL, which the test starts on loopback.
import { join } from 'node:path';
import { expect } from 'vitest';
import { succeeds } from '../support/command.ts';
import { AWKWARD_ROWS, everyType } from '../support/every-type.ts';
import { largeTable } from '../support/large.ts';
import { postgresServer, testWithPostgres } from '../support/postgres.ts';

testWithPostgres('psql loads every value, in columns of the right types', async () => {
  const [psql, folder, large] = [await postgresServer(), await everyType(), largeTable(1201)];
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
});
