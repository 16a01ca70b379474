// Turns the records of a program's batch into one change to their table, and says which of them could not be written.
import { finish, type Job } from '../../base/job.ts';
import { attempt, PlacedError, UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { spansOf } from '../../data/writing/records.ts';
import { RefusedValue } from '../changes/assignment.ts';
import { makeChange } from '../changes/change.ts';
import type { TableChange } from '../changes/table-change.ts';
import type { Connection } from '../connection.ts';
import type { BatchedRecord, Part } from './batched-record.ts';
import { assignmentsOf } from './record-buffer.ts';

/** Writes the batches of one table. */
export class BatchWriter {
  /** `fieldsSet` gives the fields that any record of the present batch sets. */
  constructor(
    private readonly connection: Connection,
    private readonly table: Table,
    private readonly fieldsSet: () => Field[],
  ) {}

  /** Writes the finished part of each record. If a constraint refuses one of them, the others are still written. */
  writeFinished(records: readonly BatchedRecord[]): void {
    try {
      this.write(records, 'finished');
    } catch (error) {
      if (!(error instanceof Error && error.cause instanceof RefusedValue)) throw error;
      this.writeSingly(records);
    }
  }

  /** Another program has made a constraint refuse a finished record after all. The others of its batch are not to blame. */
  private writeSingly(records: readonly BatchedRecord[]): void {
    const failures = records.flatMap((buffer) => attempt(() => this.write([buffer], 'finished')) ?? []);
    const [first] = failures;
    if (!first) return;
    const reason = first.message.replace(/ Nothing was changed\.$/, '');
    const others = failures.length > 1 ? `, nor ${counted(failures.length - 1, 'other')}` : '';
    throw new PlacedError(`${reason} The program had left that record already. It is not written${others}.`);
  }

  /** Writes one part of each of these records, in one change. */
  write(records: readonly BatchedRecord[], part: Part): void {
    const title = `a program's change to ${this.table.fileName}`;
    try {
      const recnos = finish(
        makeChange(this.connection, { title }, (change) => this.plan(change.of(this.table), records, part)),
      );
      for (const [at, buffer] of records.filter(({ isNew }) => isNew).entries())
        Object.assign(buffer, { recno: recnos[at], isNew: false });
      for (const buffer of records) buffer[part] = undefined;
    } catch (error) {
      if (records.length === 1 || !(error instanceof UserError)) throw error;
      const loss = `The changes to the last ${counted(records.length, 'record')} are not written.`;
      throw Object.assign(new PlacedError(`${error.message} ${loss}`, error.kind), { cause: error });
    }
  }

  /** Gives the numbers of the new records. */
  private *plan(change: TableChange, records: readonly BatchedRecord[], part: Part): Job<number[]> {
    const fill = (record: RecordBytes, buffer: BatchedRecord): void => {
      const edit = buffer[part]!;
      change.assign(record, assignmentsOf(edit));
      if (edit.mark !== undefined) record.bytes[record.at] = edit.mark;
    };
    const cursor = new Cursor(this.table);
    const spans = spansOf(this.table.header, this.fieldsSet());
    const changed = new Map(records.filter(({ isNew }) => !isNew).map((buffer) => [buffer.recno, buffer]));
    yield* change.visitLocked(cursor, [...changed.keys()], () =>
      change.update(cursor, spans, () => fill(cursor, changed.get(cursor.recno)!)),
    );
    return records
      .filter(({ isNew }) => isNew)
      .map((buffer) => change.append((record) => fill(record, buffer)));
  }
}
