import { LastView, wordIn } from '../../base/words.ts';
import type { KeyBytes } from './key-bytes.ts';
import { SLOT, SlotFiles } from './key-slots.ts';
import { LongKeys } from './long-keys.ts';

/** A key table holds this many bytes of slots, and of long keys, in memory. The rest goes to temporary files. */
export const KEY_LIMITS = { slotBytes: 64 * 2 ** 20, longKeyBytes: 32 * 2 ** 20 };

const { first: FIRST, second: SECOND, third: THIRD, number: NUMBER } = SLOT;
const { words: SLOT_WORDS, mostFull: MOST_FULL } = SLOT;
const LONGEST_INLINE = 11;
const LONG = 1 << 31;
/** The first file of slots has room for this many times the keys that memory has. */
const FIRST_FILE_SIZE = 4;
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
 * row, and takes any number of them in bounded memory. The keys past its limits are slower to find.
 */
export class KeyTable {
  private slots: Int32Array;
  /** While the table grows, these are its former slots, of which the first `moved` words have been copied. */
  private old: Int32Array | undefined;
  private moved = 0;
  private readonly block = new LastView();
  private size = 0;
  private readonly longKeys = new LongKeys(KEY_LIMITS.longKeyBytes);
  private readonly mostWords: number;
  /** Once the slots in memory are full and may not grow, these files take all further keys. */
  private files: SlotFiles | undefined;

  constructor(expected = 0, slotBytes = KEY_LIMITS.slotBytes) {
    this.mostWords = SLOT_WORDS * Math.floor(slotBytes / SLOT.bytes);
    const words = SLOT_WORDS * Math.ceil(Math.max(64, 1 + expected / MOST_FULL));
    this.slots = new Int32Array(Math.min(words, this.mostWords));
  }

  /** The memory that the keys need, which the table may take twice as much as. */
  get byteCount(): number {
    return (this.size * SLOT.bytes) / MOST_FULL + this.longKeys.byteCount;
  }

  /** Forgets all keys and closes the files. The memory is kept for the next keys. */
  clear(): void {
    this.slots.fill(0);
    this.old = undefined;
    this.size = 0;
    this.longKeys.clear();
    this.files?.close();
    this.files = undefined;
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
    if (this.files !== undefined) return this.numberInFiles(this.files, key, [first, second, third], number);
    if (number !== 0) this.fill(at, first, isLong ? this.longKeys.add(key) : second, third, number);
    return number;
  }

  /** Puts 1 in an array at the number of each key, and at 0. */
  markNumbers(marks: Uint8Array): void {
    if (this.old) this.moveSlots(this.old.length);
    const mark = (slots: Int32Array): void => {
      for (let at = NUMBER; at < slots.length; at += SLOT_WORDS) marks[slots[at]!] = 1;
    };
    mark(this.slots);
    this.files?.sweep(mark);
  }

  private numberInFiles(
    files: SlotFiles,
    key: KeyBytes,
    [first, second, third]: readonly [number, number, number],
    number: number,
  ): number {
    const isLong = (third & LONG) !== 0;
    const found = files.find(
      mixed(first, second, third),
      (slots, at) =>
        slots[at + FIRST] === first &&
        slots[at + THIRD] === third &&
        (isLong ? this.longKeys.isAt(key, slots[at + SECOND]! >>> 0) : slots[at + SECOND] === second),
    );
    if (found !== 0 || number === 0) return found;
    files.add(first, isLong ? this.longKeys.add(key) : second, third, number);
    return number;
  }

  /** Gives the slot that holds a key, or else the empty one in which it belongs. */
  private placeOf(slots: Int32Array, key: KeyBytes, first: number, second: number, third: number): number {
    let at = placeIn(slots, mixed(first, second, third));
    for (; slots[at + NUMBER] !== 0; at = after(slots, at)) {
      if (slots[at + FIRST] !== first || slots[at + THIRD] !== third) continue;
      if (third & LONG ? this.longKeys.isAt(key, slots[at + SECOND]! >>> 0) : slots[at + SECOND] === second)
        break;
    }
    return at;
  }

  private fill(at: number, first: number, second: number, third: number, number: number): void {
    const { slots } = this;
    slots[at + FIRST] = first;
    slots[at + SECOND] = second;
    slots[at + THIRD] = third;
    slots[at + NUMBER] = number;
    if (++this.size * SLOT_WORDS <= MOST_FULL * slots.length) return;
    if (slots.length < this.mostWords) this.spreadOut();
    else this.files = new SlotFiles((FIRST_FILE_SIZE * slots.length) / SLOT_WORDS);
  }

  /** A step that would end near the limit goes all the way, since the old slots and the new are held together. */
  private spreadOut(): void {
    if (this.old) this.moveSlots(this.old.length);
    const old = (this.old = this.slots);
    const isSmall = old.length < SMALL_TABLE_WORDS;
    const words = (isSmall ? 8 : 2) * old.length;
    this.slots = new Int32Array(1.5 * words > this.mostWords ? this.mostWords : words);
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
