import type { Job } from '../../base/job.ts';
import type { TextStore } from '../keys/group-values.ts';
import type { Key } from '../keys/keys.ts';

/** The accumulators of one job share these, so that more aggregates do not take more memory. */
export interface SharedMemory {
  readonly texts: TextStore;
  /** This many of the job's aggregates are of DISTINCT values. */
  readonly distinctCalls: number;
}

/** Works out one aggregate for groups of rows, numbered from 0. NULL is skipped, and a blank number counts as zero. */
export interface Accumulator {
  /** Takes the current row into a group. */
  add(group: number): void;
  /** Does what `add` does, for a field of up to four decimals whose value is known, in units of its last decimal. */
  addUnits?(group: number, units: number): void;
  /** Is told the groups of the next `count` rows, so that it can have their memory fetched. A negative one is no group. */
  expect?(groups: Int32Array, count: number): void;
  /** Does in steps whatever long work the first call of `result` would otherwise do. */
  finish?(): Job;
  result(group: number): Key;
}
