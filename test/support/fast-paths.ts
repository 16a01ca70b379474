// Runs work with the fast paths off, on, and on with threads. Limits are lowered so that small tables reach every branch.
import { vi } from 'vitest';
import { BlockReader } from '../../src/base/kernels/block-reader.ts';
import { ENTRY_LIMITS } from '../../src/data/indexes/sorted-entries.ts';
import { BATCH_LIMITS } from '../../src/engine/batches/record-batches.ts';

export function withLimits<T>(changes: [limits: object, values: object][], work: () => T): T {
  const before = changes.map(([limits]) => ({ ...limits }));
  for (const [limits, values] of changes) Object.assign(limits, values);
  try {
    return work();
  } finally {
    changes.forEach(([limits], at) => Object.assign(limits, before[at]));
  }
}

/** Gives the result of some work, or the message of its error. */
export function outcomeOf(work: () => unknown) {
  try {
    return work();
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError) throw error;
    return (error as Error).message;
  }
}

export const plainly = <T>(work: () => T) =>
  withLimits(
    [
      [BATCH_LIMITS, { leastRecords: Infinity }],
      [ENTRY_LIMITS, { leastForKernels: Infinity }],
    ],
    work,
  );

export const inBatches = <T>(work: () => T, limits = {}) =>
  withLimits([[BATCH_LIMITS, { leastRecords: 1, blockRecords: 19, ...limits }]], work);

/** The number of blocks that threads other than the main one have been left to read. */
export const byThreads = { blocks: 0 };

/** The main thread waits for the others at most blocks, or it would be done with a small table before they had started. */
export function inThreads<T>(work: () => T, limits = {}) {
  const [LIMIT, READY] = [16, 32];
  const { take } = BlockReader.prototype;
  const spy = vi.spyOn(BlockReader.prototype, 'take').mockImplementation(function (block) {
    const { state, blocks, hasThreads } = this;
    if (hasThreads && block % 4 !== 3) {
      Atomics.store(state, LIMIT, Math.min(block + blocks.slots.length, this.blockCount));
      Atomics.notify(state, LIMIT);
      const place = READY + (block % blocks.slots.length);
      for (let ready; Math.abs((ready = Atomics.load(state, place))) !== block + 1;)
        if (Atomics.wait(state, place, ready, 30_000) === 'timed-out')
          throw new TypeError('No thread has read the block.');
      byThreads.blocks++;
    }
    take.call(this, block);
  });
  try {
    return inBatches(work, { bytesForThread: 1, threads: () => 3, ...limits });
  } finally {
    spy.mockRestore();
  }
}
