// Writes to a table as a program would that knows nothing of journals, with no code of the product.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packed } from './table-bytes.ts';

function overwritten(bytes: Buffer, position: number, part: Buffer) {
  const result = Buffer.concat([bytes], Math.max(bytes.length, position + part.length));
  part.copy(result, position);
  return result;
}

/** Appends a record to t.dbf, whose fields are ID N4, NAME C250 and NOTE M10, after the last that its header counts. */
export function appendAsAnother(folder: string) {
  const [tablePath, memoPath] = [join(folder, 't.dbf'), join(folder, 't.fpt')];
  const [table, memos] = [readFileSync(tablePath), readFileSync(memoPath)];
  const block = memos.readUInt32BE();
  memos.writeUInt32BE(block + 1);
  const memo = Buffer.concat([packed('UInt32BE', 1, 10), Buffer.from('their memo')], 64);
  writeFileSync(memoPath, overwritten(memos, block * 64, memo));
  const count = table.readUInt32LE(4);
  table.writeUInt32LE(count + 1, 4);
  const record = Buffer.from(`  777${'theirs'.padEnd(250)}${String(block).padStart(10)}\x1a`);
  writeFileSync(tablePath, overwritten(table, table.readUInt16LE(8) + count * 265, record));
}
