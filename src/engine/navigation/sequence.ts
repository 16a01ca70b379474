// The orders that a record pointer steps through. Each gives record numbers, and 0 past either end.
import type { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes } from '../../data/field.ts';

/** Forwards or backwards. */
export type Direction = 1 | -1;

/** A record before and after a change that is not written yet. */
export interface PendingChange {
  /** It is absent for a new record. */
  readonly old: RecordBytes | undefined;
  readonly fresh: RecordBytes;
}

/** The changes that a program has finished and that wait for their batch to be written. */
export interface Pending {
  /** These are in the order in which they were made. Each batch has a list of its own, which only grows. */
  readonly changes: readonly PendingChange[];
  /** The number of the last record, pending or not. */
  readonly recordCount: number;
  isNew(recno: number): boolean;
}

/** The records of a table in some order. */
export interface Sequence {
  /** Gives the first record when going that way. */
  edge(direction: Direction): number;
  step(from: Cursor, direction: Direction): number;
  /** Takes note that the table has changed. With `keepsPlaces`, no record has moved in this order. */
  forget(keepsPlaces: boolean): void;
  /** Gives false if the pending changes must be written before this order can be followed. */
  showsPending(): boolean;
  /** The fields whose change moves a record. */
  readonly fields: readonly Field[];
  /** For the order of a tag that cannot be searched, this says why. */
  readonly whyNoSeek?: string;
}

/** Gives the records in the order of the file. */
export function naturalSequence(pending: Pending): Sequence {
  return {
    edge: (direction) => (direction > 0 ? Math.min(1, pending.recordCount) : pending.recordCount),
    step: ({ recno }, direction) => (recno + direction <= pending.recordCount ? recno + direction : 0),
    forget: () => undefined,
    showsPending: () => true,
    fields: [],
  };
}

/** Stands for the batch where changes are never held back. */
export const NOTHING_PENDING: Pending = { changes: [], recordCount: Infinity, isNew: () => false };
