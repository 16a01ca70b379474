// Which rows a rowset has, and in what order. A whole table is stepped through in its file or its tag.
// Anything less is listed by one scan, and each row is tested again as it is reached.
import { GrowingList } from '../../base/growing-list.ts';
import { finish, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { Field } from '../../data/field.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Direction, Sequence } from '../../engine/navigation/sequence.ts';
import { TagSequence } from '../../engine/navigation/tag-sequence.ts';
import { fieldsIn } from '../../engine/rows/record-scope.ts';
import { Selection, type Criteria } from '../../engine/rows/selection.ts';
import { NATURAL_ORDER, type Filter, type Order } from '../../engine/work-area.ts';
import type { Tagged } from '../../query/operands.ts';
import type { OwnTable } from './own-table.ts';

export interface RowChoice {
  readonly filters: readonly Filter[];
  /** The first decides most. */
  readonly orders: readonly Order[];
  /** Wins over the orders. */
  readonly tag: string | undefined;
  /** What the tag's key starts with in every row, where that is known. It saves the scan. */
  readonly keyStart?: Tagged | undefined;
  /** Just these records, in this order. */
  readonly among?: Uint32Array | undefined;
}

export class RowWalk {
  private known: { readonly pointer: Pointer; readonly selection: Selection } | undefined;
  private list: Uint32Array | undefined;
  private version = -1;
  private isLoose = false;
  /** Where in the list the last step ended. */
  private place = 0;

  constructor(
    private readonly own: OwnTable,
    readonly choice: RowChoice,
  ) {}

  private get isListed(): boolean {
    const { filters, orders, tag, among } = this.choice;
    return filters.length > 0 || among !== undefined || (orders.length > 0 && tag === undefined);
  }

  private get selection(): Selection {
    const { pointer } = this.own;
    if (this.known?.pointer !== pointer || this.known.selection.row.cursor.table !== pointer.table) {
      this.known = { pointer, selection: this.select({ order: this.tagOrder }) };
      this.list = undefined;
    }
    return this.known.selection;
  }

  private get tagOrder(): Order {
    return this.choice.tag === undefined ? NATURAL_ORDER : { tag: this.choice.tag, isDescending: false };
  }

  get sequence(): Sequence {
    const { pointer } = this.own;
    if (pointer.area.order.tag !== this.choice.tag) pointer.area.order = this.tagOrder;
    return pointer.sequence;
  }

  /** Does the long part of the next step beforehand, where Esc can stop it. It also checks every expression. */
  *prepare(): Job {
    void this.selection;
    if (this.isListed) yield* this.listed();
  }

  /** Unless `isExact`, it may still hold rows that the rowset's own changes have put out. */
  *listed(isExact = false): Job<Uint32Array> {
    const { pointer } = this.own;
    const { selection } = this;
    if (this.list && this.version === pointer.version && !(isExact && this.isLoose)) return this.list;
    const { version } = pointer;
    const among = this.choice.among ?? this.underKey();
    const orders = this.choice.tag === undefined ? this.choice.orders : [];
    let list = orders.length > 0 ? among : yield* (among ? this.select({ among }) : selection).recnos();
    // Ties keep their order, so sorting by the last key first sorts by them all.
    for (const order of orders.toReversed()) list = yield* this.select({ order, among: list }).recnos();
    const { cursor } = selection.row;
    cursor.forget();
    const mayHoldDeleted = among !== undefined || !selection.row.hidesDeleted;
    [this.version, this.isLoose] = [version, false];
    return (this.list = mayHoldDeleted
      ? list!.filter((recno) => (cursor.goTo(recno), !cursor.isDeleted))
      : list!);
  }

  /** The rowset has changed these fields itself. Unless that moves the row, the list still holds. */
  noteChange(fields: readonly Field[], versionBefore: number): void {
    const { pointer } = this.own;
    const keys = this.choice.orders.flatMap(({ key = '0' }) => fieldsIn(key, pointer.table));
    const moves = [...keys, ...this.sequence.fields].some((field) => fields.includes(field));
    if (!moves && this.version === versionBefore) [this.version, this.isLoose] = [pointer.version, true];
  }

  /** Whether the record is one of the rows, as it is now. */
  has(recno: number): boolean {
    const { selection } = this;
    if (this.choice.among?.length === 0) return false;
    this.own.pointer.goTo(recno);
    const record = this.own.pointer.locate();
    if (record.isPastEnd || record.isDeleted) return false;
    selection.row.cursor.standOn(record);
    return selection.passes();
  }

  /** The row after or before a record, or 0. From 0 it gives the first row that way. */
  step(from: number, direction: Direction): number {
    let recno = this.neighbour(from, direction);
    while (recno > 0 && !this.has(recno)) recno = this.neighbour(recno, direction);
    return recno;
  }

  /** The first row whose key is not before the value, and whether it matches. */
  seek(sought: Tagged, isExact: boolean): { recno: number; isFound: boolean } {
    const { sequence, own } = this;
    if (!(sequence instanceof TagSequence))
      throw new UserError(
        sequence.whyNoSeek ?? 'This rowset has no index to look in. Set its indexName, or use applyLocate().',
      );
    const { recno: first, matches } = sequence.seek(sought, isExact);
    let recno = first;
    while (recno > 0 && !this.has(recno)) recno = sequence.step(own.pointer.locate(), 1);
    return { recno, isFound: recno > 0 && matches(own.pointer.locate()) };
  }

  private neighbour(from: number, direction: Direction): number {
    const { pointer } = this.own;
    if (!this.isListed) {
      pointer.goTo(from);
      return from === 0 ? this.sequence.edge(direction) : this.sequence.step(pointer.locate(), direction);
    }
    const list = finish(this.listed());
    const at = from === 0 ? (direction > 0 ? -1 : list.length) : this.placeOf(list, from);
    // A record that has left the list lay just before the one that has its place.
    this.place =
      at === undefined ? Math.min(this.place, list.length) - Number(direction < 0) : at + direction;
    return list[this.place] ?? 0;
  }

  private placeOf(list: Uint32Array, recno: number): number | undefined {
    const place = list[this.place] === recno ? this.place : list.indexOf(recno);
    return place < 0 ? undefined : place;
  }

  private underKey(): Uint32Array | undefined {
    const { sequence, own, choice } = this;
    if (!choice.keyStart || !(sequence instanceof TagSequence)) return undefined;
    const found = new GrowingList();
    const { recno, matches } = sequence.seek(choice.keyStart, false);
    const { pointer } = own;
    for (pointer.goTo(recno); !pointer.isAtEnd && matches(pointer.locate());) {
      found.push(pointer.recordNumber);
      pointer.goTo(sequence.step(pointer.locate(), 1));
    }
    return found.filled;
  }

  private select(criteria: Criteria): Selection {
    const { machine, pointer } = this.own;
    return new Selection(machine.workspace, pointer.area, { filters: this.choice.filters, ...criteria });
  }
}
