import { Cursor } from '../data/cursor.ts';
import { stage, type Job } from '../data/job.ts';
import { DELETE_MARK, END_OF_FILE, LIVE_MARK } from '../data/record-count.ts';
import type { Table } from '../data/table.ts';
import { grouped, hexByte } from '../data/wording.ts';
import { checkIndexes, type IndexFault } from './indexes/check-indexes.ts';
import { scan } from './rows/scan.ts';
import type { Workspace } from './workspace.ts';

function markFault(mark: number): string | undefined {
  if (mark === LIVE_MARK || mark === DELETE_MARK) return undefined;
  if (mark === END_OF_FILE) return 'It starts with an end-of-file mark, at which some programs stop reading.';
  return `Its delete mark is ${hexByte(mark)}, neither a blank nor an asterisk. It is read as not deleted.`;
}

/** Reads every value of every record, deleted ones and memos too. */
function* checkValues(table: Table, report: (fault: string) => void): Job {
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

/** Reports each fault of the table and of its open indexes as a line of text. Gives the number of tags. */
export function* checkTable(
  workspace: Workspace,
  table: Table,
  report: (fault: string, about?: IndexFault) => void,
): Job<number> {
  yield* stage(0, 0.5, checkValues(table, report));
  return yield* stage(0.5, 1, checkIndexes(workspace, table, report));
}
