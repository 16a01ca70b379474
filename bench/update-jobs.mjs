// Times an update by key, with every row of the table in the file, and the search of a table for damage.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { COMMAND } from './tables.mjs';

const dbfdesk = (...args) => [process.execPath, COMMAND, ...args];

/** Copies the orders, and writes a file with a new quantity for each of them, in an order that is not the table's. */
function prepareUpdate(cwd) {
  copyFileSync(join(cwd, 'orders.dbf'), join(cwd, 'updated.dbf'));
  if (existsSync(join(cwd, 'update.csv'))) return;
  const columns = ['--fields', 'ORDERNO, QTY + 1 AS QTY', '--order', 'AMOUNT'];
  execFileSync(process.execPath, [COMMAND, 'export', 'orders', 'update.csv', ...columns], {
    cwd,
    stdio: 'pipe',
  });
}

export function updateJobsFor(rows) {
  return [
    {
      name: 'Update every row by key',
      own: dbfdesk('import', 'update.csv', 'updated', '--key', 'ORDERNO'),
      prepare: prepareUpdate,
      mostMemory: Math.max(250, rows / 8000),
      expected: () => `${rows} 0`,
    },
    { name: 'Search a sound table for damage', own: dbfdesk('repair', 'orders') },
  ];
}
