// This file checks a table. A fault is something that the table's own program would fail on, and whatever
// else is unusual is only a note.
import { stage, type Job } from '../base/job.ts';
import { counted, grouped, hexByte } from '../base/wording.ts';
import { Cursor } from '../data/cursor.ts';
import { DELETE_MARK, END_OF_FILE, LIVE_MARK } from '../data/record-count.ts';
import type { Table } from '../data/table.ts';
import type { Connection } from './connection.ts';
import { checkIndexes, type IndexFault } from './indexes/check-indexes.ts';
import { RecordTally } from './record-tally.ts';
import { scan } from './rows/scan.ts';

/** The record that a fault or a note is about, and the field if it is about just one. */
export interface RecordPlace {
  readonly recno: number;
  readonly field?: string | undefined;
}

type Tell = (text: string, place?: RecordPlace) => void;

/** Reads every value of every record, deleted ones and memos too. */
function* checkValues(table: Table, report: Tell, note: Tell): Job {
  const cursor = new Cursor(table);
  // Each remark continues a line that starts with a record's number.
  const notes = new RecordTally<string>();
  const fieldOfRemark = new Map<string, string>();
  for (const fault of table.faults) (table.notes.has(fault) ? note : report)(fault);
  table.onValueFault = ({ recno, field, fault, isNote }) => {
    const remark = `, ${field}: ${fault}`;
    if (!isNote) return report(`Record ${grouped(recno)}${remark}`, { recno, field });
    notes.note(remark, recno);
    fieldOfRemark.set(remark, field);
  };
  const visit = (): void => {
    const mark = cursor.bytes[cursor.at]!;
    if (mark === END_OF_FILE)
      report(
        `Record ${grouped(cursor.recno)}: It starts with an end-of-file mark, at which some programs stop reading.`,
        { recno: cursor.recno },
      );
    else if (mark !== LIVE_MARK && mark !== DELETE_MARK)
      notes.note(
        `: Its delete mark is ${hexByte(mark)}, neither a blank nor an asterisk. It is read as not deleted.`,
        cursor.recno,
      );
    for (const { reader } of table.fields) reader.value(cursor);
  };
  try {
    yield* scan({ cursor, hidesDeleted: false, visit });
  } finally {
    table.onValueFault = undefined;
  }
  for (const [remark, { first, count }] of notes)
    note(`Record ${grouped(first[0]!)}${count > 1 ? ` and ${counted(count - 1, 'other')}` : ''}${remark}`, {
      recno: first[0]!,
      field: fieldOfRemark.get(remark),
    });
}

/** Reports each fault of the table and of its open indexes, and each note, as a line of text. Gives the number of tags. */
export function* checkTable(
  connection: Connection,
  table: Table,
  report: (fault: string, about?: IndexFault, place?: RecordPlace) => void,
  note: Tell = () => undefined,
): Job<number> {
  yield* stage(
    0,
    0.5,
    checkValues(table, (fault, place) => report(fault, undefined, place), note),
  );
  return yield* stage(0.5, 1, checkIndexes(connection, table, report));
}
