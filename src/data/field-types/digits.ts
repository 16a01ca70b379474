// Numbers stored as digits: the N and F types.
import {
  decimalNumber,
  decimalOf,
  DOUBLE_DIGITS,
  parseDecimal,
  POWERS_OF_TEN,
  type Decimal,
} from '../decimal.ts';
import type { FieldReader, FieldSetting, FieldType, RecordBytes } from '../field.ts';
import { excerpt } from '../wording.ts';

const [BLANK, MINUS, POINT, ZERO] = [0x20, 0x2d, 0x2e, 0x30];
const SAFE_UNITS = 10 ** DOUBLE_DIGITS;
/** dBASE II writes a blank number as a lone point. Shapefiles write asterisks, as others do on overflow. */
const NO_NUMBER = /^-?[*.]*$/;

/** Reads the usual form: blanks, a minus, digits and a point. NaN for every other. */
function plainNumber(bytes: Buffer, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] === BLANK) at++;
  const isNegative = at < end && bytes[at] === MINUS;
  if (isNegative) at++;
  let units = 0;
  let point = end;
  for (; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit >= 0 && digit <= 9) units = units * 10 + digit;
    else if (digit === POINT - ZERO && point === end) point = at;
    else return NaN;
  }
  if (units >= SAFE_UNITS) return NaN;
  const size = point === end ? units : units / (POWERS_OF_TEN[end - point - 1] ?? NaN);
  return isNegative ? 0 - size : size;
}

/** Without padding, which may be NULs, and with a decimal comma turned into a point. */
function storedText({ offset, length }: FieldSetting, { bytes, at }: RecordBytes): string {
  const text = bytes.toString('latin1', at + offset, at + offset + length);
  return text
    .replaceAll('\0', ' ')
    .trim()
    .replace(',', '.')
    .replace(/^([+-]) +/, '$1');
}

function unusualNumber(field: FieldSetting, record: RecordBytes): number | null {
  const text = storedText(field, record);
  if (NO_NUMBER.test(text) && !text.includes('*')) return 0;
  const decimal = parseDecimal(text);
  const value = decimal ? decimalNumber(decimal) : NaN;
  if (Number.isFinite(value)) return value;
  if (NO_NUMBER.test(text))
    field.report(record, 'asterisks', 'The number is stored as asterisks, and is read as NULL.');
  else field.report(record, 'number', `"${excerpt(text)}" is not a number, and is read as NULL.`);
  return null;
}

function digitsReader(field: FieldSetting): FieldReader {
  const { offset, length } = field;
  const exact = (record: RecordBytes): Decimal => parseDecimal(storedText(field, record)) ?? decimalOf(0);
  return {
    value(record) {
      const start = record.at + offset;
      const value = plainNumber(record.bytes, start, start + length);
      return Number.isNaN(value) ? unusualNumber(field, record) : value;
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
