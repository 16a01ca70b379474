import type { Job } from '../../base/job.ts';
import { PlacedError, UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { Cursor } from '../../data/cursor.ts';
import { DELETE_MARK } from '../../data/record-count.ts';

export interface Scan {
  readonly cursor: Cursor;
  readonly hidesDeleted: boolean;
  readonly holds?: (() => boolean) | undefined;
  /** Called with the cursor on each record that passes. Returning true ends the scan. */
  readonly visit: () => boolean | void;
}

const ROWS_A_STEP = 1024;
const LONG_SCAN = 200_000;

/** Adds the record to an error that arose while the cursor stood on it. */
export function atRecord(error: unknown, { table, recno }: Cursor): unknown {
  if (!(error instanceof UserError) || error instanceof PlacedError) return error;
  return new PlacedError(`${table.fileName}, record ${grouped(recno)}: ${error.message}`);
}

/** Takes the records of the block that the cursor has read. True if the scan is to end. */
type BlockLoop = (count: number) => boolean;

/** It names nothing outside itself, so that it can be compiled again from its text. */
function blockLoop({ cursor, hidesDeleted, holds, visit }: Scan, deleteMark: number): BlockLoop {
  const { recordLength } = cursor.table.header;
  const [place, hides, test, take, mark] = [cursor, hidesDeleted, holds, visit, deleteMark];
  return (count) => {
    const { bytes, recno: first } = place;
    for (let index = 0, at = 0; index < count; index++, at += recordLength) {
      if (hides && bytes[at] === mark) continue;
      place.at = at;
      place.recno = first + index;
      if ((test === undefined || test()) && take() === true) return true;
    }
    return false;
  };
}

let copies = 0;

/** V8 folds the test and the visit into the loop only if no other scan has run it, so a long scan gets a copy. */
function ownBlockLoop(): typeof blockLoop {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text is that of the function above
  return (new Function(`return ${String(blockLoop)} // ${copies++}`) as () => typeof blockLoop)();
}

/** Goes through a table in record order, a block at a time. */
export function* scan(plan: Scan, total = plan.cursor.table.recordCount, skipped = 0): Job {
  const { cursor } = plan;
  const scanBlock = (total - skipped > LONG_SCAN ? ownBlockLoop() : blockLoop)(plan, DELETE_MARK);
  for (let done = skipped; done < total; done += cursor.blockRecords) {
    const count = Math.min(cursor.blockRecords, total - done);
    cursor.readBlock(done + 1, count);
    try {
      if (scanBlock(count)) return;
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
