// Short runs of bytes are copied millions of times in a bulk change. Buffer.copy costs more than they do.
import { LastView } from './words.ts';

/** For runs longer than this many bytes, the built-in copy is quicker. */
const SHORT = 512;

/** Copies bytes between a few long-lived buffers, four bytes at a time. */
export class Copier {
  private readonly sources = new LastView();
  private readonly targets = new LastView();

  copy(source: Uint8Array, start: number, target: Uint8Array, at: number, length: number): void {
    if (length > SHORT) return target.set(source.subarray(start, start + length), at);
    const from = this.sources.of(source);
    const to = this.targets.of(target);
    let done = 0;
    for (; done + 4 <= length; done += 4) to.setInt32(at + done, from.getInt32(start + done, true), true);
    for (; done < length; done++) target[at + done] = source[start + done]!;
  }
}

/** Tells whether the `length` bytes of `a` from offset `inA` equal those of `b` from offset `inB`. */
export function areSameBytes(
  a: Uint8Array,
  inA: number,
  b: Uint8Array,
  inB: number,
  length: number,
): boolean {
  for (let index = 0; index < length; index++) if (a[inA + index] !== b[inB + index]) return false;
  return true;
}

/** Writes text as one byte a character, and tells whether all of it was ASCII. If not, only a part may be written. */
export function putAsciiText(text: string, bytes: Buffer, at: number): boolean {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 0x80) return false;
    bytes[at + index] = code;
  }
  return true;
}

/**
 * Gives text with one character for each byte from `at` up to `end`. Short text is built here, since a call to
 * Buffer.toString costs several times as much.
 */
export function latin1Text(b: Buffer, at: number, end: number): string {
  if (end - at <= 8 && at + 8 <= b.length)
    return String.fromCharCode(b[at]!, b[at + 1]!, b[at + 2]!, b[at + 3]!, b[at + 4]!, b[at + 5]!, b[at + 6]!, b[at + 7]!).slice(0, end - at); // prettier-ignore
  if (end - at > 32 || at + (end - at > 16 ? 32 : 16) > b.length) return b.toString('latin1', at, end);
  if (end - at > 16) return thirtyTwoBytes(b, at).slice(0, end - at);
  return String.fromCharCode(
    b[at]!, b[at + 1]!, b[at + 2]!, b[at + 3]!, b[at + 4]!, b[at + 5]!, b[at + 6]!, b[at + 7]!,
    b[at + 8]!, b[at + 9]!, b[at + 10]!, b[at + 11]!, b[at + 12]!, b[at + 13]!, b[at + 14]!, b[at + 15]!,
  ).slice(0, end - at); // prettier-ignore
}

function thirtyTwoBytes(b: Buffer, at: number): string {
  return String.fromCharCode(
    b[at]!, b[at + 1]!, b[at + 2]!, b[at + 3]!, b[at + 4]!, b[at + 5]!, b[at + 6]!, b[at + 7]!,
    b[at + 8]!, b[at + 9]!, b[at + 10]!, b[at + 11]!, b[at + 12]!, b[at + 13]!, b[at + 14]!, b[at + 15]!,
    b[at + 16]!, b[at + 17]!, b[at + 18]!, b[at + 19]!, b[at + 20]!, b[at + 21]!, b[at + 22]!, b[at + 23]!,
    b[at + 24]!, b[at + 25]!, b[at + 26]!, b[at + 27]!, b[at + 28]!, b[at + 29]!, b[at + 30]!, b[at + 31]!,
  ); // prettier-ignore
}
