import { structuralIndexesOf } from '../indexes/index-file.ts';
import type { Table } from '../table.ts';
import { uncovered } from './ranges.ts';
import { FOXPRO_INDEXED, SCHEMES, TDBF, type LockSchemeName, type Scheme } from './schemes.ts';
import type { ByteRange } from './system-locks.ts';

/**
 * Nothing in a table says which program uses it, so `auto` takes every scheme, with one exception. TDbf's byte for a
 * record is FoxPro's for the record before it, so taking both locks a neighbour too. One of the two is therefore left
 * out where the table's kind or its structural index rules that program out.
 */
function schemesFor(name: LockSchemeName, { path, header }: Table): Scheme[] {
  if (name !== 'auto') return SCHEMES.filter((scheme) => scheme.name === name);
  const isMdx = structuralIndexesOf(path).map((index) => /\.mdx$/i.test(index));
  const isFoxPro = header.dialect.isVisualFoxPro || isMdx.includes(false);
  const isDbase = header.dialect.layout.name === 'dBASE 7' || isMdx.includes(true);
  const ruledOut = isFoxPro === isDbase ? undefined : isFoxPro ? TDBF : FOXPRO_INDEXED;
  return SCHEMES.filter((scheme) => scheme !== ruledOut);
}

/** Gives the bytes to lock in one table, under one scheme or under all that can apply to it. */
export class TableLocks {
  private readonly schemes: readonly Scheme[];
  /**
   * Where FoxPro's and TDbf's bytes are both taken, they are taken as shared locks. Those keep both programs out, but
   * let another dbfdesk have the neighbouring record. Two dbfdesks still meet on the bytes of the other schemes.
   */
  private readonly overlapping: readonly Scheme[];

  constructor(
    readonly name: LockSchemeName,
    readonly table: Table,
  ) {
    const pair = [FOXPRO_INDEXED, TDBF];
    this.schemes = schemesFor(name, table);
    this.overlapping = pair.every((scheme) => this.schemes.includes(scheme)) ? pair : [];
  }

  get header(): ByteRange[] {
    return this.schemes.map((scheme) => ({ ...scheme.header, ...this.modeOf(scheme) }));
  }

  /**
   * Gives the ranges that lock the whole table. One scheme's range may cover the byte that another's programs wait for
   * to append. Those bytes are left free.
   */
  get file(): ByteRange[] {
    const headersBeside = (own: Scheme): ByteRange[] =>
      this.schemes.filter((scheme) => scheme !== own).map(({ header }) => header);
    return this.schemes.flatMap((scheme) => uncovered(scheme.file, headersBeside(scheme)));
  }

  /**
   * Gives the bytes that `file` leaves free although they stand for a record in some scheme. A change needs them too.
   */
  get gapsInFile(): ByteRange[] {
    return this.header.filter((range) => this.recordOf(range) !== undefined);
  }

  get memo(): ByteRange[] {
    return this.schemes.flatMap(({ memo }) => memo);
  }

  record(recno: number): ByteRange[] {
    return this.schemes.map((scheme) => this.byteOf(scheme, recno));
  }

  /**
   * Gives the range to lock for appended records. TDbf appends at the first new record that is not locked, before it
   * looks at the header, so they must all be locked.
   */
  newRecords(first: number, last: number): ByteRange[] {
    if (!this.schemes.includes(TDBF) || last < first) return [];
    return [{ ...this.byteOf(TDBF, last), length: last - first + 1 }];
  }

  /** Gives the record that another program's lock stands for, if it stands for one. */
  recordOf({ base, start, length }: ByteRange): number | undefined {
    const { header, recordCount } = this.table;
    if (length === 0 || length > recordCount) return undefined;
    return this.schemes
      .filter((scheme) => scheme.header.base === base)
      .map(({ records }) => records(header))
      .map(({ first, step }) => (start - first) / step + 1)
      .find((recno) => Number.isInteger(recno) && recno >= 1 && recno <= recordCount);
  }

  private byteOf(scheme: Scheme, recno: number): ByteRange {
    const { first, step } = scheme.records(this.table.header);
    return { ...scheme.header, start: first + (recno - 1) * step, length: 1, ...this.modeOf(scheme) };
  }

  private modeOf(scheme: Scheme): Pick<ByteRange, 'isShared'> {
    return this.overlapping.includes(scheme) ? { isShared: true } : {};
  }
}
