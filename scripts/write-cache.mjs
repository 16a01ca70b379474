// Runs everyday jobs once in the current folder, so that the code which they need is in the command's cache.
// The launcher picks the cache by the first argument: there is a list of jobs for each, and `demo` comes first.
import { readFileSync, writeFileSync } from 'node:fs';
import { main, writeCache } from '../dist/dbfdesk.cjs';

const LARGE = 20_000;
const JOBS = {
  demo: [['demo', '.']],
  run: [['run', 'bigohio.keys', 'orders', '--var', 'least=10000']],
  do: [['do', 'unpaid', '10000']],
  count: [
    ['count', 'large', '--for', '"rush" $ LOWER(NOTE) .AND. .NOT. PAID .OR. AMOUNT >= 1'],
    ['count', 'large', '--relate', 'CUSTNO INTO customer', '--for', 'customer->STATE = "OH"'],
    ['calc', 'large', 'SUM(AMOUNT)', '--by', 'ITEM'],
    ['calc', 'large', 'SUM(AMOUNT)', '--by', 'ORDERNO'],
    ['calc', 'large', 'SUM(AMOUNT)', '--by', 'CUSTNO'],
    ['list', 'large', '--order', 'AMOUNT', '--limit', '1'],
  ],
  sql: [
    [
      'sql',
      'SELECT state, SUM(amount) FROM large o JOIN customer c ON c.custno = o.custno WHERE qty > 0 GROUP BY state ORDER BY 2',
    ],
    ['sql', 'SELECT orderno FROM orders WHERE amount >= 1 AND NOT paid LIMIT 1'],
    ['sql', 'SELECT COUNT(*) FROM large WHERE amount >= 1 AND NOT paid'],
  ],
  replace: [
    ['export', 'large', 'large.csv'],
    ['replace', 'orders', '--set', 'QTY=QTY+1', '--for', 'ORDERNO = 1003'],
  ],
};

/** Large tables are read by other code than small ones, so the demo's orders are repeated. */
function enlargeOrders() {
  const bytes = readFileSync('orders.dbf');
  const [count, start, length] = [bytes.readUInt32LE(4), bytes.readUInt16LE(8), bytes.readUInt16LE(10)];
  const copies = Array(Math.ceil(LARGE / count)).fill(bytes.subarray(start, start + count * length));
  bytes.writeUInt32LE(count * copies.length, 4);
  writeFileSync('large.dbf', Buffer.concat([bytes.subarray(0, start), ...copies]));
}

if (process.argv[2] === 'count') enlargeOrders();
for (const args of JOBS[process.argv[2]]) await main(args);
writeCache();
