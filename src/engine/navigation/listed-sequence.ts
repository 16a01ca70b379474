import { finish, type Job } from '../../base/job.ts';
import type { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import type { Connection } from '../connection.ts';
import { rowsOf, type Criteria } from '../plans/build-plan.ts';
import { execute } from '../plans/execute.ts';
import { NATURAL_ORDER } from '../plans/order.ts';
import { fieldsIn } from '../rows/record-scope.ts';
import type { Selection } from '../rows/selection.ts';
import type { WorkArea } from '../work-area.ts';
import { naturalSequence, type Direction, type Pending, type Sequence } from './sequence.ts';
import { tagSequenceOf } from './tag-sequence.ts';

/** In a list of up to this many rows, searching for a record is cheaper than keeping the place of every record. */
const SHORT_LIST = 4096;

/** The rows of a plan, listed whole, for an order or a choice of rows that has no index to step through. */
export class ListedSequence implements Sequence {
  readonly fields: readonly Field[];
  private selection: Selection;
  /** True once the selection has been read, or the table has changed since it was made. */
  private isSelectionStale = false;
  private recnos: Uint32Array | undefined;
  private places: Uint32Array | undefined;
  /** True if rows have been changed since they were listed, so that some may no longer meet the conditions. */
  private mayHoldStrays = false;
  /** The place in the list where the last step ended. */
  private place = 0;

  /** `fields` are those whose change moves a row, besides the fields of the order's keys. */
  constructor(
    private readonly connection: Connection,
    private readonly area: WorkArea,
    private readonly criteria: Criteria,
    private readonly pending: Pending,
    fields: readonly Field[] = [],
    readonly whyNoSeek?: string,
  ) {
    this.selection = execute(connection, rowsOf(area, criteria));
    this.fields = [...fields, ...(criteria.order?.keys ?? []).flatMap((key) => fieldsIn(key, area.table))];
  }

  /** Gives the rows' record numbers. Unless `isExact`, rows that have stopped meeting the conditions may be among them. */
  *list(isExact = false): Job<Uint32Array> {
    if (this.recnos && !(isExact && this.mayHoldStrays)) return this.recnos;
    const { connection, area, criteria, recnos: among } = this;
    if (this.isSelectionStale && !among) this.selection = execute(connection, rowsOf(area, criteria));
    this.isSelectionStale = true;
    const kept = among && execute(connection, rowsOf(area, { ...criteria, order: NATURAL_ORDER, among }));
    const recnos = yield* (kept ?? this.selection).recnos();
    [this.recnos, this.places, this.mayHoldStrays] = [recnos, undefined, false];
    return recnos;
  }

  /** Tells whether a record, as it is now, meets the conditions. */
  admits(record: RecordBytes): boolean {
    const { among } = this.criteria;
    this.selection.row.cursor.standOn(record);
    return !(among instanceof Uint32Array && among.length === 0) && this.selection.passes();
  }

  edge(direction: Direction): number {
    const recnos = finish(this.list());
    return recnos[(this.place = direction > 0 ? 0 : recnos.length - 1)] ?? 0;
  }

  step({ recno }: Cursor, direction: Direction): number {
    const recnos = finish(this.list());
    const at = recnos[this.place] === recno ? this.place : this.placeOf(recnos, recno);
    // A record that has left the list lay just before the one that now has its place.
    this.place = at < 0 ? Math.min(this.place, recnos.length) - Number(direction < 0) : at + direction;
    return recnos[this.place] ?? 0;
  }

  forget(keepsPlaces: boolean): void {
    this.mayHoldStrays = this.isSelectionStale = true;
    if (!keepsPlaces) this.recnos = undefined;
  }

  showsPending(): boolean {
    return this.pending.changes.length === 0;
  }

  private placeOf(recnos: Uint32Array, recno: number): number {
    if (recnos.length <= SHORT_LIST) return recnos.indexOf(recno);
    if (!this.places) {
      const places = (this.places = new Uint32Array(this.area.table.recordCount + 1));
      recnos.forEach((one, place) => (places[one] = place + 1));
    }
    return (this.places[recno] ?? 0) - 1;
  }
}

/** Gives the sequence for a work area's order. A tag whose keys cannot be worked out here is listed, and cannot be searched. */
export function sequenceOf(connection: Connection, area: WorkArea, pending: Pending): Sequence {
  const { table, order } = area;
  if (order.tag === undefined && order.keys.length === 0 && !order.isReversed)
    return naturalSequence(pending);
  const ofTag = order.tag === undefined ? undefined : tagSequenceOf(connection, table, order, pending);
  if (typeof ofTag === 'object') return ofTag;
  return new ListedSequence(
    connection,
    area,
    { order, deleted: 'shown' },
    pending,
    ofTag ? table.fields : [],
    ofTag,
  );
}
