// The part of a rowset that moves, changes and saves, and asks its events first.
import { stepless, type Job } from '../../base/job.ts';
import { PlacedError, UserError } from '../../base/user-error.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import type { Field } from '../../data/field.ts';
import { assignmentsOf } from '../../engine/buffer/record-buffer.ts';
import { RefusedValue, whyFixed, type Assignment } from '../../engine/changes/assignment.ts';
import { ChangedMeanwhile, editRecord } from '../../engine/changes/edit-record.ts';
import { appendRow, fieldsOf, type Edit } from '../../engine/changes/edit-rows.ts';
import type { Direction } from '../../engine/navigation/sequence.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { isEmptyValue } from '../../query/functions/tests.ts';
import { printTree } from '../../query/syntax/print-tree.ts';
import type { Steps } from '../steps.ts';
import { asTagged, datumOf, type Datum } from '../values/datum.ts';
import { StoredResult } from './own-table.ts';
import type { RowField } from './row-field.ts';
import { RowPlace } from './row-place.ts';

/** The numbers that the property `state` gives. */
export const STATES = { closed: 0, browse: 1, edit: 2, append: 3, filter: 4, locate: 5 } as const;

/** Gives a rowset its moves and changes, each of which its events can forbid. */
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
    return this.machine.areas.unsaved.has(this);
  }

  set isModified(isModified: boolean) {
    this.machine.transactions.noteUse(this);
    if (isModified) this.machine.areas.unsaved.add(this);
    else this.machine.areas.unsaved.delete(this);
  }

  get isChanging(): boolean {
    return this.mode === 'edit' || this.mode === 'append';
  }

  /** Goes to the record that `find` gives, once the current row may be left and is saved. */
  *navigate(find: () => number, side: Direction = 1): Steps<boolean> {
    if (!(yield* this.mayLeave())) return false;
    this.own.catchUp();
    yield* this.prepare();
    yield* this.arrive(find(), side);
    return !this.isAtEnd;
  }

  toEdge(direction: Direction): Steps<boolean> {
    return this.navigate(() => this.neighbour(0, direction), direction);
  }

  next(count: number): Steps<boolean> {
    const direction = count < 0 ? -1 : 1;
    const find = (): number => {
      let { recno } = this;
      if (recno === 0 && this.side === direction) return 0;
      for (let left = Math.abs(count); left > 0; left--)
        if ((recno = this.neighbour(recno, direction)) === 0) break;
      return recno;
    };
    return this.navigate(find, direction);
  }

  /** Changes which rows there are, and goes to the first. If the change has a fault, `undo` takes it back. */
  *requery(change: () => void, undo: () => void = () => undefined): Steps {
    yield* this.saveBeforeRequery();
    try {
      change();
      this.forgetRows();
      this.own.catchUp();
      yield* this.prepare();
    } catch (error) {
      undo();
      this.forgetRows();
      throw error;
    }
    yield* this.arrive(yield* this.startingRow());
  }

  /** Gives the row to stand on after the rows have changed. */
  protected startingRow(): Job<number> {
    return stepless(() => this.neighbour(0, 1));
  }

  /** Saves the row and those of its details, or throws if that is forbidden. */
  *saveBeforeRequery(): Steps {
    if (!(yield* this.saveWithDetails()))
      throw new UserError('The row in hand could not be saved, so the rowset stays as it is.');
  }

  *beginEdit(): Steps<boolean> {
    if (this.isChanging) return true;
    this.checkChangeable();
    if (this.isAtEnd) throw new UserError('There is no row here to change. Add one first.');
    if (!(yield* this.allows('canEdit'))) return false;
    this.beginChange();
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
    if (!(yield* this.saveWithDetails()) || (master && !(yield* master.save()))) return false;
    if (master && master.recno === 0)
      throw new UserError('There is no master row for a new row to belong to. Add that first.');
    if (!(yield* this.allows('canAppend'))) return false;
    this.before = this.recno || this.before;
    this.stand(0, 1, true);
    this.machine.transactions.noteUse(this);
    for (const [name, value] of this.presets) this.setField(this.own.table.fieldNamed(name)!, value);
    if (!this.flag('autoNullFields')) this.fillBlanks();
    this.mode = 'append';
    yield* this.lead();
    yield* this.fire('onAppend');
    return true;
  }

  /** Saves the row, or gives false if canSave forbids it. A lock that canSave takes ends with the save. */
  *save(): Steps<boolean> {
    if (!this.isModified) return this.mode === 'edit' ? (this.abandonTyping(), true) : true;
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
    this.abandonTyping();
    if (mode === 'append') yield* this.arrive(this.hasRow(before) ? before : this.neighbour(0, 1));
    yield* this.fire('onAbandon');
    return true;
  }

  /** Deletes the row and goes on to the next, or from the last one to the row before. */
  *delete(): Steps<boolean> {
    if (this.mode === 'append') return yield* this.abandon();
    this.checkChangeable();
    if (this.isAtEnd) throw new UserError('There is no row here to delete.');
    if (!(yield* this.allows('canDelete'))) return false;
    const { recno } = this;
    const after = this.neighbour(recno, 1);
    yield* this.writing(this.editStored('delete'), []);
    for (const detail of this.details) detail.abandonTyping();
    yield* this.arrive(after);
    yield* this.fire('onDelete');
    return true;
  }

  /** Saves the row and those of its details, since they go with the master's. */
  *saveWithDetails(): Steps<boolean> {
    if (!(yield* this.save())) return false;
    for (const detail of this.details) if (detail.isOpen && !(yield* detail.saveWithDetails())) return false;
    return true;
  }

  /** Drops whatever was typed, and goes back to the browse state. */
  abandonTyping(): void {
    if (this.isOpen) this.stand(this.recno, this.side);
    [this.mode, this.sought, this.isModified] = ['browse', undefined, false];
  }

  /** Drops what was typed. If the current row went with the transaction, the rowset moves to its first row. */
  *afterRollBack(): Steps {
    const { isAtEnd } = this;
    this.abandonTyping();
    if (!this.isOpen) return;
    this.own.catchUp();
    this.follow();
    this.forgetRows();
    yield* this.prepare();
    if (!isAtEnd && !this.hasRow(this.recno)) this.stand(this.neighbour(0, 1));
    yield* this.lead(true);
  }

  private *mayLeave(): Steps<boolean> {
    const family = new Set<LiveRows>([this]);
    for (const one of family) for (const detail of one.details) if (detail.isOpen) family.add(detail);
    for (const one of family) if (!(yield* one.allows('canNavigate'))) return false;
    return yield* this.saveWithDetails();
  }

  private *arrive(recno: number, side: Direction = 1): Steps {
    this.abandonTyping();
    this.stand(recno, side);
    yield* this.lead();
    yield* this.fire('onNavigate', 1, 1);
  }

  /** Makes the details follow. After a save they stay where they are, unless the key has changed. */
  private *lead(isAfterSave = false): Steps {
    for (const detail of this.details) {
      if (!detail.isOpen) continue;
      const conditions = (): string =>
        [...detail.select.conditions, ...[...detail.limits.values()].map(({ condition }) => condition)]
          .map(({ tree }) => printTree(tree))
          .join();
      const before = conditions();
      detail.follow();
      detail.forgetRows();
      if (!isAfterSave || detail.select.isPlanned || conditions() !== before)
        yield* detail.requery(() => undefined);
    }
  }

  private checkChangeable(): void {
    this.machine.workspace.access.check('changeTables');
    if (this.own instanceof StoredResult)
      throw new UserError(
        'These rows are not the records of one table, so they cannot be changed. Use UPDATE, or a query on one table.',
      );
    if (this.parent?.get('REQUESTLIVE')?.value === false)
      throw new UserError('This query is not live, so its rows cannot be changed.');
  }

  /** Gives zero or false to each number and logical field of a new row that would otherwise stay blank. */
  private fillBlanks(): void {
    for (const field of this.own.table.fields) {
      const { valueType } = field.kind;
      const isBlank = field.isNull?.(this.buffer) || field.reader.isBlank?.(this.buffer);
      if (isBlank && !whyFixed(field) && (valueType === 'N' || valueType === 'L'))
        this.setField(field, datumOf(valueType === 'N' ? 0 : false));
    }
  }

  private checkRequired(): void {
    const { own, buffer } = this;
    for (const one of this.fields.items) {
      const { field, stored } = one;
      const isBlank =
        field &&
        (stored === null ||
          field.reader.isBlank?.(buffer) ||
          (stored.type !== 'N' && stored.type !== 'L' && isEmptyValue(asTagged(stored).value)));
      if (isBlank && one.flag('required'))
        throw new RefusedValue(own.table, buffer.recno, field, 'A value is required.');
    }
  }

  private *write(): Steps {
    const { isNew, edit } = this.buffer;
    const assignments = edit ? assignmentsOf(edit) : [];
    if (isNew) yield* this.writing(this.append(assignments), undefined);
    else if (edit) yield* this.writing(this.editStored(assignments), fieldsOf(assignments));
    this.abandonTyping();
  }

  private *append(assignments: readonly Assignment[]): Job {
    const [{ workspace }, { area }] = [this.machine, this.own.pointer];
    const title = `add a record to ${area.alias}`;
    const { recno } = yield* appendRow(workspace, new RowScope(workspace, area), assignments, { title });
    this.setRow({ recno });
  }

  /** If someone else has changed the record, their values are shown under the user's own, so that the next try is made knowingly. */
  private *editStored(edit: Edit): Job {
    const { workspace, settings } = this.machine;
    this.beginChange();
    const { guard, recno } = this.buffer;
    const title = `${edit === 'delete' ? edit : 'change'} record ${grouped(recno)} of ${this.own.pointer.alias}`;
    try {
      yield* editRecord(workspace, guard.seen!, edit, { title });
    } catch (error) {
      if (!(error instanceof ChangedMeanwhile)) throw error;
      const { now } = error;
      if (now.isDeleted)
        throw new PlacedError('Someone else has deleted this record, so it cannot be changed.');
      const theirs = now
        .fieldsUnlike(guard.seen!)
        .map((field) => `${field.label} is now "${excerpt(now.textOf(field, settings))}"`);
      this.setRow({ recno, buffer: this.buffer.rebasedOn(now) });
      throw new PlacedError(
        `Someone else has changed this record: ${theirs.join(', ')}. Nothing was written. Do it again to go on, or abandon your change.`,
      );
    }
  }

  /** Makes a change. `fields` are all that it touches, if it adds no row, and the list of rows is kept unless they move one. */
  private *writing(change: Job<unknown>, fields: readonly Field[] | undefined): Steps {
    const { own } = this;
    this.machine.areas.writeFinished();
    own.catchUp();
    yield* change;
    own.pointer.refresh(true, fields);
    for (const other of own.pointer.othersOnFile) other.refresh(true);
  }
}
