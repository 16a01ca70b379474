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
/** Fewer numbers than this stay in the processor's cache by themselves. */
const CACHED_NUMBERS = 16_384;
const ZERO: Decimal = { units: 0n, scale: 0 };

/**
 * Adds decimals without error, keeping a sum for each group. Whole cents, or the like, are counted in a double until it
 * would overflow, and are then carried over to a decimal.
 */
export class ExactSums {
  /** Holds two numbers for each group: its sum since the last carry, and how many values it has had. */
  private runs = new Float64Array(2);
  private readonly carried = new Map<number, Decimal>();
  /** `fetch` leaves a number here, only so that the compiler does not drop its reads. */
  fetched = 0;
  private readonly scale: number;
  private readonly unit: number;

  /** `decimals` is how many decimals most values have. Values with more are added just as exactly, only slower. */
  constructor(decimals: number) {
    this.scale = Math.min(decimals, 6);
    this.unit = POWERS_OF_TEN[this.scale]!;
  }

  /** Gives a plain number wherever that is sure to keep every digit. */
  total(group: number): number | Decimal {
    const run = this.runs[2 * group] ?? 0;
    const carried = this.carried.size > 0 ? this.carried.get(group) : undefined;
    if (!carried && Math.abs(run) < LARGEST_STEP) return run / this.unit;
    return tidied(addDecimals(carried ?? ZERO, { units: BigInt(run), scale: this.scale }));
  }

  /** Gives the number of values that were added to a group. */
  countOf(group: number): number {
    return this.runs[2 * group + 1] ?? 0;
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
    if (2 * group >= this.runs.length) this.makeRoom(group);
    const { runs } = this;
    runs[2 * group + 1]!++;
    if (Math.abs((runs[2 * group]! += units)) >= LARGEST_RUN) this.carryRun(group);
  }

  /** Brings some groups' sums into the processor's cache. That is far quicker for many at once than for each as it is needed. */
  fetch(groups: Int32Array, count: number): void {
    const { runs } = this;
    if (runs.length < CACHED_NUMBERS) return;
    let fetched = 0;
    for (let index = 0; index < count; index++) {
      const at = 2 * groups[index]!;
      if (at >= 0 && at < runs.length) fetched += runs[at]!;
    }
    this.fetched = fetched;
  }

  addDecimal(group: number, value: Decimal): void {
    this.addUnits(group, 0);
    this.carry(group, value);
  }

  private makeRoom(group: number): void {
    const larger = new Float64Array(4 * group);
    larger.set(this.runs);
    this.runs = larger;
  }

  private carryRun(group: number): void {
    this.carry(group, { units: BigInt(this.runs[2 * group]!), scale: this.scale });
    this.runs[2 * group] = 0;
  }

  private carry(group: number, value: Decimal): void {
    this.carried.set(group, addDecimals(this.carried.get(group) ?? ZERO, value));
  }
}
