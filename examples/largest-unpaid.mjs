// Prints the demo's three largest unpaid orders. Usage: node largest-unpaid.mjs DEMO_FOLDER
import { join } from 'node:path';
import { openTable } from 'dbfdesk';

const orders = openTable(join(process.argv[2], 'orders'), { relate: ['CUSTNO INTO customer'] });
console.log(`${await orders.count({ query: 'UNPAID' })} unpaid orders. The largest are:`);

const fields = ['ORDERNO', 'AMOUNT', 'customer->NAME'];
let shown = 0;
for await (const row of orders.rows({ query: 'UNPAID', order: 'AMOUNT', descending: true, fields })) {
  console.log(row.ORDERNO, row.AMOUNT, row.NAME);
  if (++shown === 3) break;
}
orders.close();
