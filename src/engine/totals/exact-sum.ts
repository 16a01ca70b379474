import { addDecimals, decimalOf, DOUBLE_DIGITS, POWERS_OF_TEN, type Decimal } from '../../base/decimal.ts';

const LARGEST_STEP = 10 ** DOUBLE_DIGITS;
const LARGEST_RUN = Number.MAX_SAFE_INTEGER - LARGEST_STEP;

/** Adds decimals without error. Whole cents, or the like, are counted in a double until it would overflow. */
export class ExactSum {
  private run = 0;
  private settled: Decimal = { units: 0n, scale: 0 };
  private readonly scale: number;
  private readonly unit: number;

  /** `decimals` is how many most values have. Values with more are added just as exactly, only slower. */
  constructor(decimals: number) {
    this.scale = Math.min(decimals, 6);
    this.unit = POWERS_OF_TEN[this.scale]!;
  }

  get total(): Decimal {
    return addDecimals(this.settled, { units: BigInt(this.run), scale: this.scale });
  }

  add(value: number): void {
    const units = Math.round(value * this.unit);
    if (units / this.unit !== value || Math.abs(units) >= LARGEST_STEP)
      return this.addDecimal(decimalOf(value));
    this.run += units;
    if (Math.abs(this.run) < LARGEST_RUN) return;
    this.settled = this.total;
    this.run = 0;
  }

  addDecimal(value: Decimal): void {
    this.settled = addDecimals(this.settled, value);
  }
}
