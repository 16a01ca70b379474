// This file says which bytes each family of programs locks. They lie far past the data, and stand for a record or a
// file.
import type { ByteRange } from './system-locks.ts';

/** Lists the values of the setting `locks`. `auto` takes the locks of every scheme that can apply. */
export const LOCK_SCHEME_NAMES = [
  'auto',
  'clipper',
  'clipper2',
  'foxpro',
  'dbase',
  'tdbf',
  'harbour64',
] as const;
/** Names a family of programs whose locks are to be taken, or is `auto` for all. */
export type LockSchemeName = (typeof LOCK_SCHEME_NAMES)[number];

/** Holds the lengths from which some schemes work out the byte that stands for a record. */
export interface Lengths {
  readonly headerLength: number;
  readonly recordLength: number;
}

/**
 * Gives the bytes that one family of programs locks for a header, a whole table, a record, a memo file and an index.
 */
export interface Scheme {
  readonly name: LockSchemeName;
  /** A program holds this for a moment, to append. */
  readonly header: ByteRange;
  readonly file: ByteRange;
  /**
   * Gives the byte of record 1, and how far it is from one record's to the next. They count from the header's `base`.
   */
  readonly records: (lengths: Lengths) => { readonly first: number; readonly step: number };
  readonly memo: readonly ByteRange[];
  readonly index: readonly ByteRange[];
}

function oneByte(start: number): ByteRange {
  return { start, length: 1 };
}

/** dbfdesk's writers take turns on this byte, which no scheme uses. While it is held, the journal is alive. */
export const WRITER_BYTE = oneByte(2 ** 40);

/** Comix and 32-bit Harbour give each reader one byte of this range, and a writer all of it. */
const COMIX_INDEX = { start: 0xfffeffff, length: 0x10001 };

/** Each base for record locks is used by two kinds of program, which differ in how they lock an index. */
function clipper(name: LockSchemeName, base: number, length: number): Scheme {
  return {
    name,
    header: oneByte(base),
    file: { start: base + 1, length },
    records: () => ({ first: base + 1, step: 1 }),
    memo: [oneByte(0)],
    index: [oneByte(1_000_000_000), COMIX_INDEX],
  };
}

/** Harbour locks the first of the memo file's bytes, and CodeBase the second. */
const FOXPRO = {
  name: 'foxpro',
  memo: [oneByte(0), oneByte(0x40000000)],
  index: [oneByte(0x7ffffffe)],
} as const;

/**
 * This is FoxPro's scheme for a table with a structural index. Programs disagree on whether it applies to others too.
 */
export const FOXPRO_INDEXED: Scheme = {
  ...FOXPRO,
  header: oneByte(0x7ffffffe),
  file: { start: 0x77ffffff, length: 0x07ffffff },
  records: () => ({ first: 0x7ffffffe - 1, step: -1 }),
};

/** This is TDbf's scheme on Linux. On Windows it takes dBASE's locks. */
export const TDBF: Scheme = {
  name: 'tdbf',
  header: oneByte(0x7fffffff),
  file: { start: 0x7fffffff - 1_000_000_000, length: 1_000_000_001 },
  records: () => ({ first: 0x7fffffff - 1, step: -1 }),
  memo: [oneByte(0)],
  index: [{ start: 0, length: 0x7fffffff }],
};

const HARBOUR_64_BASE = 0x7f000000 * 2 ** 32;

/** Lists every scheme. FoxPro has two under one name, for tables without and with a structural index. */
export const SCHEMES: readonly Scheme[] = [
  clipper('clipper', 1_000_000_000, 1_000_000_000),
  clipper('clipper2', 4_000_000_000, 294_967_295),
  {
    ...FOXPRO,
    header: oneByte(0x40000000),
    file: { start: 0x40000001, length: 0x3ffffffd },
    records: ({ headerLength, recordLength }) => ({ first: 0x40000000 + headerLength, step: recordLength }),
  },
  FOXPRO_INDEXED,
  {
    name: 'dbase',
    header: { start: 0xeffffffe, length: 2 },
    file: { start: 3_026_531_838, length: 1_000_000_002 },
    records: () => ({ first: 0xeffffffe - 1, step: -1 }),
    memo: [{ start: 0xeffffffe, length: 2 }],
    index: [oneByte(0xeffffffe)],
  },
  TDBF,
  {
    name: 'harbour64',
    header: { base: HARBOUR_64_BASE, start: 0, length: 1 },
    file: { base: HARBOUR_64_BASE, start: 1, length: 0xfffffffe },
    records: () => ({ first: 1, step: 1 }),
    memo: [oneByte(0)],
    index: [{ base: 0x7fffffff * 2 ** 32, start: 1, length: 0x10001 }],
  },
];

/**
 * Gives the bytes to lock in an index of any format. TDbf locks the pages themselves, and Windows cannot read what is
 * locked, so `auto` leaves that scheme out.
 */
export function indexLocks(...names: readonly LockSchemeName[]): ByteRange[] {
  const isMeant = (scheme: Scheme): boolean =>
    names.includes(scheme.name) || (names.includes('auto') && scheme !== TDBF);
  return SCHEMES.filter(isMeant).flatMap(({ index }) => index);
}
