import { SPACE } from '../../base/ascii.ts';
import { GrowingList } from '../../base/growing-list.ts';
import { DIGIT_BYTES, type SortableKeys } from '../../base/sort.ts';
import type { KeyBytes } from './key-bytes.ts';

const GROWTH = 8;

/** A list of keys of any length, in their sortable bytes. A shorter key sorts as if it were padded with blanks. */
export class SortKeys implements SortableKeys {
  private store = Buffer.alloc(1024);
  /** Holds where each key starts in the store, and where the last one ends. */
  private readonly starts = new GrowingList();

  constructor() {
    this.starts.push(0);
  }

  get length(): number {
    return this.starts.length - 1;
  }

  get byteCount(): number {
    return this.starts.items[this.length]!;
  }

  add({ bytes, start, end }: KeyBytes): void {
    let used = this.byteCount;
    if (used + end - start > this.store.length) {
      // Large steps leave little to collect, and the part of a large buffer that is never written takes no memory.
      const larger = Buffer.alloc(GROWTH * (used + end - start));
      this.store.copy(larger, 0, 0, used);
      this.store = larger;
    }
    const { store } = this;
    for (let at = start; at < end; at++) store[used++] = bytes[at]!;
    this.starts.push(used);
  }

  at(number: number): KeyBytes {
    const { items } = this.starts;
    return { bytes: this.store, start: items[number]!, end: items[number + 1]! };
  }

  clear(): void {
    this.starts.length = 1;
  }

  digitsAt(number: number, depth: number): number {
    const { store } = this;
    const start = this.starts.items[number]! + depth;
    const end = this.starts.items[number + 1]!;
    let digits = 0;
    for (let at = start; at < start + DIGIT_BYTES; at++)
      digits = (digits << 8) | (at < end ? store[at]! : SPACE);
    return digits;
  }

  lengthOf(number: number): number {
    return this.starts.items[number + 1]! - this.starts.items[number]!;
  }
}
