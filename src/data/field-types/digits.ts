// Numbers stored as digits: the N and F types.
import { decimalOf, DOUBLE_DIGITS, parseDecimal, POWERS_OF_TEN, type Decimal } from '../decimal.ts';
import type { FieldReader, FieldSetting, FieldType, RecordBytes } from '../field.ts';
import { excerpt } from '../wording.ts';

const BLANK = 0x20;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const DECIMAL = /^[+-]?[\d.]+(e[+-]?\d{1,3})?$/i;
const SAFE_UNITS = 10 ** DOUBLE_DIGITS;
/** dBASE II writes a blank number as a lone point. Shapefiles write asterisks, as others do on overflow. */
const NO_NUMBER = /^-?[*.]*$/;

/** Reads blanks, a minus and digits, skipping a point at `point`. Undefined for any other form. */
function unitsIn(bytes: Buffer, start: number, end: number, point: number): number | undefined {
  let at = start;
  while (at < end && bytes[at] === BLANK) at++;
  if (at === end) return 0;
  const isNegative = bytes[at] === MINUS;
  if (point < end && bytes[point] !== POINT) return undefined;
  let units = 0;
  for (at += isNegative ? 1 : 0; at < end; at++) {
    if (at === point) continue;
    const digit = bytes[at]! - ZERO;
    if (digit < 0 || digit > 9) return undefined;
    units = units * 10 + digit;
  }
  return units >= SAFE_UNITS ? undefined : isNegative ? 0 - units : units;
}

/** Without padding, which may be NULs or junk after one, and with a decimal comma turned into a point. */
function storedText({ offset, length }: FieldSetting, { bytes, at }: RecordBytes): string {
  const text = bytes.toString('latin1', at + offset, at + offset + length);
  return text
    .replace(/^[\0 ]+|\0.*/gs, '')
    .trim()
    .replace(',', '.')
    .replace(/^([+-]) +/, '$1');
}

function unusualNumber(field: FieldSetting, record: RecordBytes): number | null {
  const text = storedText(field, record);
  if (NO_NUMBER.test(text) && !text.includes('*')) return 0;
  const value = DECIMAL.test(text) ? Number(text) : NaN;
  if (Number.isFinite(value)) return value + 0;
  if (NO_NUMBER.test(text))
    field.report(record, 'asterisks', 'The number is stored as asterisks, and is read as NULL.');
  else field.report(record, 'number', `"${excerpt(text)}" is not a number, and is read as NULL.`);
  return null;
}

function digitsReader(field: FieldSetting): FieldReader {
  const { offset, length, decimals } = field;
  const exact = (record: RecordBytes): Decimal => parseDecimal(storedText(field, record)) ?? decimalOf(0);
  const point = decimals === 0 ? length : length - decimals - 1;
  const unit = point < 0 ? undefined : POWERS_OF_TEN[decimals];
  const units = ({ bytes, at }: RecordBytes): number | undefined =>
    unit === undefined ? undefined : unitsIn(bytes, at + offset, at + offset + length, at + offset + point);
  return {
    units,
    value(record) {
      const found = units(record);
      return found === undefined ? unusualNumber(field, record) : found / unit!;
    },
    isBlank(record) {
      const endsInDigit = length > 0 && record.bytes[record.at + offset + length - 1]! >= ZERO;
      return !endsInDigit && NO_NUMBER.test(storedText(field, record));
    },
    ...(length > DOUBLE_DIGITS && { exact }),
  };
}

export const DIGIT_TYPES: readonly FieldType[] = [
  { letters: 'N', title: 'numeric', valueType: 'N', reader: digitsReader, canFail: true },
  { letters: 'F', title: 'float', valueType: 'N', reader: digitsReader, canFail: true },
];
