import type { ValueCodes } from './value-codes.ts';

/** Finds a number, such as that of a group, for rows, and remembers it for all the rows that have the same code. */
export class Numbering {
  private readonly numbers: Int32Array;
  private readonly noCodes: Int32Array;
  /** Holds, for each code, its number plus 1, or 0 while that is unknown. */
  private readonly known: Int32Array;
  /** Each code up to this one has the number just below it, so it need not be looked up. New groups usually get such numbers. */
  private lastInStep = 0;

  /** `numberOf` works out the number of a row. A negative one is not remembered. */
  constructor(
    private readonly dictionary: ValueCodes | undefined,
    blockRecords: number,
    private readonly numberOf: (row: number) => number,
  ) {
    this.numbers = new Int32Array(blockRecords);
    this.noCodes = new Int32Array(blockRecords);
    this.known = new Int32Array((dictionary?.most ?? 0) + 1);
  }

  /** Gives the numbers of the first `count` of these rows of the current batch, in an array that the next call reuses. */
  numbersOf(rows: Int32Array, count: number): Int32Array {
    if (!this.lookUp(rows, count)) this.workOutOthers(rows, count);
    return this.numbers;
  }

  /** Gives each row the number that is known for its code, or -1. Tells whether all were known. */
  private lookUp(rows: Int32Array, count: number): boolean {
    const { numbers, known, lastInStep } = this;
    const codes = this.dictionary?.codes.values ?? this.noCodes;
    let signs = 0;
    for (let index = 0; index < count; index++) {
      const code = codes[rows[index]!]!;
      signs |= numbers[index] = (code <= lastInStep ? code : known[code]!) - 1;
    }
    return signs >= 0;
  }

  private workOutOthers(rows: Int32Array, count: number): void {
    const { numbers } = this;
    for (let index = 0; index < count; index++)
      if (numbers[index]! < 0) numbers[index] = this.workOut(rows[index]!);
  }

  private workOut(row: number): number {
    const { known } = this;
    const code = this.dictionary?.codeAt(row) ?? 0;
    if (known[code] !== 0) return known[code]! - 1;
    const number = this.numberOf(row);
    if (code !== 0 && number >= 0) known[code] = number + 1;
    if (code === number + 1 && number === this.lastInStep) this.lastInStep = code;
    return number;
  }
}
