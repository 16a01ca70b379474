import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openTable, sql } from '../../src/index.ts';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { controlled } from '../support/controlled.ts';
import { testWith } from '../support/outside.ts';
import { scratch } from '../support/scratch.ts';

async function database(script = '') {
  const folder = scratch();
  const warnings: string[] = [];
  const run = (text: string) => sql(text, { folder, write: true, onWarning: (one) => warnings.push(one) });
  const rows = async (text: string) => (await run(text)).rows.map((row) => Object.values(row));
  const files = () => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);
  /** Expects a refusal that leaves every file as it was. */
  const refuses = async (text: string, message: RegExp) => {
    const before = files();
    await expect(run(text)).rejects.toThrow(message);
    expect(files()).toEqual(before);
  };
  if (script) await run(script);
  return { folder, run, rows, refuses, warnings };
}

const PAIRS = 'CREATE TABLE t (a INTEGER, b INTEGER); INSERT INTO t VALUES (1, 10), (2, 20), (3, NULL)';

describe('INSERT, UPDATE and DELETE', () => {
  test('every type reads back as it was given, and NULL as NULL', async () => {
    const { rows, warnings } = await database(`
      CREATE TABLE t (i INTEGER, v VARCHAR(9), r REAL, m TEXT, c CHAR(3), n DECIMAL(4, 2), d DATE, s TIMESTAMP, l BOOLEAN, g BIGINT);
      INSERT INTO t VALUES (-1, 'it''s', 0.1, 'memo', 'é', -99.99, '2024-02-29', '2024-02-29 13:14:15', TRUE, 9007199254740993);
      INSERT INTO t VALUES (0, '', 0, '', '', 0, NULL, NULL, 0, 1 + 1);
      INSERT INTO t (i) VALUES (NULL)`);
    expect(await rows('SELECT * FROM t')).toEqual([
      [-1, "it's", 0.1, 'memo', 'é', -99.99, '2024-02-29', '2024-02-29T13:14:15', true, '9007199254740993'],
      [0, '', 0, '', '', 0, null, null, false, 2],
      Array(10).fill(null),
    ]);
    expect(warnings).toEqual([]);
  });

  test('every SET sees the old row, and a statement does not see its own changes', async () => {
    const { run, rows } = await database(PAIRS);
    await run('UPDATE t SET a = b, b = a WHERE b IS NOT NULL');
    expect(await rows('SELECT * FROM t')).toEqual([
      [10, 1],
      [20, 2],
      [3, null],
    ]);
    await run('UPDATE t AS x SET a = (SELECT SUM(a) FROM t WHERE a <> x.a)');
    expect(await rows('SELECT a FROM t')).toEqual([[23], [13], [30]]);
    expect((await run('INSERT INTO t (b) SELECT a FROM t')).count).toBe(3);
    expect((await run('DELETE FROM t WHERE b < (SELECT MAX(b) FROM t)')).count).toBe(4);
    expect(await rows('SELECT * FROM t')).toEqual([
      [30, null],
      [null, 30],
    ]);
  });

  test('what another program writes between the search and the lock is not lost', async () => {
    const { folder, rows } =
      await database(`CREATE TABLE t (id N(4) NOT NULL, qty N(4) NOT NULL, pad CHAR(200) NOT NULL);
      INSERT INTO t (id, qty) VALUES ${Array.from({ length: 50 }, (_, index) => `(${index + 1}, 1)`).join()}`);
    const command = controlled({ pauseAfter: 'read', past: 10_000 });
    const { exitCode } = command.start(
      folder,
      'sql',
      '--write',
      'UPDATE t SET qty = qty + 1 WHERE id < 3 AND qty < 9',
    );
    await command.pauses();
    const bytes = readFileSync(join(folder, 't.dbf'));
    bytes.write('   5', bytes.readUInt16LE(8) + 5);
    bytes.write('   9', bytes.readUInt16LE(8) + bytes.readUInt16LE(10) + 5);
    writeFileSync(join(folder, 't.dbf'), bytes);
    command.resume();
    expect(await exitCode).toBe(0);
    expect(await rows('SELECT qty FROM t WHERE id < 4')).toEqual([[6], [9], [1]]);
  });

  test('a mistake is refused, and changes nothing', async () => {
    const { refuses } = await database(PAIRS);
    await refuses('INSERT INTO t VALUES (1)', /1 value for 2 columns/);
    await refuses('INSERT INTO t (a, bb) VALUES (1, 2)', /no column bb/);
    await refuses('INSERT INTO t (a, a) VALUES (1, 2)', /named twice/);
    await refuses("INSERT INTO t VALUES (1, 2), (3, 'x')", /"x" will not do/);
    await refuses('UPDATE t SET a = a * 1000000000', /record 3, A/);
    await refuses('DELETE FROM t WERE', /WERE/);
    await refuses('UPDATE t SET a = MAX(b)', /subquery/);
    await refuses('DELETE FROM t; SELECT FROM t', /missing/);
  });
});

describe('CREATE TABLE', () => {
  test('constraints become rules', async () => {
    const { rows, run, refuses } = await database(`
      CREATE TABLE p (id INTEGER PRIMARY KEY, name VARCHAR(9) NOT NULL UNIQUE, kind CHAR(2) DEFAULT 'a' CHECK (kind IN ('a', 'b')));
      CREATE TABLE c (n SERIAL, p INTEGER REFERENCES p ON DELETE CASCADE, day DATE DEFAULT '2020-01-01', CHECK (day >= '2020-01-01'));
      INSERT INTO p (id, name) VALUES (0, 'x'), (1, 'y'); INSERT INTO c (p) VALUES (1), (NULL)`);
    await refuses("INSERT INTO p VALUES (0, 'z', 'a')", /ID must be unique/);
    await refuses("INSERT INTO p (name) VALUES ('z')", /ID: A value is required/);
    await refuses("INSERT INTO p VALUES (2, NULL, 'a')", /cannot hold NULL/);
    await refuses("INSERT INTO p VALUES (2, 'z', 'ab')", /does not hold/);
    await refuses("UPDATE c SET day = '2019-12-31'", /does not hold/);
    await refuses('INSERT INTO c (p) VALUES (7)', /7/);
    await refuses('DROP TABLE p', /c.rules names p.dbf as a parent/);
    await run('DELETE FROM p WHERE id = 1');
    expect(await rows('SELECT * FROM c')).toEqual([[2, null, '2020-01-01']]);
    expect(await rows('SELECT * FROM p')).toEqual([[0, 'x', 'a']]);
  });

  test('a table that is refused leaves no file', async () => {
    const { refuses, run } = await database(PAIRS);
    await refuses('CREATE TABLE T (a INT)', /exists already/);
    await refuses('CREATE TABLE u (a INTEGR)', /INTEGER/);
    await refuses('CREATE TABLE u (a INT, A INT)', /field A already/);
    await refuses("CREATE TABLE u (a INT DEFAULT 'x')", /number/);
    await refuses('CREATE TABLE u (a DATE REFERENCES t (a))', /same types/);
    await refuses('CREATE TABLE u (a INT CHECK (a IN (SELECT a FROM t)))', /cannot be part of a rule/);
    await run('CREATE TABLE IF NOT EXISTS t (z INT)');
  });

  test('long names make a dBASE 7 table', async () => {
    const { run, warnings } = await database(`
      CREATE TABLE t (customer_number INT CHECK (customer_number > 0), name VARCHAR(5), weight REAL);
      INSERT INTO t VALUES (NULL, 'a', NULL), (1, 'b', 0)`);
    expect((await run('SELECT * FROM t')).rows).toEqual([
      { CUSTOMER_NUMBER: null, NAME: 'a', WEIGHT: null },
      { CUSTOMER_NUMBER: 1, NAME: 'b', WEIGHT: 0 },
    ]);
    expect(warnings).toEqual([expect.stringMatching(/NULL text as empty text/)]);
  });

  test('AS SELECT keeps the order, the NULLs and every decimal', async () => {
    const { rows } = await database(`${PAIRS};
      CREATE TABLE u AS SELECT a, b / 8 AS part, CASE WHEN a > 1 THEN 'many' END AS word FROM t ORDER BY a DESC`);
    expect(await rows('SELECT a, part, word FROM u')).toEqual([
      [3, null, 'many'],
      [2, 2.5, 'many'],
      [1, 1.25, null],
    ]);
  });
});

describe('ALTER and DROP', () => {
  test('columns are added, renamed, converted and dropped', async () => {
    const { run, rows, refuses } = await database(PAIRS);
    await run("ALTER TABLE t ADD c VARCHAR(5) NOT NULL DEFAULT 'new', ADD COLUMN d INT CHECK (d > 0)");
    await run('ALTER TABLE t RENAME COLUMN d TO e, ALTER COLUMN a TYPE DECIMAL(3, 1)');
    expect(await rows('SELECT a, c, e FROM t WHERE a = 1')).toEqual([[1, 'new', null]]);
    await refuses('UPDATE t SET e = 0', /E > 0/);
    await refuses('ALTER TABLE t ALTER c TYPE CHAR(2)', /C would lose 3 values/);
    await refuses('ALTER TABLE t ALTER b SET NOT NULL', /B/);
    await refuses('ALTER TABLE t ADD f INT NOT NULL', /F/);
    await refuses('ALTER TABLE t ADD UNIQUE (c)', /must be unique/);
    await run(
      'ALTER TABLE t DROP e, DROP COLUMN b; ALTER TABLE t ALTER c DROP DEFAULT; ALTER TABLE t RENAME TO u',
    );
    await run('INSERT INTO u (a) VALUES (4.5)');
    expect(await rows('SELECT * FROM u WHERE a > 2')).toEqual([
      [3, 'new'],
      [4.5, ''],
    ]);
  });

  test('an index is a tag that is kept up, and a unique one is also a rule', async () => {
    const { folder, run, refuses } = await database(`CREATE TABLE t (a INT, b REAL, c TEXT);
      INSERT INTO t VALUES (1, -2.5, 'x'), (-1, 0, 'x'); CREATE UNIQUE INDEX a_long_index_name ON t (a, c);
      CREATE INDEX mixed ON t (a, b DESC); INSERT INTO t VALUES (1, 7, 'y'), (-2, 1, 'z')`);
    const table = openTable(join(folder, 't'));
    const order = [];
    for await (const { B } of table.rows({ order: 'mixed' })) order.push(B);
    table.close();
    expect(order).toEqual([1, 0, 7, -2.5]);
    await refuses("INSERT INTO t VALUES (1, 0, 'x')", /is unique/);
    await refuses('CREATE UNIQUE INDEX one ON t (a)', /must be unique/);
    await refuses('ALTER TABLE t DROP b', /MIXED uses this column/);
    await refuses("ALTER TABLE t ADD d TEXT DEFAULT 'long' CHECK (LENGTH(d) < 3)", /does not hold/);
    await run("UPDATE t SET c = 'moved' WHERE a = -1; ALTER TABLE t ADD d TEXT DEFAULT 'new'");
    succeeds(folder, 'check', 't');
    await run('ALTER TABLE t DROP d');
    await run(
      "DROP INDEX a_long_index_name; DROP INDEX IF EXISTS nothing; INSERT INTO t VALUES (1, NULL, 'x')",
    );
    succeeds(folder, 'check', 't');
    await run('DROP TABLE t; DROP TABLE IF EXISTS t');
    expect(readdirSync(folder).filter((name) => !name.includes('.bak'))).toEqual([]);
  });
});

describe('scripts', () => {
  test('a transaction sees its changes, and keeps all or none', async () => {
    const { rows, refuses } = await database(PAIRS);
    expect(await rows('BEGIN; DELETE FROM t WHERE a = 1; SELECT COUNT(*) FROM t; ROLLBACK')).toEqual([[2]]);
    await refuses('BEGIN; DELETE FROM t', /no COMMIT after it, so nothing was run/);
    await refuses(
      'BEGIN; DELETE FROM t; DROP TABLE t; COMMIT',
      /cannot be part of a transaction[^]*rolled back/,
    );
    expect(
      await rows('BEGIN; INSERT INTO t VALUES (4, 4); UPDATE t SET a = a + 1; COMMIT; SELECT SUM(a) FROM t'),
    ).toEqual([[14]]);
  });

  test('INSERTs that are written together keep their own columns', async () => {
    const { rows } = await database(`CREATE TABLE t (a INT, b INT DEFAULT 7, c INT);
      INSERT INTO t (c, a) VALUES (1, 2); INSERT INTO t (B) VALUES (NULL); INSERT INTO t (a, c) VALUES (3, 4)`);
    expect(await rows('SELECT * FROM t')).toEqual([
      [2, 7, 1],
      [null, null, null],
      [3, 7, 4],
    ]);
  });

  test('a script stops at the very INSERT that is refused', async () => {
    const { run, rows } = await database('CREATE TABLE t (a INT PRIMARY KEY)');
    const script = [1, 2, 3, 2, 5].map((a) => `INSERT INTO t VALUES (${a});`).join('\n');
    await expect(run(script)).rejects.toThrow(/^Line 4: [^]*3 earlier statements/);
    expect(await rows('SELECT a FROM t')).toEqual([[1], [2], [3]]);
  });

  test('changes need --write, and a dry run or read-only access writes nothing', async () => {
    const { folder, rows } = await database(PAIRS);
    expect(fails(folder, 'sql', 'SELECT 1; DELETE FROM t')).toMatch(/--write/);
    await expect(sql('DELETE FROM t', { folder })).rejects.toThrow(/write: true/);
    for (const text of [
      'DELETE FROM t',
      'DROP TABLE t',
      'CREATE TABLE u (a INT UNIQUE)',
      'ALTER TABLE t ADD c INT',
      'CREATE UNIQUE INDEX i ON t (a)',
    ]) {
      await expect(sql(text, { folder, write: true, readOnly: true })).rejects.toThrow(/read-only/);
      expect(succeeds(folder, 'sql', '--dry-run', text)).toMatch(/would be/);
    }
    expect(readdirSync(folder)).toEqual(['t.dbf']);
    expect(await rows('SELECT COUNT(*) FROM t')).toEqual([[3]]);
  });

  test('standard output holds only the rows of a script that has a query', () => {
    const script = `${PAIRS}; SELECT a FROM t WHERE b IS NULL`;
    const { stdout, stderr } = dbfdesk(scratch(), ['sql', '--write', '--format', 'json', '-'], script);
    expect(JSON.parse(stdout)).toEqual([{ A: 3 }]);
    expect(stderr).toBe('t.dbf was created.\n3 records added to t.dbf.\n');
  });
});

const SQLITE = `import json, sqlite3, sys
db = sqlite3.connect(':memory:')
print(json.dumps([[max(db.execute(one).rowcount, 0), db.execute('SELECT * FROM t').fetchall()] for one in json.load(sys.stdin)]))`;

testWith("Python's sqlite3", 'python3 -c "import sqlite3"')(
  'random changes leave the rows that SQLite has',
  async () => {
    let seed = Number(process.env.SEED ?? 1);
    const below = (count: number) => (seed = (seed * 48271) % 2147483647) % count;
    const pick = (...choices: string[]) => choices[below(choices.length)];
    const number = () => pick('NULL', `${below(9) - 3}`, `${below(5)}`);
    const word = () => pick('NULL', "''", "'a'", "'ab'", "'b'");
    const value = () =>
      pick(
        'a',
        'b',
        number(),
        'a + 1',
        'COALESCE(b, 0) - 1',
        '(SELECT MAX(x) FROM u)',
        '(SELECT COUNT(*) FROM u WHERE x = t.a)',
      );
    const condition = () =>
      pick(
        `a = ${number()}`,
        `b > ${value()}`,
        `c = ${word()}`,
        'd IS NULL AND a < 2',
        'a IN (SELECT x FROM u)',
        'a = (SELECT MIN(b) FROM t)',
      );
    const row = () => `(${number()}, ${number()}, ${word()}, ${word()})`;
    const statements = Array.from({ length: Number(process.env.RUNS ?? 120) }, () =>
      pick(
        `INSERT INTO t VALUES ${row()}, ${row()}`,
        `INSERT INTO t (d, a) VALUES (${word()}, ${number()})`,
        `INSERT INTO t SELECT b, a, d, c FROM t WHERE a = ${number()}`,
        `UPDATE t SET a = ${value()}, b = ${value()} WHERE ${condition()}`,
        `UPDATE t SET c = d, d = ${word()} WHERE ${condition()}`,
        `DELETE FROM t WHERE ${condition()}`,
      ),
    );
    const start = [
      'CREATE TABLE t (a INTEGER, b REAL, c VARCHAR(4), d TEXT)',
      'CREATE TABLE u (x INTEGER)',
      'INSERT INTO u VALUES (1), (1), (4)',
    ];
    const input = JSON.stringify([...start, ...statements]);
    const expected = JSON.parse(
      spawnSync('python3', ['-c', SQLITE], { input, encoding: 'utf8', maxBuffer: 1 << 28 }).stdout,
    ).slice(start.length);
    const { folder, run, rows } = await database(
      `${start.join(';')}; CREATE INDEX one ON t (c); CREATE INDEX two ON t (a DESC, b, d DESC)`,
    );
    for (const [index, statement] of statements.entries())
      expect([statement, (await run(statement)).count, await rows('SELECT * FROM t')]).toEqual([
        statement,
        ...expected[index],
      ]);
    succeeds(folder, 'check', 't');
  },
  120_000,
);
