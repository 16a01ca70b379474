// A program's timers fire only while it waits for a key or a form, so they never interrupt a statement.
import type { Steps } from '../steps.ts';
import type { Instance } from '../values/instance.ts';

/** A wait is never shorter than this many seconds, so that a busy timer still leaves room for keys. */
const SHORTEST_WAIT = 0.01;
/** Node cannot wait for more milliseconds than this in one go. */
const LONGEST_DELAY = 2 ** 31 - 1;
/** While a timer may not fire, such as under a help window, it is tried again after this many milliseconds. */
const RETRY_DELAY = 200;

/** The enabled Timer objects of one program, and the time at which each is next due. */
export class Timers {
  private readonly enabled = new Map<Instance, { readonly interval: number; due: number }>();
  /** A macro lets a wait run out at once. These are the seconds that were passed over in that way. */
  private skipped = 0;
  private waitStart = 0;
  private isFiring = false;

  get all(): Instance[] {
    return [...this.enabled.keys()];
  }

  /** It is false while a timer's own code runs, since no timer fires then. */
  get isAnyEnabled(): boolean {
    return this.enabled.size > 0 && !this.isFiring;
  }

  /** Notes that a wait starts, and gives the seconds until the next timer is due, or Infinity if there is none. */
  startWait(): number {
    if (!this.isAnyEnabled) return Infinity;
    this.waitStart = this.now;
    return Math.max(SHORTEST_WAIT, this.next![1].due - this.waitStart);
  }

  /** Notes that the wait has run its whole length without a key, whatever the clock says. */
  notePassed(seconds: number): void {
    if (this.isAnyEnabled) this.skipTo(this.waitStart + seconds);
  }

  start(timer: Instance, interval: number): void {
    this.enabled.set(timer, { interval, due: this.now + interval });
  }

  stop(timer: Instance): void {
    this.enabled.delete(timer);
  }

  /** Runs onTimer of the timer that is due first. One whose code fails is stopped, or its error would come back for ever. */
  *fireNext(): Steps {
    if (!this.isAnyEnabled) return;
    const [timer, schedule] = this.next!;
    this.skipTo(schedule.due);
    const next = schedule.due + schedule.interval;
    schedule.due = next > this.now ? next : this.now + schedule.interval;
    this.isFiring = true;
    try {
      yield* timer.fire('onTimer');
    } catch (error) {
      this.stop(timer);
      throw error;
    } finally {
      this.isFiring = false;
    }
  }

  /** Calls `wake` once the next timer is due and `mayFire` holds. Gives the function that cancels the call. */
  whenDue(mayFire: () => boolean, wake: (() => void) | undefined): () => void {
    if (!wake || !this.isAnyEnabled) return () => undefined;
    const tryWaking = (): void =>
      void (mayFire() ? wake() : (handle = setTimeout(tryWaking, RETRY_DELAY).unref()));
    let handle = setTimeout(tryWaking, Math.min(1000 * this.startWait(), LONGEST_DELAY)).unref();
    return () => clearTimeout(handle);
  }

  private get now(): number {
    return performance.now() / 1000 + this.skipped;
  }

  private get next(): [Instance, { readonly interval: number; due: number }] | undefined {
    return [...this.enabled].sort(([, a], [, b]) => a.due - b.due)[0];
  }

  private skipTo(time: number): void {
    this.skipped += Math.max(0, time - this.now);
  }
}
