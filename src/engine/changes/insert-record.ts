// dBASE's INSERT puts a record in the middle of a table, so every later record moves down by one.
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../connection.ts';
import { makeChange } from './change.ts';

const RECORDS_A_STEP = 256;

/** Inserts a blank record that gets the number `recno`, as one change. The open indexes follow the records that move. */
export function* insertBlank(connection: Connection, table: Table, recno: number): Job {
  if (table.shapeFile || table.header.dialect.isVisualFoxPro)
    throw new UserError(
      `The records of ${table.fileName} cannot be moved, so none can be inserted among them. Use APPEND BLANK.`,
      'unsupported',
    );
  const { recordLength } = table.header;
  const spans = [{ offset: 0, length: recordLength }];
  yield* makeChange(connection, { title: `insert into ${table.fileName}` }, function* (change) {
    const part = change.of(table);
    part.writer.lockFile();
    table.refresh();
    const [cursor, last] = [new Cursor(table), table.recordCount];
    const record = { bytes: Buffer.alloc(recordLength), at: 0, recno };
    let moving = part.writer.newRecord().bytes;
    for (; record.recno <= last; record.recno++) {
      cursor.goTo(record.recno);
      const old = Buffer.from(cursor.bytes.subarray(cursor.at, cursor.at + recordLength));
      old.copy(record.bytes);
      part.update(record, spans, () => moving.copy(record.bytes));
      moving = old;
      if (record.recno % RECORDS_A_STEP === 0) yield record.recno / last;
    }
    part.append(({ bytes, at }) => moving.copy(bytes, at));
  });
}
