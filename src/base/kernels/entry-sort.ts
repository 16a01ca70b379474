import type { Job } from '../job.ts';
import type { KernelMemory } from './kernel-memory.ts';
import type { Address } from './kernels.ts';

/** A longer stretch of entries is split first, so that no step takes long. */
const ENTRIES_A_STEP = 100_000;
const BYTE_VALUES = 256;

/** Sorts up to `most` entries of `size` bytes each, in the order of their bytes. It can be used again and again. */
export class EntrySort {
  /** The caller puts the entries here, and finds them here in order afterwards. */
  readonly bytes: Buffer;
  private readonly spare: Address;
  private readonly ends: Int32Array;

  constructor(
    private readonly memory: KernelMemory,
    most: number,
    private readonly size: number,
  ) {
    this.bytes = memory.bytes(most * size);
    this.spare = memory.allocate(most * size);
    this.ends = memory.integers(BYTE_VALUES * (size + 1));
  }

  /** Sorts the first `total` entries. */
  *sort(total: number): Job {
    const { memory, bytes, size, spare, ends } = this;
    for (const waiting = [{ from: 0, count: total, depth: 0 }]; waiting.length > 0;) {
      const { from, count, depth } = waiting.pop()!;
      const args = [count, bytes.byteOffset + from * size, size, depth, spare, ends.byteOffset] as const;
      const splitAt = count > ENTRIES_A_STEP ? memory.kernels.splitEntries(...args) : size;
      if (count <= ENTRIES_A_STEP) memory.kernels.sortEntries(...args);
      for (let byte = BYTE_VALUES - 1; byte >= 0 && splitAt < size; byte--) {
        const [start, end] = [ends[byte - 1] ?? 0, ends[byte]!];
        if (end - start > 1) waiting.push({ from: from + start, count: end - start, depth: splitAt + 1 });
      }
      yield from / total;
    }
  }
}
