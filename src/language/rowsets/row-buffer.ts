import type { Job } from '../../base/job.ts';
import { PlacedError, type UserError } from '../../base/user-error.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import type { Field, RecordBytes, Storable } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { blankRecord, copyOf, PLAIN_WRITING } from '../../data/writing/records.ts';
import { assign } from '../../engine/changes/assignment.ts';
import { ChangedMeanwhile, editRecord, Snapshot } from '../../engine/changes/edit-record.ts';
import { appendRow, type Edit } from '../../engine/changes/edit-rows.ts';
import { readConstraints } from '../../engine/constraints/constraints-file.ts';
import { RecordValidator } from '../../engine/constraints/record-validator.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { fieldDatum, storableFor } from '../tables/field-values.ts';
import type { Datum } from '../values/datum.ts';
import type { OwnTable } from './own-table.ts';

/** One row in memory, with the changes that are not saved yet. Nothing is locked meanwhile. */
export class RowBuffer {
  /** 0 for a new row, and past either end. */
  recno = 0;
  /** By the fields' names. */
  private readonly changes = new Map<string, { readonly stored: Storable; readonly value: Datum }>();
  private held: { readonly table: Table; readonly record: RecordBytes; readonly version: number } | undefined;
  private seen: Snapshot | undefined;

  constructor(
    private readonly own: OwnTable,
    recno: number,
    readonly isNew = false,
  ) {
    this.recno = recno;
  }

  get hasChanges(): boolean {
    return this.changes.size > 0;
  }

  get changedFields(): Field[] {
    return [...this.changes.keys()].map((name) => this.own.table.fieldNamed(name)!);
  }

  get record(): RecordBytes {
    const { pointer } = this.own;
    const { table, version } = pointer;
    const isKept = this.held?.table === table && (this.held.version === version || this.seen || this.isNew);
    if (!isKept) this.held = { table, version, record: this.isNew ? this.blank() : this.stored() };
    return this.held!.record;
  }

  value(field: Field): Datum {
    const change = field.kind.isMemo ? this.changes.get(field.name) : undefined;
    return change ? change.value : fieldDatum(field, this.record);
  }

  isBlank(field: Field): boolean {
    return field.reader.isBlank?.(this.record) ?? false;
  }

  /** Notes what the user is looking at, so that a save can tell whether someone else has changed it. */
  beginChange(): void {
    if (!this.isNew) this.seen ??= new Snapshot(this.own.table, this.record);
  }

  /** Throws unless the field can hold the value. */
  set(field: Field, value: Datum): void {
    const stored = storableFor(this.own.table, field, value, false);
    this.beginChange();
    this.changes.set(field.name, { stored: this.tried(field, stored), value });
  }

  /** If it fails, the changes are still here. */
  *save(): Job {
    const { machine, pointer } = this.own;
    const { workspace } = machine;
    const { table, area } = pointer;
    const edit = [...this.changes].map(([name, { stored }]) => ({
      field: table.fieldNamed(name)!,
      value: () => stored,
    }));
    if (!this.isNew) yield* this.write(edit, 'change');
    else {
      const title = `add a record to ${area.alias}`;
      this.recno = (yield* appendRow(workspace, new RowScope(workspace, area), edit, { title })).recno;
    }
  }

  *delete(): Job {
    yield* this.write('delete', 'delete');
  }

  private *write(edit: Edit, verb: string): Job {
    const { machine, pointer } = this.own;
    this.beginChange();
    try {
      const title = `${verb} record ${grouped(this.recno)} of ${pointer.alias}`;
      yield* editRecord(machine.workspace, this.seen!, edit, { title });
    } catch (error) {
      throw error instanceof ChangedMeanwhile ? this.takeOver(error.now) : error;
    }
  }

  /** Shows the others' values under the user's own, so that the next try is made knowingly. */
  private takeOver(now: Snapshot): UserError {
    const { table, machine } = this.own;
    const fields = now.fieldsUnlike(this.seen!);
    const theirs = fields.map(
      (field) => `${field.label} is now "${excerpt(now.textOf(field, machine.settings))}"`,
    );
    if (now.isDeleted)
      return new PlacedError('Someone else has deleted this record, so it cannot be changed.');
    this.seen = now;
    this.held = { ...this.held!, record: copyOf(now.record, table.header) };
    for (const [name, { stored }] of this.changes) this.tried(table.fieldNamed(name)!, stored);
    return new PlacedError(
      `Someone else has changed this record: ${theirs.join(', ')}. Nothing was written. Do it again to go on, or abandon your change.`,
    );
  }

  private tried(field: Field, stored: Storable): Storable {
    const { table } = this.own;
    const record = copyOf(this.record, table.header);
    assign(table, record, [{ field, value: () => stored }], { ...PLAIN_WRITING, addMemo: () => 0 });
    this.held = { ...this.held!, record };
    return stored;
  }

  private stored(): RecordBytes {
    const { pointer } = this.own;
    pointer.goTo(this.recno);
    return copyOf(pointer.locate(), pointer.table.header);
  }

  private blank(): RecordBytes {
    const { table, machine } = this.own;
    const record = { bytes: blankRecord(table.header, table.fields), at: 0, recno: table.recordCount + 1 };
    const rules = new RecordValidator(table, readConstraints(table.path), machine.settings);
    rules.standOn(record);
    assign(table, record, rules.defaults, { ...PLAIN_WRITING, addMemo: () => 0 });
    return record;
  }
}
