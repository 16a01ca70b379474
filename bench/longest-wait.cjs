// Loaded before the full screen, to find the longest time for which it could not have taken a key. SIGUSR2 writes that
// to the file that WAIT_FILE names, in elapsed milliseconds and in those that the main thread ran, and starts anew.
const { readFileSync, existsSync, renameSync, writeFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const RUN_TIME = '/proc/thread-self/schedstat';
const hasRunTime = existsSync(RUN_TIME);
const clocks = () => {
  const elapsed = performance.now();
  return [elapsed, hasRunTime ? parseInt(readFileSync(RUN_TIME, 'latin1')) / 1e6 : elapsed];
};

if (isMainThread) {
  let [last, longest] = [clocks(), [0, 0]];
  const look = () => {
    const now = clocks();
    longest = longest.map((most, index) => Math.max(most, now[index] - last[index]));
    last = now;
  };
  setInterval(look, 1).unref();
  process.on('SIGUSR2', () => {
    look();
    writeFileSync(`${process.env.WAIT_FILE}.new`, JSON.stringify(longest));
    renameSync(`${process.env.WAIT_FILE}.new`, process.env.WAIT_FILE);
    longest = [0, 0];
  });
}
