// Most fields lie in a record nearly as CSV spells them, and are copied without being decoded.
import { DELETE, EACH_BYTE, MINUS, NINE, POINT, QUOTE, SPACE, ZERO } from '../../data/ascii.ts';
import { daysInMonth } from '../../data/calendar.ts';
import type { Field } from '../../data/field.ts';
import type { ValueType } from '../../data/value.ts';
import { areWithin, contentEndIn, hasByte, wordIn } from '../../data/words.ts';

/** How one field is copied. All have the same shape, and one function takes them all, which V8 runs fastest. */
export interface PlainField {
  readonly type: ValueType;
  readonly offset: number;
  readonly length: number;
  readonly decimals: number;
  readonly mark: number;
  readonly separator: number;
}

/** Text that starts with one of these may need a guard or quotes. */
const IS_ODD_START = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(" '=+-@".includes(String.fromCharCode(byte))),
);
const [TRUE, FALSE] = [Buffer.from('true'), Buffer.from('false')];
/** The most bytes by which a copy, and what it scribbles after itself, is longer than its field. */
export const MOST_GROWTH = 8;

function copyText(
  { length, separator }: PlainField,
  record: DataView,
  start: number,
  out: DataView,
  to: number,
): number {
  const end = contentEndIn(record, start, start + length);
  if (end === start) return to;
  if (IS_ODD_START[record.getUint8(start)] === 1) return -1;
  let needsQuotes = false;
  for (let at = start; at < end; at += 4) {
    // The last word is filled up with blanks.
    const word = wordIn(record, at, end) | (end - at < 4 ? (SPACE * EACH_BYTE) << (8 * (end - at)) : 0);
    if (!areWithin(word, SPACE, DELETE - 1) || hasByte(word, QUOTE)) return -1;
    needsQuotes ||= hasByte(word, separator);
    out.setInt32(to + at - start, word, true);
  }
  if (!needsQuotes) return to + end - start;
  for (let at = start; at < end; at += 4) out.setInt32(to + 1 + at - start, wordIn(record, at, end), true);
  out.setUint8(to, QUOTE);
  out.setUint8(to + 1 + end - start, QUOTE);
  return to + 2 + end - start;
}

function copyNumber(
  { length, decimals, mark }: PlainField,
  record: DataView,
  start: number,
  out: DataView,
  to: number,
): number {
  const end = start + length;
  const point = decimals > 0 ? end - decimals - 1 : end;
  let at = start;
  while (at < end && record.getUint8(at) === SPACE) at++;
  if (at === end) return to;
  const isNegative = record.getUint8(at) === MINUS;
  if (isNegative) out.setUint8(to++, record.getUint8(at++));
  // Zeros in front, and a zero with a minus, are spelt otherwise.
  if (
    at >= point ||
    (record.getUint8(at) === ZERO && (isNegative || at + 1 < point)) ||
    (point < end && record.getUint8(point) !== POINT)
  )
    return -1;
  for (; at < end; at++) {
    const byte = record.getUint8(at);
    if (at !== point && (byte < ZERO || byte > NINE)) return -1;
    out.setUint8(to++, at === point ? mark : byte);
  }
  return to;
}

/** The number that a word's first two digits spell. */
function twoDigits(word: number): number {
  return 10 * (word & 0xf) + ((word >> 8) & 0xf);
}

function copyDate(record: DataView, start: number, out: DataView, to: number): number {
  const yearDigits = record.getInt32(start, true);
  const monthAndDay = record.getInt32(start + 4, true);
  if (!areWithin(yearDigits, ZERO, NINE) || !areWithin(monthAndDay, ZERO, NINE))
    return contentEndIn(record, start, start + 8) === start ? to : -1;
  out.setInt32(to, yearDigits, true);
  out.setInt32(to + 4, MINUS | ((monthAndDay & 0xffff) << 8) | (MINUS << 24), true);
  out.setUint16(to + 8, monthAndDay >> 16, true);
  const year = 100 * twoDigits(yearDigits) + twoDigits(yearDigits >> 16);
  const day = twoDigits(monthAndDay >> 16);
  return year > 0 && day > 0 && day <= daysInMonth(year, twoDigits(monthAndDay)) ? to + 10 : -1;
}

function copyLogical(record: DataView, start: number, out: DataView, to: number): number {
  const letter = record.getUint8(start);
  const word = letter === 0x54 ? TRUE : letter === 0x46 ? FALSE : undefined;
  if (!word) return -1;
  for (let at = 0; at < word.length; at++) out.setUint8(to++, word[at]!);
  return to;
}

/** Copies the field of the record at `at` to `to`, and gives the end of the copy, or -1 if the value is not plain enough. */
export function copyPlain(
  field: PlainField,
  record: DataView,
  at: number,
  out: DataView,
  to: number,
): number {
  const start = at + field.offset;
  if (field.type === 'C') return copyText(field, record, start, out, to);
  if (field.type === 'N') return copyNumber(field, record, start, out, to);
  return field.type === 'D' ? copyDate(record, start, out, to) : copyLogical(record, start, out, to);
}

export function plainFieldOf(
  { kind, type, offset, length, decimals, isNull }: Field,
  separator: string,
  mark: string,
): PlainField | undefined {
  const isPlain = { C: kind.isPlainText, N: 'NF'.includes(type), D: length === 8, L: true, T: false }[
    kind.valueType
  ];
  if (isNull || !isPlain) return undefined;
  return {
    type: kind.valueType,
    offset,
    length,
    decimals,
    mark: mark.charCodeAt(0),
    separator: separator.charCodeAt(0),
  };
}
