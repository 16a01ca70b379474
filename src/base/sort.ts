// The one sorter, for the orders of rows and for the keys of indexes. It is a radix sort that takes four bytes of the
// keys at a time, from the first, and goes further only into keys that tie.
import type { Job } from './job.ts';

/** Keys that are made of bytes and numbered from 0. */
export interface SortableKeys {
  readonly length: number;
  /** Gives four bytes of a key, from `depth` on, as a number. The key's owner pads a key that is too short. */
  digitsAt(number: number, depth: number): number;
  lengthOf(number: number): number;
}

/** The sort moves pairs of words. A pair is a key's number, and four of the key's bytes as digits. */
const NUMBER = 0;
const DIGITS = 1;
/** The sort looks at this many bytes of a key at a time. */
export const DIGIT_BYTES = 4;
/** Up to this many pairs, counting their bytes costs more than moving them one by one. */
const FEW = 48;
const KEYS_A_STEP = 65_536;
/** Moving a pair costs less than reading a key, so a step moves more of them. */
const WORDS_A_STEP = 8 * KEYS_A_STEP;

/** A range of places in the order, whose keys agree in their first `depth` bytes. */
interface Range {
  readonly from: number;
  readonly to: number;
  readonly depth: number;
}

function sortFew(pairs: Uint32Array, { from, to }: Range): void {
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

const PLACES = new Int32Array(256);

function countBytes(source: Uint32Array, shift: number, sizes: Int32Array): void {
  for (let at = 0; at < source.length; at += 2) sizes[(source[at + DIGITS]! >>> shift) & 0xff]! += 2;
}

/** Gives, for each value of one byte of the digits, the place of the first pair that has it. */
function placesBy(source: Uint32Array, shift: number): Int32Array {
  const places = PLACES.fill(0);
  countBytes(source, shift, places);
  for (let byte = 0, next = 0; byte < 256; byte++) {
    next += places[byte]!;
    places[byte] = next - places[byte]!;
  }
  return places;
}

/** Copies pairs in the order of one byte of their digits, keeping ties as they were. */
function distribute(source: Uint32Array, target: Uint32Array, shift: number, places: Int32Array): void {
  for (let at = 0; at < source.length; at += 2) {
    const digits = source[at + DIGITS]!;
    const to = (places[(digits >>> shift) & 0xff]! += 2) - 2;
    target[to + DIGITS] = digits;
    target[to + NUMBER] = source[at + NUMBER]!;
  }
}

function* distributeInSteps(source: Uint32Array, target: Uint32Array, shift: number): Generator<void> {
  // Another sort may run during a pause, so this one has places of its own.
  const places = placesBy(source, shift).slice();
  for (let from = 0; from < source.length; from += WORDS_A_STEP) {
    yield;
    distribute(source.subarray(from, from + WORDS_A_STEP), target, shift, places);
  }
}

/** Gives the bits in which some pairs' digits differ, or none if the pairs are in order already. */
function differencesIn(pairs: Uint32Array): number {
  let differences = 0;
  let isSorted = true;
  for (let at = 2 + DIGITS; at < pairs.length; at += 2) {
    differences |= pairs[at - 2]! ^ pairs[at]!;
    isSorted &&= pairs[at - 2]! <= pairs[at]!;
  }
  return isSorted ? 0 : differences;
}

/** Sorts pairs by their digits, passing over the bytes that they all share. It pauses after each of the others. */
function* sortPairs(own: Uint32Array, spare: Uint32Array): Generator<void> {
  const differences = differencesIn(own);
  let [source, target] = [own, spare.subarray(0, own.length)];
  for (let shift = 0; shift < 8 * DIGIT_BYTES; shift += 8) {
    if (((differences >>> shift) & 0xff) === 0) continue;
    if (source.length <= WORDS_A_STEP) distribute(source, target, shift, placesBy(source, shift));
    else yield* distributeInSteps(source, target, shift);
    [source, target] = [target, source];
    yield;
  }
  if (source !== own) own.set(source);
}

function queueTies(pairs: Uint32Array, { from, to, depth }: Range, waiting: Range[]): void {
  for (let end = to, start = to - 1; end > from; end = start--) {
    while (start > from && pairs[2 * start - 2 + DIGITS] === pairs[2 * start + DIGITS]) start--;
    if (end - start > 1) waiting.push({ from: start, to: end, depth: depth + DIGIT_BYTES });
  }
}

/** Reads the next digits of a range's keys. Tells whether any of the keys goes on after them. */
function readDigits(
  keys: SortableKeys,
  pairs: Uint32Array,
  { from, to, depth }: Range,
  flip: number,
): boolean {
  let longest = 0;
  for (let at = 2 * from; at < 2 * to; at += 2) {
    pairs[at + DIGITS] = keys.digitsAt(pairs[at + NUMBER]!, depth) ^ flip;
    longest = Math.max(longest, keys.lengthOf(pairs[at + NUMBER]!));
  }
  return longest > depth + DIGIT_BYTES;
}

function numberPairs(pairs: Uint32Array, from: number, to: number): void {
  for (let number = from; number < to; number++) pairs[2 * number + NUMBER] = number;
}

/** Moves the pairs' numbers together, and gives them. */
function numbersIn(pairs: Uint32Array): Uint32Array {
  const length = pairs.length / 2;
  for (let place = 0; place < length; place++) pairs[place] = pairs[2 * place + NUMBER]!;
  return pairs.subarray(0, length);
}

/** Gives the keys' numbers in the order of their bytes. Equal keys keep the order of their numbers. */
export function* sortKeys(keys: SortableKeys, isDescending = false): Job<Uint32Array> {
  const { length } = keys;
  const [pairs, spare] = [new Uint32Array(2 * length), new Uint32Array(2 * length)];
  for (let from = 0; from < length; from += KEYS_A_STEP) {
    numberPairs(pairs, from, Math.min(length, from + KEYS_A_STEP));
    if (from > 0) yield 0;
  }
  const waiting: Range[] = [{ from: 0, to: length, depth: 0 }];
  for (let handled = 0; waiting.length > 0;) {
    const range = waiting.pop()!;
    const { from, to, depth } = range;
    let goesOn = false;
    for (let start = from; start < to; start += KEYS_A_STEP) {
      if (start > from) yield from / length;
      const part = { from: start, to: Math.min(to, start + KEYS_A_STEP), depth };
      goesOn = readDigits(keys, pairs, part, isDescending ? -1 : 0) || goesOn;
    }
    if (to - from <= FEW) sortFew(pairs, range);
    else
      for (const passes = sortPairs(pairs.subarray(2 * from, 2 * to), spare); !passes.next().done;)
        if (to - from > KEYS_A_STEP) yield from / length;
    if (goesOn) queueTies(pairs, range, waiting);
    handled += range.to - range.from;
    if (handled < KEYS_A_STEP) continue;
    handled = 0;
    yield range.from / length;
  }
  return numbersIn(pairs);
}

/**
 * Finds by binary search the first index below `count` at which `isBefore` is false, or gives `count` if there is none.
 */
export function firstNot(count: number, isBefore: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
