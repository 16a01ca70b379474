// An expression's value as a key, for relating, grouping and ordering. Trailing blanks never count.
import { compareDecimals, decimalOf, decimalText, tidied, type Decimal } from '../../base/decimal.ts';
import { trimBlanks, type Value } from '../../base/value.ts';
import { contentEndIn, LastView } from '../../base/words.ts';
import type { Expression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import { LARGE_NUMBER } from '../../query/shortcuts/index.ts';
import { wholeComparer } from '../../query/values/compare.ts';
import type { KeyBytes } from './key-table.ts';

/** A number with more digits than a double keeps is a `Decimal`. */
export type Key = Value | Decimal;

/** Gives the bytes of the row's key, valid until the next call, or undefined for NULL. */
export type KeyReader = () => KeyBytes | undefined;

const DOUBLE_SIZE = 8;

export function isDecimal(key: Key): key is Decimal {
  return typeof key === 'object' && key !== null;
}

export function keyOf({ value, exact }: Expression): Key {
  const key = value();
  if (typeof key === 'string') return trimBlanks(key);
  if (!exact || typeof key !== 'number' || Math.abs(key) < LARGE_NUMBER) return key;
  return compareDecimals(exact(), decimalOf(key)) === 0 ? key : exact();
}

/** NULL comes first. */
export function keyComparer({ type }: Expression, scope: Scope): (a: Key, b: Key) => number {
  const compare = wholeComparer(type, scope);
  const digits = (key: NonNullable<Key>): Decimal => (isDecimal(key) ? key : decimalOf(Number(key)));
  return (a, b) => {
    if (a === null || b === null) return Number(b === null) - Number(a === null);
    return isDecimal(a) || isDecimal(b) ? compareDecimals(digits(a), digits(b)) : compare(a, b);
  };
}

/** Works for any expression, and gives equal values the same bytes whatever table they come from. */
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
    key.end = key.bytes.write(text);
    return key;
  };
}

/** For a plain text field, its bytes as they lie in the record. Undefined for any other expression. */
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
