// A program runs as a generator, so that it can wait for a key in the middle of any expression.
import type { Job } from '../base/job.ts';
import { LimitError } from '../query/limits.ts';

/** What a program yields. A number offers the keyboard a turn, as in a `Job`, and a function is something to wait for. */
export type Pause = number | (() => Promise<void>);
/** Work of a program that can pause, and that ends with a value of type `T`. */
export type Steps<T = void> = Generator<Pause, T, void>;

/** Nothing can interrupt code that runs for a filter or a key, so it may run for only this many seconds. */
const LONGEST_UNINTERRUPTED = 10;

const CANNOT_WAIT =
  'Code that runs for a filter, an order or a change to many records cannot wait. Ask beforehand.';

/** A busy program keeps the keyboard waiting for this many milliseconds. */
const TURN = 20;

/** Is thrown to end a program, past every ON ERROR and CATCH. */
export class Halt extends Error {
  constructor(readonly kind: 'quit' | 'cancel' | 'master') {
    super(kind);
  }
}

/** Pauses the program until a promise is fulfilled, and gives its value. */
export function* awaited<T>(work: () => Promise<T>): Steps<T> {
  let result: T | undefined;
  yield async () => void (result = await work());
  return result as T;
}

/** Tells whether a method gave steps to run, and not a finished value. */
export function isSteps(value: unknown): value is Steps<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

let nesting = 0;

/** Tells whether the running code was called in the middle of other work, such as a scan or a change. */
export function isRunningNow(): boolean {
  return nesting > 0;
}

/** Runs steps to their end where nothing can wait, such as inside a filter or an index key. A wait is an error there. */
export function runNow<T>(steps: Steps<T>): T {
  return nested(() => withoutWaiting(steps));
}

function withoutWaiting<T>(steps: Steps<T>): T {
  let deadline: number | undefined;
  let step = steps.next();
  while (!step.done) {
    deadline ??= performance.now() + 1000 * LONGEST_UNINTERRUPTED;
    const fault =
      typeof step.value === 'function'
        ? CANNOT_WAIT
        : performance.now() > deadline &&
          `Code that runs for a filter or an order has passed the limit of ${LONGEST_UNINTERRUPTED} seconds. Look for an endless loop.`;
    step = fault ? steps.throw(new LimitError(fault)) : steps.next();
  }
  return step.value;
}

/** Runs steps to their end, and calls `turn` at intervals. Whatever a wait or `turn` throws is thrown inside the program. */
export async function runInTurns<T>(steps: Steps<T>, turn: () => Promise<void>): Promise<T> {
  let until = performance.now() + TURN;
  let step = steps.next();
  while (!step.done) {
    const wait = typeof step.value === 'function' ? step.value : performance.now() > until && turn;
    const failure = wait && (await wait().catch((error: unknown) => ({ error })));
    if (wait === turn) until = performance.now() + TURN;
    step = failure ? steps.throw(failure.error) : steps.next();
  }
  return step.value;
}

function nested<T>(work: () => T): T {
  nesting++;
  try {
    return work();
  } finally {
    nesting--;
  }
}

/** Runs steps as a job inside a change. The job may offer the keyboard a turn, but it holds locks, and so cannot wait. */
export function* asJob<T>(steps: Steps<T>): Job<T> {
  try {
    let step = nested(() => steps.next());
    while (!step.done) {
      const isWait = typeof step.value === 'function';
      if (!isWait) yield 0;
      step = nested(() => (isWait ? steps.throw(new LimitError(CANNOT_WAIT)) : steps.next()));
    }
    return step.value;
  } finally {
    steps.return(undefined as T);
  }
}
