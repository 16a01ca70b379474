// The benchmark's tables: the demo's, repeated.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
export const COMMAND = pathOf('../dist/dbfdesk.cjs');

/** Repeats a demo table's records up to `count`, with `keyOf(index)` written over the start of each. */
function enlarge(folder, name, count, keyOf) {
  const demo = readFileSync(join(folder, 'small', name));
  const [held, start, length] = [demo.readUInt32LE(4), demo.readUInt16LE(8), demo.readUInt16LE(10)];
  const path = join(folder, name);
  demo.writeUInt32LE(count, 4);
  writeFileSync(path, demo.subarray(0, start));
  for (let done = 0; done < count; done += held) {
    const records = demo.subarray(start, start + Math.min(held, count - done) * length);
    for (let at = 0; at < records.length; at += length)
      records.write(keyOf(done + at / length), at + 1, 'latin1');
    appendFileSync(path, records);
  }
  appendFileSync(path, Buffer.of(0x1a));
}

/** The demo itself lies in small/. */
export function makeTables(folder, rows) {
  const customers = Math.ceil(rows / 20);
  const custno = (index) => String(index).padStart(7, '0');
  mkdirSync(join(folder, 'small'));
  execFileSync(process.execPath, [COMMAND, 'demo', 'small'], {
    cwd: folder,
    env: { XDG_CONFIG_HOME: folder },
    stdio: 'ignore',
  });
  enlarge(folder, 'customer.dbf', customers, custno);
  enlarge(
    folder,
    'orders.dbf',
    rows,
    (index) => String(index + 1).padStart(8) + custno((Math.imul(index + 1, 0x9e3779b1) >>> 0) % customers),
  );
}
