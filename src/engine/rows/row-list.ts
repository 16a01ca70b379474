import { GrowingList } from '../../base/growing-list.ts';
import type { Job } from '../../base/job.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Selection } from './selection.ts';

/** A selection's rows, for scrolling through. A place is a number that only the list itself can interpret. */
export interface RowList {
  /** Undefined while no row has been found. */
  readonly first: number | undefined;
  /** Undefined until every row has been found, and for a list that never counts. */
  readonly count: number | undefined;
  /** Goes as far as the rows found so far allow. */
  step(place: number, by: number): number;
  recnoAt(place: number): number;
  placeOf(recno: number): number | undefined;
  /** The place of another list of the same kind, or the nearest that this one has. */
  nearest(place: number): number | undefined;
  /** Finds rows until `isEnough`, or to the end. Several such jobs can share the work. */
  load(isEnough?: () => boolean): Job;
  /** Whether the search for rows has passed this record. */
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
    this.search = selection.isInRecordOrder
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
    return this.isComplete || (this.selection.isInRecordOrder && (this.found.filled.at(-1) ?? 0) >= recno);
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

/** Every record, stepped through in the file itself. Its places are record numbers. */
class FileRows implements RowList {
  readonly count = undefined;
  readonly first: number | undefined;
  private readonly cursor: Cursor;
  private last: number | undefined;

  constructor(private readonly selection: Selection) {
    this.cursor = new Cursor(selection.row.cursor.table);
    this.first = this.shownFrom(1, 1);
  }

  step(place: number, by: number): number {
    if (by === -Infinity) return this.first ?? place;
    if (by === Infinity) return (this.last ??= this.shownFrom(this.cursor.table.recordCount, -1)) ?? place;
    let reached = place;
    for (let left = Math.abs(by); left > 0 && reached !== (by < 0 ? this.first : this.last); left--) {
      const next = this.shownFrom(reached + Math.sign(by), Math.sign(by));
      if (next === undefined && by > 0) this.last = reached;
      reached = next ?? reached;
    }
    return reached;
  }

  recnoAt(place: number): number {
    return place;
  }

  placeOf(recno: number): number | undefined {
    return this.shownFrom(recno, 1) === recno ? recno : undefined;
  }

  nearest(place: number): number | undefined {
    return this.shownFrom(Math.max(1, place), 1) ?? this.shownFrom(this.cursor.table.recordCount, -1);
  }

  hasPassed(): boolean {
    return true;
  }

  *load(): Job {
    yield* [];
  }

  private shownFrom(start: number, direction: number): number | undefined {
    const { cursor } = this;
    for (cursor.goTo(start); !cursor.isPastEnd; cursor.goTo(cursor.recno + direction)) {
      if (!cursor.isDeleted || !this.selection.row.hidesDeleted) return cursor.recno;
    }
    return undefined;
  }
}

export function rowListOf(selection: Selection): RowList {
  const { recordCount, header } = selection.row.cursor.table;
  const isPlain = !selection.isFiltered && selection.isInRecordOrder;
  return isPlain && recordCount * header.recordLength > SMALL_TABLE_BYTES
    ? new FileRows(selection)
    : new ListedRows(selection);
}
