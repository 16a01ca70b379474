import { LastView, wordIn } from '../../base/words.ts';

/** A key's bytes, lying somewhere in a larger block. */
export interface KeyBytes {
  bytes: Buffer;
  start: number;
  end: number;
}

/**
 * A slot is four words: three for the key, and its number, which is 0 in an empty slot. A short key lies in
 * the slot itself, with its length in the top byte, so that a look-up touches memory in one place only. For a
 * long key the words are its hash, where its bytes are in the store, and its length with LONG on top.
 */
const FIRST = 0;
const SECOND = 1;
const THIRD = 2;
const NUMBER = 3;
const SLOT_WORDS = 4;
const LONGEST_INLINE = 11;
const LONG = 1 << 31;
const MOST_FULL = 0.7;
/** A table of fewer words grows by larger steps, which saves moving its keys again and again. */
const SMALL_TABLE_WORDS = 2 ** 18;

/** While a table grows, each look-up moves so many words of the old slots. Moving all at once would keep a key waiting. */
const WORDS_A_MOVE = 16 * SLOT_WORDS;

function hashOf(view: DataView, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at += 4)
    hash = Math.imul(hash ^ (hash >>> 15) ^ wordIn(view, at, end), 0x9e3779b1);
  return hash;
}

function mixed(first: number, second: number, third: number): number {
  let hash = Math.imul(first, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15) ^ second, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 15) ^ third, 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** The table is no larger than it must be, since a look-up costs what it takes to fetch a slot from memory. */
function placeIn({ length }: Int32Array, hash: number): number {
  return SLOT_WORDS * Math.floor((hash >>> 0) * (length / (SLOT_WORDS * 2 ** 32)));
}

function after({ length }: Int32Array, at: number): number {
  return at + SLOT_WORDS < length ? at + SLOT_WORDS : 0;
}

/**
 * Gives keys numbers above 0. Unlike a Map it takes keys straight from a record, with no string made for each
 * row, and has no limit of 16 million entries.
 */
export class KeyTable {
  private slots: Int32Array;
  /** While the table grows, these are its former slots, of which the first `moved` words have been copied. */
  private old: Int32Array | undefined;
  private moved = 0;
  private readonly block = new LastView();
  private size = 0;
  private store: Buffer = Buffer.alloc(0);
  private stored = 0;

  constructor(expected = 0) {
    this.slots = new Int32Array(SLOT_WORDS * Math.ceil(Math.max(64, 1 + expected / MOST_FULL)));
  }

  /** The memory that the keys need, which the table may take twice as much as. */
  get byteCount(): number {
    return (this.size * SLOT_WORDS * this.slots.BYTES_PER_ELEMENT) / MOST_FULL + this.stored;
  }

  /** Forgets all keys, and keeps the memory for the next ones. */
  clear(): void {
    this.slots.fill(0);
    this.old = undefined;
    this.size = this.stored = 0;
  }

  /** Gives the key's number. A new key is given `number`, unless that is 0, which only looks it up. */
  numberOf(key: KeyBytes, number = 0): number {
    const { start, end } = key;
    const view = this.block.of(key.bytes);
    const isLong = end - start > LONGEST_INLINE;
    const first = isLong ? hashOf(view, start, end) : wordIn(view, start, end);
    const second = isLong ? 0 : wordIn(view, start + 4, end);
    const third = isLong ? (end - start) | LONG : wordIn(view, start + 8, end) | ((end - start) << 24);
    if (this.old) {
      const known = this.old[this.placeOf(this.old, key, first, second, third) + NUMBER]!;
      this.moveSlots(WORDS_A_MOVE);
      if (known !== 0) return known;
    }
    const at = this.placeOf(this.slots, key, first, second, third);
    if (this.slots[at + NUMBER] !== 0) return this.slots[at + NUMBER]!;
    if (number !== 0) this.fill(at, first, isLong ? this.keep(key) : second, third, number);
    return number;
  }

  /** Puts 1 in an array at the number of each key, and at 0. */
  markNumbers(marks: Uint8Array): void {
    if (this.old) this.moveSlots(this.old.length);
    const { slots } = this;
    for (let at = NUMBER; at < slots.length; at += SLOT_WORDS) marks[slots[at]!] = 1;
  }

  /** Gives the slot that holds a key, or else the empty one in which it belongs. */
  private placeOf(slots: Int32Array, key: KeyBytes, first: number, second: number, third: number): number {
    let at = placeIn(slots, mixed(first, second, third));
    for (; slots[at + NUMBER] !== 0; at = after(slots, at)) {
      if (slots[at + FIRST] !== first || slots[at + THIRD] !== third) continue;
      if (third & LONG ? this.isStored(key, slots[at + SECOND]! >>> 0) : slots[at + SECOND] === second) break;
    }
    return at;
  }

  private fill(at: number, first: number, second: number, third: number, number: number): void {
    const { slots } = this;
    slots[at + FIRST] = first;
    slots[at + SECOND] = second;
    slots[at + THIRD] = third;
    slots[at + NUMBER] = number;
    if (++this.size * SLOT_WORDS > MOST_FULL * slots.length) this.spreadOut();
  }

  private isStored({ bytes, start, end }: KeyBytes, from: number): boolean {
    const { store } = this;
    for (let index = end - start - 1; index >= 0; index--)
      if (store[from + index] !== bytes[start + index]) return false;
    return true;
  }

  private keep({ bytes, start, end }: KeyBytes): number {
    const from = this.stored;
    if (from + end - start > this.store.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (from + end - start));
      this.store.copy(larger, 0, 0, from);
      this.store = larger;
    }
    for (let at = start; at < end; at++) this.store[this.stored++] = bytes[at]!;
    return from;
  }

  private spreadOut(): void {
    const old = (this.old = this.slots);
    const isSmall = old.length < SMALL_TABLE_WORDS;
    this.slots = new Int32Array((isSmall ? 8 : 2) * old.length);
    this.moved = 0;
    if (isSmall) this.moveSlots(old.length);
  }

  private moveSlots(words: number): void {
    const { slots, moved } = this;
    const old = this.old!;
    this.moved = Math.min(old.length, moved + words);
    if (this.moved === old.length) this.old = undefined;
    for (let from = moved; from < this.moved; from += SLOT_WORDS) {
      if (old[from + NUMBER] === 0) continue;
      const third = old[from + THIRD]!;
      let at = placeIn(slots, mixed(old[from + FIRST]!, third & LONG ? 0 : old[from + SECOND]!, third));
      while (slots[at + NUMBER] !== 0) at = after(slots, at);
      for (let word = 0; word < SLOT_WORDS; word++) slots[at + word] = old[from + word]!;
    }
  }
}

/** Spreads keys evenly over the numbers below `count`. Another `seed` spreads them in another way. NULL gives 0. */
export function shareOf(key: KeyBytes | undefined, count: number, seed: number): number {
  if (!key) return 0;
  let hash = seed;
  for (let at = key.start; at < key.end; at++) hash = mixed(hash, key.bytes[at]!, seed);
  return (hash >>> 0) % count;
}
