import type { Cursor } from '../data/cursor.ts';
import { DELETE_MARK } from '../data/record-count.ts';
import { PlacedError, UserError } from '../data/user-error.ts';
import { grouped } from '../data/wording.ts';
import type { Job } from '../data/job.ts';

export interface Scan {
  readonly cursor: Cursor;
  readonly hidesDeleted: boolean;
  readonly holds?: (() => boolean) | undefined;
  /** Called with the cursor on each record that passes. Returning true ends the scan. */
  readonly visit: () => boolean | void;
}

const ROWS_A_STEP = 1024;

/** Adds the record to an error that arose while the cursor stood on it. */
export function atRecord(error: unknown, { table, recno }: Cursor): unknown {
  if (!(error instanceof UserError) || error instanceof PlacedError) return error;
  return new PlacedError(`${table.fileName}, record ${grouped(recno)}: ${error.message}`);
}

/** The hot loop. It is a function of its own because V8 optimises those sooner than generators. */
function scanBlock({ cursor, hidesDeleted, holds, visit }: Scan, count: number): boolean {
  const { bytes, recno: first } = cursor;
  const { recordLength } = cursor.table.header;
  for (let index = 0, at = 0; index < count; index++, at += recordLength) {
    if (hidesDeleted && bytes[at] === DELETE_MARK) continue;
    cursor.at = at;
    cursor.recno = first + index;
    if ((holds === undefined || holds()) && visit() === true) return true;
  }
  return false;
}

/** Goes through a table in record order, a block at a time. */
export function* scan(plan: Scan, total = plan.cursor.table.recordCount, skipped = 0): Job {
  const { cursor } = plan;
  for (let done = skipped; done < total; done += cursor.blockRecords) {
    const count = Math.min(cursor.blockRecords, total - done);
    cursor.readBlock(done + 1, count);
    try {
      if (scanBlock(plan, count)) return;
    } catch (error) {
      throw atRecord(error, cursor);
    }
    yield (done + count) / total;
  }
}

/** Stands the cursor on each of these records in turn. `visit` is given its place among them. */
export function* visitRecords(
  cursor: Cursor,
  recnos: Uint32Array,
  visit: (index: number) => boolean | void,
): Job {
  for (const [index, recno] of recnos.entries()) {
    cursor.goTo(recno);
    try {
      if (visit(index) === true) return;
    } catch (error) {
      throw atRecord(error, cursor);
    }
    if (index % ROWS_A_STEP === 0) yield index / recnos.length;
  }
}
