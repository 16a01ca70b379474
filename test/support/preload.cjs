// Node runs this before the built command, to control its time and to pause it. See controlled.ts for the options.
const fs = require('node:fs');
const { join } = require('node:path');
const tty = require('node:tty');

const options = require('./options.json');
const wait = Atomics.wait;
let time = 0;

// The bundle's clock is the process's uptime.
process.uptime = () => (time += options.tick) / 1000;
if (options.tick === 0) {
  const start = Date.now();
  Date.now = () => start;
}

function pauseOnce() {
  if (fs.existsSync(join(__dirname, 'paused'))) return;
  const hadTerminal = tty.isatty(1);
  fs.writeFileSync(join(__dirname, 'paused'), '');
  // The folder is removed when the test ends, so a test that fails leaves no process waiting.
  const isPaused = () => fs.existsSync(__dirname) && !fs.existsSync(join(__dirname, 'resumed'));
  while (isPaused() && tty.isatty(1) === hadTerminal) wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  time += 1000;
}

if (options.pauseAfter === 'sleep') {
  Atomics.wait = (...args) => (pauseOnce(), wait(...args));
} else if (options.pauseAfter) {
  const name = `${options.pauseAfter}Sync`;
  const real = fs[name];
  fs[name] = (...args) => {
    const result = real(...args);
    const [descriptor, , , length, position] = args;
    if (position + length > options.past && fs.readlinkSync(`/proc/self/fd/${descriptor}`).endsWith('.dbf'))
      pauseOnce();
    return result;
  };
}

if (options.splitsInput) {
  const { push } = tty.ReadStream.prototype;
  tty.ReadStream.prototype.push = function (chunk) {
    if (!chunk?.length) return push.call(this, chunk);
    for (const byte of chunk) push.call(this, Buffer.of(byte));
    return true;
  };
}

if (options.heartbeat) {
  const { setInterval, setTimeout } = globalThis;
  globalThis.setInterval = (work) => setInterval(() => (work(), process.stdout.write('\0')), 50);
  globalThis.setTimeout = (work, delay, ...args) => setTimeout(work, delay >= 500 ? 2 ** 30 : delay, ...args);
}
