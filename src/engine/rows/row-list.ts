import { GrowingList } from '../../base/growing-list.ts';
import type { Job } from '../../base/job.ts';
import { Connection } from '../connection.ts';
import { loneSurroundings, Pointer } from '../navigation/pointer.ts';
import { WorkArea } from '../work-area.ts';
import type { Selection } from './selection.ts';

/** A selection's rows, for scrolling through. A place is a number that only the list itself can interpret. */
export interface RowList {
  /** This is undefined while no row has been found. */
  readonly first: number | undefined;
  /** This is undefined until every row has been found, and for a list that never counts. */
  readonly count: number | undefined;
  /** Gives the place that is `by` rows further on, or as far as the rows found so far allow. */
  step(place: number, by: number): number;
  recnoAt(place: number): number;
  placeOf(recno: number): number | undefined;
  /** Takes a place in an older list of the same kind, and gives the nearest place that this list has. */
  nearest(place: number): number | undefined;
  /** Finds rows until `isEnough`, or to the end. Several such jobs can share the work. */
  load(isEnough?: () => boolean): Job;
  /** Tells whether the search for rows has passed this record. */
  hasPassed(recno: number): boolean;
}

/** With no filter, a table of up to this size is listed and counted. A larger one is not even read through. */
const SMALL_TABLE_BYTES = 16 * 1024 * 1024;

class ListedRows implements RowList {
  private readonly found = new GrowingList();
  private readonly search: Job;
  private isComplete = false;
  private failure: { readonly error: unknown } | undefined;

  constructor(private readonly selection: Selection) {
    const { cursor } = selection.row;
    this.search = selection.isInScanOrder
      ? selection.scan(() => this.found.push(cursor.recno))
      : this.ordered();
  }

  get first(): number | undefined {
    return this.found.length > 0 ? 0 : undefined;
  }

  get count(): number | undefined {
    return this.isComplete ? this.found.length : undefined;
  }

  step(place: number, by: number): number {
    return Math.max(0, Math.min(place + by, this.found.length - 1));
  }

  recnoAt(place: number): number {
    return this.found.items[place]!;
  }

  placeOf(recno: number): number | undefined {
    const place = this.found.filled.indexOf(recno);
    return place < 0 ? undefined : place;
  }

  nearest(place: number): number | undefined {
    return this.first === undefined ? undefined : this.step(place, 0);
  }

  hasPassed(recno: number): boolean {
    return this.isComplete || (this.selection.isInScanOrder && (this.found.filled.at(-1) ?? 0) >= recno);
  }

  *load(isEnough = (): boolean => false): Job {
    while (!this.isComplete && !isEnough()) {
      const step = this.next();
      this.isComplete = step.done === true;
      if (!step.done) yield step.value;
    }
  }

  /** A generator that has thrown says that it is done, which would pass half a list off as the whole. */
  private next(): IteratorResult<number, void> {
    if (this.failure) throw this.failure.error;
    try {
      return this.search.next();
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }

  private *ordered(): Job {
    this.found.items = yield* this.selection.recnos();
    this.found.length = this.found.items.length;
  }
}

/** Every record of a table, reached by moving a record pointer. Its places are record numbers. */
class FileRows implements RowList {
  readonly count = undefined;
  readonly first: number | undefined;
  private readonly pointer: Pointer;
  private last: number | undefined;

  constructor(connection: Connection, { alias, table }: WorkArea) {
    this.pointer = new Pointer(
      loneSurroundings(connection, () => true),
      connection.newArea(alias, table),
    );
    this.first = this.pointer.neighbour(0, 1) || undefined;
  }

  step(place: number, by: number): number {
    if (by === -Infinity) return this.first ?? place;
    if (by === Infinity) return (this.last ??= this.pointer.neighbour(0, -1)) || place;
    let reached = place;
    for (let left = Math.abs(by); left > 0 && reached !== (by < 0 ? this.first : this.last); left--) {
      const next = this.pointer.neighbour(reached, by < 0 ? -1 : 1);
      if (next === 0 && by > 0) this.last = reached;
      reached = next || reached;
    }
    return reached;
  }

  recnoAt(place: number): number {
    return place;
  }

  placeOf(recno: number): number | undefined {
    this.pointer.goTo(recno);
    return !this.pointer.isAtEnd && this.pointer.isVisible ? recno : undefined;
  }

  nearest(place: number): number | undefined {
    return (
      this.placeOf(place) ?? (this.pointer.neighbour(place, 1) || this.pointer.neighbour(0, -1) || undefined)
    );
  }

  hasPassed(): boolean {
    return true;
  }

  *load(): Job {
    yield* [];
  }
}

/** Gives the rows of a selection for scrolling through. */
export function rowListOf(connection: Connection, selection: Selection): RowList {
  const { area } = selection.row;
  const isLarge = area.table.recordCount * area.table.header.recordLength > SMALL_TABLE_BYTES;
  return isLarge && selection.isWholeTable && selection.isInScanOrder
    ? new FileRows(connection, area)
    : new ListedRows(selection);
}
