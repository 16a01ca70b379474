import {
  addDecimals,
  decimalOf,
  DOUBLE_DIGITS,
  POWERS_OF_TEN,
  tidied,
  type Decimal,
} from '../../base/decimal.ts';

const LARGEST_STEP = 10 ** DOUBLE_DIGITS;
const LARGEST_RUN = Number.MAX_SAFE_INTEGER - LARGEST_STEP;
const ZERO: Decimal = { units: 0n, scale: 0 };

/**
 * Adds decimals without error, keeping a sum for each group. Whole cents, or the like, are counted in a double until it
 * would overflow, and are then carried over to a decimal.
 */
export class ExactSums {
  private readonly runs: number[] = [];
  private readonly carried = new Map<number, Decimal>();
  private readonly scale: number;
  private readonly unit: number;

  /** `decimals` is how many decimals most values have. Values with more are added just as exactly, only slower. */
  constructor(decimals: number) {
    this.scale = Math.min(decimals, 6);
    this.unit = POWERS_OF_TEN[this.scale]!;
  }

  /** Gives a plain number wherever that is sure to keep every digit. */
  total(group: number): number | Decimal {
    const run = this.runs[group] ?? 0;
    const carried = this.carried.get(group);
    if (!carried && Math.abs(run) < LARGEST_STEP) return run / this.unit;
    return tidied(addDecimals(carried ?? ZERO, { units: BigInt(run), scale: this.scale }));
  }

  add(group: number, value: number): void {
    const { unit } = this;
    const units = Math.round(value * unit);
    if (units / unit !== value || Math.abs(units) >= LARGEST_STEP)
      return this.addDecimal(group, decimalOf(value));
    this.addUnits(group, units);
  }

  /** Adds a whole number of at most fifteen digits, in units of the usual last decimal. */
  addUnits(group: number, units: number): void {
    const { runs } = this;
    while (runs.length <= group) runs.push(0);
    if (Math.abs((runs[group]! += units)) < LARGEST_RUN) return;
    this.addDecimal(group, { units: BigInt(runs[group]!), scale: this.scale });
    runs[group] = 0;
  }

  addDecimal(group: number, value: Decimal): void {
    this.carried.set(group, addDecimals(this.carried.get(group) ?? ZERO, value));
  }
}
