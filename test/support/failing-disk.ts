// Stands between the product and node:fs, to stop or fail any call that changes the disk.
import type * as Fs from 'node:fs';

export interface Call {
  name: string;
  path: string;
  position?: number;
}

/** `isTorn` is for a second look in the middle of a write, when only its first sectors are on the disk. */
type Onlooker = (number: number, call: Call, isTorn: boolean) => unknown;

const CHANGING = ['writeSync', 'fsyncSync', 'ftruncateSync', 'unlinkSync', 'linkSync', 'renameSync'];
const SECTOR = 512;
let watching: { calls: Call[]; onlooker?: Onlooker } | undefined;

export const disk = {
  /** Gives the calls that `work` made. The onlooker is asked before each, and may `fail` it. */
  watch(work: () => unknown, onlooker?: Onlooker) {
    const calls: Call[] = [];
    watching = { calls, onlooker };
    try {
      work();
    } finally {
      watching = undefined;
    }
    return calls;
  },
  fail(): never {
    throw Object.assign(new Error('no space left'), { code: 'ENOSPC' });
  },
};

function look(call: Call, isTorn: boolean) {
  const watcher = watching!;
  watching = undefined;
  try {
    watcher.onlooker?.(watcher.calls.length, call, isTorn);
  } finally {
    watcher.calls.push(call);
    watching = watcher;
  }
}

export function failing(fs: typeof Fs) {
  const wrap =
    (name: string) =>
    (...args: [number, Buffer, number, number, number]) => {
      // A crash is played by copying the folder, so waiting for the real disk would only make the tests slow.
      const real = name === 'fsyncSync' ? () => undefined : fs[name];
      if (!watching) return real(...args);
      const [target, bytes, offset, length, position] = args;
      const call = {
        name,
        position,
        path: typeof target === 'number' ? fs.readlinkSync(`/proc/self/fd/${target}`) : target,
      };
      look(call, false);
      const part =
        name === 'writeSync' ? Math.ceil((position + length / 2) / SECTOR) * SECTOR - position : Infinity;
      if (part < length) {
        fs.writeSync(target, bytes, offset, part, position);
        look(call, true);
      }
      return real(...args);
    };
  return { ...fs, ...Object.fromEntries(CHANGING.map((name) => [name, wrap(name)])) };
}
