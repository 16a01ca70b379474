import { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { lockFieldOf } from '../../data/writing/change-counter.ts';
import { copyOf } from '../../data/writing/records.ts';
import type { Rules } from '../../query/rules.ts';
import { fieldColumn, shownCell, type Cell } from '../rows/columns.ts';
import { recordScope } from '../rows/record-scope.ts';
import { NULL_TEXT } from './record-texts.ts';

/** A record as it was at one moment, with its memos. */
export class Snapshot {
  readonly record: RecordBytes;
  readonly isDeleted: boolean;
  /** Holds each field's value, with true for NULL. */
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

  /** Gives the fields whose values differ. dBASE's lock field is left out, since it also changes when somebody only locks the record. */
  fieldsUnlike(other: Snapshot): Field[] {
    const lockField = lockFieldOf(this.table.header);
    return this.table.fields.filter(
      ({ offset }, index) => offset !== lockField?.offset && this.values[index] !== other.values[index],
    );
  }
}
