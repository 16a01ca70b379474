import type { OpenFile } from '../../base/files/open-file.ts';
import { isInZip } from '../../base/files/zip-file.ts';
import { sleep } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { canLock, lockOpening } from '../locks/system-locks.ts';
import { findJournal, recover } from './recover.ts';

/** These say how long to wait for a change that is under way, and how often to look, in milliseconds. */
const PATIENCE = 2000;
const PAUSE = 10;

/**
 * Declares shared use of a table that has just been opened, which keeps others from packing it, and recovers
 * from a crash if there was one. Gives what the user should be told.
 */
export function joinUsers(file: OpenFile, mayWrite: boolean): string[] {
  for (const deadline = performance.now() + PATIENCE; ; sleep(PAUSE)) {
    // A disk that allows no locks can still be read.
    const isShared = isInZip(file.path) || !canLock() || attempt(() => lockOpening(file, 'shared')) !== false;
    const { outcome, message } = recover(file.path, { mayWrite });
    if (outcome === 'busy' && performance.now() < deadline) continue;
    if (!isShared && outcome === 'busy' && findJournal(file))
      throw new UserError(
        `${file.path} is in exclusive use, and is being rearranged. Open it again later.`,
        'fileInUse',
      );
    const exclusive =
      'Another program has the table in exclusive use, and may be rearranging it as you read.';
    return [...(outcome === 'none' ? [] : [message]), ...(isShared ? [] : [exclusive])];
  }
}
