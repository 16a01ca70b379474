// This file reads record bytes four at a time, as 32-bit words with the first byte lowest. Testing a word costs no more
// than testing one byte.
import { DELETE, EACH_BYTE, EIGHT_BLANKS, HIGH_BITS, SPACE } from './ascii.ts';

/**
 * Keeps the DataView of the buffer that was last asked for, since making a view costs as much as reading a whole row.
 */
export class LastView {
  private bytes: Uint8Array | undefined;
  private view: DataView = new DataView(new ArrayBuffer(0));

  of(bytes: Uint8Array): DataView {
    if (bytes !== this.bytes) this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bytes = bytes;
    return this.view;
  }
}

/** Tells whether all four bytes of a word are from `least` to `most` inclusive. Both bounds must be ASCII. */
export function areWithin(word: number, least: number, most: number): boolean {
  return ((word | (word - least * EACH_BYTE) | (word + (DELETE - most) * EACH_BYTE)) & HIGH_BITS) === 0;
}

/** Tells whether one of a word's four bytes is `byte`. The word must be all ASCII. */
export function hasByte(word: number, byte: number): boolean {
  return (((word ^ (byte * EACH_BYTE)) - EACH_BYTE) & HIGH_BITS) !== 0;
}

/**
 * Gives the offset at which a field's content ends, before the blanks and NULs that pad it. It does for a DataView what
 * `contentEnd` does for a Buffer.
 */
export function contentEndIn(view: DataView, start: number, end: number): number {
  while (end - 8 >= start && view.getFloat64(end - 8, true) === EIGHT_BLANKS) end -= 8;
  for (; end - 4 >= start; end -= 4) {
    const content = view.getInt32(end - 4, true) & ~(SPACE * EACH_BYTE);
    if (content !== 0) return end - (Math.clz32(content) >> 3);
  }
  while (end > start && (view.getUint8(end - 1) & ~SPACE) === 0) end--;
  return end;
}

/** Reads up to four bytes from `start` as a word. Bytes from `end` on are read as zeros. */
export function wordIn(view: DataView, start: number, end: number): number {
  if (end - start >= 4) return view.getInt32(start, true);
  if (end <= start) return 0;
  if (end >= 4) return view.getInt32(end - 4, true) >>> (8 * (start + 4 - end));
  let word = 0;
  for (let at = end - 1; at >= start; at--) word = (word << 8) | view.getUint8(at);
  return word;
}
