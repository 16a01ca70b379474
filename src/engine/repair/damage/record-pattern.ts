// This file learns what the records of one table look like, column by column. It settles questions about a shift that the
// types of the fields leave open, as they do where most fields are text.
import type { RecordJudge } from './record-judge.ts';

const KINDS = { nul: 0, blank: 1, digit: 2, capital: 3, smallLetter: 4, other: 5 };
const KIND_COUNT = Object.keys(KINDS).length;
/** A kind of byte that a column has never had counts as if it had been seen this often. */
const UNSEEN = 0.05;
/** One point of a record's cost weighs as much as this many bits of surprise. */
const BITS_A_POINT = 3;

function kindOf(byte: number): number {
  if (byte === 0) return KINDS.nul;
  if (byte === 0x20) return KINDS.blank;
  if (byte >= 0x30 && byte <= 0x39) return KINDS.digit;
  if (byte >= 0x41 && byte <= 0x5a) return KINDS.capital;
  return byte >= 0x61 && byte <= 0x7a ? KINDS.smallLetter : KINDS.other;
}

/** Counts the kinds of bytes that some sound records have in each column. */
export class RecordPattern {
  private readonly counts: Uint16Array;

  /** `places` are the positions of the sound records in the file. */
  constructor(
    private readonly judge: RecordJudge,
    private readonly places: readonly number[],
  ) {
    this.counts = new Uint16Array(judge.recordLength * KIND_COUNT);
    for (const place of places) {
      const { bytes, at } = judge.recordAt(place);
      for (let column = 0; column < judge.recordLength; column++)
        this.counts[column * KIND_COUNT + kindOf(bytes[at + column]!)]!++;
    }
  }

  /** Measures, in bits, how unlike the sound records the bytes at a position are. */
  surprise(position: number): number {
    const { bytes, at } = this.judge.recordAt(position);
    let bits = 0;
    for (let column = 0; column < this.judge.recordLength; column++) {
      const count = this.counts[column * KIND_COUNT + kindOf(bytes[at + column]!)]!;
      bits += Math.log2((this.places.length + UNSEEN) / (count + UNSEEN));
    }
    return bits;
  }

  /** Adds to the surprise what the types of the fields have against the bytes at a position. */
  oddness(position: number): number {
    return this.surprise(position) + BITS_A_POINT * this.judge.cost(position);
  }
}
