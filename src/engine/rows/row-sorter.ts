// Puts rows in the order of some keys. Past a fixed amount of memory, sorted runs go to a temporary file and are merged.
import { GrowingList } from '../../base/growing-list.ts';
import { stage, type Job } from '../../base/job.ts';
import { sortKeys } from '../../base/sort.ts';
import { collatorNamed } from '../../data/collations/collator.ts';
import type { Expression } from '../../query/compile.ts';
import { codePageOf, type Scope } from '../../query/scope.ts';
import type { Typed } from '../../query/typed.ts';
import type { BatchVisit } from '../batches/batch-scan.ts';
import type { RecordBatches } from '../batches/record-batches.ts';
import type { KeyBytes } from '../keys/key-bytes.ts';
import { KeyTable } from '../keys/key-table.ts';
import { keyOf, storedKeyReader, type KeyReader } from '../keys/keys.ts';
import { combinedSortBytes, sortBytesWriter } from '../keys/sort-bytes.ts';
import { SortKeys } from '../keys/sort-keys.ts';
import type { OrderKey } from '../plans/plan.ts';
import { KeyedRows } from './keyed-rows.ts';
import { SortedRuns } from './sorted-runs.ts';
import { TopRows } from './top-rows.ts';

/** A key of an order, with its expression compiled. */
export interface SortKey extends Pick<OrderKey, 'isDescending' | 'collation' | 'isNullHigh'> {
  readonly expression: Expression;
}

/** How much a sorter holds in memory before it writes a run. */
export interface RunLimits {
  readonly rows: number;
  readonly keyBytes: number;
  /** A key that repeats is kept once. Past this many different ones, looking for repeats costs more than it saves. */
  readonly sharedKeys: number;
}

/** The limits of every sort, but for those that tests make. */
export const RUN: RunLimits = { rows: 2_080_000, keyBytes: 30 * 1024 * 1024, sharedKeys: 150_000 };
const SHARED_IN_LARGE_TABLES = 7;
const KEYS_TO_REPEAT = 4096;
const MOST_TOP_ROWS = 50_000;
const KEYS_A_STEP = 16_384;

function sortKeyReader({ expression, collation }: SortKey, scope: Scope): KeyReader {
  const page = codePageOf(scope);
  const collator = collatorNamed(collation ?? scope.ordersBy, page);
  const isInStoredOrder = !collator && expression.source?.area.table.codePage === page;
  const stored = isInStoredOrder ? storedKeyReader(expression) : undefined;
  const write = sortBytesWriter(page, collator);
  if (stored) return stored;
  const { source } = expression;
  // ASCII sorts by its bytes in every code page, so such text in a result need not be decoded.
  const findAscii = collator || source?.area.mayBeMissing ? undefined : source?.field.reader.findAscii;
  const found = { bytes: Buffer.alloc(0), start: 0, end: 0 };
  return () => {
    if (findAscii?.(source!.area.locate(), found)) return found;
    const key = keyOf(expression);
    return key === null ? undefined : write(key);
  };
}

/** Gathers the keys of rows as a scan visits them, and then gives the rows' record numbers in order. */
export class RowSorter {
  private readonly isDescending: boolean;
  private readonly areNullsLast: boolean;
  private readonly readKey: KeyReader;
  private readonly keys = new SortKeys();
  private known = new KeyTable();
  /** Until there are this many keys, one that repeats is kept once. */
  private mostShared: number;
  private isInBatches = false;
  private readonly rows = new KeyedRows();
  private readonly nulls = new GrowingList();
  private readonly runs = new SortedRuns();

  private readonly top: TopRows | undefined;

  /** Only the first `wanted` rows of the result are sure to be there and in their places. */
  constructor(
    private readonly orderKeys: readonly SortKey[],
    scope: Scope,
    private readonly limits = RUN,
    wanted = Infinity,
  ) {
    const parts = orderKeys.map((key) => ({ ...key, read: sortKeyReader(key, scope) }));
    this.readKey = parts.length === 1 ? parts[0]!.read : combinedSortBytes(parts);
    this.isDescending = parts.length === 1 && parts[0]!.isDescending;
    this.areNullsLast = this.isDescending !== Boolean(parts[0]!.isNullHigh);
    this.mostShared = limits.sharedKeys;
    this.top = wanted > 0 && wanted <= MOST_TOP_ROWS ? new TopRows(wanted, this.isDescending) : undefined;
  }

  /** Takes the key of the row that the cursor stands on. */
  add(recno: number): void {
    this.offer(recno);
  }

  /** A way to add whole batches of rows. */
  get batchVisit(): BatchVisit {
    const { top, orderKeys } = this;
    const uses = orderKeys.map(({ expression }) => expression.node);
    return {
      uses,
      start: (batches) =>
        top?.inBatches(batches, orderKeys, () => this.offer(batches.cursor.recno)) ??
        this.inBatches(batches, uses),
    };
  }

  /** Runs the scan that adds the rows, and gives them in order. Ties stay as they came. */
  *sorted(scan: Job): Job<Uint32Array> {
    const { runs, rows, nulls, isDescending } = this;
    try {
      for (const done of scan) {
        if (this.isFull) yield* stage(0.6 * done, 0.6 * done, this.spill());
        yield 0.6 * done;
      }
      if (!runs.isEmpty) yield* stage(0.6, 0.6, this.spill());
      const count = runs.rowCount + rows.length;
      const recnos = new Uint32Array(count + nulls.length);
      recnos.set(nulls.filled, this.areNullsLast ? count : 0);
      const keyed = recnos.subarray(this.areNullsLast ? 0 : nulls.length);
      if (runs.isEmpty) {
        const order = yield* stage(0.6, 0.9, sortKeys(this.keys, isDescending));
        yield* stage(0.9, 1, rows.arrange(order, keyed));
      } else yield* stage(0.6, 1, runs.merge(keyed, isDescending));
      return recnos;
    } finally {
      runs.close();
      rows.clear();
    }
  }

  /** Does what `add` does, and tells whether the row may be among the wanted ones. */
  private offer(recno: number): boolean {
    const key = this.readKey();
    if (key && this.top?.admits(key) === false) return false;
    if (key) this.rows.add(recno, this.numberOf(key));
    else this.nulls.push(recno);
    return true;
  }

  private numberOf(key: KeyBytes): number {
    const fresh = this.keys.length;
    const number = fresh < this.mostShared ? this.known.numberOf(key, fresh + 1) - 1 : fresh;
    if (number === fresh) this.keys.add(key);
    // Keys that have not repeated once by now, as those of groups never do, are unlikely to repeat much.
    if (fresh === KEYS_TO_REPEAT && this.rows.length === fresh && !this.isInBatches) this.mostShared = 0;
    return number;
  }

  /** A key's number can be remembered only while every key is shared, and none has gone to a run. */
  private inBatches(batches: RecordBatches, uses: readonly Typed[]): () => void {
    const { limits, rows, nulls, runs } = this;
    this.isInBatches = true;
    // Sharing more keys is slow, but not as slow as the merge that it may spare.
    if (batches.cursor.table.recordCount > limits.rows)
      this.mostShared = SHARED_IN_LARGE_TABLES * limits.sharedKeys;
    const numbersOfRows = batches.numbering(uses, () => {
      const key = this.readKey();
      return key ? this.numberOf(key) + 1 : 0;
    });
    return () => {
      const { count, recordsRead } = batches;
      const numbers =
        runs.isEmpty && this.keys.length + count <= this.mostShared ? numbersOfRows() : undefined;
      for (let index = 0; index < count; index++) {
        const row = batches.rows[index]!;
        if (!numbers) {
          batches.goToRow(row);
          this.offer(recordsRead + row + 1);
        } else if (numbers[index] === 0) nulls.push(recordsRead + row + 1);
        else rows.add(recordsRead + row + 1, numbers[index]! - 1);
      }
    };
  }

  /** Once there must be a merge, runs of few enough keys to stay in the processor's cache are faster. */
  private get isFull(): boolean {
    const { rows, keys, limits, runs } = this;
    const isPastCache = !runs.isEmpty && keys.length >= limits.sharedKeys;
    const areAllShared = runs.isEmpty && keys.length < this.mostShared;
    // The many keys that a large table may share leave no room for a full run beside them.
    const isPastRoom = rows.length >= limits.rows || this.mostShared > limits.sharedKeys;
    return isPastCache || (isPastRoom && !areAllShared) || keys.byteCount >= limits.keyBytes;
  }

  private *spill(): Job {
    const { keys, runs, rows } = this;
    const order = yield* sortKeys(keys, this.isDescending);
    const recnos = new Uint32Array(rows.length);
    yield* rows.arrange(order, recnos);
    let at = 0;
    const addKeys = (numbers: Uint32Array): void => {
      for (let index = 0; index < numbers.length; index++) {
        const size = rows.sizes.items[numbers[index]!]!;
        runs.add(keys.at(numbers[index]!), recnos, at, size);
        at += size;
      }
    };
    for (let from = 0; from < order.length; from += KEYS_A_STEP) {
      addKeys(order.subarray(from, from + KEYS_A_STEP));
      yield 1;
    }
    runs.endRun();
    this.mostShared = 2 * keys.length < rows.length ? Math.min(this.mostShared, this.limits.sharedKeys) : 0;
    keys.clear();
    rows.clear();
    this.known = new KeyTable();
  }
}
