// The questions that users ask most, and that other tools can answer too. They have the shape of those in jobs.mjs.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ask, dbfdesk, node, PLAIN_SCAN, removing, sh } from './jobs.mjs';
import { pathOf } from './tables.mjs';

const dbffile = (job) => node(pathOf('dbffile-loop.mjs'), job);
const gdal = (sql) => ['ogrinfo', '-ro', '-q', '-sql', sql, 'orders.dbf'];
const gdalSqlite = (sql) => ['ogrinfo', '-ro', '-q', '-dialect', 'sqlite', '-sql', sql, '.'];
const duckdb = (sql, database = 'shop.duckdb') => node(pathOf('duckdb.mjs'), database, sql);
const fromCsv = (name) => `read_csv('${name}.csv', types = {CUSTNO: 'VARCHAR'})`;

const ORDER_NUMBERS = ['--fields', 'ORDERNO', '--limit'];
const RELATED = ['--relate', 'CUSTNO INTO customer'];
const SUM_IN_SQLITE = "printf('%.2f', SUM(ROUND(100 * AMOUNT)) / 100) AS n";

function exportTables(cwd) {
  for (const name of ['orders', 'customer'])
    if (!existsSync(join(cwd, `${name}.csv`))) ask(cwd, 'export', name, `${name}.csv`);
}

/** Gives a checksum of all the orders' numbers, in the order that these flags give. */
function checksumOfOrder(cwd, ...flags) {
  const words = dbfdesk('list', 'orders', '--fields', 'ORDERNO', '--format', 'csv', ...flags);
  return sh(cwd, `${words.map((word) => `'${word}'`).join(' ')} | cksum`);
}

/** Gives the command that copies the tables to DuckDB's own column store, which it then reads. That is not timed. */
export function loadingDuckDb(cwd) {
  exportTables(cwd);
  return duckdb(`CREATE TABLE customer AS FROM ${fromCsv('customer')};
    CREATE TABLE orders AS SELECT * REPLACE (AMOUNT::DECIMAL(10, 2) AS AMOUNT) FROM ${fromCsv('orders')}; CHECKPOINT`);
}

/** Where no other tool checks an answer, `expected` asks dbfdesk the same thing in another way. */
export function queryJobsFor(rows) {
  const inSql = (sql) => (cwd) => ask(cwd, 'sql', sql, '--format', 'csv');
  const jobs = [
    {
      name: 'Count under a condition',
      own: dbfdesk('count', 'orders', '--for', 'AMOUNT >= 10000 .AND. .NOT. PAID'),
      expected: (cwd) => sh(cwd, PLAIN_SCAN.map((word) => `'${word}'`).join(' ')),
      dbffile: dbffile('count'),
      GDAL: gdal("SELECT COUNT(*) FROM orders WHERE AMOUNT >= 10000 AND PAID <> 'T'"),
      DuckDB: duckdb('SELECT COUNT(*) FROM orders WHERE AMOUNT >= 10000 AND NOT PAID'),
    },
    {
      name: 'The same count in SQL',
      own: dbfdesk(
        'sql',
        'SELECT COUNT(*) FROM orders WHERE amount >= 10000 AND NOT paid',
        '--format',
        'csv',
      ),
      expected: (cwd) => ask(cwd, 'count', 'orders', '--for', 'AMOUNT >= 10000 .AND. .NOT. PAID'),
    },
    {
      name: 'Text search',
      own: dbfdesk('count', 'orders', '--for', '"rush" $ LOWER(NOTE)'),
      dbffile: dbffile('text'),
      GDAL: gdal("SELECT COUNT(*) FROM orders WHERE NOTE ILIKE '%rush%'"),
      DuckDB: duckdb("SELECT COUNT(*) FROM orders WHERE NOTE ILIKE '%rush%'"),
    },
    {
      name: 'A text function, on text that repeats',
      own: dbfdesk('count', 'orders', '--for', 'STRTRAN(NOTE, " ", "") = "rushorder"'),
      GDAL: gdalSqlite("SELECT COUNT(*) AS n FROM orders WHERE REPLACE(NOTE, ' ', '') = 'rushorder'"),
      DuckDB: duckdb("SELECT COUNT(*) FROM orders WHERE REPLACE(NOTE, ' ', '') = 'rushorder'"),
    },
    {
      name: 'A text function, on text that seldom repeats',
      own: dbfdesk('count', 'orders', '--for', 'STRTRAN(ITEM + CUSTNO, " ", "") = "Hosereel001"'),
      DuckDB: duckdb(
        "SELECT COUNT(*) FROM orders WHERE REPLACE(ITEM || CUSTNO, ' ', '') LIKE 'Hosereel001%'",
      ),
    },
    {
      name: 'Count across a relation',
      own: dbfdesk('count', 'orders', ...RELATED, '--for', 'AMOUNT >= 10000 .AND. customer->STATE = "OH"'),
      dbffile: dbffile('relation'),
      // Without the plus, it reads the orders once for each customer.
      GDAL: gdalSqlite(
        "SELECT COUNT(*) AS n FROM orders WHERE AMOUNT >= 10000 AND +CUSTNO IN (SELECT CUSTNO FROM customer WHERE STATE = 'OH')",
      ),
      DuckDB: duckdb(
        "SELECT COUNT(*) FROM orders JOIN customer USING (CUSTNO) WHERE AMOUNT >= 10000 AND STATE = 'OH'",
      ),
    },
    {
      name: 'Sum by a few groups',
      own: dbfdesk('calc', 'orders', 'SUM(AMOUNT)', '--by', 'ITEM'),
      dbffile: dbffile('group'),
      GDAL: gdalSqlite(`SELECT ${SUM_IN_SQLITE} FROM orders GROUP BY ITEM ORDER BY ITEM`),
      DuckDB: duckdb('SELECT SUM(AMOUNT) FROM orders GROUP BY ITEM ORDER BY ITEM'),
    },
    {
      name: 'Sum by customer',
      own: dbfdesk('calc', 'orders', 'SUM(AMOUNT)', '--by', 'CUSTNO'),
      GDAL: gdalSqlite(`SELECT CUSTNO, ${SUM_IN_SQLITE} FROM orders GROUP BY CUSTNO ORDER BY CUSTNO`),
      DuckDB: duckdb('SELECT CUSTNO, SUM(AMOUNT) FROM orders GROUP BY CUSTNO ORDER BY CUSTNO'),
    },
    {
      name: 'The ten largest',
      own: dbfdesk('list', 'orders', '--order', 'AMOUNT', '--descending', ...ORDER_NUMBERS, '10'),
      GDAL: gdalSqlite('SELECT ORDERNO FROM orders ORDER BY AMOUNT DESC, ORDERNO LIMIT 10'),
      DuckDB: duckdb('SELECT ORDERNO FROM orders ORDER BY AMOUNT DESC, ORDERNO LIMIT 10'),
    },
    {
      name: 'SQL join with groups',
      own: dbfdesk(
        'sql',
        'SELECT state, SUM(amount) FROM orders JOIN customer USING (custno) GROUP BY state ORDER BY state',
      ),
      expected: (cwd) => ask(cwd, 'calc', 'orders', 'SUM(AMOUNT)', ...RELATED, '--by', 'customer->STATE'),
      DuckDB: duckdb(
        'SELECT SUM(AMOUNT) FROM orders JOIN customer USING (CUSTNO) GROUP BY STATE ORDER BY STATE',
      ),
    },
    {
      name: 'Parents with no such child',
      own: dbfdesk(
        'count',
        'customer',
        '--relate',
        'CUSTNO INTO orders',
        '--for',
        'CHILDCOUNT("orders", orders->QTY > 85) = 0',
      ),
      expected: inSql(
        'SELECT COUNT(*) FROM customer WHERE custno NOT IN (SELECT custno FROM orders WHERE qty > 85)',
      ),
      DuckDB: duckdb(
        'SELECT COUNT(*) FROM customer WHERE CUSTNO NOT IN (SELECT CUSTNO FROM orders WHERE QTY > 85)',
      ),
    },
    {
      name: 'Count of different values',
      own: dbfdesk('sql', 'SELECT COUNT(DISTINCT orderno) FROM orders', '--format', 'csv'),
      expected: () => String(rows),
      DuckDB: duckdb('SELECT COUNT(DISTINCT ORDERNO) FROM orders'),
    },
    // Only the first rows of an order are quick to find, so these two ask for a row in the middle.
    {
      name: 'Order by a text field',
      own: dbfdesk('sql', `SELECT orderno FROM orders ORDER BY custno LIMIT 1 OFFSET ${rows >> 1}`),
      dbffile: dbffile('order'),
      DuckDB: duckdb(`SELECT ORDERNO FROM orders ORDER BY CUSTNO, ORDERNO LIMIT 1 OFFSET ${rows >> 1}`),
    },
    {
      name: 'Order by a key that never repeats',
      own: dbfdesk(
        'sql',
        `SELECT orderno FROM orders ORDER BY custno + STR(orderno, 8) LIMIT 1 OFFSET ${rows >> 1}`,
      ),
      expected: inSql(`SELECT orderno FROM orders ORDER BY custno LIMIT 1 OFFSET ${rows >> 1}`),
    },
    {
      name: 'Export to CSV',
      own: dbfdesk('export', 'orders', 'out.csv', '--overwrite'),
      GDAL: ['sh', '-c', 'exec ogr2ogr -f CSV /vsistdout/ orders.dbf > out.csv'],
      pgdbf: ['sh', '-c', 'exec pgdbf orders.dbf > out.csv'],
      DuckDB: duckdb("COPY orders TO 'out.csv'"),
      // Each tool writes the order's number first, and numbers run from 1.
      answer: (cwd) =>
        sh(
          cwd,
          `awk -F '[,\\t]' '/^.?[0-9]/ { n++; gsub(/[^0-9]/, "", $1); s += $1 } END { printf "%d %.0f", n, s }' out.csv`,
        ),
      expected: () => `${rows} ${(rows * (rows + 1)) / 2}`,
    },
    {
      name: 'Import that CSV',
      prepare: (cwd) => (exportTables(cwd), removing('made.dbf', 'made.duckdb')(cwd)),
      own: dbfdesk('import', 'orders.csv', 'made'),
      GDAL: ['ogr2ogr', '-f', 'ESRI Shapefile', '-oo', 'AUTODETECT_TYPE=YES', 'made.dbf', 'orders.csv'],
      DuckDB: duckdb(
        `CREATE TABLE made AS FROM ${fromCsv('orders')}; CHECKPOINT; SELECT SUM(QTY) FROM made`,
        'made.duckdb',
      ),
      answer: (cwd, stdout) =>
        existsSync(join(cwd, 'made.dbf')) ? ask(cwd, 'calc', 'made', 'SUM(QTY)') : stdout,
      expected: (cwd) => ask(cwd, 'calc', 'orders', 'SUM(QTY)'),
    },
    {
      name: 'Build an index',
      prepare: removing('by.ntx'),
      own: dbfdesk('index', 'orders', '--on', 'CUSTNO + DTOS(ORDERED)', '--to', 'by.ntx'),
      answer: (cwd) => checksumOfOrder(cwd, '--index', 'by.ntx'),
      expected: (cwd) => checksumOfOrder(cwd, '--order', 'CUSTNO, ORDERED'),
    },
  ];
  return jobs.map((job) => ({ ...job, mostMemory: 300 }));
}
