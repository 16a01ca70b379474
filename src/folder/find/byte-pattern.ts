// This file rules out, by their bytes alone, the records and memos that cannot hold a text. Only the rest are decoded.
import { isAsciiText } from '../../base/ascii.ts';
import type { CodePageChoice } from '../../data/code-pages/choice.ts';
import { lower, upper } from '../../query/values/text.ts';

/** Lists, for each place in a pattern, the bytes that may stand there. */
type Places = readonly (readonly number[])[];

const HIGH_BYTES = Array.from({ length: 0x80 }, (_, index) => 0x80 + index);
/** These are small letters that are not what their capital becomes in lower case. */
const OTHER_SMALL_LETTERS: Readonly<Record<string, string>> = { I: 'ı', Σ: 'ς' };
/** Each place has one bit of a 32-bit word. A longer text is recognised by its start. */
const MOST_PLACES = 30;

/** Gives the places of one character in any letter case, or undefined if its cases differ in length. */
function placesOf(capital: string, encode: (text: string) => Buffer | undefined): Places | undefined {
  const spellings = [capital, lower(capital), OTHER_SMALL_LETTERS[capital] ?? capital].flatMap(
    (character) => encode(character) ?? [],
  );
  const [first] = spellings;
  if (!first) return [[]];
  if (spellings.some(({ length }) => length !== first.length)) return undefined;
  return Array.from(first, (_, at) => spellings.map((bytes) => bytes[at]!));
}

/** Gives the places of the longest part of the text that has the same length in bytes in every letter case. */
function longestRun(sought: string, encoding: CodePageChoice): Places {
  if (!isAsciiText(sought)) encoding.resolve();
  // Guessing a code page takes time, and text in ASCII has the same bytes in all of them.
  const isKnown = encoding.nameSoFar() !== undefined;
  if (!isKnown && !isAsciiText(sought)) return [HIGH_BYTES];
  const encode = (text: string): Buffer | undefined =>
    isAsciiText(text) ? Buffer.from(text) : isKnown ? encoding.page.encode(text) : undefined;
  const runs: (readonly number[])[][] = [[]];
  for (const character of upper(sought)) {
    const places = placesOf(character, encode);
    if (places) runs.at(-1)!.push(...places);
    else runs.push([]);
  }
  return runs.reduce((longest, run) => (run.length > longest.length ? run : longest));
}

/** Recognises the bytes of a text in one code page, in any letter case. It may accept more, but never misses the text. */
export class BytePattern {
  /** The text takes at least this many bytes. */
  readonly length: number;
  /** For each byte, this has a bit for each place at which that byte may stand. */
  private readonly places = new Int32Array(256);

  constructor(sought: string, encoding: CodePageChoice) {
    const run = longestRun(sought, encoding).slice(0, MOST_PLACES);
    this.length = run.length;
    for (const [place, bytes] of run.entries()) for (const byte of bytes) this.places[byte]! |= 1 << place;
  }

  /**
   * Tells whether the text may lie between two offsets. Wherever it lies, it covers one of the pairs of bytes that are
   * `length - 1` apart, so only those are looked at.
   */
  isIn(bytes: Buffer, start: number, end: number): boolean {
    const { length, places } = this;
    if (length <= 2) return length === 0 || this.isShortIn(bytes, start, end);
    for (let at = start + length - 2; at < end - 1; at += length - 1) {
      const fits = places[bytes[at]!]! & (places[bytes[at + 1]!]! >>> 1);
      if (fits !== 0 && this.liesAround(bytes, at, fits, end)) return true;
    }
    return false;
  }

  /** The pairs of so short a text would overlap, so single bytes are looked at instead. */
  private isShortIn(bytes: Buffer, start: number, end: number): boolean {
    const { length, places } = this;
    for (let at = start + length - 1; at < end; at += length) {
      const fits = places[bytes[at]!]!;
      if (fits !== 0 && this.liesAround(bytes, at, fits, end)) return true;
    }
    return false;
  }

  /** Tries each of the places in `fits` for the byte at `at`. */
  private liesAround(bytes: Buffer, at: number, fits: number, end: number): boolean {
    const { length, places } = this;
    for (let left = fits; left !== 0; left &= left - 1) {
      const start = at - (31 - Math.clz32(left & -left));
      let place = 0;
      while (place < length && start + place < end && (places[bytes[start + place]!]! >>> place) & 1) place++;
      if (place === length) return true;
    }
    return false;
  }
}
