// A list of keys in their sortable bytes, and their sorting: four bytes at a time, from the first.
import { SPACE } from '../../base/ascii.ts';
import { GrowingList } from '../../base/growing-list.ts';
import type { Job } from '../../base/job.ts';
import type { KeyBytes } from './key-table.ts';

/** A pair is a key's number, and four of its bytes as digits. */
const NUMBER = 0;
const DIGITS = 1;
const DIGIT_BYTES = 4;
/** Up to this many pairs, counting their bytes costs more than moving them one by one. */
const FEW = 48;
const KEYS_A_STEP = 65_536;

/** Places in the order whose keys agree in their first `depth` bytes. */
interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly depth: number;
}

function sortFew(pairs: Uint32Array, { from, to }: Stretch): void {
  for (let next = 2 * from + 2; next < 2 * to; next += 2) {
    const digits = pairs[next + DIGITS]!;
    const number = pairs[next + NUMBER]!;
    let at = next;
    for (; at > 2 * from && pairs[at - 2 + DIGITS]! > digits; at -= 2) {
      pairs[at] = pairs[at - 2]!;
      pairs[at + 1] = pairs[at - 1]!;
    }
    pairs[at + DIGITS] = digits;
    pairs[at + NUMBER] = number;
  }
}

const PLACES = new Uint32Array(256);

/** Copies pairs in the order of one byte of their digits, keeping ties as they were. */
function deal(source: Uint32Array, target: Uint32Array, shift: number): void {
  PLACES.fill(0);
  for (let at = 0; at < source.length; at += 2) PLACES[(source[at + DIGITS]! >>> shift) & 0xff]! += 2;
  for (let byte = 0, next = 0; byte < 256; byte++) {
    next += PLACES[byte]!;
    PLACES[byte] = next - PLACES[byte]!;
  }
  for (let at = 0; at < source.length; at += 2) {
    const digits = source[at + DIGITS]!;
    const to = (PLACES[(digits >>> shift) & 0xff]! += 2) - 2;
    target[to + DIGITS] = digits;
    target[to + NUMBER] = source[at + NUMBER]!;
  }
}

/** A radix sort, which passes over the bytes that all the pairs share. */
function sortPairs(pairs: Uint32Array, spare: Uint32Array, stretch: Stretch): void {
  const { from, to } = stretch;
  if (to - from <= FEW) return sortFew(pairs, stretch);
  const own = pairs.subarray(2 * from, 2 * to);
  let differences = 0;
  let isSorted = true;
  for (let at = 2 + DIGITS; at < own.length; at += 2) {
    differences |= own[at - 2]! ^ own[at]!;
    isSorted &&= own[at - 2]! <= own[at]!;
  }
  if (isSorted) return;
  let [source, target] = [own, spare.subarray(0, own.length)];
  for (let shift = 0; shift < 8 * DIGIT_BYTES; shift += 8) {
    if (((differences >>> shift) & 0xff) === 0) continue;
    deal(source, target, shift);
    [source, target] = [target, source];
  }
  if (source !== own) own.set(source);
}

function queueTies(pairs: Uint32Array, { from, to, depth }: Stretch, waiting: Stretch[]): void {
  for (let end = to, start = to - 1; end > from; end = start--) {
    while (start > from && pairs[2 * start - 2 + DIGITS] === pairs[2 * start + DIGITS]) start--;
    if (end - start > 1) waiting.push({ from: start, to: end, depth: depth + DIGIT_BYTES });
  }
}

export class SortKeys {
  private store = Buffer.alloc(1024);
  /** Where each key starts in the store, and where the last one ends. */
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
    if (used + end - start > this.store.length)
      this.store = Buffer.concat([this.store], 2 * (used + end - start));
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

  /** The keys' numbers, from 0, in order. Equal keys stay as they were added. */
  *sorted(isDescending = false): Job<Uint32Array> {
    const { length } = this;
    const [pairs, spare] = [new Uint32Array(2 * length), new Uint32Array(2 * length)];
    for (let number = 0; number < length; number++) pairs[2 * number + NUMBER] = number;
    const waiting: Stretch[] = [{ from: 0, to: length, depth: 0 }];
    for (let handled = 0; waiting.length > 0;) {
      const stretch = waiting.pop()!;
      const longest = this.readDigits(pairs, stretch, isDescending ? -1 : 0);
      sortPairs(pairs, spare, stretch);
      if (longest > stretch.depth + DIGIT_BYTES) queueTies(pairs, stretch, waiting);
      handled += stretch.to - stretch.from;
      if (handled < KEYS_A_STEP) continue;
      handled = 0;
      yield stretch.from / length;
    }
    for (let place = 0; place < length; place++) pairs[place] = pairs[2 * place + NUMBER]!;
    return pairs.subarray(0, length);
  }

  /** Gives the length of the longest key in the stretch. */
  private readDigits(pairs: Uint32Array, { from, to, depth }: Stretch, flip: number): number {
    const { store } = this;
    const starts = this.starts.items;
    let longest = 0;
    for (let place = from; place < to; place++) {
      const number = pairs[2 * place + NUMBER]!;
      const start = starts[number]!;
      const end = starts[number + 1]!;
      let digits = 0;
      for (let at = start + depth; at < start + depth + DIGIT_BYTES; at++)
        digits = (digits << 8) | (at < end ? store[at]! : SPACE);
      pairs[2 * place + DIGITS] = digits ^ flip;
      longest = Math.max(longest, end - start);
    }
    return longest;
  }
}
