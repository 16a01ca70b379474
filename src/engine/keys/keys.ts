// An expression's value as a key, for relating, grouping and ordering. Trailing blanks never count.
import { putAsciiText } from '../../base/byte-copy.ts';
import {
  compareDecimals,
  decimalOf,
  decimalText,
  LARGE_NUMBER,
  tidied,
  type Decimal,
} from '../../base/decimal.ts';
import { trimBlanks, type Value } from '../../base/value.ts';
import { contentEndIn, LastView } from '../../base/words.ts';
import type { Expression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import { wholeComparer } from '../../query/values/compare.ts';
import type { KeyBytes } from './key-bytes.ts';

/** A number with more digits than a double keeps is a `Decimal`. */
export type Key = Value | Decimal;

/** Gives the bytes of the row's key, valid until the next call, or undefined for NULL. */
export type KeyReader = () => KeyBytes | undefined;

const DOUBLE_SIZE = 8;
/** In a combined key, each part starts with its length, or with one of these. */
const LENGTH_MARK = { long: 0xfe, null: 0xff };

/** Tells whether a key is a number of many digits. */
export function isDecimal(key: Key): key is Decimal {
  return typeof key === 'object' && key !== null;
}

/** Gives an expression's value in the current row as a key. */
export function keyOf({ value, exact }: Expression): Key {
  const key = value();
  if (typeof key === 'string') return trimBlanks(key);
  if (!exact || typeof key !== 'number' || Math.abs(key) < LARGE_NUMBER) return key;
  return compareDecimals(exact(), decimalOf(key)) === 0 ? key : exact();
}

/** Gives a function that compares two keys of an expression. NULL is lower than every value. */
export function keyComparer({ type }: Expression, scope: Scope): (a: Key, b: Key) => number {
  const compare = wholeComparer(type, scope);
  const digits = (key: NonNullable<Key>): Decimal => (isDecimal(key) ? key : decimalOf(Number(key)));
  return (a, b) => {
    if (a === null || b === null) return Number(b === null) - Number(a === null);
    return isDecimal(a) || isDecimal(b) ? compareDecimals(digits(a), digits(b)) : compare(a, b);
  };
}

/** Gives a reader for any expression. It gives equal values the same bytes whatever table they come from. */
export function valueKeyReader(expression: Expression): KeyReader {
  const key = { bytes: Buffer.alloc(256), start: 0, end: 0 };
  const double = new Float64Array(1);
  const doubleKey = { bytes: Buffer.from(double.buffer), start: 0, end: DOUBLE_SIZE };
  return () => {
    const value = keyOf(expression);
    if (value === null) return undefined;
    if (typeof value === 'number' || typeof value === 'boolean') {
      double[0] = Number(value) + 0;
      return doubleKey;
    }
    const text = isDecimal(value) ? decimalText(tidied(value)) : value;
    if (3 * text.length > key.bytes.length) key.bytes = Buffer.alloc(6 * text.length);
    key.end = putAsciiText(text, key.bytes, 0) ? text.length : key.bytes.write(text);
    return key;
  };
}

/** Gives a reader of a plain text field's bytes as they lie in the record, or undefined for any other expression. */
export function storedKeyReader({ source }: Expression): KeyReader | undefined {
  if (!source?.field.kind.isPlainText) return undefined;
  const { offset, length, isNull } = source.field;
  const { locate } = source.area;
  const block = new LastView();
  const key: KeyBytes = { bytes: Buffer.alloc(0), start: 0, end: 0 };
  return () => {
    const record = locate();
    if (isNull?.(record)) return undefined;
    key.bytes = record.bytes;
    key.start = record.at + offset;
    key.end = contentEndIn(block.of(record.bytes), key.start, key.start + length);
    return key;
  };
}

/** Gives a reader whose bytes are equal just when those of all these readers are. With several, NULL equals NULL. */
export function combinedKeyReader(readers: readonly KeyReader[]): KeyReader {
  if (readers.length === 1) return readers[0]!;
  const combined = { bytes: Buffer.alloc(256), start: 0, end: 0 };
  return () => {
    let end = 0;
    for (const read of readers) {
      const key = read();
      const length = key ? key.end - key.start : 0;
      if (end + length + 5 > combined.bytes.length)
        combined.bytes = Buffer.concat([combined.bytes], 2 * (end + length + 5));
      const { bytes } = combined;
      bytes[end++] = key ? Math.min(length, LENGTH_MARK.long) : LENGTH_MARK.null;
      if (length >= LENGTH_MARK.long) end = bytes.writeUInt32LE(length, end);
      for (let index = 0; index < length; index++) bytes[end++] = key!.bytes[key!.start + index]!;
    }
    combined.end = end;
    return combined;
  };
}
