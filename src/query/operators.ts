import { BLANK_DATE, SECONDS_A_DAY } from '../base/calendar.ts';
import { negated } from '../base/decimal.ts';
import { trimBlanks } from '../base/value.ts';
import {
  COMPARISON,
  currencyAmong,
  MOST_DECIMALS,
  overload,
  overloadAt,
  WHOLE,
  type Overload,
  type Site,
  type Traits,
} from './overload.ts';
import { dialectOf } from './scope.ts';
import type { BinaryOperator, PrefixOperator } from './syntax/tree.ts';
import { comparer, matcher, ORDER_TESTS, type Ordering } from './values/compare.ts';
import { shifted } from './values/dates.ts';
import { add, divide, modulo, roundedToDecimal } from './values/numbers.ts';
import { joined } from './values/text.ts';

const PRODUCT: Traits = {
  facts(args) {
    const [a, b] = args.map((arg) => arg.decimals);
    return { ...currencyAmong(args), decimals: a === undefined || b === undefined ? undefined : a + b };
  },
};

const NEGATION: Traits = {
  keepsDigits: true,
  facts([operand]) {
    const exact = operand?.exact;
    return {
      decimals: operand?.decimals,
      isCurrency: operand?.isCurrency,
      exact: exact && (() => negated(exact())),
    };
  },
};

/**
 * Returns the overloads of <, <=, > or >=. Numbers come first, with the operator written out, because scans
 * spend their time there.
 */
function ordering(operator: Ordering, onNumbers: (a: number, b: number) => boolean): Overload[] {
  const passes = ORDER_TESTS[operator];
  return [
    overload('N N -> L', onNumbers, COMPARISON),
    overload('D D -> L', onNumbers),
    overloadAt('X X -> L', ({ generic, scope }) => {
      const compare = comparer(generic, scope);
      return (a, b) => passes(compare(a, b));
    }),
  ];
}

/** Subtracts two dates or date-times. As in FoxPro, the result is 0 if either is blank. */
function between(later: number, earlier: number): number {
  return later === BLANK_DATE || earlier === BLANK_DATE ? 0 : later - earlier;
}

type Arithmetic = (a: number, b: number) => number;

function arithmetic(decimal: Arithmetic, double: Arithmetic, traits?: Traits): Overload {
  const checked: Arithmetic = (a, b) => {
    const result = double(a, b);
    // The decimal function throws the right error for a division by zero or an overflow.
    return Number.isFinite(result) ? result : decimal(a, b);
  };
  return overloadAt(
    'N N -> N',
    ({ scope }) => (dialectOf(scope).arithmetic === 'decimal' ? decimal : checked),
    traits,
  );
}

function remainderAt({ scope }: Site): Arithmetic {
  return dialectOf(scope).remainderSign === 'divisor'
    ? modulo
    : (a, b) => (b === 0 ? modulo(a, b) : (a % b) + 0);
}

/**
 * Returns an overload on dates. `onDays` does the same on plain day numbers, for dialects in which a blank
 * date is day 0.
 */
function onDates(
  signature: 'D N -> D' | 'N D -> D' | 'D D -> N',
  usual: Arithmetic,
  onDays: Arithmetic,
): Overload {
  const bind = ({ scope }: Site): Arithmetic =>
    dialectOf(scope).blankDate === 'staysBlank' ? usual : onDays;
  return overloadAt(signature, bind, signature.endsWith('N') ? WHOLE : {});
}

/** Joins text with the left side's trailing blanks moved to the end. */
function closedUp(a: string, b: string): string {
  return joined(trimBlanks(a), b).padEnd(a.length + b.length);
}

/**
 * The overloads of each binary operator. .AND. and .OR. are missing because they stop early, so the code
 * generator writes them itself.
 */
export const BINARY_OPERATORS: Readonly<
  Record<Exclude<BinaryOperator, '.AND.' | '.OR.'>, readonly Overload[]>
> = {
  '=': [overloadAt('X X -> L', ({ generic, scope }) => matcher(generic, scope), COMPARISON)],
  '<>': [
    overloadAt(
      'X X -> L',
      ({ generic, scope }) => {
        const matches = matcher(generic, scope);
        return (a, b) => !matches(a, b);
      },
      COMPARISON,
    ),
  ],
  '==': [overload('X X -> L', (a, b) => a === b, COMPARISON)],
  '<': ordering('<', (a, b) => a < b),
  '<=': ordering('<=', (a, b) => a <= b),
  '>': ordering('>', (a, b) => a > b),
  '>=': ordering('>=', (a, b) => a >= b),
  $: [overload('C C -> L', (sought, text) => sought !== '' && text.includes(sought))],
  '+': [
    arithmetic(add, (a, b) => a + b, MOST_DECIMALS),
    overload('C C -> C', joined),
    onDates(
      'D N -> D',
      (date, days) => shifted(date, days, 1),
      (date, days) => date + Math.trunc(days),
    ),
    onDates(
      'N D -> D',
      (days, date) => shifted(date, days, 1),
      (days, date) => date + Math.trunc(days),
    ),
    overload('T N -> T', (moment, seconds) => shifted(moment, seconds, SECONDS_A_DAY)),
    overload('N T -> T', (seconds, moment) => shifted(moment, seconds, SECONDS_A_DAY)),
  ],
  '-': [
    arithmetic(
      (a, b) => add(a, -b),
      (a, b) => a - b,
      MOST_DECIMALS,
    ),
    overload('C C -> C', closedUp),
    onDates(
      'D N -> D',
      (date, days) => shifted(date, -days, 1),
      (date, days) => date - Math.trunc(days),
    ),
    overload('T N -> T', (moment, seconds) => shifted(moment, -seconds, SECONDS_A_DAY)),
    onDates('D D -> N', between, (later, earlier) => later - earlier),
    overload('T T -> N', between, WHOLE),
  ],
  '*': [
    arithmetic(
      (a, b) => roundedToDecimal(a * b),
      (a, b) => a * b,
      PRODUCT,
    ),
  ],
  '/': [arithmetic(divide, (a, b) => a / b, { facts: currencyAmong })],
  '%': [overloadAt('N N -> N', remainderAt, MOST_DECIMALS)],
  '^': [
    arithmetic(
      (a, b) => roundedToDecimal(a ** b),
      (a, b) => a ** b,
    ),
  ],
};

/** The overloads of each prefix operator. */
export const PREFIX_OPERATORS: Readonly<Record<PrefixOperator, readonly Overload[]>> = {
  '.NOT.': [overload('L -> L', (value) => !value)],
  '-': [overload('N -> N', (value) => 0 - value, NEGATION)],
  '+': [overload('N -> N', (value) => value, MOST_DECIMALS)],
};
