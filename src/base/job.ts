/**
 * A job is long work, cut into short steps. It yields its progress, from 0 to 1. A subcommand runs it straight through,
 * and a screen runs it between keys. A caller that stops early must `abandon` the job, so that it can clean up.
 */
export type Job<T = void> = Generator<number, T, void>;

/** `finishInTurns` keeps the rest of the program waiting for this many milliseconds at a time. */
const TURN = 20;

/** Runs a job to its end without a pause, and gives its result. */
export function finish<T>(job: Job<T>): T {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
  }
}

/** Stops a job and runs its `finally` blocks. It does nothing to a job that has ended. */
export function abandon(job: Job<unknown>): void {
  job.return(undefined);
}

/**
 * Runs a job to its end, pausing so that timers and signals are handled. An aborted `signal` stops the job, and its
 * reason is thrown.
 */
export async function finishInTurns<T>(job: Job<T>, signal?: AbortSignal): Promise<T> {
  try {
    for (let until = performance.now() + TURN; ;) {
      const step = job.next();
      if (step.done) return step.value;
      if (performance.now() < until) continue;
      await new Promise(setImmediate);
      signal?.throwIfAborted();
      until = performance.now() + TURN;
    }
  } finally {
    abandon(job);
  }
}

/** Runs `job` as part of a larger one, and scales its progress to the range from `from` to `to`. */
export function* stage<T>(from: number, to: number, job: Job<T>): Job<T> {
  try {
    for (;;) {
      const step = job.next();
      if (step.done) return step.value;
      yield from + step.value * (to - from);
    }
  } finally {
    abandon(job);
  }
}

/** Blocks the whole thread, so no timer or signal is handled meanwhile. */
export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Makes a job of work that is done in a single step. */
// eslint-disable-next-line require-yield -- there is nothing to stop between
export function* stepless<T>(work: () => T): Job<T> {
  return work();
}
