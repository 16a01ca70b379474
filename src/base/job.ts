/**
 * Long work, cut into short steps. It yields how far it has come, from 0 to 1. A subcommand runs it straight
 * through; a screen runs it between keys. Whoever gives one up must `abandon` it, so that it can clean up.
 */
export type Job<T = void> = Generator<number, T, void>;

/** How long `finishInTurns` keeps the rest of the program waiting, in milliseconds. */
const TURN = 20;

export function finish<T>(job: Job<T>): T {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
  }
}

export function abandon(job: Job<unknown>): void {
  job.return(undefined);
}

/** Lets timers and signals be heard while the job runs. An aborted `signal` ends it with its reason. */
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

/** Runs `job` as the stretch from `from` to `to` of a larger one. */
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

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Work of one step, for where a job is wanted. */
// eslint-disable-next-line require-yield -- there is nothing to stop between
export function* stepless<T>(work: () => T): Job<T> {
  return work();
}
