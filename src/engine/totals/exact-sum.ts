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
  /** Holds each group's sum since the last carry, followed by the number of its values if those are counted. */
  private runs = new Float64Array(2);
  private readonly carried = new Map<number, Decimal>();
  /** `fetch` leaves a number here, only so that the compiler does not drop its reads. */
  fetched = 0;
  private readonly stride: number;
  private readonly scale: number;
  private readonly unit: number;

  /** `decimals` is how many decimals most values have. Values with more are added just as exactly, only slower. */
  constructor(decimals: number, isCounted = false) {
    this.stride = isCounted ? 2 : 1;
    this.scale = Math.min(decimals, 6);
    this.unit = POWERS_OF_TEN[this.scale]!;
  }

  /** Gives a plain number wherever that is sure to keep every digit. */
  total(group: number): number | Decimal {
    const run = this.runs[this.stride * group] ?? 0;
    const carried = this.carried.size > 0 ? this.carried.get(group) : undefined;
    if (!carried && Math.abs(run) < LARGEST_STEP) return run / this.unit;
    return tidied(addDecimals(carried ?? ZERO, { units: BigInt(run), scale: this.scale }));
  }

  /** Gives the number of values that were added to a group, if they are counted. */
  countOf(group: number): number {
    return this.runs[this.stride * group + 1] ?? 0;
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
    const at = this.stride * group;
    if (at >= this.runs.length) this.makeRoom(at);
    const { runs } = this;
    if (this.stride > 1) runs[at + 1]!++;
    if (Math.abs((runs[at]! += units)) >= LARGEST_RUN) this.carryRun(group);
  }

  /** Brings some groups' sums into the processor's cache. That is far quicker for many at once than for each as it is needed. */
  fetch(groups: Int32Array, count: number): void {
    const { runs, stride } = this;
    if (runs.length < CACHED_NUMBERS) return;
    let fetched = 0;
    for (let index = 0; index < count; index++) {
      const at = stride * groups[index]!;
      if (at >= 0 && at < runs.length) fetched += runs[at]!;
    }
    this.fetched = fetched;
  }

  addDecimal(group: number, value: Decimal): void {
    this.addUnits(group, 0);
    this.carry(group, value);
  }

  private makeRoom(at: number): void {
    const larger = new Float64Array(2 * at);
    larger.set(this.runs);
    this.runs = larger;
  }

  private carryRun(group: number): void {
    this.carry(group, { units: BigInt(this.runs[this.stride * group]!), scale: this.scale });
    this.runs[this.stride * group] = 0;
  }

  private carry(group: number, value: Decimal): void {
    this.carried.set(group, addDecimals(this.carried.get(group) ?? ZERO, value));
  }
}
