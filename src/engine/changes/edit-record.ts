// A change to one record that a person has looked at. No lock is held while they think, so it is read again.
import type { Job } from '../../base/job.ts';
import { PlacedError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { lockFieldOf } from '../../data/writing/change-counter.ts';
import { copyOf } from '../../data/writing/records.ts';
import type { Rules } from '../../query/rules.ts';
import type { Connection } from '../connection.ts';
import { fieldColumn, shownCell, type Cell } from '../rows/columns.ts';
import { recordScope } from '../rows/record-scope.ts';
import { makeChange, type ChangeOptions } from './change.ts';
import { editorOf, othersOf, type Edit, type Outcome } from './edit-rows.ts';
import { NULL_TEXT } from './record-texts.ts';

/** A record as it was at one moment, with its memos. */
export class Snapshot {
  readonly record: RecordBytes;
  readonly isDeleted: boolean;
  /** True for NULL. */
  private readonly values: readonly (Cell | true)[];

  constructor(
    readonly table: Table,
    record: RecordBytes,
  ) {
    const { cursor, current } = recordScope(table);
    this.record = copyOf(record, table.header);
    cursor.standOn(this.record);
    this.isDeleted = cursor.isDeleted;
    this.values = table.fields.map((field) => field.isNull?.(cursor) || fieldColumn(current, field).cell());
  }

  static read(table: Table, recno: number): Snapshot {
    const cursor = new Cursor(table);
    cursor.readBlock(recno, 1);
    return new Snapshot(table, cursor);
  }

  textOf(field: Field, rules: Rules): string {
    const value = this.values[this.table.fields.indexOf(field)];
    return value === true
      ? NULL_TEXT
      : shownCell(value ?? null, fieldColumn(recordScope(this.table).current, field), rules);
  }

  /** dBASE's lock field is left out, since it also changes when somebody only locks the record. */
  fieldsUnlike(other: Snapshot): Field[] {
    const lockField = lockFieldOf(this.table.header);
    return this.table.fields.filter(
      ({ offset }, index) => offset !== lockField?.offset && this.values[index] !== other.values[index],
    );
  }
}

export class ChangedMeanwhile extends PlacedError {
  constructor(readonly now: Snapshot) {
    super(
      `${now.table.fileName}, record ${grouped(now.record.recno)} was changed by someone else while you were looking at it.`,
    );
  }
}

/** Throws `ChangedMeanwhile` unless the record is still as it was `seen`. */
export function* editRecord(
  connection: Connection,
  seen: Snapshot,
  edit: Edit,
  options: ChangeOptions,
): Job<Omit<Outcome, 'samples'>> {
  const { table, record } = seen;
  const { change, changed } = yield* makeChange(connection, options, function* (change) {
    const part = change.of(table);
    const cursor = new Cursor(table);
    yield* part.visitLocked(cursor, [record.recno], () => {
      const now = new Snapshot(table, cursor);
      if (now.isDeleted !== seen.isDeleted || now.fieldsUnlike(seen).length > 0)
        throw new ChangedMeanwhile(now);
      editorOf(part, cursor, edit)();
    });
    return { change, changed: part.changedCount };
  });
  return { matched: 1, changed, others: othersOf(change, changed) };
}
