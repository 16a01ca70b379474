/**
 * The generator behind RAND. Its numbers cannot be foreseen until a seed is given, and the same seed always
 * gives the same ones.
 */
export class RandomNumbers {
  private state: number | undefined;

  /** Gives a number from 0 up to 1. A seed of 0 or less goes back to numbers that cannot be foreseen. */
  next(seed?: number): number {
    if (seed !== undefined) this.state = seed > 0 ? seed >>> 0 : undefined;
    if (this.state === undefined) return Math.random();
    // The state counts in steps of the golden ratio, and MurmurHash3's constants mix its bits.
    this.state = (this.state + 0x9e3779b9) >>> 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }
}
