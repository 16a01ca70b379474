import type { Output } from '../console/output.ts';
import type { Screens, Stage } from '../console/stage.ts';
import { awaited, type Steps } from '../steps.ts';
import type { Areas } from '../tables/areas.ts';

/** Makes a program wait for the user, with its tables and its output in a state that others may see. */
export class UserWait {
  constructor(
    private readonly stage: Stage,
    private readonly areas: Areas,
    private readonly output: Output,
  ) {}

  /** Waits for `work`. Buffered changes are committed first, and afterwards other users' changes are seen. */
  *wait<T>(work: () => Promise<T>): Steps<T> {
    this.areas.commit(true);
    this.output.flush();
    const result = yield* awaited(work);
    this.areas.refresh();
    return result;
  }

  /** Opens one of dbfdesk's own screens on the selected area, and takes over what the user did there. */
  *onScreens<T>(purpose: string, work: (screens: Screens) => Promise<T>): Steps<T> {
    this.areas.publish();
    try {
      return yield* this.wait(async () => work(await this.stage.screens(purpose)));
    } finally {
      this.areas.adopt();
    }
  }
}
