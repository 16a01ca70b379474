// Which bytes each family of programs locks. They lie far past the data, and stand for a record or a file.
import type { ByteRange } from './system-locks.ts';

export const LOCK_SCHEME_NAMES = ['auto', 'clipper', 'clipper2', 'foxpro', 'dbase'] as const;
export type LockSchemeName = (typeof LOCK_SCHEME_NAMES)[number];

interface Lengths {
  readonly headerLength: number;
  readonly recordLength: number;
}

interface Scheme {
  readonly name: LockSchemeName;
  /** Held for a moment, to append. */
  readonly header: ByteRange;
  readonly file: ByteRange;
  /** The byte of record 1, and how far it is from one record's to the next. */
  readonly records: (lengths: Lengths) => { readonly first: number; readonly step: number };
  readonly memo: readonly ByteRange[];
}

export function oneByte(start: number): ByteRange {
  return { start, length: 1 };
}

/** dbfdesk's writers take turns on this byte, which no scheme uses. While it is held, the journal is alive. */
export const WRITER_BYTE = oneByte(2 ** 40);

function clipper(name: LockSchemeName, base: number, length: number): Scheme {
  return {
    name,
    header: oneByte(base),
    file: { start: base + 1, length },
    records: () => ({ first: base + 1, step: 1 }),
    memo: [oneByte(0)],
  };
}

/** Harbour locks the first of these bytes, and CodeBase the second. */
const FOXPRO_MEMO = [oneByte(0), oneByte(0x40000000)];

/** Programs disagree on when FoxPro's second scheme applies, so `foxpro` means both. */
const SCHEMES: readonly Scheme[] = [
  clipper('clipper', 1_000_000_000, 1_000_000_000),
  clipper('clipper2', 4_000_000_000, 294_967_295),
  {
    name: 'foxpro',
    header: oneByte(0x40000000),
    file: { start: 0x40000001, length: 0x3ffffffd },
    records: ({ headerLength, recordLength }) => ({ first: 0x40000000 + headerLength, step: recordLength }),
    memo: FOXPRO_MEMO,
  },
  {
    name: 'foxpro',
    header: oneByte(0x7ffffffe),
    file: { start: 0x77ffffff, length: 0x07ffffff },
    records: () => ({ first: 0x7ffffffe - 1, step: -1 }),
    memo: FOXPRO_MEMO,
  },
  {
    name: 'dbase',
    header: { start: 0xeffffffe, length: 2 },
    file: { start: 3_026_531_838, length: 1_000_000_002 },
    records: () => ({ first: 0xeffffffe - 1, step: -1 }),
    memo: [{ start: 0xeffffffe, length: 2 }],
  },
];

/** The bytes to lock for one table. Nothing in a table says which program uses it, so `auto` takes them all. */
export class TableLocks {
  private readonly schemes: readonly Scheme[];

  constructor(
    name: LockSchemeName,
    private readonly lengths: Lengths,
  ) {
    this.schemes = SCHEMES.filter((scheme) => name === 'auto' || scheme.name === name);
  }

  get header(): ByteRange[] {
    return this.schemes.map(({ header }) => header);
  }

  get file(): ByteRange[] {
    return this.schemes.map(({ file }) => file);
  }

  get memo(): ByteRange[] {
    return this.schemes.flatMap(({ memo }) => memo);
  }

  record(recno: number): ByteRange[] {
    return this.schemes.map(({ records }) => {
      const { first, step } = records(this.lengths);
      return oneByte(first + (recno - 1) * step);
    });
  }

  /** The record that another's lock stands for, if it stands for one. */
  recordOf({ start, length }: ByteRange, recordCount: number): number | undefined {
    if (length === 0 || length > recordCount) return undefined;
    return this.schemes
      .map(({ records }) => records(this.lengths))
      .map(({ first, step }) => (start - first) / step + 1)
      .find((recno) => Number.isInteger(recno) && recno >= 1 && recno <= recordCount);
  }
}
