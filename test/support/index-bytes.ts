// Builds and reads small NTX and CDX files byte by byte, from the formats' descriptions and with no code of the product.
import { readFileSync } from 'node:fs';

/** A key as its bytes, one to a character, and a record number. */
export type Entry = [key: string, recno: number];

export interface IndexOptions {
  /** By default, the length of the first key. */
  keyLength?: number;
  isUnique?: boolean;
  isDescending?: boolean;
  collation?: string;
  isByHarbour?: boolean;
  condition?: string;
}

/** An NTX of one page, with the entries in the order given. */
function ntxBytes(expression: string, entries: Entry[], keyLength: number, options: IndexOptions) {
  const bytes = Buffer.alloc(2048);
  const most = (Math.floor(1022 / (keyLength + 10)) - 1) & ~1;
  [6, 1, 1024, 0, 0, 0, keyLength + 8, keyLength, 0, most, most / 2].forEach((value, at) =>
    bytes.writeUInt16LE(value, 2 * at),
  );
  bytes.write(expression, 22);
  bytes[278] = Number(options.isUnique ?? false);
  bytes[280] = Number(options.isDescending ?? false);
  bytes.writeUInt16LE(entries.length, 1024);
  for (let at = 0; at <= most; at++) {
    const item = 2 * (most + 2) + at * (keyLength + 8);
    bytes.writeUInt16LE(item, 1026 + 2 * at);
    if (!entries[at]) continue;
    bytes.writeUInt32LE(entries[at][1], 1024 + item + 4);
    bytes.write(entries[at][0], 1024 + item + 8, 'latin1');
  }
  return bytes;
}

/** A root leaf whose keys are all written out in full. */
function cdxLeaf(entries: Entry[], keyLength: number) {
  const page = Buffer.alloc(512).fill(0xff, 4, 12);
  page.set([3, 0, entries.length]);
  page.writeUInt16LE(488 - entries.length * (4 + keyLength), 12);
  page.set([0xff, 0xff, 0, 0, 0xff, 0xff, 16, 8, 8, 4], 14);
  entries.forEach(([key, recno], at) => {
    page.writeUInt32LE(recno, 24 + 4 * at);
    page.write(key, 512 - (at + 1) * keyLength, 'latin1');
  });
  return page;
}

function cdxHeader(root: number, keyLength: number, flags: number) {
  const header = Buffer.alloc(1024);
  header.writeUInt32LE(root);
  header.set([keyLength, 0, flags, 1], 12);
  return header;
}

/** A CDX with the one tag K. */
function cdxBytes(expression: string, entries: Entry[], keyLength: number, options: IndexOptions) {
  const { isUnique = false, isByHarbour, collation = '', condition = '' } = options;
  const header = cdxHeader(2560, keyLength, 0x60 | Number(isUnique) | (condition ? 8 : 0));
  if (isByHarbour) header.set([0, 4, 0, 2], 16);
  header.write(collation, 494, 'latin1');
  header.write(`${expression}\0${condition}`, 512);
  return Buffer.concat([
    cdxHeader(1024, 10, 0xe0),
    cdxLeaf([['K         ', 1536]], 10),
    header,
    cdxLeaf(entries, keyLength),
  ]);
}

export function indexBytes(name: string, expression: string, entries: Entry[], options: IndexOptions = {}) {
  return (name.endsWith('.ntx') ? ntxBytes : cdxBytes)(
    expression,
    entries,
    options.keyLength ?? entries[0][0].length,
    options,
  );
}

function cdxEntries(bytes: Buffer, header: number, filler: string): Entry[] {
  const [page, keyLength] = [bytes.subarray(bytes.readUInt32LE(header)), bytes.readUInt16LE(header + 12)];
  const [recnoBits, sharedBits, , size] = page.subarray(20, 24);
  let [end, key] = [512, ''];
  return Array.from({ length: page.readUInt16LE(2) }, (_, at) => {
    const info = page.readUIntLE(24 + at * size, size);
    const counts = Math.floor(info / 2 ** recnoBits);
    const [shared, padding] = [counts % 2 ** sharedBits, counts >> sharedBits];
    const own = page.toString('latin1', end - (keyLength - shared - padding), end);
    end -= own.length;
    key = key.slice(0, shared) + own + filler.repeat(padding);
    return [key, info % 2 ** recnoBits];
  });
}

/** The entries of an NTX, or of the first tag of a CDX, whose tree is one page. A CDX does not say what pads its keys. */
export function entriesIn(path: string, filler = ' '): Entry[] {
  const bytes = readFileSync(path);
  if (!path.endsWith('.ntx')) return cdxEntries(bytes, cdxEntries(bytes, 0, ' ')[0][1], filler);
  const page = bytes.subarray(bytes.readUInt32LE(4));
  return Array.from({ length: page.readUInt16LE(0) }, (_, at) => {
    const item = page.readUInt16LE(2 + 2 * at);
    return [
      page.toString('latin1', item + 8, item + 8 + bytes.readUInt16LE(14)),
      page.readUInt32LE(item + 4),
    ];
  });
}
