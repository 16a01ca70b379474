import type { Job } from '../../base/job.ts';
import { PlacedError, UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { Cursor } from '../../data/cursor.ts';
import { DELETE_MARK } from '../../data/record-count.ts';

/** Is called with the cursor on each row. Returning true ends the visit. */
export type Visit = () => boolean | void;

/** A pass over the records of a table, which visits those for which `holds` is true. */
export interface RecordScan {
  readonly cursor: Cursor;
  readonly hidesDeleted: boolean;
  readonly holds?: (() => boolean) | undefined;
  readonly visit: Visit;
}

const ROWS_A_STEP = 1024;
const LONG_SCAN = 200_000;

/** Adds the record to an error that arose while the cursor stood on it. */
export function atRecord(error: unknown, { table, recno }: Cursor): unknown {
  if (!(error instanceof UserError) || error instanceof PlacedError) return error;
  return new PlacedError(`${table.fileName}, record ${grouped(recno)}: ${error.message}`, error.kind);
}

/** Visits the records of the block that the cursor has read. It gives true if the scan is to end. */
type BlockLoop = (count: number) => boolean;

/** This function names nothing outside itself, so that it can be compiled again from its text. */
function blockLoop({ cursor, hidesDeleted, holds, visit }: RecordScan, deleteMark: number): BlockLoop {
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

/**
 * Compiles a function again from its text. V8 folds the test and the visit into a loop only if no other scan has run it,
 * so a long scan gets a copy.
 */
export function ownCopyOf<Loop extends (...args: never[]) => unknown>(loop: Loop): Loop {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text is that of one of our own functions
  return (new Function(`return ${String(loop)} // ${copies++}`) as () => Loop)();
}

/** Goes through a table in record order, a block at a time, from after the first `skipped` records up to record `total`. */
export function* scan(pass: RecordScan, total = pass.cursor.table.recordCount, skipped = 0): Job {
  const { cursor } = pass;
  const scanBlock = (total - skipped > LONG_SCAN ? ownCopyOf(blockLoop) : blockLoop)(pass, DELETE_MARK);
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
  const visitSome = (from: number): boolean => {
    for (let index = from; index < Math.min(recnos.length, from + ROWS_A_STEP); index++) {
      cursor.goTo(recnos[index]!);
      try {
        if (visit(index) === true) return true;
      } catch (error) {
        throw atRecord(error, cursor);
      }
    }
    return false;
  };
  for (let from = 0; from < recnos.length && !visitSome(from); from += ROWS_A_STEP)
    yield from / recnos.length;
}
