/**
 * Long work, cut into short steps. It yields how far it has come, from 0 to 1. A subcommand runs it straight
 * through; a screen runs it between keys, and stops it by not asking for the next step.
 */
export type Job<T = void> = Generator<number, T, void>;

export function finish<T>(job: Job<T>): T {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
  }
}

/** Runs `job` as the stretch from `from` to `to` of a larger one. */
export function* stage<T>(from: number, to: number, job: Job<T>): Job<T> {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
    yield from + step.value * (to - from);
  }
}
