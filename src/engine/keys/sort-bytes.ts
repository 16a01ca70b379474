// Turns keys into bytes whose plain order, once the shorter are padded with blanks, is the order of the keys. That is
// the order of `keyComparer`, unless a collation is given for text.
import { SPACE } from '../../base/ascii.ts';
import { addDecimals, decimalNumber, decimalOf, LARGE_NUMBER, negated } from '../../base/decimal.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import type { Collator } from '../../data/collations/collator.ts';
import { putSortableDouble } from '../../data/field-types/binary-numbers.ts';
import type { KeyBytes } from './key-bytes.ts';
import { isDecimal, type Key, type KeyReader } from './keys.ts';

const DOUBLE_SIZE = 8;
/** UTF-8 takes at most this many bytes for each unit of a string. */
const UTF8_BYTES = 3;
/** A character whose rank is not below this mark takes the mark and five more bytes. */
const WIDE = { mark: 0xff, size: 6 };

const PIECE_SIZE = 8;
const REST = { lower: 1, blank: 2, higher: 3 };

function putText(text: string, bytes: Buffer, page: CodePage): number {
  let end = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.codePointAt(at)!;
    const rank = code < 0x80 ? code : page.rankOf(code);
    bytes[end++] = Math.min(rank, WIDE.mark);
    if (rank >= WIDE.mark) end = bytes.writeUIntBE(rank, end, WIDE.size - 1);
    if (code > 0xffff) at++;
  }
  return end;
}

/** A large number is its nearest double, and then what that leaves over. */
function putNumber(key: Exclude<Key, string | null>, bytes: Buffer): number {
  const nearest = isDecimal(key) ? decimalNumber(key) : Number(key) + 0;
  putSortableDouble(nearest, bytes, 0);
  if (Math.abs(nearest) < LARGE_NUMBER) return DOUBLE_SIZE;
  const rest = isDecimal(key) ? decimalNumber(addDecimals(key, negated(decimalOf(nearest)))) : 0;
  putSortableDouble(rest, bytes, DOUBLE_SIZE);
  return 2 * DOUBLE_SIZE;
}

/** The text itself follows its weights, so that texts which weigh the same, such as "a" and "A", are never mixed. */
function putCollatedText(text: string, written: KeyBytes, collator: Collator): KeyBytes {
  const weights = collator.weightsOf(text);
  const most = weights.length + UTF8_BYTES * text.length;
  if (most > written.bytes.length) written.bytes = Buffer.alloc(2 * most);
  written.end = written.bytes.write(weights, 'latin1');
  written.end += written.bytes.write(text, written.end, 'utf8');
  return written;
}

/** Gives a function that turns a key into sortable bytes. Those bytes are valid until its next call. */
export function sortBytesWriter(page: CodePage, collator?: Collator): (key: NonNullable<Key>) => KeyBytes {
  const written = { bytes: Buffer.alloc(256), start: 0, end: 0 };
  return (key) => {
    if (collator && typeof key === 'string') return putCollatedText(key, written, collator);
    if (typeof key === 'string' && WIDE.size * key.length > written.bytes.length)
      written.bytes = Buffer.alloc(2 * WIDE.size * key.length);
    written.end = typeof key === 'string' ? putText(key, written.bytes, page) : putNumber(key, written.bytes);
    return written;
  };
}

/** Says how what is left of a key compares with nothing but blanks. */
function restMark({ bytes, end }: KeyBytes, from: number): number {
  let at = from;
  while (at < end && bytes[at] === SPACE) at++;
  return at >= end ? REST.blank : bytes[at]! < SPACE ? REST.lower : REST.higher;
}

/**
 * Joins the sortable bytes of several keys into one key. Each is cut into pieces of one size, and a mark after each piece
 * says whether more follows, so that no key's bytes are ever compared with the next one's. A descending key is inverted.
 */
export function combinedSortBytes(
  parts: readonly { read: KeyReader; isDescending: boolean; isNullHigh?: boolean | undefined }[],
): KeyReader {
  const combined = { bytes: Buffer.alloc(256), start: 0, end: 0 };
  return () => {
    let end = 0;
    for (const { read, isDescending, isNullHigh = false } of parts) {
      const key = read();
      const flip = isDescending ? 0xff : 0;
      const most = end + 2 * (key ? key.end - key.start : 0) + 2 * PIECE_SIZE;
      if (most > combined.bytes.length) combined.bytes = Buffer.concat([combined.bytes], 2 * most);
      const { bytes } = combined;
      bytes[end++] = Number((key === undefined) === isNullHigh) ^ flip;
      for (let at = key?.start ?? 0, mark = 0; key && mark !== REST.blank;) {
        for (const stop = at + PIECE_SIZE; at < stop; at++)
          bytes[end++] = (at < key.end ? key.bytes[at]! : SPACE) ^ flip;
        mark = restMark(key, at);
        bytes[end++] = mark ^ flip;
      }
    }
    combined.end = end;
    return combined;
  };
}

/** Compares sortable bytes, the shorter as if padded with blanks. */
export function compareSortBytes(a: KeyBytes, b: KeyBytes): number {
  for (let left = a.start, right = b.start; left < a.end || right < b.end; left++, right++) {
    const order = (left < a.end ? a.bytes[left]! : SPACE) - (right < b.end ? b.bytes[right]! : SPACE);
    if (order !== 0) return order;
  }
  return 0;
}
