import { latin1Text } from '../../base/byte-copy.ts';
import type { Job } from '../../base/job.ts';
import { putKey } from './page.ts';

const BLOCK_ENTRIES = 1 << 16;
/** Most lists hold the few keys of one change, so the first block starts with room for only this many. */
const FIRST_ENTRIES = 1024;

/**
 * Many entries at their bare size, and their sorting. Keys lie in blocks, so that growing copies none of them.
 * A tag's keys are all held at once, so this sort uses their fixed length to need half the memory of that for rows.
 */
export class KeyList {
  length = 0;
  private readonly keys: Buffer[] = [];
  private readonly recnos: Uint32Array[] = [];

  constructor(private readonly keyLength: number) {}

  add(key: string, recno: number): void {
    const slot = this.length++ & (BLOCK_ENTRIES - 1);
    if (slot === 0) {
      const room = this.keys.length === 0 ? FIRST_ENTRIES : BLOCK_ENTRIES;
      this.keys.push(Buffer.allocUnsafeSlow(room * this.keyLength));
      this.recnos.push(new Uint32Array(room));
    } else if (this.length === FIRST_ENTRIES + 1) {
      const recnos = new Uint32Array(BLOCK_ENTRIES);
      recnos.set(this.recnos[0]!);
      [this.keys[0], this.recnos[0]] = [Buffer.concat(this.keys, BLOCK_ENTRIES * this.keyLength), recnos];
    }
    putKey(key, this.keys.at(-1)!, slot * this.keyLength);
    this.recnos.at(-1)![slot] = recno;
  }

  keyAt(index: number): string {
    const at = (index & (BLOCK_ENTRIES - 1)) * this.keyLength;
    return latin1Text(this.keys[index >>> 16]!, at, at + this.keyLength);
  }

  recnoAt(index: number): number {
    return this.recnos[index >>> 16]![index & (BLOCK_ENTRIES - 1)]!;
  }

  /** The entries' indexes by key, and by record within a key. It sorts on two bytes at a time, from the last. */
  *sorted(): Job<Uint32Array> {
    const { length, keyLength } = this;
    let order: Uint32Array = new Uint32Array(length).map((_, index) => index);
    let spare: Uint32Array = new Uint32Array(length);
    const digits = new Uint16Array(length);
    const pass = (): void => void (distribute(digits, order, spare) && ([order, spare] = [spare, order]));
    const isByRecord = order.every((index) => index === 0 || this.recnoAt(index - 1) < this.recnoAt(index));
    for (const shift of isByRecord ? [] : [0, 16]) {
      for (let index = 0; index < length; index++) digits[index] = this.recnoAt(index) >>> shift;
      pass();
    }
    for (let end = keyLength; end > 0; end -= 2) {
      this.readDigits(digits, Math.max(0, end - 2), end - 1);
      pass();
      yield 1 - end / keyLength;
    }
    return order;
  }

  private readDigits(digits: Uint16Array, high: number, low: number): void {
    const { keyLength, length } = this;
    for (const [block, keys] of this.keys.entries()) {
      const first = block * BLOCK_ENTRIES;
      for (
        let index = first, at = 0;
        index < Math.min(length, first + BLOCK_ENTRIES);
        index++, at += keyLength
      )
        digits[index] = (keys[at + high]! << 8) | keys[at + low]!;
    }
  }
}

/** One stable pass of a radix sort. False, with nothing done, where all the digits are the same. */
function distribute(digits: Uint16Array, from: Uint32Array, to: Uint32Array): boolean {
  const places = new Uint32Array(1 << 16);
  for (let index = 0; index < digits.length; index++) places[digits[index]!]!++;
  if (digits.length === 0 || places[digits[0]!] === digits.length) return false;
  for (let digit = 0, next = 0; digit < places.length; digit++) {
    next += places[digit]!;
    places[digit] = next - places[digit]!;
  }
  for (let index = 0; index < from.length; index++) to[places[digits[from[index]!]!]!++] = from[index]!;
  return true;
}
