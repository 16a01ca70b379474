// SQL's functions for numbers.
import { POWERS_OF_TEN } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { functionTable, overloadsOf } from '../functions/entry.ts';
import { NUMBERS } from '../functions/numbers.ts';
import { BINARY_OPERATORS } from '../operators.ts';
import { MOST_DECIMALS, overload, VOLATILE, WHOLE } from '../overload.ts';
import { divide, modulo, roundedToDecimal, roundTo } from '../values/numbers.ts';

const ROUNDING = overloadsOf(NUMBERS, 'ROUND')[0]!;

/** Gives the remainder of a division, which in SQL has the sign of the dividend. */
export function remainder(dividend: number, divisor: number): number {
  return Math.sign(dividend) * modulo(Math.abs(dividend), Math.abs(divisor)) + 0;
}

function truncated(value: number, places: number): number {
  const unit = POWERS_OF_TEN[Math.abs(Math.trunc(places))];
  if (unit === undefined) return places < 0 ? 0 : value;
  const scaled = places < 0 ? value / unit : value * unit;
  if (Math.abs(scaled) >= Number.MAX_SAFE_INTEGER) return value;
  const whole = Math.trunc(roundedToDecimal(scaled));
  return (places < 0 ? whole * unit : whole / unit) + 0;
}

function logarithm(base: number, value: number): number {
  if (base > 0 && base !== 1 && value > 0) return roundedToDecimal(Math.log(value) / Math.log(base));
  throw new UserError(`LOG has no answer for ${value} to base ${base}. Guard against such values with CASE.`);
}

/** The functions for numbers that SQL adds to those of xBase, or lets take other arguments. */
export const SQL_NUMBERS = functionTable({
  'ROUND(number, [decimals])': {
    help: 'Rounded, with halves away from zero',
    example: ['ROUND(-2.5)', '-3'],
    overloads: [ROUNDING, overload('N -> N', (value) => roundTo(value, 0), WHOLE)],
  },
  'TRUNC(number, [decimals])': {
    synonyms: ['TRUNCATE'],
    help: 'Cut off towards zero',
    example: ['TRUNC(-1.159, 2)', '-1.15'],
    overloads: [overload('N N -> N', truncated, { facts: ROUNDING.facts! }), ...overloadsOf(NUMBERS, 'INT')],
  },
  'DIV(number, divisor)': {
    help: 'The whole part of a division',
    example: ['DIV(-7, 2)', '-3'],
    overloads: [overload('N N -> N', (a, b) => Math.trunc(divide(a, b)) + 0, WHOLE)],
  },
  'POWER(number, exponent)': {
    synonyms: ['POW'],
    help: 'Raised to a power',
    example: ['POWER(2, 10)', '1024'],
    overloads: BINARY_OPERATORS['^'],
  },
  'LN(number)': {
    help: 'The natural logarithm',
    example: ['LN(1)', '0'],
    overloads: overloadsOf(NUMBERS, 'LOG'),
  },
  'ATAN2(y, x)': {
    help: 'The angle to a point',
    example: ['ATAN2(0, 1)', '0'],
    overloads: overloadsOf(NUMBERS, 'ATN2'),
  },
  'DEGREES(radians)': {
    help: 'Radians as degrees',
    example: ['DEGREES(PI())', '180'],
    overloads: overloadsOf(NUMBERS, 'RTOD'),
  },
  'RADIANS(degrees)': {
    help: 'Degrees as radians',
    example: ['RADIANS(0)', '0'],
    overloads: overloadsOf(NUMBERS, 'DTOR'),
  },
  'RANDOM()': {
    help: 'A new random number from 0 up to 1',
    example: ['RANDOM() < 1', 'TRUE'],
    overloads: [overload('-> N', Math.random, VOLATILE)],
  },
});

/** The functions for numbers whose names mean something else in xBase. */
export const STANDARD_NUMBERS = functionTable({
  'MOD(number, divisor)': {
    help: "The remainder, with the number's sign",
    example: ['MOD(-7, 3)', '-1'],
    overloads: [overload('N N -> N', remainder, MOST_DECIMALS)],
  },
  'LOG([base], number)': {
    help: 'The logarithm, to base 10 unless told',
    example: ['LOG(100) + LOG(2, 8)', '5'],
    overloads: [...overloadsOf(NUMBERS, 'LOG10'), overload('N N -> N', logarithm)],
  },
});
