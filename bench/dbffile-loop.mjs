// The same questions, asked as a script with the dbffile package would ask them. Usage: node dbffile-loop.mjs JOB
import { DBFFile } from 'dbffile';

async function eachRecord(name, visit) {
  const table = await DBFFile.open(name, { encoding: 'cp1252' });
  for (let records; (records = await table.readRecords(10_000)).length > 0;) records.forEach(visit);
}

async function countOf(holds) {
  let count = 0;
  await eachRecord('orders.dbf', (order) => (count += Number(holds(order))));
  return count;
}

const JOBS = {
  count: () => countOf(({ AMOUNT, PAID }) => AMOUNT >= 10000 && !PAID),
  text: () => countOf(({ NOTE }) => NOTE.toLowerCase().includes('rush')),
  async relation() {
    const states = new Map();
    await eachRecord('customer.dbf', ({ CUSTNO, STATE }) => states.set(CUSTNO, STATE));
    return countOf(({ AMOUNT, CUSTNO }) => AMOUNT >= 10000 && states.get(CUSTNO) === 'OH');
  },
  async group() {
    const cents = new Map();
    await eachRecord('orders.dbf', ({ ITEM, AMOUNT }) =>
      cents.set(ITEM, (cents.get(ITEM) ?? 0) + Math.round(100 * AMOUNT)),
    );
    return [...cents.keys()]
      .sort()
      .map((item) => (cents.get(item) / 100).toFixed(2))
      .join('\n');
  },
  async order() {
    const rows = [];
    await eachRecord('orders.dbf', ({ CUSTNO, ORDERNO }) => rows.push({ CUSTNO, ORDERNO }));
    return rows.sort((a, b) => (a.CUSTNO < b.CUSTNO ? -1 : Number(a.CUSTNO > b.CUSTNO)))[rows.length >> 1]
      .ORDERNO;
  },
};

console.log(await JOBS[process.argv[2]]());
