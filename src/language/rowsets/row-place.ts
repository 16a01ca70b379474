// The part of a rowset that knows its rows and stands on one. It fires no events.
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { Direction } from '../../engine/navigation/sequence.ts';
import type { Machine } from '../machine.ts';
import { runNow } from '../steps.ts';
import { Collection } from '../values/collection.ts';
import type { Datum } from '../values/datum.ts';
import { Instance } from '../values/instance.ts';
import type { OwnTable } from './own-table.ts';
import { RowBuffer } from './row-buffer.ts';
import { asRowField, RowField } from './row-field.ts';
import type { Limit } from './row-limits.ts';
import { RowWalk, type RowChoice } from './row-walk.ts';
import type { Select } from './select.ts';
import { exactFilter } from './sql-expression.ts';

export abstract class RowPlace extends Instance {
  readonly fields = new Collection('field', (value) => this.adopt(asRowField(value))).put({ parent: this });
  /** By what sets them. */
  readonly limits = new Map<'master' | 'range' | 'filter', Limit>();
  tag: string | undefined;
  /** Rows and an order that a screen has lent. */
  lent: Partial<RowChoice> = {};
  /** Rises whenever another row comes into view, or typing is saved or dropped. */
  moves = 0;
  /** Which end it is past, when it is on no row. */
  protected side: Direction = 1;
  private opened: { readonly own: OwnTable; readonly select: Select } | undefined;
  private walked: RowWalk | undefined;
  private row: RowBuffer | undefined;

  constructor(readonly machine: Machine) {
    super('ROWSET');
  }

  get isOpen(): boolean {
    return this.opened !== undefined;
  }

  get own(): OwnTable {
    return this.active.own;
  }

  get buffer(): RowBuffer {
    return (this.row ??= new RowBuffer(this.own, 0));
  }

  get isAtEnd(): boolean {
    return this.buffer.recno === 0 && !this.buffer.isNew;
  }

  get walk(): RowWalk {
    const { own, select } = this.active;
    const limits = [...this.limits.values()];
    const where =
      select.condition === undefined ? [] : [exactFilter(this.machine.workspace, select.condition)];
    return (this.walked ??= new RowWalk(own, {
      filters: [...where, ...limits.map(({ filter }) => filter)],
      orders: select.orders,
      tag: this.tag,
      keyStart: limits.find(({ keyStart }) => keyStart)?.keyStart,
      ...this.lent,
      ...(limits.some(({ isEmpty }) => isEmpty) && { among: new Uint32Array() }),
    }));
  }

  /** What a new row must hold in order to be one of these. */
  protected get tied(): Map<string, Datum> {
    return new Map([this.active.select, ...this.limits.values()].flatMap(({ tied = [] }) => [...tied]));
  }

  private get active(): NonNullable<typeof this.opened> {
    if (this.opened) return this.opened;
    throw new UserError('The query is not active. Set its sql, and then active = true.');
  }

  /** Fields keep their objects, so that the controls which are linked to them still are. */
  open(own: OwnTable, select: Select): void {
    const before = new Map(this.fields.items.map((field) => [field.text('fieldName'), field]));
    const isSameTable = this.opened?.own === own;
    [this.opened, this.walked] = [{ own, select }, undefined];
    if (!isSameTable) this.row = undefined;
    this.fields.clear();
    for (const column of select.columns) {
      const field = (before.get(column.name) ?? new RowField()).put({ fieldName: column.name });
      this.fields.add(column.name, this.adopt(Object.assign(field, { column })));
    }
    for (const [name, field] of before) if (!field.column) this.fields.add(name, field);
  }

  close(): void {
    this.opened?.own.pointer.locks.unlock();
    this.opened?.own.putAway();
    [this.opened, this.row, this.tag] = [undefined, undefined, undefined];
    this.limits.clear();
  }

  /** After a change to the limits or the order. */
  forgetRows(): void {
    this.walked = undefined;
  }

  /** The row after or before a record, or 0. From 0 it gives the first row that way. */
  neighbour(from: number, direction: Direction): number {
    let recno = this.walk.step(from, direction);
    while (recno > 0 && !this.isOffered(recno)) recno = this.walk.step(recno, direction);
    return recno;
  }

  /** Lets the fields read another row for as long as `look` takes. */
  peek<T>(recno: number, look: () => T): T {
    const { row } = this;
    if (recno !== row?.recno) this.row = new RowBuffer(this.own, recno);
    try {
      return look();
    } finally {
      this.row = row;
    }
  }

  /** Every row's record, in order. */
  *recnos(): Job<Uint32Array> {
    this.own.catchUp();
    const recnos = yield* this.walk.listed(true);
    return this.get('CANGETROW') ? recnos.filter((recno) => this.isOffered(recno)) : recnos;
  }

  protected stand(recno: number, side: Direction = 1, isNew = false): void {
    [this.row, this.side] = [new RowBuffer(this.own, recno, isNew), side];
    this.moves++;
  }

  protected isOffered(recno: number): boolean {
    return !this.get('CANGETROW') || this.peek(recno, () => runNow(this.allows('canGetRow')));
  }

  protected abstract adopt(field: RowField): RowField;
}
