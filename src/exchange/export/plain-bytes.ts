// Most fields lie in a record nearly as CSV spells them, and are copied without being decoded.
import { DELETE, EACH_BYTE, MINUS, NINE, POINT, QUOTE, SPACE, ZERO } from '../../base/ascii.ts';
import { daysInMonth } from '../../base/calendar.ts';
import { areWithin, contentEndIn, hasByte, wordIn } from '../../base/words.ts';
import type { Field } from '../../data/field.ts';

/** Copies a field of the record at `at` to `to`, and gives the end of the copy, or -1 if the value is not plain enough. */
export type PlainCopier = (record: DataView, at: number, out: DataView, to: number) => number;

/** Marks the first bytes for which a text may need quotes, or a guard against being run as a formula. */
const IS_ODD_START = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(" '=+-@".includes(String.fromCharCode(byte))),
);
const [TRUE, FALSE] = [Buffer.from('true'), Buffer.from('false')];
/**
 * The most bytes by which a copier may write past its field's length, counting those that it writes beyond the copy's
 * end.
 */
export const MOST_GROWTH = 8;

function copyText(
  record: DataView,
  start: number,
  length: number,
  out: DataView,
  to: number,
  separator: number,
): number {
  const end = contentEndIn(record, start, start + length);
  if (end === start) return to;
  if (IS_ODD_START[record.getUint8(start)] === 1) return -1;
  let needsQuotes = false;
  for (let next = start; next < end; next += 4) {
    // Text is copied four bytes at a time. The last four overlap those before them, and a shorter text is padded with
    // blanks.
    const at = Math.max(start, Math.min(next, end - 4));
    const word =
      end - at < 4
        ? wordIn(record, at, end) | ((SPACE * EACH_BYTE) << (8 * (end - at)))
        : record.getInt32(at, true);
    if (!areWithin(word, SPACE, DELETE - 1) || hasByte(word, QUOTE)) return -1;
    if (hasByte(word, separator)) needsQuotes = true;
    out.setInt32(to + at - start, word, true);
  }
  if (!needsQuotes) return to + end - start;
  for (let at = start; at < end; at += 4) out.setInt32(to + 1 + at - start, wordIn(record, at, end), true);
  out.setUint8(to, QUOTE);
  out.setUint8(to + 1 + end - start, QUOTE);
  return to + 2 + end - start;
}

function copyNumber(
  record: DataView,
  start: number,
  length: number,
  out: DataView,
  to: number,
  decimals: number,
  mark: number,
): number {
  const end = start + length;
  const point = decimals > 0 ? end - decimals - 1 : end;
  let at = start;
  while (at < end && record.getUint8(at) === SPACE) at++;
  if (at === end) return to;
  const isNegative = record.getUint8(at) === MINUS;
  if (isNegative) out.setUint8(to++, record.getUint8(at++));
  // A number with leading zeros, or with a minus before a zero, needs the full formatter.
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

/** Gives the number that the first two digits of a four-byte word spell. */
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

/** Gives the copier for a field, or undefined if its values must always be decoded. `mark` is the decimal mark. */
export function plainCopier(field: Field, separator: string, mark: string): PlainCopier | undefined {
  const { kind, type, offset, length, decimals, isNull } = field;
  const separatorByte = separator.charCodeAt(0);
  const markByte = mark.charCodeAt(0);
  if (isNull) return undefined;
  if (kind.isPlainText)
    return (record, at, out, to) => copyText(record, at + offset, length, out, to, separatorByte);
  if (kind.valueType === 'N' && 'NF'.includes(type))
    return (record, at, out, to) => copyNumber(record, at + offset, length, out, to, decimals, markByte);
  if (kind.valueType === 'D' && length === 8)
    return (record, at, out, to) => copyDate(record, at + offset, out, to);
  return kind.valueType === 'L'
    ? (record, at, out, to) => copyLogical(record, at + offset, out, to)
    : undefined;
}

/**
 * Gives a copier for a whole row. Columns with no copier, and values that theirs turns down, go to `writeInFull`. The
 * byte `between` follows each column.
 */
export function rowCopier(
  copiers: readonly (PlainCopier | undefined)[],
  between: number,
  writeInFull: (index: number, to: number) => number,
): PlainCopier {
  // V8 folds a call into its caller only if that place always calls the same function, so the loop is written out.
  const names = copiers.map((_, index) => `copy${index} = copiers[${index}]`);
  const steps = copiers.map(
    (copier, index) => `end = ${copier ? `copy${index}(record, at, out, to)` : -1};
      to = end < 0 ? writeInFull(${index}, to) : end;
      out.setUint8(to++, ${between});`,
  );
  const body = `const ${names.join()}; return (record, at, out, to) => { let end; ${steps.join('')} return to; }`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text holds only these names and numbers
  const make = new Function('copiers', 'writeInFull', body) as (...bound: unknown[]) => PlainCopier;
  return make(copiers, writeInFull);
}
