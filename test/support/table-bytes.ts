// Builds table and memo files byte by byte, from the formats' descriptions and with no code of the product.

/** Text is taken as bytes, one to a character. Numbers stand to the right. */
export type Raw = string | number | Uint8Array;

export interface TableOptions {
  version?: number;
  mark?: number;
  /** Makes it a dBASE 7 table. */
  driver?: string;
  container?: string;
  /** Record numbers. */
  deleted?: number[];
}

/** `NAME C10`, `AMOUNT N8.2`; a trailing ? makes the field nullable. */
function parseLayout(layout: string) {
  return layout
    .split(',')
    .filter(Boolean)
    .map((part) => {
      const [, name, type, length, decimals = '0', nullable] = /^ ?(.*) (.)(\d+)(?:\.(\d+))?(\?)?$/s.exec(
        part,
      )!;
      return { name, type, length: Number(length), decimals: Number(decimals), nullable };
    });
}

export const bytes = (raw: string | Uint8Array) =>
  typeof raw === 'string' ? Buffer.from(raw, 'latin1') : Buffer.from(raw);
export const hex = (digits: string) => Buffer.from(digits.replaceAll(' ', ''), 'hex');

export function packed(method: string, ...values: (number | bigint)[]) {
  return Buffer.concat(
    values.map((value) => {
      const buffer = Buffer.alloc(8);
      return buffer.subarray(0, buffer[`write${method}`](value));
    }),
  );
}

export function tableBytes(
  layout: string,
  rows: Raw[][],
  { driver, version = driver ? 0x04 : 0x03, mark = 0x03, container = '', deleted = [] }: TableOptions = {},
) {
  const fields = parseLayout(layout);
  const [first, size, typeAt, lengthAt] = driver === undefined ? [32, 32, 11, 16] : [68, 48, 32, 33];
  const end = first + size * fields.length;
  const header = Buffer.alloc(end + 1 + (version >> 4 === 3 ? 263 : 0));
  header.set([version, 91, 8, 1]);
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(
    fields.reduce((sum, field) => sum + field.length, 1),
    10,
  );
  header[29] = mark;
  if (driver) header.write(driver, 32);
  fields.forEach(({ name, type, length, decimals, nullable }, index) => {
    const at = first + size * index;
    header.write(name, at, 'latin1');
    header.write(type, at + typeAt);
    header.set([length & 0xff, length > 255 ? length >> 8 : decimals, nullable ? 2 : 0], at + lengthAt);
  });
  header[end] = 0x0d;
  if (container) header.write(container, end + 1);
  const records = rows.map((row, index) => [
    bytes(deleted.includes(index + 1) ? '*' : ' '),
    ...fields.map(({ length, decimals }, column) => {
      const raw = row[column] ?? '';
      const cell = Buffer.alloc(length, ' ');
      bytes(typeof raw === 'number' ? raw.toFixed(decimals).padStart(length) : raw).copy(cell);
      return cell;
    }),
  ]);
  return Buffer.concat([header, ...records.flat(), hex('1a')]);
}

/** A memo file, and the block at which each memo starts. */
export function memoBytes(format: 'III' | 'IV' | 'fox', memos: (string | Uint8Array)[], blockSize = 512) {
  const filled = (part: Buffer) => Buffer.concat([part], Math.ceil(part.length / blockSize) * blockSize);
  const header = filled(Buffer.alloc(512));
  const parts = memos.map(bytes).map((memo) => {
    if (format === 'III') return filled(Buffer.concat([memo, hex('1a1a')]));
    return filled(
      Buffer.concat([
        format === 'IV' ? packed('UInt32LE', 0x8ffff, memo.length + 8) : packed('UInt32BE', 1, memo.length),
        memo,
      ]),
    );
  });
  let next = header.length / blockSize;
  const blocks = parts.map((part) => (next += part.length / blockSize) - part.length / blockSize);
  header.set(packed(format === 'fox' ? 'UInt32BE' : 'UInt32LE', next));
  if (format === 'fox') header.writeUInt16BE(blockSize, 6);
  if (format === 'IV') header.writeUInt16LE(blockSize, 20);
  return { file: Buffer.concat([header, ...parts]), blocks };
}
