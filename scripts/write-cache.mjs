// Runs everyday jobs once in the current folder, so that the code which they need is in the command's cache.
// The launcher picks the cache by the first argument: `demo` for the screens, and then `count` for the rest.
import { main, writeCache } from '../dist/dbfdesk.cjs';

const JOBS = {
  demo: [
    ['demo', '.'],
    ['run', 'bigohio.keys', 'orders', '--var', 'least=10000'],
  ],
  count: [
    ['count', 'orders', '--for', '"rush" $ LOWER(NOTE) .AND. .NOT. PAID .OR. AMOUNT >= 1'],
    ['count', 'orders', '--relate', 'CUSTNO INTO customer', '--for', 'customer->STATE = "OH"'],
    ['export', 'orders', 'orders.csv'],
  ],
};

for (const args of JOBS[process.argv[2]]) await main(args);
writeCache();
