import { scratch } from './scratch.ts';
import { tableBytes } from './table-bytes.ts';

/** A folder with big.dbf, in which QTY is 1 in every record. */
export function largeTable(records: number) {
  const one = Buffer.from(tableBytes('QTY N3,NOTE C12', [[1, 'plain']]));
  const start = one.readUInt16LE(8);
  const record = one.subarray(start, start + one.readUInt16LE(10));
  one.writeUInt32LE(records, 4);
  return scratch({
    'big.dbf': Buffer.concat([
      one.subarray(0, start),
      Buffer.alloc(records * record.length, record),
      Buffer.of(0x1a),
    ]),
  });
}
