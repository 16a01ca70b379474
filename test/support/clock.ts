// The product reads `performance.now()` to decide when to draw, to write a batch, or to give up on a lock. In tests that
// clock counts readings and sleeps, so a test takes the same path on every machine.

/** A reading takes so little time that ordinary work never looks slow, but an endless loop still reaches every deadline. */
const USUAL_TICK = 1 / 64;
/** A reading takes so long that every job is cut into its smallest steps. */
const RACING_TICK = 8;

const { wait } = Atomics;

let [time, tick] = [0, USUAL_TICK];

export const clock = {
  /** Replaces the real clock for the rest of the process. */
  install() {
    performance.now = () => (time += tick);
    Atomics.wait = (cells, index, value, milliseconds = Infinity) => {
      if (Number.isFinite(milliseconds)) time += milliseconds;
      return wait(cells, index, value, milliseconds);
    };
  },
  reset: () => void (tick = USUAL_TICK),
  race: () => void (tick = RACING_TICK),
  stop: () => void (tick = 0),
  advance: (milliseconds: number) => void (time += milliseconds),
};
