import { Copier } from '../../base/byte-copy.ts';
import type { Job } from '../../base/job.ts';
import type { Cursor } from '../../data/cursor.ts';
import type { RecordBytes, Writing } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { countChange, lockFieldOf } from '../../data/writing/change-counter.ts';
import { copyOf, differsIn, spansOf, type Span } from '../../data/writing/records.ts';
import type { TableWriter } from '../../data/writing/table-writer.ts';
import type { RecordValidator } from '../constraints/record-validator.ts';
import { visitAfresh } from '../rows/visit-afresh.ts';
import { assign, type Assignment } from './assignment.ts';
import type { Validator } from './validator.ts';

/** Up to this many records are locked one by one, which leaves other users the rest of the table. */
export const FEW_RECORDS = 100;
const MOST_LISTED = 10_000;

/** One table's part in a change. Every altered record is passed to the validators, and then to the writer. */
export class TableChange {
  readonly table: Table;
  readonly validators: Validator[] = [];
  /** These see each record only once, in its first and last state, however often it is altered. */
  readonly finalValidators: Validator[] = [];
  changedCount = 0;
  roundedCount = 0;
  /**
   * The numbers of the existing records that have been altered, or undefined once they are too many to list.
   */
  alteredRecnos: number[] | undefined = [];

  private readonly old: { bytes: Buffer; at: number; recno: number };
  private readonly copier = new Copier();
  private readonly writing: Writing;
  private readonly lockField: Span | undefined;
  private held: Map<number, { readonly old: RecordBytes; readonly fresh: RecordBytes }> | undefined;

  constructor(
    readonly writer: TableWriter,
    readonly rules: RecordValidator,
  ) {
    this.table = writer.table;
    this.lockField = lockFieldOf(this.table.header);
    this.old = { bytes: Buffer.alloc(this.table.header.recordLength), at: 0, recno: 0 };
    this.writing = { addMemo: writer.addMemo, onRounded: () => this.roundedCount++ };
  }

  /**
   * Keeps the altered records in memory until the end. Call it where a cascade may come back to one of them.
   */
  hold(): void {
    this.held ??= new Map();
  }

  assign(record: RecordBytes, assignments: readonly Assignment[]): void {
    assign(this.table, record, assignments, this.writing);
  }

  /** Locks the records, and then reads each afresh into the cursor and calls `visit`. */
  *visitLocked(cursor: Cursor, recnos: readonly number[], visit: () => void): Job {
    if (recnos.length > FEW_RECORDS) this.writer.lockFile();
    else for (const recno of recnos) this.writer.lockRecord(recno);
    yield* visitAfresh(cursor, recnos, visit);
  }

  /**
   * Changes a record that was read under its lock. `edit` alters its bytes in place, and only within `spans`.
   */
  update(record: RecordBytes, spans: readonly Span[], edit: () => void): void {
    const { old, held } = this;
    const earlier = held?.get(record.recno);
    earlier?.fresh.bytes.copy(record.bytes, record.at);
    this.copier.copy(record.bytes, record.at, old.bytes, 0, old.bytes.length);
    old.recno = record.recno;
    edit();
    if (!differsInAny(spans, old, record)) return;
    if (!earlier) this.changedCount++;
    if (this.alteredRecnos?.push(record.recno) === MOST_LISTED) this.alteredRecnos = undefined;
    for (const { see } of this.validators) see(old, record);
    if (!held) return this.send(old, record, spans);
    const { header } = this.table;
    held.set(record.recno, { old: earlier?.old ?? copyOf(old, header), fresh: copyOf(record, header) });
  }

  /**
   * Appends a record and returns its number. `fill` is given a record that is blank except for its defaults.
   */
  append(fill: (record: RecordBytes) => void): number {
    const record = this.writer.newRecord();
    this.rules.standOn(record);
    this.assign(record, this.rules.defaults);
    fill(record);
    this.writer.stamp(record);
    this.changedCount++;
    for (const { see } of this.validators) see(undefined, record);
    this.writer.append(record);
    this.logged(undefined, record);
    return record.recno;
  }

  /** Lets the validators finish, and passes any records that were held in memory to the writer. */
  *finish(): Job {
    for (const { finish } of this.validators) if (finish) yield* finish();
    const spans = spansOf(this.table.header, this.table.fields);
    for (const { old, fresh } of this.held?.values() ?? []) this.send(old, fresh, spans);
    for (const { finish } of this.finalValidators) if (finish) yield* finish();
    this.writer.finish();
  }

  private send(old: RecordBytes, fresh: RecordBytes, spans: readonly Span[]): void {
    const { lockField, writer, table } = this;
    writer.stamp(fresh);
    const altered = writer.stamps.length > 0 ? spansOf(table.header, table.fields) : spans;
    writer.update(old, fresh, lockField ? countChange(lockField, old, fresh, altered) : altered);
    this.logged(old, fresh);
  }

  private logged(old: RecordBytes | undefined, fresh: RecordBytes): void {
    for (const { see } of this.finalValidators) see(old, fresh);
    if (!this.held) this.table.memoFile?.planned.clear();
  }
}

function differsInAny(spans: readonly Span[], old: RecordBytes, fresh: RecordBytes): boolean {
  for (const span of spans) if (differsIn(span, old, fresh)) return true;
  return false;
}
