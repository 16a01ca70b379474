import { Cursor } from '../data/cursor.ts';
import { DELETE_MARK, END_OF_FILE, LIVE_MARK } from '../data/record-count.ts';
import type { Table } from '../data/table.ts';
import { grouped, hexByte } from '../data/wording.ts';
import type { Job } from '../data/job.ts';
import { scan } from './scan.ts';

function markFault(mark: number): string | undefined {
  if (mark === LIVE_MARK || mark === DELETE_MARK) return undefined;
  if (mark === END_OF_FILE) return 'It starts with an end-of-file mark, at which some programs stop reading.';
  return `Its delete mark is ${hexByte(mark)}, neither a blank nor an asterisk. It is read as not deleted.`;
}

/** Reads every value of every record, deleted ones and memos too, and reports each fault as a line of text. */
export function* checkTable(table: Table, report: (fault: string) => void): Job {
  const cursor = new Cursor(table);
  for (const fault of table.faults) report(fault);
  table.onValueFault = ({ recno, field, fault }) => report(`Record ${grouped(recno)}, ${field}: ${fault}`);
  const visit = (): void => {
    const fault = markFault(cursor.bytes[cursor.at]!);
    if (fault) report(`Record ${grouped(cursor.recno)}: ${fault}`);
    for (const { reader } of table.fields) reader.value(cursor);
  };
  try {
    yield* scan({ cursor, hidesDeleted: false, visit });
  } finally {
    table.onValueFault = undefined;
  }
}
