// The part of a rowset that moves, changes and saves, and asks its events first.
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { Field } from '../../data/field.ts';
import { RefusedValue } from '../../engine/changes/assignment.ts';
import type { Direction } from '../../engine/navigation/sequence.ts';
import { isEmptyValue } from '../../query/functions/tests.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asTagged, type Datum } from '../values/datum.ts';
import type { RowField } from './row-field.ts';
import { RowPlace } from './row-place.ts';

/** As the property `state` gives them. */
export const STATES = { closed: 0, browse: 1, edit: 2, append: 3, filter: 4, locate: 5 } as const;

const UNSAVED = new WeakMap<Machine, Set<LiveRows>>();

/** The rowsets of a program whose row is changed and not saved. */
export function unsavedRowsets(machine: Machine): Set<LiveRows> {
  const rowsets = UNSAVED.get(machine) ?? new Set();
  UNSAVED.set(machine, rowsets);
  return rowsets;
}

export abstract class LiveRows extends RowPlace {
  mode: keyof typeof STATES = 'browse';
  sought: Map<RowField, Datum> | undefined;
  master: LiveRows | undefined;
  readonly details = new Set<LiveRows>();
  /** Narrows the rows to those of the master's row. */
  follow: () => void = () => undefined;
  /** The row to go back to, if a new one is abandoned. */
  private before = 0;

  get isModified(): boolean {
    return unsavedRowsets(this.machine).has(this);
  }

  set isModified(isModified: boolean) {
    if (isModified) unsavedRowsets(this.machine).add(this);
    else unsavedRowsets(this.machine).delete(this);
  }

  get isChanging(): boolean {
    return this.mode === 'edit' || this.mode === 'append';
  }

  /** Goes to the record that `find` gives, once the row in hand may be left and is saved. */
  *navigate(find: () => number, side: Direction = 1): Steps<boolean> {
    if (!(yield* this.mayLeave())) return false;
    this.own.catchUp();
    yield* this.walk.prepare();
    yield* this.arrive(find(), side);
    return !this.isAtEnd;
  }

  toEdge(direction: Direction): Steps<boolean> {
    return this.navigate(() => this.neighbour(0, direction), direction);
  }

  next(count: number): Steps<boolean> {
    const direction = count < 0 ? -1 : 1;
    const find = (): number => {
      let { recno } = this.buffer;
      if (recno === 0 && this.side === direction) return 0;
      for (let left = Math.abs(count); left > 0; left--)
        if ((recno = this.neighbour(recno, direction)) === 0) break;
      return recno;
    };
    return this.navigate(find, direction);
  }

  /** Changes which rows there are, and goes to the first. If the change has a fault, `undo` takes it back. */
  *rearrange(change: () => void, undo: () => void = () => undefined): Steps {
    if (!(yield* this.saveFamily()))
      throw new UserError('The row in hand could not be saved, so the rowset stays as it is.');
    try {
      change();
      this.forgetRows();
      this.own.catchUp();
      yield* this.walk.prepare();
    } catch (error) {
      undo();
      this.forgetRows();
      throw error;
    }
    yield* this.arrive(this.neighbour(0, 1));
  }

  *beginEdit(): Steps<boolean> {
    if (this.isChanging) return true;
    this.checkChangeable();
    if (this.isAtEnd) throw new UserError('There is no row here to change. Add one first.');
    if (!(yield* this.allows('canEdit'))) return false;
    this.buffer.beginChange();
    this.mode = 'edit';
    yield* this.fire('onEdit');
    return true;
  }

  *touch(): Steps {
    if (!(yield* this.beginEdit())) throw new UserError('This row may not be changed.');
    this.isModified = true;
  }

  *beginAppend(): Steps<boolean> {
    const { master } = this;
    this.checkChangeable();
    if (!(yield* this.saveFamily()) || (master && !(yield* master.save()))) return false;
    if (master && master.buffer.recno === 0)
      throw new UserError('There is no master row for a new row to belong to. Add that first.');
    if (!(yield* this.allows('canAppend'))) return false;
    this.before = this.buffer.recno || this.before;
    this.stand(0, 1, true);
    for (const [name, value] of this.tied) this.buffer.set(this.own.table.fieldNamed(name)!, value);
    this.mode = 'append';
    yield* this.lead();
    yield* this.fire('onAppend');
    return true;
  }

  /** False if canSave forbids it. A lock that canSave takes ends with the save. */
  *save(): Steps<boolean> {
    if (!this.isModified) return this.mode === 'edit' ? (this.rest(), true) : true;
    const { locks } = this.own.pointer;
    const wasLocked = locks.isWhole;
    try {
      if (!(yield* this.allows('canSave'))) return false;
      this.checkRequired();
      yield* this.write();
    } finally {
      if (locks.isWhole && !wasLocked) locks.unlock();
    }
    yield* this.lead(true);
    yield* this.fire('onSave');
    return true;
  }

  *abandon(): Steps<boolean> {
    const { mode, before } = this;
    if (mode === 'browse' || !(yield* this.allows('canAbandon'))) return mode === 'browse';
    this.rest();
    if (mode === 'append') yield* this.arrive(this.walk.has(before) ? before : this.neighbour(0, 1));
    yield* this.fire('onAbandon');
    return true;
  }

  /** Goes on to the next row, or from the last one to the row before. */
  *delete(): Steps<boolean> {
    if (this.mode === 'append') return yield* this.abandon();
    this.checkChangeable();
    if (this.isAtEnd) throw new UserError('There is no row here to delete.');
    if (!(yield* this.allows('canDelete'))) return false;
    const { recno } = this.buffer;
    const after = this.neighbour(recno, 1);
    yield* this.writing(this.buffer.delete(), []);
    for (const detail of this.details) detail.rest();
    yield* this.arrive(after);
    yield* this.fire('onDelete');
    return true;
  }

  /** The details' rows are saved too, since they go with the master's. */
  *saveFamily(): Steps<boolean> {
    if (!(yield* this.save())) return false;
    for (const detail of this.details) if (detail.isOpen && !(yield* detail.saveFamily())) return false;
    return true;
  }

  /** Back to looking, with nothing typed. */
  rest(): void {
    if (this.isOpen) this.stand(this.buffer.recno, this.side);
    [this.mode, this.sought, this.isModified] = ['browse', undefined, false];
  }

  private *mayLeave(): Steps<boolean> {
    const family = new Set<LiveRows>([this]);
    for (const one of family) for (const detail of one.details) if (detail.isOpen) family.add(detail);
    for (const one of family) if (!(yield* one.allows('canNavigate'))) return false;
    return yield* this.saveFamily();
  }

  private *arrive(recno: number, side: Direction = 1): Steps {
    this.rest();
    this.stand(recno, side);
    yield* this.lead();
    yield* this.fire('onNavigate', 1, 1);
  }

  /** Makes the details follow. After a save they stay where they are, unless the key has changed. */
  private *lead(isAfterSave = false): Steps {
    for (const detail of this.details) {
      if (!detail.isOpen) continue;
      const conditions = (): string => detail.walk.choice.filters.map(({ query }) => query.condition).join();
      const before = conditions();
      detail.follow();
      detail.forgetRows();
      if (!isAfterSave || conditions() !== before) yield* detail.rearrange(() => undefined);
    }
  }

  private checkChangeable(): void {
    this.machine.workspace.access.check('changeTables');
    if (this.parent?.get('REQUESTLIVE')?.value === false)
      throw new UserError('This query is not live, so its rows cannot be changed.');
  }

  private checkRequired(): void {
    const { own, buffer } = this;
    for (const one of this.fields.items) {
      const { field, stored } = one;
      const isBlank =
        field &&
        (stored === null ||
          buffer.isBlank(field) ||
          (stored.type !== 'N' && stored.type !== 'L' && isEmptyValue(asTagged(stored).value)));
      if (isBlank && one.flag('required'))
        throw new RefusedValue(own.table, buffer.record.recno, field, 'A value is required.');
    }
  }

  private *write(): Steps {
    const { buffer } = this;
    if (buffer.isNew || buffer.hasChanges)
      yield* this.writing(buffer.save(), buffer.isNew ? undefined : buffer.changedFields);
    this.rest();
  }

  /** `fields` are all that the change touches, where it adds no row. */
  private *writing(change: Job<unknown>, fields: readonly Field[] | undefined): Steps {
    const { own } = this;
    this.machine.areas.writeFinished();
    own.catchUp();
    const { version, othersOnFile } = own.pointer;
    yield* change;
    for (const pointer of [own.pointer, ...othersOnFile]) pointer.refresh(true);
    if (fields) this.walk.noteChange(fields, version);
  }
}
