// Decides whether and when a command shows its progress.
import { fstatSync } from 'node:fs';
import { terminalVariables } from '../../base/environment.ts';
import { abandon, finishInTurns, type Job } from '../../base/job.ts';
import { beforeOutput, isTerminal, STDERR, STDOUT } from '../output.ts';
import type * as View from './progress-view.ts';

/** Describes a piece of work for the progress line: its title, and how much there is of what. */
export type Work = Omit<View.Progress, 'done' | 'seconds'>;

/**
 * Loads the progress line's module. The launcher supplies this, since code that is run from the cache cannot import.
 */
declare const loadProgressView: () => Promise<typeof View>;

/** These are in milliseconds: how long work must have run in silence to be shown, and how often the line changes. */
const [SLOW, REFRESH] = [700, 100];

function hasWatcher(): boolean {
  return terminalVariables().TERM !== 'dumb' && isTerminal(STDERR);
}

/** Shows a progress line on standard error once work proves slow, if that is a terminal. Always `close` it. */
export class ProgressMeter {
  private view: typeof View | 'loading' | undefined;
  private shown: View.ShownProgress | undefined;
  private stage: { readonly title: string; readonly began: number } | undefined;
  private nextLook = performance.now() + SLOW;

  constructor() {
    beforeOutput((descriptor) => {
      if (this.nextLook === Infinity) return;
      // The reader of a pipe may be a pager, which has the terminal.
      if (descriptor === STDOUT && fstatSync(STDOUT).isFIFO()) this.nextLook = Infinity;
      if (this.nextLook === Infinity || isTerminal(descriptor)) this.hide();
    });
  }

  report(work: Work, done: number): void {
    const now = performance.now();
    if (this.stage?.title !== work.title) this.stage = { title: work.title, began: now };
    if (now < this.nextLook) return;
    this.nextLook = hasWatcher() ? now + REFRESH : Infinity;
    if (this.view === undefined && hasWatcher()) this.load();
    if (typeof this.view !== 'object') return;
    const progress = { ...work, done, seconds: (now - this.stage.began) / 1000 };
    if (this.shown) this.shown.update(progress);
    else this.shown = this.view.showProgress(progress, process.stderr);
  }

  close(): void {
    beforeOutput(undefined);
    this.hide();
  }

  /** Clears the line for other output, and keeps it away for as long as that goes on. */
  private hide(): void {
    this.shown?.close();
    this.shown = undefined;
    this.nextLook = Math.max(this.nextLook, performance.now() + SLOW);
  }

  private load(): void {
    this.view = 'loading';
    // Progress is a courtesy. The work goes on without it.
    loadProgressView().then(
      (view) => (this.view = view),
      () => (this.nextLook = Infinity),
    );
  }
}

function* metered<T>(job: Job<T>, report: (done: number) => void): Job<T> {
  try {
    for (;;) {
      const step = job.next();
      if (step.done) return step.value;
      report(step.value);
      yield step.value;
    }
  } finally {
    abandon(job);
  }
}

/** Runs a job to its end, with a progress line if it is slow and someone is watching. */
export async function runJob<T>(work: Work, job: Job<T>, signal?: AbortSignal): Promise<T> {
  const meter = new ProgressMeter();
  try {
    return await finishInTurns(
      metered(job, (done) => meter.report(work, done)),
      signal,
    );
  } finally {
    meter.close();
  }
}

/** Describes work that goes through all the records of a table. */
export function recordsOf(title: string, { recordCount }: { readonly recordCount: number }): Work {
  return { title, total: recordCount, unit: 'records' };
}
