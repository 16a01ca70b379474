import { UserError } from '../../base/user-error.ts';
import {
  MOST_DECIMALS,
  overload,
  TYPED_ONLY,
  VOLATILE,
  WHOLE,
  type Overload,
  type Traits,
} from '../overload.ts';
import { divide, finite, modulo, roundedToDecimal, roundTo } from '../values/numbers.ts';
import { RandomNumbers } from '../values/random.ts';
import { functionTable } from './entry.ts';

const ROUNDED: Traits = {
  facts: ([number, places]) => ({
    isCurrency: number?.isCurrency,
    decimals:
      places?.kind === 'constant' ? Math.min(18, Math.max(0, Math.trunc(Number(places.value)))) : undefined,
  }),
};

/** Makes a function that has no answer for some numbers, and refuses those. */
function partial(name: string, compute: (value: number) => number): Overload[] {
  return [
    overload('N -> N', (value) => {
      const result = compute(value);
      if (Number.isFinite(result)) return roundedToDecimal(result);
      throw new UserError(`${name} has no answer for ${value}. Guard against such values with IIF().`);
    }),
  ];
}

function whole(compute: (value: number) => number): Overload[] {
  return [overload('N -> N', (value) => compute(value) + 0, WHOLE)];
}

function bitwise(combine: (a: number, b: number) => number): Overload[] {
  return [overload('N N... -> N', (...values) => values.reduce((a, b) => combine(a, b)), WHOLE)];
}

function bitAt(place: number): number {
  if (place >= 0 && place < 32) return 1 << place;
  throw new UserError(`There is no bit ${place}. Give a bit from 0 to 31.`);
}

function colorNumber(red: number, green: number, blue: number): number {
  if ([red, green, blue].every((part) => part >= 0 && part < 256)) return red | (green << 8) | (blue << 16);
  throw new UserError('Each part of a color must be from 0 to 255. Check the arguments of RGB.');
}

/** Gives what one unit that is paid in each period is worth at the start. */
function annuity(rate: number, periods: number): number {
  return rate === 0 ? periods : finite((1 - (1 + rate) ** -periods) / rate);
}

/** The functions for numbers and bits. */
export const NUMBERS = functionTable({
  'ABS(number)': {
    help: 'Without its sign',
    example: ['ABS(-4.25)', '4.25'],
    overloads: [overload('N -> N', Math.abs, MOST_DECIMALS)],
  },
  'SIGN(number)': { help: '-1, 0 or 1', example: ['SIGN(-4.25)', '-1'], overloads: whole(Math.sign) },
  'INT(number)': { help: 'Without its decimals', example: ['INT(-7.9)', '-7'], overloads: whole(Math.trunc) },
  'FLOOR(number)': { help: 'Rounded down', example: ['FLOOR(-7.1)', '-8'], overloads: whole(Math.floor) },
  'CEILING(number)': { help: 'Rounded up', example: ['CEILING(7.1)', '8'], overloads: whole(Math.ceil) },
  'ROUND(number, decimals)': {
    help: 'Rounded, with halves away from zero',
    example: ['ROUND(2.675, 2)', '2.68'],
    overloads: [overload('N N -> N', roundTo, ROUNDED)],
  },
  'MOD(number, divisor)': {
    help: "The remainder, with the divisor's sign",
    example: ['MOD(17, 5)', '2'],
    overloads: [overload('N N -> N', modulo, MOST_DECIMALS)],
  },
  'SQRT(number)': {
    help: 'The square root',
    example: ['SQRT(144)', '12'],
    overloads: partial('SQRT', Math.sqrt),
  },
  'EXP(number)': { help: 'e to this power', example: ['EXP(0)', '1'], overloads: partial('EXP', Math.exp) },
  'LOG(number)': {
    help: 'The natural logarithm',
    example: ['LOG(1)', '0'],
    overloads: partial('LOG', Math.log),
  },
  'LOG10(number)': {
    help: 'The logarithm to base 10',
    example: ['LOG10(1000)', '3'],
    overloads: partial('LOG10', Math.log10),
  },
  'PI()': {
    help: 'The number pi',
    example: ['ROUND(PI(), 4)', '3.1416'],
    overloads: [overload('-> N', () => Math.PI)],
  },
  'SIN(radians)': { help: 'The sine', example: ['SIN(PI() / 2)', '1'], overloads: partial('SIN', Math.sin) },
  'COS(radians)': { help: 'The cosine', example: ['COS(0)', '1'], overloads: partial('COS', Math.cos) },
  'TAN(radians)': {
    help: 'The tangent',
    example: ['TAN(PI() / 4)', '1'],
    overloads: partial('TAN', Math.tan),
  },
  'ASIN(number)': {
    help: 'The angle with this sine',
    example: ['RTOD(ASIN(1))', '90'],
    overloads: partial('ASIN', Math.asin),
  },
  'ACOS(number)': {
    help: 'The angle with this cosine',
    example: ['ACOS(1)', '0'],
    overloads: partial('ACOS', Math.acos),
  },
  'ATAN(number)': {
    help: 'The angle with this tangent',
    example: ['RTOD(ATAN(1))', '45'],
    overloads: partial('ATAN', Math.atan),
  },
  'ATN2(y, x)': {
    help: 'The angle to a point',
    example: ['RTOD(ATN2(1, 0))', '90'],
    overloads: [overload('N N -> N', Math.atan2)],
  },
  'DTOR(degrees)': {
    help: 'Degrees as radians',
    example: ['ROUND(DTOR(180), 2)', '3.14'],
    overloads: partial('DTOR', (degrees) => (degrees / 180) * Math.PI),
  },
  'RTOD(radians)': {
    help: 'Radians as degrees',
    example: ['RTOD(PI())', '180'],
    overloads: partial('RTOD', (radians) => (radians / Math.PI) * 180),
  },
  'RAND([seed])': {
    help: 'A new random number from 0 up to 1, for drawing a sample',
    example: ['RAND() < 1', '.T.'],
    overloads: [
      overload('-> N', Math.random, VOLATILE),
      overload('N -> N', (seed) => new RandomNumbers().next(seed), { ...VOLATILE, ...TYPED_ONLY }),
    ],
  },
  'PAYMENT(principal, rate, periods)': {
    help: 'The payment that clears a loan, at a rate for each period',
    example: ['ROUND(PAYMENT(1000, 0.01, 12), 2)', '88.85'],
    overloads: [
      overload('N N N -> N', (principal, rate, periods) => divide(principal, annuity(rate, periods))),
    ],
  },
  'PV(payment, rate, periods)': {
    help: 'What regular payments are worth today',
    example: ['ROUND(PV(100, 0.01, 12), 2)', '1125.51'],
    overloads: [overload('N N N -> N', (payment, rate, periods) => finite(payment * annuity(rate, periods)))],
  },
  'FV(payment, rate, periods)': {
    help: 'What regular payments grow to',
    example: ['ROUND(FV(100, 0.01, 12), 2)', '1268.25'],
    overloads: [
      overload('N N N -> N', (payment, rate, periods) =>
        finite(payment * annuity(rate, periods) * (1 + rate) ** periods),
      ),
    ],
  },
  'BITAND(number, other)': {
    help: 'The bits set in both',
    example: ['BITAND(6, 3)', '2'],
    overloads: bitwise((a, b) => a & b),
  },
  'BITOR(number, other)': {
    help: 'The bits set in either',
    example: ['BITOR(6, 3)', '7'],
    overloads: bitwise((a, b) => a | b),
  },
  'BITXOR(number, other)': {
    help: 'The bits set in just one',
    example: ['BITXOR(6, 3)', '5'],
    overloads: bitwise((a, b) => a ^ b),
  },
  'BITNOT(number)': {
    help: 'With every bit flipped',
    example: ['BITNOT(5)', '-6'],
    overloads: whole((value) => ~value),
  },
  'BITLSHIFT(number, places)': {
    help: 'With its bits moved up',
    example: ['BITLSHIFT(5, 1)', '10'],
    overloads: bitwise((a, b) => a << b),
  },
  'BITRSHIFT(number, places)': {
    help: 'With its bits moved down',
    example: ['BITRSHIFT(5, 1)', '2'],
    overloads: bitwise((a, b) => a >>> b),
  },
  'BITTEST(number, bit)': {
    help: 'Whether a bit is set; the lowest is 0',
    example: ['BITTEST(6, 1)', '.T.'],
    overloads: [overload('N N -> L', (number, bit) => bit >= 0 && bit < 32 && ((number >>> bit) & 1) === 1)],
  },
  'BITSET(number, bit)': {
    help: 'With one bit set',
    example: ['BITSET(8, 1)', '10'],
    isOverridable: true,
    overloads: [overload('N N -> N', (number, bit) => number | bitAt(bit), WHOLE)],
  },
  'BITCLEAR(number, bit)': {
    help: 'With one bit cleared',
    example: ['BITCLEAR(10, 1)', '8'],
    isOverridable: true,
    overloads: [overload('N N -> N', (number, bit) => number & ~bitAt(bit), WHOLE)],
  },
  'RGB(red, green, blue)': {
    help: 'A color as one number',
    example: ['RGB(0, 1, 0)', '256'],
    isOverridable: true,
    overloads: [overload('N N N -> N', colorNumber, WHOLE)],
  },
});
