// The part of a rowset that knows its rows and stands on one. It fires no events.
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { Field } from '../../data/field.ts';
import { copyOf } from '../../data/writing/records.ts';
import { RecordBuffer } from '../../engine/buffer/record-buffer.ts';
import { Snapshot } from '../../engine/changes/snapshot.ts';
import { isSameFile } from '../../engine/connection.ts';
import { recordValidatorOf } from '../../engine/constraints/table-constraints.ts';
import { ListedSequence } from '../../engine/navigation/listed-sequence.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { NOTHING_PENDING, type Direction } from '../../engine/navigation/sequence.ts';
import type { Criteria } from '../../engine/plans/build-plan.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Machine } from '../machine.ts';
import { runNow } from '../steps.ts';
import { storableFor } from '../tables/field-values.ts';
import { Collection } from '../values/collection.ts';
import type { Datum } from '../values/datum.ts';
import { Instance } from '../values/instance.ts';
import type { OwnTable } from './own-table.ts';
import { asRowField, RowField } from './row-field.ts';
import type { Limit } from './row-limits.ts';
import type { BoundSelect } from './select.ts';

/** The row that a rowset stands on. Its record is read when it is first needed, and again if the table has changed. */
interface Row {
  /** This is 0 for a new row, and past either end. */
  readonly recno: number;
  readonly isNew?: boolean;
  buffer?: RecordBuffer;
  version?: number;
}

/** Gives a rowset its rows, its place among them and the buffer of its current row. */
export abstract class RowPlace extends Instance {
  readonly fields = new Collection('field', (value) => this.adopt(asRowField(value))).put({ parent: this });
  /** Holds what narrows the rows besides the SQL, by the property that set it. */
  readonly limits = new Map<'master' | 'range' | 'filter', Limit>();
  tag: string | undefined;
  /** A form on a work area sets this to the area's records in their order, which then replace the SQL's order. */
  among: Uint32Array | undefined;
  /** This rises whenever another row comes into view, or typing is saved or dropped. */
  moves = 0;
  /** Says which end it is past, when it is on no row. */
  protected side: Direction = 1;
  private opened: { readonly own: OwnTable; readonly select: BoundSelect } | undefined;
  private listed: { readonly pointer: Pointer; readonly rows: ListedSequence } | undefined;
  private heldRow: Row = { recno: 0 };
  /** This is how many entries of the program's list of renumbered tables have been looked at. */
  private renumberingsSeen = 0;
  /** This is true if the records that the planner found have been given other numbers since. */
  private isPlanStale = false;

  constructor(readonly machine: Machine) {
    super('ROWSET');
  }

  get isOpen(): boolean {
    return this.opened !== undefined;
  }

  get own(): OwnTable {
    return this.active.own;
  }

  get select(): BoundSelect {
    return this.active.select;
  }

  get recno(): number {
    return this.row.recno;
  }

  get isNew(): boolean {
    return this.row.isNew ?? false;
  }

  get isAtEnd(): boolean {
    return this.recno === 0 && !this.isNew;
  }

  get buffer(): RecordBuffer {
    const { row, own } = this;
    const { table, version } = own.pointer;
    if (row.buffer?.table === table && (row.version === version || row.buffer.guard.seen || row.isNew))
      return row.buffer;
    row.version = version;
    if (row.isNew) {
      const validator = recordValidatorOf(this.machine.workspace, table);
      return (row.buffer = RecordBuffer.ofNew(table, validator));
    }
    own.pointer.goTo(row.recno);
    const { bytes, recno } = copyOf(own.pointer.locate(), table.header);
    return (row.buffer = new RecordBuffer(table, bytes, recno, false));
  }

  /** Gives the rows as a list that stays the same object until the limits or the order change. */
  get rows(): ListedSequence {
    const { pointer } = this.own;
    if (this.listed?.pointer === pointer) return this.listed.rows;
    const { area } = pointer;
    const criteria = this.criteria;
    if (area.order.tag !== this.tag) area.order = { keys: [], tag: this.tag };
    // A whole table is stepped through in its file or its tag, and is listed only if its rows are counted.
    const isWhole = !criteria.among && criteria.conditions!.length + criteria.order!.keys.length === 0;
    // A narrowed rowset keeps its list when it changes its own keys, so that a loop which does so meets each row once.
    const movedBy =
      isWhole || (criteria.among && !(criteria.among instanceof Uint32Array)) ? pointer.sequence.fields : [];
    const rows = new ListedSequence(this.machine.workspace, area, criteria, NOTHING_PENDING, movedBy);
    pointer.restrictTo(rows, !isWhole);
    this.listed = { pointer, rows };
    return rows;
  }

  /** Gives what a new row must hold in order to be one of these rows. */
  protected get presets(): Map<string, Datum> {
    return new Map([this.select, ...this.limits.values()].flatMap(({ presets = [] }) => [...presets]));
  }

  private get row(): Row {
    this.noteRenumbering();
    return this.heldRow;
  }

  private set row(row: Row) {
    this.heldRow = row;
  }

  private get active(): NonNullable<typeof this.opened> {
    if (this.opened) return this.opened;
    throw new UserError('The query is not active. Set its sql, and then active = true.');
  }

  private get criteria(): Criteria {
    const { select, tag, among = select.among } = this;
    this.noteRenumbering();
    if (this.isPlanStale)
      throw new UserError(
        `${this.own.table.fileName} was packed or emptied after this query found its rows. Call the query's requery().`,
      );
    const limits = [...this.limits.values()];
    const keyStart = tag === undefined ? undefined : limits.find((limit) => limit.keyStart)?.keyStart;
    return {
      conditions: [...select.conditions, ...limits.map(({ condition }) => condition)],
      order: this.among ? { keys: [] } : { tag, keys: tag === undefined ? select.keys : [] },
      among: limits.some(({ isEmpty }) => isEmpty) ? new Uint32Array() : (among ?? keyStart),
      deleted: 'hidden',
    };
  }

  /** Gives the record pointer, which moves only among these rows. */
  private get pointer(): Pointer {
    void this.rows;
    return this.own.pointer;
  }

  /** Starts on a SELECT. Fields keep their objects, so that the controls which are linked to them still are. */
  open(own: OwnTable, select: BoundSelect): void {
    const before = new Map(this.fields.items.map((field) => [field.text('fieldName'), field]));
    const old = this.opened?.own;
    this.noteRenumbering();
    this.isPlanStale = false;
    if (old !== own) this.setRow({ recno: 0 });
    if (old !== own) old?.close();
    [this.opened, this.listed] = [{ own, select }, undefined];
    this.fields.clear();
    for (const column of select.columns) {
      const field = (before.get(column.name) ?? new RowField()).put({ fieldName: column.name });
      this.fields.add(column.name, this.adopt(Object.assign(field, { column })));
    }
    for (const [name, field] of before) if (!field.column) this.fields.add(name, field);
  }

  close(): void {
    this.opened?.own.pointer.locks.unlock();
    this.opened?.own.close();
    this.setRow({ recno: 0 });
    [this.opened, this.tag] = [undefined, undefined];
    this.limits.clear();
  }

  /** Drops the list of rows. Call it after a change to the limits or the order. */
  forgetRows(): void {
    this.listed = undefined;
  }

  /** Does the long part of the next move beforehand, where Esc can stop it. It also checks every expression. */
  *prepare(): Job {
    if (this.pointer.path === this.rows) yield* this.rows.list();
  }

  /** Tells whether a record, as it is now, is one of the rows. */
  hasRow(recno: number): boolean {
    const { pointer } = this;
    pointer.goTo(recno);
    return !pointer.isAtEnd && pointer.isVisible;
  }

  /** Gives the row after or before a record, or 0 if there is none. From 0 it gives the first row that way. */
  neighbour(from: number, direction: Direction): number {
    let recno = this.pointer.neighbour(from, direction);
    while (recno > 0 && !this.isOffered(recno)) recno = this.pointer.neighbour(recno, direction);
    return recno;
  }

  /** Gives the first row whose key is not before the value, and whether it matches. */
  seek(sought: Tagged, isExact: boolean): { recno: number; isFound: boolean } {
    const { pointer } = this;
    if (this.tag === undefined)
      throw new UserError('This rowset has no index to look in. Set its indexName, or use applyLocate().');
    const isFound = pointer.seek(sought, true, isExact);
    return { recno: pointer.isAtEnd ? 0 : pointer.recordNumber, isFound };
  }

  /** Lets the fields read another row for as long as `look` takes. */
  peek<T>(recno: number, look: () => T): T {
    const { row } = this;
    if (recno !== row.recno) this.row = { recno };
    try {
      return look();
    } finally {
      this.row = row;
    }
  }

  /** Gives every row's record number, in order. */
  *recnos(): Job<Uint32Array> {
    this.own.catchUp();
    const recnos = yield* this.rows.list(true);
    return this.get('CANGETROW') ? recnos.filter((recno) => this.isOffered(recno)) : recnos;
  }

  /** Notes what the user is looking at, so that a save can tell whether someone else has changed it. */
  beginChange(): void {
    const { buffer } = this;
    if (!buffer.isNew) buffer.guard.seen ??= new Snapshot(buffer.table, buffer);
  }

  /** Changes a field of the current row in memory, or throws if it cannot hold the value. Nothing is cut to fit. */
  setField(field: Field, value: Datum): void {
    const stored = storableFor(this.own.table, field, value, false);
    this.beginChange();
    this.buffer.set({ field, value: () => stored });
  }

  protected stand(recno: number, side: Direction = 1, isNew = false): void {
    this.setRow({ recno, isNew });
    this.side = side;
    this.moves++;
  }

  protected setRow(row: Row): void {
    this.row.buffer?.discard();
    this.row = row;
  }

  protected isOffered(recno: number): boolean {
    return !this.get('CANGETROW') || this.peek(recno, () => runNow(this.allows('canGetRow')));
  }

  protected abstract adopt(field: RowField): RowField;

  /** After a pack, the row's number names another record, so the rowset goes past its last row. */
  private noteRenumbering(): void {
    const { renumbered } = this.machine.areas;
    if (this.renumberingsSeen === renumbered.length) return;
    const paths = renumbered.slice(this.renumberingsSeen);
    const { opened } = this;
    this.renumberingsSeen = renumbered.length;
    if (!opened || !paths.some((path) => isSameFile(path, opened.own.path))) return;
    this.isPlanStale = opened.select.among !== undefined;
    this.stand(0);
  }
}
