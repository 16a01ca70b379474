import { abandon, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { ATTEMPT_MILLISECONDS } from '../../data/locks/retry.ts';
import { runNow } from '../steps.ts';
import { Instance, type Members } from '../values/instance.ts';

/** onProgress fires each time that this many more hundredths of a job are done. */
const PERCENT_STEP = 5;

function refuseLogin(): never {
  throw new UserError(
    "Tables are not encrypted here, so there are no passwords to check. Guard them with the system's own accounts and file permissions.",
    'unsupported',
  );
}

/** The stock class Session. It tells of a database's progress, and says how long its queries try for a lock. */
export class Session extends Instance {
  constructor() {
    super('SESSION');
    this.put({ lockRetryCount: 0, lockRetryInterval: 0 }).declare('onProgress');
  }

  /** The time to try for a lock, in the units of the setting reprocess. It is undefined until lockRetryCount is set. */
  get lockAttempts(): number | undefined {
    const count = this.number('lockRetryCount');
    return count > 0
      ? count * Math.max(1, (1000 * this.number('lockRetryInterval')) / ATTEMPT_MILLISECONDS)
      : undefined;
  }

  /** Runs a job and fires onProgress along the way. The job may hold locks, so the event's code cannot wait for a key. */
  *reporting<T>(message: string, job: Job<T>): Job<T> {
    const tell = (percent: number): number => (runNow(this.fire('onProgress', percent, message)), percent);
    try {
      for (let told = tell(0); ;) {
        const step = job.next();
        if (step.done) return (tell(100), step.value);
        if (100 * step.value >= told + PERCENT_STEP && step.value < 1)
          told = tell(Math.floor(100 * step.value));
        yield step.value;
      }
    } finally {
      abandon(job);
    }
  }

  protected override members(): Members {
    // As with USER() and ACCESS(), these two give dBASE's answers for a session in which nobody has logged in.
    return {
      ...super.members(),
      user: () => '',
      access: () => 0,
      login: refuseLogin,
      addPassword: refuseLogin,
    };
  }
}
