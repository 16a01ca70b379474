import { abandon, type Job } from '../../base/job.ts';

/** A job may keep the keyboard waiting for this many milliseconds. */
const SLICE = 12;

/** Holds the functions that a task calls after each slice, at its end, and on an error. */
export interface TaskEvents<T> {
  readonly onStep: () => void;
  readonly onDone: (result: T) => void;
  readonly onError: (error: unknown) => void;
}

/** Runs a job in short slices between keys. */
export class Task<T = unknown> {
  progress = 0;
  isRunning = true;

  constructor(
    private readonly job: Job<T>,
    private readonly events: TaskEvents<T>,
  ) {}

  get percent(): string {
    return `${Math.floor(100 * this.progress)}%`;
  }

  stop(): void {
    this.isRunning = false;
    try {
      abandon(this.job);
    } catch (error) {
      this.events.onError(error);
    }
    this.events.onStep();
  }

  /** Runs one slice now and schedules the next, so that a small job is over before the next frame. */
  advance(): void {
    const until = performance.now() + SLICE;
    try {
      while (this.isRunning && performance.now() < until) {
        const step = this.job.next();
        this.isRunning = !step.done;
        if (step.done) this.events.onDone(step.value);
        else this.progress = step.value;
      }
    } catch (error) {
      this.isRunning = false;
      this.events.onError(error);
    }
    if (this.isRunning) setImmediate(() => this.advance());
    this.events.onStep();
  }
}

/** Is what a screen needs of a task that it started. */
export type RunningTask = Pick<Task, 'isRunning' | 'progress' | 'percent' | 'stop'>;
