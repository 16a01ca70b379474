// This file goes through a table in the order of a key. The order is the same in every table, whatever its code page,
// so that two tables can be merged.
import type { Job } from '../../base/job.ts';
import type { KeyBytes } from '../../engine/keys/key-bytes.ts';
import { keyOf, type KeyReader } from '../../engine/keys/keys.ts';
import { combinedSortBytes, compareSortBytes, sortBytesWriter } from '../../engine/keys/sort-bytes.ts';
import type { Column } from '../../engine/rows/columns.ts';
import type { RowScope } from '../../engine/rows/row-scope.ts';
import { RowSorter, type RunLimits } from '../../engine/rows/row-sorter.ts';
import { scan } from '../../engine/rows/scan.ts';
import { codePageOf, scopeWithoutTables } from '../../query/scope.ts';
import { textCell, type TypedCell } from '../typed-cell.ts';

/** Two tables are sorted one after the other, so each takes less memory than a sort for the screen may. */
const RUNS: RunLimits = { rows: 300_000, keyBytes: 6 * 1024 * 1024, sharedKeys: 50_000 };

/** Steps through the records that are not deleted, one group of equal keys at a time. NULL equals NULL. */
export class KeyGroups {
  /** These are the records of the present group, in the order of the file. It is empty after the last group. */
  recnos: Uint32Array = new Uint32Array(0);
  private order: Uint32Array = new Uint32Array(0);
  private end = 0;
  private readonly readKey: KeyReader;
  private key: KeyBytes = { bytes: Buffer.alloc(256), start: 0, end: 0 };
  private nextKey: KeyBytes = { bytes: Buffer.alloc(256), start: 0, end: 0 };

  constructor(
    readonly row: RowScope,
    readonly columns: readonly Column[],
  ) {
    const write = sortBytesWriter(codePageOf(scopeWithoutTables(row.rules)));
    const parts = columns.map(({ expression }) => {
      const read: KeyReader = () => {
        const key = keyOf(expression);
        return key === null ? undefined : write(key);
      };
      return { read, isDescending: false };
    });
    this.readKey = combinedSortBytes(parts);
  }

  get isAtEnd(): boolean {
    return this.recnos.length === 0;
  }

  /** The share of the records that have been passed. */
  get progress(): number {
    return this.order.length === 0 ? 1 : this.end / this.order.length;
  }

  /** Sorts the records for which `holds` is true, or all of them, and moves to the first group. */
  *sort(holds?: () => boolean): Job {
    const { cursor, rules } = this.row;
    const keys = this.columns.map(({ expression }) => ({ expression, isDescending: false }));
    const sorter = new RowSorter(keys, scopeWithoutTables(rules), RUNS);
    const visit = (): void => sorter.add(cursor.recno);
    this.order = yield* sorter.sorted(scan({ cursor, hidesDeleted: true, holds, visit }));
    if (this.order.length > 0) this.readNextKey(0);
    this.next();
  }

  /** Moves to the next group. */
  next(): void {
    const { order, end: start } = this;
    [this.key, this.nextKey] = [this.nextKey, this.key];
    let end = Math.min(start + 1, order.length);
    for (; end < order.length; end++) {
      this.readNextKey(end);
      if (compareSortBytes(this.key, this.nextKey) !== 0) break;
    }
    this.end = end;
    this.recnos = order.subarray(start, end);
  }

  /** Compares the present key with that of another table. The end of a table comes after every key. */
  compareWith(other: KeyGroups): number {
    if (this.isAtEnd || other.isAtEnd) return Number(this.isAtEnd) - Number(other.isAtEnd);
    return compareSortBytes(this.key, other.key);
  }

  /** Gives the key of the record that the cursor stands on. A key of several fields is text, with commas between them. */
  readonly keyCell = (): TypedCell => {
    const { columns } = this;
    if (columns.length > 1) return textCell(columns.map(({ cell }) => cell() ?? '').join(', '));
    return { cell: columns[0]!.cell(), heading: columns[0]! };
  };

  private readNextKey(place: number): void {
    this.row.cursor.goTo(this.order[place]!);
    const { bytes, end } = this.readKey()!;
    const { nextKey } = this;
    if (end > nextKey.bytes.length) nextKey.bytes = Buffer.alloc(2 * end);
    for (let at = 0; at < end; at++) nextKey.bytes[at] = bytes[at]!;
    nextKey.end = end;
  }
}
