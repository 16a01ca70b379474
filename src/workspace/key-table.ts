import { GrowingList } from './growing-list.ts';

/** A key's bytes, lying somewhere in a larger block. */
export interface KeyBytes {
  bytes: Buffer;
  start: number;
  end: number;
}

export const NOT_FOUND = -1;

function hashOf({ bytes, start, end }: KeyBytes): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return hash ^ (hash >>> 15);
}

/**
 * Numbers distinct keys 0, 1, 2 and so on. Unlike a Map it takes keys straight from a record, with no string
 * made for each row, and has no limit of 16 million entries.
 */
export class KeyTable {
  /** Each slot holds a key's number plus one, or 0. */
  private slots = new Uint32Array(1024);
  private store = Buffer.allocUnsafeSlow(4096);
  /** Key `n` lies in `store` from `bounds[n]` to `bounds[n + 1]`. */
  private readonly bounds = new GrowingList();

  constructor() {
    this.bounds.push(0);
  }

  get size(): number {
    return this.bounds.length - 1;
  }

  find(key: KeyBytes): number {
    return this.slots[this.slotOf(key)]! - 1;
  }

  /** The key's number, which is the old `size` if the key is new. */
  add(key: KeyBytes): number {
    const slot = this.slotOf(key);
    const known = this.slots[slot]!;
    if (known > 0) return known - 1;
    this.keep(key);
    this.slots[slot] = this.size;
    if (2 * this.size > this.slots.length) this.spreadOut();
    return this.size - 1;
  }

  /** The slot that holds the key, or the empty one where it belongs. */
  private slotOf(key: KeyBytes): number {
    const mask = this.slots.length - 1;
    let slot = hashOf(key) & mask;
    while (this.slots[slot] !== 0 && !this.holds(this.slots[slot]! - 1, key)) slot = (slot + 1) & mask;
    return slot;
  }

  private holds(number: number, { bytes, start, end }: KeyBytes): boolean {
    const { store } = this;
    const from = this.bounds.items[number]!;
    if (this.bounds.items[number + 1]! - from !== end - start) return false;
    for (let index = end - start - 1; index >= 0; index--)
      if (store[from + index] !== bytes[start + index]) return false;
    return true;
  }

  private keep({ bytes, start, end }: KeyBytes): void {
    let used = this.bounds.items[this.size]!;
    if (used + end - start > this.store.length)
      this.store = Buffer.concat([this.store], 2 * (used + end - start));
    for (let at = start; at < end; at++) this.store[used++] = bytes[at]!;
    this.bounds.push(used);
  }

  private spreadOut(): void {
    this.slots = new Uint32Array(4 * this.slots.length);
    const key = { bytes: this.store, start: 0, end: 0 };
    for (let number = 0; number < this.size; number++) {
      key.start = this.bounds.items[number]!;
      key.end = this.bounds.items[number + 1]!;
      this.slots[this.slotOf(key)] = number + 1;
    }
  }
}
