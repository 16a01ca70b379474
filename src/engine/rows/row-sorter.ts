// Puts rows in the order of some keys. Past a fixed amount of memory, sorted runs go to a temporary file and are merged.
import { GrowingList } from '../../base/growing-list.ts';
import { stage, type Job } from '../../base/job.ts';
import { sortKeys } from '../../base/sort.ts';
import { collatorNamed } from '../../data/collations/collator.ts';
import type { Expression } from '../../query/compile.ts';
import { codePageOf, type Scope } from '../../query/scope.ts';
import type { BatchVisit } from '../batches/batch-scan.ts';
import { KeyTable } from '../keys/key-table.ts';
import { keyOf, storedKeyReader, type KeyReader } from '../keys/keys.ts';
import { combinedSortBytes, sortBytesWriter } from '../keys/sort-bytes.ts';
import { SortKeys } from '../keys/sort-keys.ts';
import type { OrderKey } from '../plans/plan.ts';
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
const MOST_TOP_ROWS = 50_000;
const KEYS_A_STEP = 16_384;

function sortKeyReader({ expression, collation }: SortKey, scope: Scope): KeyReader {
  const page = codePageOf(scope);
  const collator = collatorNamed(collation ?? scope.ordersBy, page);
  const isInStoredOrder = !collator && expression.source?.area.table.codePage === page;
  const stored = isInStoredOrder ? storedKeyReader(expression) : undefined;
  const write = sortBytesWriter(page, collator);
  return (
    stored ??
    (() => {
      const key = keyOf(expression);
      return key === null ? undefined : write(key);
    })
  );
}

/** Gives how many rows have each of `count` keys. */
function sizesOf(keyNumbers: Uint32Array, count: number): Uint32Array {
  const sizes = new Uint32Array(count);
  for (let index = 0; index < keyNumbers.length; index++) sizes[keyNumbers[index]!]!++;
  return sizes;
}

/** Places each row after the rows of all earlier keys, which keeps ties as they were. */
function arranged(
  recnos: Uint32Array,
  keyNumbers: Uint32Array,
  keysInOrder: Uint32Array,
  result: Uint32Array = new Uint32Array(recnos.length),
): Uint32Array {
  const places = sizesOf(keyNumbers, keysInOrder.length);
  for (let index = 0, next = 0; index < keysInOrder.length; index++) {
    const number = keysInOrder[index]!;
    next += places[number]!;
    places[number] = next - places[number]!;
  }
  for (let index = 0; index < recnos.length; index++) result[places[keyNumbers[index]!]!++] = recnos[index]!;
  return result;
}

/** Gathers the keys of rows as a scan visits them, and then gives the rows' record numbers in order. */
export class RowSorter {
  private readonly isDescending: boolean;
  private readonly areNullsLast: boolean;
  private readonly readKey: KeyReader;
  private readonly keys = new SortKeys();
  private known = new KeyTable();
  private isSharing = true;
  private readonly recnos = new GrowingList();
  private readonly keyNumbers = new GrowingList();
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
    this.top = wanted > 0 && wanted <= MOST_TOP_ROWS ? new TopRows(wanted, this.isDescending) : undefined;
  }

  /** Takes the key of the row that the cursor stands on. */
  add(recno: number): void {
    this.offer(recno);
  }

  /** Does what `add` does, and tells whether the row may be among the wanted ones. */
  private offer(recno: number): boolean {
    const key = this.readKey();
    if (!key) return (this.nulls.push(recno), true);
    if (this.top?.admits(key) === false) return false;
    const fresh = this.keys.length;
    const number =
      this.isSharing && fresh < this.limits.sharedKeys ? this.known.numberOf(key, fresh + 1) - 1 : fresh;
    if (number === fresh) this.keys.add(key);
    this.recnos.push(recno);
    this.keyNumbers.push(number);
    return true;
  }

  /** A way to add whole batches of rows, where that is quicker than adding each. */
  get batchVisit(): BatchVisit | undefined {
    const { top, orderKeys: keys } = this;
    return (
      top && {
        uses: keys.map(({ expression }) => expression.node),
        start: (batches) => top.inBatches(batches, keys, () => this.offer(batches.cursor.recno)),
      }
    );
  }

  /** Runs the scan that adds the rows, and gives them in order. Ties stay as they came. */
  *sorted(scan: Job): Job<Uint32Array> {
    const { runs, recnos, nulls, isDescending } = this;
    try {
      for (const done of scan) {
        if (this.isFull) yield* stage(0.6 * done, 0.6 * done, this.spill());
        yield 0.6 * done;
      }
      if (!runs.isEmpty) yield* stage(0.6, 0.6, this.spill());
      const count = runs.rowCount + recnos.length;
      const rows = new Uint32Array(count + nulls.length);
      rows.set(nulls.filled, this.areNullsLast ? count : 0);
      const keyed = rows.subarray(this.areNullsLast ? 0 : nulls.length);
      if (runs.isEmpty) {
        const order = yield* stage(0.6, 1, sortKeys(this.keys, isDescending));
        arranged(recnos.filled, this.keyNumbers.filled, order, keyed);
      } else yield* stage(0.6, 1, runs.merge(keyed, isDescending));
      return rows;
    } finally {
      runs.close();
    }
  }

  /** Once there must be a merge, runs of few enough keys to stay in the processor's cache are faster. */
  private get isFull(): boolean {
    const { recnos, keys, limits, runs } = this;
    const isPastCache = !runs.isEmpty && keys.length >= limits.sharedKeys;
    return isPastCache || recnos.length >= limits.rows || keys.byteCount >= limits.keyBytes;
  }

  private *spill(): Job {
    const { keys, runs, recnos, keyNumbers } = this;
    const order = yield* sortKeys(keys, this.isDescending);
    const rows = arranged(recnos.filled, keyNumbers.filled, order);
    const sizes = sizesOf(keyNumbers.filled, order.length);
    let at = 0;
    const addKeys = (numbers: Uint32Array): void => {
      for (let index = 0; index < numbers.length; index++) {
        const size = sizes[numbers[index]!]!;
        runs.add(keys.at(numbers[index]!), rows, at, size);
        at += size;
      }
    };
    for (let from = 0; from < order.length; from += KEYS_A_STEP) {
      addKeys(order.subarray(from, from + KEYS_A_STEP));
      yield 1;
    }
    runs.endRun();
    this.isSharing &&= 2 * keys.length < recnos.length;
    keys.clear();
    [this.known, recnos.length, keyNumbers.length] = [new KeyTable(), 0, 0];
  }
}
