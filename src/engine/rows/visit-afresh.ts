import type { Job } from '../../base/job.ts';
import type { Cursor } from '../../data/cursor.ts';
import { atRecord } from './scan.ts';

const ROWS_A_STEP = 512;

/**
 * Reads each of these records from the file, never from the cursor's cache, and calls `visit`. An error names its
 * record, as in a scan.
 */
export function* visitAfresh(cursor: Cursor, recnos: ArrayLike<number>, visit: () => void): Job {
  for (let index = 0; index < recnos.length; index++) {
    cursor.readBlock(recnos[index]!, 1);
    try {
      visit();
    } catch (error) {
      throw atRecord(error, cursor);
    }
    if (index % ROWS_A_STEP === ROWS_A_STEP - 1) yield index / recnos.length;
  }
}
