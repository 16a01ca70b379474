// Most fields lie in a record nearly as CSV spells them, and are copied without being decoded.
import { daysInMonth } from '../../data/calendar.ts';
import type { Field } from '../../data/field.ts';
import type { ValueType } from '../../data/value.ts';

/** How one field is copied. All have the same shape, and one function takes them all, which V8 runs fastest. */
export interface PlainField {
  readonly type: ValueType;
  readonly offset: number;
  readonly length: number;
  readonly decimals: number;
  readonly mark: number;
  /** What each byte of text calls for. */
  readonly needs: Uint8Array;
}

const [SPACE, QUOTE, MINUS, POINT, ZERO, NINE] = [0x20, 0x22, 0x2d, 0x2e, 0x30, 0x39];
const NEEDS = { nothing: 0, guardIfFirst: 1, quotes: 2, decoding: 4 };
const [TRUE, FALSE] = [Buffer.from('true'), Buffer.from('false')];
/** The most bytes by which a copy is longer than its field. */
export const MOST_GROWTH = 4;

function needsOfBytes(separator: string): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => {
    const character = String.fromCharCode(byte);
    if (byte < SPACE || byte >= 0x7f || byte === QUOTE) return NEEDS.decoding;
    return (
      (character === separator ? NEEDS.quotes : NEEDS.nothing) |
      (" '=+-@".includes(character) ? NEEDS.guardIfFirst : NEEDS.nothing)
    );
  });
}

function copyText(
  { length, needs }: PlainField,
  bytes: Buffer,
  start: number,
  out: Buffer,
  from: number,
): number {
  let end = start + length;
  while (end > start && bytes[end - 1] === SPACE) end--;
  if (end > start && needs[bytes[start]!]! & NEEDS.guardIfFirst) return -1;
  let to = from;
  let needed = 0;
  for (let at = start; at < end; at++) needed |= needs[(out[to++] = bytes[at]!)]!;
  if (needed < NEEDS.quotes) return to;
  if (needed >= NEEDS.decoding) return -1;
  for (let at = to; at > from; at--) out[at] = out[at - 1]!;
  out[from] = out[to + 1] = QUOTE;
  return to + 2;
}

function copyNumber(
  { length, decimals, mark }: PlainField,
  bytes: Buffer,
  start: number,
  out: Buffer,
  to: number,
): number {
  const end = start + length;
  const point = decimals > 0 ? end - decimals - 1 : end;
  let at = start;
  while (at < end && bytes[at] === SPACE) at++;
  if (at === end) return to;
  const isNegative = bytes[at] === MINUS;
  if (isNegative) out[to++] = bytes[at++]!;
  // Zeros in front, and a zero with a minus, are spelt otherwise.
  if (
    at >= point ||
    (bytes[at] === ZERO && (isNegative || at + 1 < point)) ||
    (point < end && bytes[point] !== POINT)
  )
    return -1;
  for (; at < end; at++) {
    const byte = bytes[at]!;
    if (at !== point && (byte < ZERO || byte > NINE)) return -1;
    out[to++] = at === point ? mark : byte;
  }
  return to;
}

function copyDate(bytes: Buffer, start: number, out: Buffer, to: number): number {
  let digits = 0;
  let blanks = 0;
  for (let index = 0; index < 8; index++) {
    const byte = bytes[start + index]!;
    if (byte === SPACE) blanks++;
    else if (byte < ZERO || byte > NINE) return -1;
    digits = digits * 10 + byte - ZERO;
    out[to + index + (index < 4 ? 0 : index < 6 ? 1 : 2)] = byte;
  }
  if (blanks > 0) return blanks === 8 ? to : -1;
  const year = (digits / 10_000) | 0;
  const day = digits % 100;
  out[to + 4] = out[to + 7] = MINUS;
  return year > 0 && day > 0 && day <= daysInMonth(year, ((digits / 100) | 0) % 100) ? to + 10 : -1;
}

function copyLogical(bytes: Buffer, start: number, out: Buffer, to: number): number {
  const word = bytes[start] === 0x54 ? TRUE : bytes[start] === 0x46 ? FALSE : undefined;
  if (!word) return -1;
  for (let at = 0; at < word.length; at++) out[to++] = word[at]!;
  return to;
}

/** Copies the field of the record at `at` to `to`, and gives the end of the copy, or -1 if the value is not plain enough. */
export function copyPlain(field: PlainField, bytes: Buffer, at: number, out: Buffer, to: number): number {
  const start = at + field.offset;
  if (field.type === 'C') return copyText(field, bytes, start, out, to);
  if (field.type === 'N') return copyNumber(field, bytes, start, out, to);
  return field.type === 'D' ? copyDate(bytes, start, out, to) : copyLogical(bytes, start, out, to);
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
    needs: needsOfBytes(separator),
  };
}
