import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dbfdesk, fails, succeeds } from '../support/command.ts';
import { queriesOver } from '../support/queries.ts';
import { scratch } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const BY_NAME =
  'SELECT name, MAX(shipped) AS last, SUM(amount) AS total, BOOL_OR(paid) AS paid FROM orders JOIN customer USING (custno) GROUP BY name ORDER BY name';

test('sixty tables in one FROM do not become their product', () => {
  const rows = Array.from({ length: 10 }, (_, index) => [index, (index + 1) % 10]);
  const names = Array.from({ length: 60 }, (_, index) => `t${(index * 37) % 60}`);
  const rowsOf = queriesOver(
    scratch(Object.fromEntries(names.map((name) => [`${name}.dbf`, tableBytes('A N2,B N2', rows)]))),
  );
  const links = names
    .filter((name) => name !== 't0')
    .map((name) => `${name}.a = t${Number(name.slice(1)) - 1}.b`);
  expect(
    rowsOf(`SELECT t0.a, t59.a FROM ${names.join()} WHERE ${links.join(' AND ')} AND t30.a = 4`),
  ).toEqual([['4', '3']]);
});

test('a frame that reaches to the last row is worked out in one pass', () => {
  const rows = Array.from({ length: 50_000 }, (_, index) => [index]);
  const rowsOf = queriesOver(scratch({ 't.dbf': tableBytes('N N6', rows) }));
  const left = 'COUNT(*) OVER (ORDER BY n ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING)';
  expect(rowsOf(`SELECT MAX(later), MIN(later) FROM (SELECT ${left} AS later FROM t) x`)).toEqual([
    ['49999', '0'],
  ]);
});

test('a result is written in each format with the types and widths that its values need', () => {
  const folder = shop();
  const written = (name: string) => (
    succeeds(folder, 'sql', BY_NAME, '--out', name),
    readFileSync(join(folder, name), 'utf8')
  );
  const lines = [
    'Acme Tools,1990-06-16,12600.45,true',
    'Bluefin Marine,2002-01-01,9979.90,false',
    'Cobalt Labs,,15000.00,false',
  ];
  expect(written('a.csv').split(/\r?\n/).slice(1, -1)).toEqual(lines);
  expect(written('a.sdf').split('\r\n')[1]).toBe('Bluefin Marine20020101 9979.90F');
  expect(written('a.sql')).toContain('"name" text,\n  "last" date,\n  "total" numeric,\n  "paid" boolean');
  for (const name of ['b.dbf', 'c.xlsx', 'd.json']) {
    written(name);
    expect(
      succeeds(folder, 'sql', `SELECT * FROM ${name[0]}`, '--format', 'csv').split(/\r?\n/).slice(1, -1),
    ).toEqual(lines);
  }
});

test('a parameter stays a value', () => {
  const count = (item: string) =>
    succeeds(
      shop(),
      'sql',
      'SELECT COUNT(*) AS n FROM orders WHERE item = :item',
      '--var',
      `item=${item}`,
      '--format',
      'jsonl',
    );
  expect([count('Mask'), count("' OR 1 = 1 --")]).toEqual(['{"n":2}\n', '{"n":0}\n']);
});

test('a parameter with an accent finds text that is stored with the accent apart', () => {
  const folder = scratch({
    't.dbf': tableBytes('S C8', [[Buffer.from('Jose\u0301')]], { mark: 0 }),
    't.cpg': 'UTF-8',
  });
  expect(
    succeeds(
      folder,
      'sql',
      'SELECT COUNT(*) AS n FROM t WHERE s = :s',
      '--var',
      's=José',
      '--format',
      'jsonl',
    ),
  ).toBe('{"n":1}\n');
});

test.each([
  ['SELECT * FORM orders', 'Did you mean FROM?'],
  ['SELECT name\nFROM custmer', 'custmer. Did you mean customer?\n  FROM custmer\n       ^ line 2, column 6'],
  [
    'SELECT 1 FROM orders o WHERE EXISTS (SELECT 1 FROM rep WHERE repno = o.qyt)',
    'There is no column qyt in o. Did you mean QTY?',
  ],
  ['SELECT custno FROM customer, orders', 'Write customer.CUSTNO or orders.CUSTNO.'],
  ['SELECT name, COUNT(*) FROM customer', 'name must be in GROUP BY'],
  ['SELECT (SELECT SUM(o.qty) FROM rep) FROM orders o', 'SUM reads only columns of the enclosing query'],
  ['SELECT * FROM rep INTO TABLE x', 'use CREATE TABLE name AS SELECT'],
  ['SELECT * FROM rep WHERE (repno, region) IN (SELECT 1, 2)', 'To compare several columns'],
  ['SELECT STRING_AGG(region, region ORDER BY repno) FROM rep', 'order its rows in a subquery'],
  ['SELECT (SELECT name FROM customer)', 'gives several rows'],
  ['SELECT DISTINCT ON (state) name FROM customer', 'DISTINCT ON is not supported.'],
  ['SELECT state FROM customer GROUP BY ROLLUP (state)', 'ROLLUP, CUBE and GROUPING SETS are not supported.'],
])('%s is refused with the reason', (text, reason) =>
  expect(() => queriesOver(shop())(text)).toThrow(reason),
);

test('nesting, length and the number of tables have limits', () => {
  const rowsOf = queriesOver(shop());
  expect(() => rowsOf(`${'SELECT * FROM ('.repeat(5000)}SELECT 1${') x'.repeat(5000)}`)).toThrow(
    'limit of 64 levels',
  );
  expect(() => rowsOf(`SELECT ${'('.repeat(50_000)}1${')'.repeat(50_000)}`)).toThrow('limit');
  expect(() => rowsOf(`SELECT 1${' + 1'.repeat(1_000_000)}`)).toThrow('limit');
  const doubling = Array.from(
    { length: 40 },
    (_, at) => `w${at + 1} AS (SELECT a.n FROM w${at} a, w${at} b)`,
  );
  expect(() => rowsOf(`WITH w0 AS (SELECT 1 AS n), ${doubling.join()} SELECT * FROM w40`)).toThrow(
    'limit of 1,000',
  );
});

test('a query writes no file in the folder, and --restricted refuses --out', () => {
  const folder = shop();
  succeeds(folder, 'sql', BY_NAME);
  expect(fails(folder, 'sql', BY_NAME, '--restricted', '--out', 'a.csv')).toContain('restricted');
  expect(readdirSync(folder).sort()).toEqual(['customer.dbf', 'orders.dbf', 'rep.dbf']);
});

test('a table called sql still opens on the full screen, and a statement still runs', () => {
  const folder = shop({ 'SQL.DBF': tableBytes('N N2', [[7]]) });
  for (const args of [[], ['orders'], ['--relate', 'N INTO rep ON REPNO']])
    expect(dbfdesk(folder, ['sql', ...args]).stderr).toContain('needs a terminal');
  expect(succeeds(folder, 'sql', 'select n from sql', '--format', 'jsonl')).toBe('{"N":7}\n');
});

test('wide numbers keep every digit through sums, products and choices, and when they are stored', () => {
  const folder = scratch({
    't.dbf': tableBytes('BIG N18,D N20.2', [
      ['  9007199254740993', ' 1234567890123456.78'],
      ['', ''],
    ]),
  });
  const columns =
    'big + 2, d * 3 - 0.01, COALESCE(d, 0), CASE WHEN big > 0 THEN d ELSE 1 END, NULLIF(big, 1), 9007199254740993 + 1';
  expect(queriesOver(folder)(`SELECT ${columns} FROM t`)).toEqual([
    [
      '9007199254740995',
      '3703703670370370.33',
      '1234567890123456.78',
      '1234567890123456.78',
      '9007199254740993',
      '9007199254740994',
    ],
    [null, null, '0.00', '1.00', null, '9007199254740994'],
  ]);
  expect(
    queriesOver(folder)('SELECT COUNT(*) FROM t WHERE big + 1 > big AND big - 9007199254740992 = 1'),
  ).toEqual([['1']]);
  succeeds(folder, 'sql', '--write', 'UPDATE t SET big = big + 2, d = d + 0.01 WHERE big > 0');
  expect(queriesOver(folder)('SELECT * FROM t')[0]).toEqual(['9007199254740995', '1234567890123456.79']);
});

test('an equality that every alternative has is the key of the join', () => {
  const text =
    'SELECT COUNT(*) FROM orders o, customer c WHERE (o.custno = c.custno AND qty > 5) OR (o.custno = c.custno AND repno = 2)';
  expect(succeeds(shop(), 'sql', '--explain', text)).toContain('by a hash table on O.CUSTNO = C.CUSTNO');
  expect(queriesOver(shop())(text)).toEqual([['4']]);
});

test('a union of dates and date-times has date-times', () =>
  expect(
    queriesOver(shop())("SELECT DATE '2001-02-03' UNION SELECT TIMESTAMP '2001-02-03 04:05:06' ORDER BY 1"),
  ).toEqual([['2001-02-03T00:00:00'], ['2001-02-03T04:05:06']]));

test('under a collation, comparisons, MAX and windows agree with ORDER BY', () => {
  const folder = scratch({ 't.dbf': tableBytes('S C8', [['Zug'], ['Århus'], ['bern'], ['Bern'], ['bern']]) });
  const column = (text: string) =>
    succeeds(folder, 'sql', text, '--setting', 'collate=general', '--format', 'csv')
      .trim()
      .split(/\s+/)
      .slice(1)
      .join(' ');
  expect(column('SELECT s FROM t ORDER BY s')).toBe('Århus Bern bern bern Zug');
  expect(column("SELECT MAX(s) FROM t UNION ALL SELECT s FROM t WHERE s < 'B' OR s = 'Bern'")).toBe(
    'Zug Århus Bern',
  );
  expect(
    column('SELECT COUNT(*) OVER (PARTITION BY s) n, RANK() OVER (ORDER BY s) r FROM t ORDER BY s'),
  ).toBe('1,1 1,2 2,3 2,3 1,5');
});

test('a function that rounds wide money says so', () => {
  const folder = scratch({ 't.dbf': tableBytes('M N20.4', [['922337203685477.5807']]) });
  for (const value of ['ROUND(m, 2)', '(m + 1) / 2'])
    expect(dbfdesk(folder, ['sql', `SELECT ${value} FROM t`]).stderr).toContain('more than 15 digits');
  expect(dbfdesk(folder, ['sql', 'SELECT m + 1 - 2 FROM t WHERE m + 1 > 0']).stderr).toBe('');
});

test.each([
  '(a INTEGER, b VARCHAR(5), c DATE, d DECIMAL(7, 2), e TEXT)',
  'AS SELECT name, repno / 3 AS third FROM customer',
])('CREATE TABLE %s obeys --dialect and --code-page', (rest) => {
  const folder = shop();
  succeeds(
    folder,
    'sql',
    '--write',
    '--dialect',
    'dbase3',
    '--code-page',
    'cp850',
    `CREATE TABLE made ${rest}`,
  );
  expect(succeeds(folder, 'info', 'made')).toMatch(/dBASE III[^]*cp850/);
});
