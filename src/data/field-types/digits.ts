// This file reads and writes numbers that are stored as digits, which are the field types N and F.
import { MINUS, POINT, SPACE, ZERO } from '../../base/ascii.ts';
import {
  decimalOf,
  decimalText,
  DOUBLE_DIGITS,
  parseDecimal,
  POWERS_OF_TEN,
  type Decimal,
} from '../../base/decimal.ts';
import { excerpt } from '../../base/wording.ts';
import {
  BLANK,
  type FieldReader,
  type FieldSetting,
  type FieldType,
  type FieldWriter,
  type RecordBytes,
} from '../field.ts';
import { scaled, tooLarge } from './rounding.ts';

const DECIMAL = /^[+-]?[\d.]+(e[+-]?\d{1,3})?$/i;
const SAFE_UNITS = 10 ** DOUBLE_DIGITS;
/** Below this many units of the last decimal place, a double's error is far less than a thousandth of a unit. */
const CLEARLY_ROUNDED = 1e11;
/** dBASE II writes a blank number as a lone point. Shapefiles write asterisks, as others do on overflow. */
const NO_NUMBER = /^-?[*.]*$/;
/**
 * The xBase programs make no numeric field wider than this. GIS programs do, and drop the last decimals of a value that
 * is too long.
 */
export const WIDEST_USUAL_NUMBER = 20;
/** Lists the ways in which other writers spell a number, each with its usual form. They are applied in this order. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  // Commas group the thousands where a point follows, and are the decimal mark otherwise.
  [/(?<=\d),(?=(\d{3},)*\d{3}\.)/g, ''],
  [/,/, '.'],
  // A sign may stand apart from its digits, behind zeros that pad the field, or at the end.
  [/^0*([+-]) */, '$1'],
  [/^([\d.]+) *([+-])$/, '$2$1'],
  // CodeBase leaves blanks where a zero's other digits would be.
  [/^0 +\.$/, '0'],
  // Fortran writes an exponent with a D.
  [/(?<=[\d.])d(?=[+-]\d)/i, 'e'],
];

/**
 * Reads blanks, a minus and digits as a whole number, skipping a point at `point`. Gives undefined for any other form.
 */
function unitsIn(bytes: Buffer, start: number, end: number, point: number): number | undefined {
  let at = start;
  while (at < end && bytes[at] === SPACE) at++;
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

/** Gives the number in its usual spelling and without padding, which may be NULs or junk after one. */
function storedText({ offset, length }: FieldSetting, { bytes, at }: RecordBytes): string {
  const text = bytes.toString('latin1', at + offset, at + offset + length);
  const bare = text.replace(/^[\0 ]+|\0.*/gs, '').trim();
  if (DECIMAL.test(bare)) return bare;
  return SPELLINGS.reduce((spelt, [pattern, usual]) => spelt.replace(pattern, usual), bare);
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

/**
 * Writes a number's digits without making a string. If it does not fit, this gives false and leaves the field partly
 * written.
 */
function putUnits(units: number, decimals: number, bytes: Buffer, start: number, end: number): boolean {
  let at = end;
  for (let rest = Math.abs(units), digits = 0; rest > 0 || digits <= decimals; digits++) {
    if (digits === decimals && digits > 0 && --at >= start) bytes[at] = POINT;
    if (--at < start) return false;
    const higher = Math.floor(rest / 10);
    bytes[at] = ZERO + (rest - 10 * higher);
    rest = higher;
  }
  if (units < 0 && --at < start) return false;
  if (units < 0) bytes[at] = MINUS;
  while (at > start) bytes[--at] = SPACE;
  return true;
}

/** Drops zeros that do not count: the one before the point, or in a field of a GIS program those at the end. */
function shortened(digits: string, length: number): string {
  const cut = digits.slice(0, length);
  const endsInZeros = cut.includes('.') && /^0+$/.test(digits.slice(length));
  return length > WIDEST_USUAL_NUMBER && endsInZeros ? cut : digits.replace(/^(-?)0\./, '$1.');
}

function digitsWriter({ offset, length, decimals }: FieldSetting): FieldWriter {
  const unit = POWERS_OF_TEN[decimals] ?? NaN;
  const whole = length - (decimals > 0 ? decimals + 1 : 0);
  return ({ bytes, at }, value, writing) => {
    const [start, end] = [at + offset, at + offset + length];
    if (value === BLANK) return void bytes.fill(SPACE, start, end);
    if (typeof value === 'number') {
      const units = Math.round(value * unit);
      const isFarFromHalf = Math.abs(units) < CLEARLY_ROUNDED && Math.abs(value * unit - units) < 0.499;
      if (isFarFromHalf && putUnits(units, decimals, bytes, start, end)) {
        if (units / unit !== value) writing.onRounded();
        return;
      }
    }
    const scale = typeof value === 'object' && 'keepsScale' in value ? value.scale : decimals;
    const full = decimalText(scaled(value as number | Decimal, scale, writing));
    const text = full.length > length ? shortened(full, length) : full;
    if (text.length > length)
      throw tooLarge(
        full,
        `${Math.max(0, whole)} digits${decimals > 0 ? ' before the point' : ''}, a minus included`,
      );
    bytes.write(text.padStart(length), start, 'latin1');
  };
}

const DIGITS = { valueType: 'N', reader: digitsReader, writer: digitsWriter, canFail: true } as const;

/** Lists the field types that hold a number as digits. */
export const DIGIT_TYPES: readonly FieldType[] = [
  { ...DIGITS, letters: 'N', title: 'numeric' },
  { ...DIGITS, letters: 'F', title: 'float' },
];
