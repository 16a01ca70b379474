// Runs everyday jobs once in the current folder, so that the code which they need is in the command's cache.
// The launcher picks the cache by the first argument: there is a list of jobs for each, and `demo` comes first.
import { main, writeCache } from '../dist/dbfdesk.cjs';

const JOBS = {
  demo: [['demo', '.']],
  run: [['run', 'bigohio.keys', 'orders', '--var', 'least=10000']],
  do: [['do', 'unpaid', '10000']],
  count: [
    ['count', 'orders', '--for', '"rush" $ LOWER(NOTE) .AND. .NOT. PAID .OR. AMOUNT >= 1'],
    ['count', 'orders', '--relate', 'CUSTNO INTO customer', '--for', 'customer->STATE = "OH"'],
    ['calc', 'orders', 'SUM(AMOUNT)', '--by', 'ITEM'],
    ['list', 'orders', '--limit', '1'],
  ],
  sql: [
    [
      'sql',
      'SELECT state, SUM(amount) FROM orders o JOIN customer c ON c.custno = o.custno WHERE qty > 0 GROUP BY state ORDER BY 2',
    ],
    ['sql', 'SELECT orderno FROM orders WHERE amount >= 1 AND NOT paid LIMIT 1'],
  ],
  replace: [
    ['export', 'orders', 'orders.csv'],
    ['replace', 'orders', '--set', 'QTY=QTY+1', '--for', 'ORDERNO = 1003'],
  ],
};

for (const args of JOBS[process.argv[2]]) await main(args);
writeCache();
