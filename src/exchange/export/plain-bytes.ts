// Most fields lie in a record nearly as CSV spells them, and are copied without being decoded.
import { daysInMonth } from '../../data/calendar.ts';
import type { Field } from '../../data/field.ts';

/** Copies the field at `start` to `to`, and gives the end of the copy, or -1 if the value is not plain enough. */
export type PlainCopy = (bytes: Buffer, start: number, out: Buffer, to: number) => number;

const [SPACE, MINUS, POINT, ZERO, NINE] = Buffer.from(' -.09') as unknown as [
  number,
  number,
  number,
  number,
  number,
];
const [TRUE, FALSE] = [Buffer.from('true'), Buffer.from('false')];
/** The most bytes by which a copy is longer than its field. */
export const MOST_GROWTH = 4;

/** Marks the bytes that need no decoding, quotes or guard. */
function plainBytes(barred: string): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) =>
    Number(byte >= SPACE && byte < 0x7f && !barred.includes(String.fromCharCode(byte))),
  );
}

function textCopy(length: number, separator: string): PlainCopy {
  const [inside, first] = [plainBytes(`"${separator}`), plainBytes(`"${separator} '=+-@`)];
  return (bytes, start, out, to) => {
    let end = start + length;
    while (end > start && bytes[end - 1] === SPACE) end--;
    if (end > start && first[bytes[start]!] === 0) return -1;
    for (let at = start; at < end; at++) {
      const byte = bytes[at]!;
      if (inside[byte] === 0) return -1;
      out[to++] = byte;
    }
    return to;
  };
}

function numberCopy(length: number, decimals: number, mark: number): PlainCopy {
  return (bytes, start, out, to) => {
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
  };
}

const dateCopy: PlainCopy = (bytes, start, out, to) => {
  let [digits, blanks] = [0, 0];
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
};

const logicalCopy: PlainCopy = (bytes, start, out, to) => {
  const word = bytes[start] === 0x54 ? TRUE : bytes[start] === 0x46 ? FALSE : undefined;
  if (!word) return -1;
  for (let at = 0; at < word.length; at++) out[to++] = word[at]!;
  return to;
};

export function plainCopyOf(
  { kind, type, length, decimals, isNull }: Field,
  separator: string,
  mark: string,
): PlainCopy | undefined {
  if (isNull) return undefined;
  if (kind.isPlainText) return textCopy(length, separator);
  if (kind.valueType === 'N' && 'NF'.includes(type)) return numberCopy(length, decimals, mark.charCodeAt(0));
  if (kind.valueType === 'D' && length === 8) return dateCopy;
  return kind.valueType === 'L' ? logicalCopy : undefined;
}
