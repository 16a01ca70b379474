import { sleep, type Job } from '../../base/job.ts';
import { PlacedError } from '../../base/user-error.ts';

/** Reports that another program holds a lock. Trying again may help. */
export class InUse extends PlacedError {
  constructor(message: string, kind: 'fileInUse' | 'recordInUse' = 'fileInUse') {
    super(message, kind);
  }
}

/** Each attempt that the setting reprocess counts stands for this much time. */
export const ATTEMPT_MILLISECONDS = 100;
const NAP_MILLISECONDS = 10;

/**
 * Starts `work` afresh while it finds something in use, for a tenth of a second for each of `attempts`. It holds
 * no lock between tries, so two writers never wait for each other. The pauses are uneven, so that none starves.
 */
export function* retrying<T>(attempts: number, work: () => Job<T>): Job<T> {
  for (let deadline: number | undefined; ;) {
    try {
      return yield* work();
    } catch (error) {
      deadline ??= performance.now() + attempts * ATTEMPT_MILLISECONDS;
      if (!(error instanceof InUse) || performance.now() >= deadline) throw error;
    }
    for (let left = Math.random() * ATTEMPT_MILLISECONDS; left > 0; left -= NAP_MILLISECONDS) {
      sleep(Math.min(left, NAP_MILLISECONDS));
      yield 0;
    }
  }
}
