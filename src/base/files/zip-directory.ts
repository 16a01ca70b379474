// This file reads the list of entries at the end of a zip file. No name, size or offset in that list is trusted.
// fflate does the inflating, but it can list a zip only if the whole file is in memory.
import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { composed } from '../accents.ts';
import { PlacedError } from '../user-error.ts';
import { grouped } from '../wording.ts';

/** Describes one entry of a zip file, as its directory states it. */
export interface ZipEntry {
  /** The parts of the entry's path, without any that would lead out of the zip. */
  readonly parts: readonly string[];
  readonly kind: 'file' | 'folder' | 'link';
  readonly isEncrypted: boolean;
  /** The number of the method of compression. */
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly modified: Date;
  /** The offset of the entry's own header in the zip file. */
  readonly headerAt: number;
  /** The offset of whatever comes next. An entry that runs past it shares bytes with another, as those of a bomb do. */
  endsBy: number;
}

/** Reads bytes of the zip file. It gives fewer at the end of the file. */
export type ReadBytes = (position: number, length: number) => Buffer;

const MOST_ENTRIES = 100_000;
const MOST_DIRECTORY_BYTES = 32 * 1024 * 1024;
const MOST_PARTS = 64;
const LONGEST_COMMENT = 0xffff;

const END = { signature: 'PK\x05\x06', size: 22, directorySizeAt: 12, directoryAt: 16, commentLengthAt: 20 };
const LOCATOR_64 = { signature: 0x07064b50, size: 20, endAt: 8 };
const END_64 = { signature: 0x06064b50, size: 56, directorySizeAt: 40, directoryAt: 48 };
const ENTRY = {
  signature: 0x02014b50,
  size: 46,
  flagsAt: 8,
  methodAt: 10,
  timeAt: 12,
  dateAt: 14,
  checksumAt: 16,
  packedSizeAt: 20,
  sizeAt: 24,
  nameLengthAt: 28,
  extraLengthAt: 30,
  commentLengthAt: 32,
  unixModeAt: 40,
  headerAt: 42,
};
const ENCRYPTED_FLAG = 0x01;
const UNIX_KIND = { mask: 0o170000, link: 0o120000 };
/** A number that does not fit in four bytes has this value there, and is given in the extra field `EXTRA_64`. */
const SEE_EXTRA = 0xffffffff;
const EXTRA_64 = 0x0001;

function damaged(path: string): PlacedError {
  return new PlacedError(
    `${path} cannot be read as a zip file: its list of files is damaged or cut off. Ask for a new copy, in one piece.`,
    'outOfReach',
  );
}

function tooMany(path: string): PlacedError {
  return new PlacedError(
    `${path} has too long a list of files; the limit is ${grouped(MOST_ENTRIES)}. Unpack it, and open the folder.`,
    'outOfReach',
  );
}

/** Finds where the directory starts, and how many bytes it has. */
function locateDirectory(read: ReadBytes, fileSize: number): { at: number; size: number } | undefined {
  const tailAt = Math.max(0, fileSize - END.size - LONGEST_COMMENT - LOCATOR_64.size);
  const tail = read(tailAt, fileSize - tailAt);
  const end = tail.length < END.size ? -1 : tail.lastIndexOf(END.signature, tail.length - END.size, 'latin1');
  if (end < 0) return undefined;
  const locator = end - LOCATOR_64.size;
  if (locator < 0 || tail.readUInt32LE(locator) !== LOCATOR_64.signature)
    return {
      at: tail.readUInt32LE(end + END.directoryAt),
      size: tail.readUInt32LE(end + END.directorySizeAt),
    };
  const longAt = Number(tail.readBigUInt64LE(locator + LOCATOR_64.endAt));
  const long = longAt + END_64.size <= fileSize ? read(longAt, END_64.size) : undefined;
  if (long?.length !== END_64.size || long.readUInt32LE() !== END_64.signature) return undefined;
  return {
    at: Number(long.readBigUInt64LE(END_64.directoryAt)),
    size: Number(long.readBigUInt64LE(END_64.directorySizeAt)),
  };
}

/** Gives the eight-byte numbers among an entry's extra fields. */
function longNumbersIn(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== EXTRA_64) continue;
    const body = extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
    return Array.from({ length: body.length >> 3 }, (_, index) => Number(body.readBigUInt64LE(8 * index)));
  }
  return [];
}

/** Splits a name into its parts. Drives and `..` are dropped, as unzip drops them, and so are control characters. */
function partsOf(name: string): string[] {
  return composed(name)
    .replace(/^[a-z]:/i, '')
    .replace(/\p{Cc}/gu, '_')
    .split(/[/\\]/)
    .filter((part) => !['', '.', '..'].includes(part));
}

function dosMoment(date: number, time: number): Date {
  return new Date(
    1980 + (date >> 9),
    ((date >> 5) & 15) - 1,
    date & 31,
    time >> 11,
    (time >> 5) & 63,
    2 * (time & 31),
  );
}

function entryOf(fixed: Buffer, nameBytes: Buffer, extra: Buffer): ZipEntry {
  // Many programs write UTF-8 without saying so. Names in a DOS code page are almost never valid UTF-8.
  const name = isUtf8(nameBytes) ? nameBytes.toString() : iconv.decode(nameBytes, 'cp437');
  const long = longNumbersIn(extra);
  const numberAt = (at: number): number =>
    fixed.readUInt32LE(at) === SEE_EXTRA ? (long.shift() ?? SEE_EXTRA) : fixed.readUInt32LE(at);
  const isLink = (fixed.readUInt16LE(ENTRY.unixModeAt) & UNIX_KIND.mask) === UNIX_KIND.link;
  return {
    parts: partsOf(name),
    kind: /[/\\]$/.test(name) ? 'folder' : isLink ? 'link' : 'file',
    isEncrypted: (fixed.readUInt16LE(ENTRY.flagsAt) & ENCRYPTED_FLAG) !== 0,
    method: fixed.readUInt16LE(ENTRY.methodAt),
    checksum: fixed.readUInt32LE(ENTRY.checksumAt),
    modified: dosMoment(fixed.readUInt16LE(ENTRY.dateAt), fixed.readUInt16LE(ENTRY.timeAt)),
    // The extra field gives these three in this order.
    size: numberAt(ENTRY.sizeAt),
    packedSize: numberAt(ENTRY.packedSizeAt),
    headerAt: numberAt(ENTRY.headerAt),
    endsBy: 0,
  };
}

/** Lists the entries of the zip file at `path`. It throws if the list is damaged or past the limits. */
export function readZipDirectory(path: string, read: ReadBytes, fileSize: number): ZipEntry[] {
  const place = locateDirectory(read, fileSize);
  if (!place || place.at + place.size > fileSize) throw damaged(path);
  if (place.size > MOST_DIRECTORY_BYTES) throw tooMany(path);
  const bytes = read(place.at, place.size);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < bytes.length;) {
    const fixed = bytes.subarray(at, at + ENTRY.size);
    if (fixed.length < ENTRY.size || fixed.readUInt32LE() !== ENTRY.signature) throw damaged(path);
    const extraAt = at + ENTRY.size + fixed.readUInt16LE(ENTRY.nameLengthAt);
    const commentAt = extraAt + fixed.readUInt16LE(ENTRY.extraLengthAt);
    const entry = entryOf(
      fixed,
      bytes.subarray(at + ENTRY.size, extraAt),
      bytes.subarray(extraAt, commentAt),
    );
    if (commentAt > bytes.length || entry.parts.length > MOST_PARTS) throw damaged(path);
    if (entries.push(entry) > MOST_ENTRIES) throw tooMany(path);
    at = commentAt + fixed.readUInt16LE(ENTRY.commentLengthAt);
  }
  const inFileOrder = entries.toSorted((a, b) => a.headerAt - b.headerAt);
  for (const [index, entry] of inFileOrder.entries())
    entry.endsBy = Math.min(inFileOrder[index + 1]?.headerAt ?? place.at, place.at);
  return entries;
}
