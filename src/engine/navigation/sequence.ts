// The orders that a program steps through. Each gives record numbers, and 0 past either end.
import type { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';

export type Direction = 1 | -1;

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

export interface Sequence {
  /** The first record when going that way. */
  edge(direction: Direction): number;
  step(from: Cursor, direction: Direction): number;
  /** The table has changed. With `keepsPlaces`, no record has moved in this order. */
  forget(keepsPlaces: boolean): void;
  /** False if the pending changes must be written before this order can be followed. */
  showsPending(): boolean;
  /** The fields whose change moves a record. */
  readonly fields: readonly Field[];
  /** For the order of a tag that cannot be searched, this says why. */
  readonly whyNoSeek?: string;
}

export function naturalSequence(pending: Pending): Sequence {
  return {
    edge: (direction) => (direction > 0 ? Math.min(1, pending.recordCount) : pending.recordCount),
    step: ({ recno }, direction) => (recno + direction <= pending.recordCount ? recno + direction : 0),
    forget: () => undefined,
    showsPending: () => true,
    fields: [],
  };
}

/** For an order with no index to walk, whose record numbers are therefore listed whole. */
export function listedSequence(
  table: Table,
  list: () => Uint32Array,
  fields: readonly Field[],
  pending: Pending,
): Sequence {
  let known: { readonly recnos: Uint32Array; readonly places: Uint32Array } | undefined;
  const listed = (): NonNullable<typeof known> => {
    if (known) return known;
    const recnos = list();
    const places = new Uint32Array(table.recordCount + 1);
    recnos.forEach((recno, place) => (places[recno] = place + 1));
    return (known = { recnos, places });
  };
  return {
    edge: (direction) => listed().recnos.at(direction > 0 ? 0 : -1) ?? 0,
    step({ recno }, direction) {
      const { recnos, places } = listed();
      return places[recno] ? (recnos[places[recno] - 1 + direction] ?? 0) : 0;
    },
    forget: (keepsPlaces) => void (known = keepsPlaces ? known : undefined),
    showsPending: () => pending.changes.length === 0,
    fields,
  };
}
