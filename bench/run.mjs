// Times whole commands on a large table, each as a multiple of a scan written by hand for that one layout.
// Usage: npm run bench [-- ROWS]
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { appendFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROWS = Number(process.argv[2] ?? 2_000_000);
const ROUNDS = 7;
const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const [COMMAND, PLAIN_SCAN, PEAK] = ['../dist/dbfdesk.cjs', 'plain-scan.mjs', 'peak-memory.cjs'].map(pathOf);
const cwd = mkdtempSync(join(tmpdir(), 'dbfdesk-bench-'));
const options = { cwd, env: { XDG_CONFIG_HOME: cwd }, encoding: 'utf8' };

/** Repeats a demo table's records up to `count`, with `keyOf(index)` written over the bytes at `keyAt`. */
function enlarge(name, count, keyAt, keyOf) {
  const demo = readFileSync(join(cwd, name));
  const [held, start, length] = [demo.readUInt32LE(4), demo.readUInt16LE(8), demo.readUInt16LE(10)];
  const path = join(cwd, 'large', name);
  demo.writeUInt32LE(count, 4);
  writeFileSync(path, demo.subarray(0, start));
  for (let done = 0; done < count; done += held) {
    const records = demo.subarray(start, start + Math.min(held, count - done) * length);
    for (let at = 0; at < records.length; at += length)
      records.write(keyOf(done + at / length), at + keyAt, 'latin1');
    appendFileSync(path, records);
  }
}

function makeTables() {
  const customers = Math.ceil(ROWS / 20);
  const custno = (index) => String(index).padStart(7, '0');
  execFileSync(process.execPath, [COMMAND, 'demo', '.'], { ...options, stdio: 'ignore' });
  mkdirSync(join(cwd, 'large'));
  enlarge('customer.dbf', customers, 1, custno);
  enlarge('orders.dbf', ROWS, 9, (index) => custno((Math.imul(index, 0x9e3779b1) >>> 0) % customers));
  writeFileSync(join(cwd, 'first.keys'), 'expect ORDERNO\n');
  writeFileSync(
    join(cwd, 'sum.prg'),
    'USE large/orders\ntotal = 0\nDO WHILE .NOT. EOF()\n  total = total + AMOUNT\n  SKIP\nENDDO\n? total\n',
  );
  writeFileSync(join(cwd, 'last.keys'), 'keys {Ctrl+End}\n');
}

function milliseconds(args) {
  const began = performance.now();
  execFileSync(process.execPath, args, options);
  return performance.now() - began;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const orders = 'large/orders.dbf';
const JOBS = {
  'Count, with the same condition': ['count', orders, '--for', 'AMOUNT >= 10000 .AND. .NOT. PAID'],
  'Count, with a text search': ['count', orders, '--for', '"rush" $ LOWER(NOTE)'],
  'Count, across a relation': [
    'count',
    orders,
    '--relate',
    'CUSTNO INTO customer',
    '--for',
    'AMOUNT >= 10000 .AND. customer->STATE = "OH"',
  ],
  'Sum by group': ['calc', orders, 'SUM(AMOUNT)', '--by', 'ITEM'],
  'Order by a text field': ['list', orders, '--order', 'CUSTNO', '--limit', '1'],
  'Export to CSV': ['export', orders, 'out.csv', '--overwrite'],
  'Report on a tenth of the rows': [
    'report',
    orders,
    '--for',
    `RECNO() <= ${ROWS / 10}`,
    '--by',
    'ITEM',
    '--out',
    'out.txt',
  ],
  'Sum in a DO WHILE loop': ['do', 'sum'],
  'First screen': ['run', 'first.keys', orders],
  'First screen of 2,000 rows': ['run', 'first.keys', 'orders'],
  'Open, and go to the last row': ['run', 'last.keys', orders],
  'Replace a field in every row': ['replace', orders, '--set', 'AMOUNT=-AMOUNT', '--all'],
  'Build an index on 15 bytes': ['index', orders, '--on', 'CUSTNO + DTOS(ORDERED)', '--to', 'by.ntx'],
  'Change one cell': ['replace', orders, '--set', 'AMOUNT=-AMOUNT', '--for', `RECNO() = ${ROWS >> 1}`],
};

try {
  makeTables();
  const outputOf = (args) => execFileSync(process.execPath, args, options);
  assert.equal(outputOf([COMMAND, ...Object.values(JOBS)[0]]), outputOf([PLAIN_SCAN, orders]));
  console.log(
    `${ROWS.toLocaleString('en')} rows, Node ${process.version}, ${cpus().length} x ${cpus()[0].model}\n`,
  );
  console.log('| Job | Times the plain scan | Milliseconds | Peak MB |\n| --- | --- | --- | --- |');
  for (const [name, args] of Object.entries(JOBS)) {
    const rounds = Array.from({ length: ROUNDS }, () => [
      milliseconds([COMMAND, ...args]),
      milliseconds([PLAIN_SCAN, orders]),
    ]);
    const peak = spawnSync(process.execPath, ['--require', PEAK, COMMAND, ...args], options).stderr.trim();
    const [ratio, time] = [
      median(rounds.map(([own, plain]) => own / plain)),
      median(rounds.map(([own]) => own)),
    ];
    console.log(`| ${name} | ${ratio.toFixed(1)} | ${time.toFixed(0)} | ${peak} |`);
  }
} finally {
  rmSync(cwd, { recursive: true });
}
