import { SPACE, ZERO } from '../../base/ascii.ts';
import {
  decimalOf,
  decimalText,
  DOUBLE_DIGITS,
  POWERS_OF_TEN,
  withScale,
  type Decimal,
} from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';

/** Returns a result unchanged, or throws if it is infinite or not a number. */
export function finite(result: number): number {
  if (Number.isFinite(result)) return result;
  throw new UserError(
    'The result is too large for a number, or is not a number at all. Check the values that lead to it.',
    'overflow',
  );
}

/**
 * Makes decimal arithmetic come out as it does on paper, so that 0.1 + 0.2 = 0.3: a result that lies within
 * rounding error of a 14-digit decimal becomes that decimal. `size` is the largest number that took part.
 */
export function roundedToDecimal(result: number, size = Math.abs(result)): number {
  if (Number.isInteger(result)) return result + 0;
  const unit = POWERS_OF_TEN[13 - Math.floor(Math.log10(size))];
  if (unit === undefined) return finite(result);
  const nearest = Math.round(result * unit) / unit;
  return Math.abs(nearest - result) <= 2 * Number.EPSILON * size ? nearest + 0 : result;
}

/** Adds two numbers as decimal arithmetic would. */
export function add(a: number, b: number): number {
  return roundedToDecimal(a + b, Math.max(Math.abs(a), Math.abs(b), Math.abs(a + b)));
}

function checkDivisor(divisor: number): void {
  if (divisor === 0)
    throw new UserError(
      'A number is divided by zero. Guard against it, as in IIF(QTY = 0, 0, AMOUNT / QTY).',
      'zeroDivisor',
    );
}

/** Divides as decimal arithmetic would. Throws if the divisor is zero. */
export function divide(a: number, b: number): number {
  checkDivisor(b);
  return roundedToDecimal(a / b);
}

/** Returns the remainder of a division, which has the divisor's sign as in FoxPro. */
export function modulo(a: number, b: number): number {
  checkDivisor(b);
  if (Number.isInteger(a) && Number.isInteger(b))
    return a % b !== 0 && a < 0 !== b < 0 ? (a % b) + b : (a % b) + 0;
  return add(a, -roundedToDecimal(b * Math.floor(divide(a, b))));
}

/** Rounds a number, with halves going away from zero. Negative `places` round to tens, hundreds and so on. */
export function roundTo(value: number, places: number): number {
  const unit = POWERS_OF_TEN[Math.abs(Math.trunc(places))];
  if (unit === undefined) return places < 0 ? 0 : value;
  const scaled = places < 0 ? Math.abs(value) / unit : Math.abs(value) * unit;
  if (scaled >= Number.MAX_SAFE_INTEGER) return value;
  const whole = Math.round(roundedToDecimal(scaled));
  return Math.sign(value) * (places < 0 ? whole * unit : whole / unit) + 0;
}

/** Writes a number as plain digits with exactly `places` decimals. */
export function fixedText(value: number | Decimal, places: number): string {
  if (typeof value !== 'number') return decimalText(withScale(value, places));
  if (places === 0 && (value | 0) === value) return String(value);
  const isShort = Math.abs(value) < 1e8 && places <= 6;
  return isShort ? roundTo(value, places).toFixed(places) : fixedText(decimalOf(value), places);
}

/** Reads a few digits that only blanks come before, and a blank or nothing after. Gives undefined for any other text. */
function wholeNumberIn(text: string): number | undefined {
  let at = 0;
  let whole = 0;
  while (at < text.length && text.charCodeAt(at) === SPACE) at++;
  for (const end = Math.min(text.length, at + DOUBLE_DIGITS); at < end; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) break;
    whole = 10 * whole + digit;
  }
  return at === text.length || text.charCodeAt(at) === SPACE ? whole : undefined;
}

/** Gives the number that text starts with, or 0. A period is read as the decimal point, and so is `point`. */
export function leadingNumber(text: string, point: string): number {
  const whole = wholeNumberIn(text);
  if (whole !== undefined) return whole;
  const usual = point === '.' || /[\d\s+-]|^$/.test(point) ? text : text.replace(point, '.');
  const digits = /^[ \t]*\$?([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,2}(?!\d))?)/i.exec(usual)?.[1];
  return finite(Number(digits ?? 0)) + 0;
}

/**
 * Writes a number in a fixed width, as STR does. Decimals are dropped to make it fit, and if it still does
 * not fit the result is asterisks.
 */
export function fittedText(value: number | Decimal, width: number, places: number): string {
  for (let tried = Math.max(0, Math.min(places, width - 1)); tried >= 0; tried--) {
    const text = fixedText(value, tried);
    if (text.length <= width) return text.padStart(width);
    if (text.length === width + 1 && /^-?0\./.test(text)) return text.replace('0.', '.');
  }
  return '*'.repeat(width);
}
