// Puts rows in the order of a key. Past a fixed amount of memory, sorted runs go to a temporary file and are merged.
import { stage, type Job } from '../../data/job.ts';
import type { Expression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import { Groups } from '../keys/groups.ts';
import { keyComparer } from '../keys/keys.ts';
import { GrowingList } from './growing-list.ts';
import { SortedRuns } from './sorted-runs.ts';

export interface RunLimits {
  readonly rows: number;
  /** For the distinct keys. */
  readonly keyBytes: number;
}

const RUN: RunLimits = { rows: 4_000_000, keyBytes: 32 * 1024 * 1024 };
/** What a distinct key takes in memory, besides its text. */
const KEY_OVERHEAD = 100;
const KEYS_A_STEP = 16_384;

/** Places each row after the rows of all earlier groups, which keeps ties in record order. */
export function arranged(recnos: Uint32Array, groupOf: Uint32Array, groupsInOrder: Uint32Array): Uint32Array {
  const places = new Uint32Array(groupsInOrder.length);
  for (const group of groupOf) places[group]!++;
  let next = 0;
  for (const group of groupsInOrder) {
    next += places[group]!;
    places[group] = next - places[group]!;
  }
  const result = new Uint32Array(recnos.length);
  for (let index = 0; index < recnos.length; index++) result[places[groupOf[index]!]!++] = recnos[index]!;
  return result;
}

export class RowSorter {
  private groups: Groups;
  private keyBytes = 0;
  private readonly recnos = new GrowingList();
  private readonly groupOf = new GrowingList();
  private readonly runs = new SortedRuns();

  constructor(
    private readonly key: Expression,
    private readonly scope: Scope,
    private readonly isDescending: boolean,
    private readonly limits = RUN,
  ) {
    this.groups = new Groups(key, scope);
  }

  /** Takes the row in hand. */
  add(recno: number): void {
    const { keys } = this.groups;
    const known = keys.length;
    this.recnos.push(recno);
    this.groupOf.push(this.groups.numberOfRow());
    if (keys.length === known) return;
    const key = keys[known];
    this.keyBytes += KEY_OVERHEAD + (typeof key === 'string' ? 3 * key.length : 0);
  }

  /** Runs the scan that adds the rows, and gives them in order. Ties stay in the order in which they came. */
  *sorted(scan: Job): Job<Uint32Array> {
    const { runs, limits } = this;
    try {
      for (const done of scan) {
        if (this.recnos.length >= limits.rows || this.keyBytes >= limits.keyBytes)
          yield* stage(0.6 * done, 0.6 * done, this.spill());
        yield 0.6 * done;
      }
      if (runs.isEmpty)
        return arranged(this.recnos.filled, this.groupOf.filled, yield* stage(0.6, 1, this.groupsInOrder()));
      yield* stage(0.6, 0.6, this.spill());
      const compare = keyComparer(this.key, this.scope);
      return yield* stage(0.6, 1, runs.merged(this.isDescending ? (a, b) => compare(b, a) : compare));
    } finally {
      runs.close();
    }
  }

  private *groupsInOrder(): Job<Uint32Array> {
    const numbers = yield* this.groups.inOrder();
    return this.isDescending ? numbers.reverse() : numbers;
  }

  private *spill(): Job {
    const { groups, runs, recnos, groupOf } = this;
    const numbers = yield* this.groupsInOrder();
    const rows = arranged(recnos.filled, groupOf.filled, numbers);
    const sizes = new Uint32Array(numbers.length);
    for (const number of groupOf.filled) sizes[number]!++;
    for (let index = 0, at = 0; index < numbers.length; index++) {
      const number = numbers[index]!;
      if (sizes[number]! > 0) runs.add(groups.keys[number]!, rows, at, sizes[number]!);
      at += sizes[number]!;
      if (index % KEYS_A_STEP === 0) yield 1;
    }
    runs.endRun();
    [this.groups, this.keyBytes, recnos.length, groupOf.length] = [new Groups(this.key, this.scope), 0, 0, 0];
  }
}
