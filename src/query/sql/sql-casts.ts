// CAST to SQL's types. Unlike FoxPro's, it refuses text that does not spell a value of the type.
import { BLANK_DATE, clockTime, dayOf, isoDate } from '../../base/calendar.ts';
import {
  compareDecimals,
  decimalNumber,
  decimalOf,
  decimalText,
  numberText,
  parseDecimal,
  withScale,
} from '../../base/decimal.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt, listed } from '../../base/wording.ts';
import { castTypeNamed } from '../functions/cast.ts';
import { fromSortableDate } from '../functions/conversions.ts';
import { toDate, toDateTime, typeName } from '../match-overload.ts';
import { nullOverload, overload, overloadAt, type Overload, type Traits } from '../overload.ts';
import type { Rules } from '../rules.ts';
import type { Checking } from '../scope.ts';
import type { Cast } from '../syntax/tree.ts';
import type { Typed } from '../typed.ts';
import { parseDateTime } from '../values/dates.ts';
import { finite, roundTo } from '../values/numbers.ts';
import { overloaded, sqlArgument } from './sql-comparisons.ts';

const MAY_BE_NULL: Traits = { facts: () => ({ nullable: true }) };
const MOST_DECIMALS = 18;

/** Makes a reader of text. Blank text gives NULL, and text that `read` has no value for is refused. */
function reading<T>(what: string, read: (text: string) => T | undefined): (text: string | null) => T | null {
  return (text) => {
    if (!text?.trim()) return null;
    const value = read(text.trim());
    if (value !== undefined) return value;
    throw new UserError(`"${excerpt(text)}" is not ${what}. Correct it, or pass over such values with CASE.`);
  };
}

function momentIn(text: string, rules: Rules): number | undefined {
  const moment = /^\d{8}$/.test(text) ? toDateTime(fromSortableDate(text)) : parseDateTime(text, rules);
  return moment === BLANK_DATE ? undefined : moment;
}

function logicalIn(text: string): boolean | undefined {
  if (/^(t|true|y|yes|on|1)$/i.test(text)) return true;
  return /^(f|false|n|no|off|0)$/i.test(text) ? false : undefined;
}

function textCasts([length]: readonly number[]): Overload[] {
  const cut = (text: string): string =>
    length === undefined || text.length <= length ? text : [...text].slice(0, length).join('');
  const spell = ({ exact, decimals }: Typed, value: number): string =>
    exact ? decimalText(exact()) : numberText(value, decimals ?? 0);
  return [
    overload('C -> C', cut),
    overloadAt(
      'N -> C',
      ({ args }) =>
        (value) =>
          cut(spell(args[0]!, value)),
      { keepsDigits: true },
    ),
    overload('D -> C', (date) => cut(isoDate(date))),
    overload('T -> C', (moment) =>
      moment === BLANK_DATE ? '' : cut(`${isoDate(dayOf(moment))} ${clockTime(moment)}`),
    ),
    overload('L -> C', (value) => cut(String(value))),
  ];
}

/** Without `places`, a number keeps its decimals. `digits` is the most that it may have in all. */
function numberCasts(places: number | undefined, digits = Infinity, isApproximate = false): Overload[] {
  const fitted = (given: number): number => {
    const value = places === undefined ? given : roundTo(given, places);
    if (Math.abs(value) < 10 ** (digits - (places ?? 0))) return value;
    throw new UserError(
      `${given} does not fit in DECIMAL(${digits}, ${places}). Give CAST more digits.`,
      'overflow',
    );
  };
  const numberIn = (text: string): number | undefined => {
    const written = parseDecimal(text);
    if (!written) return undefined;
    const decimal = places === undefined ? written : withScale(written, places);
    const value = finite(decimalNumber(decimal));
    if (isApproximate || compareDecimals(decimalOf(value), decimal) === 0) return fitted(value);
    throw new UserError(
      `${excerpt(text)} has more digits than a calculation keeps. Cast it to REAL to have it rounded.`,
    );
  };
  const facts: NonNullable<Traits['facts']> = ([source]) => {
    const { exact, decimals } = source!;
    if (isApproximate) return {};
    return {
      decimals: places ?? decimals,
      exact: exact && places !== undefined ? () => withScale(exact(), places) : exact,
    };
  };
  return [
    overload('N -> N', fitted, { facts, keepsDigits: true }),
    nullOverload('C -> N', () => reading('a number', numberIn), {
      facts: () => ({ decimals: places, nullable: true }),
    }),
    overload('L -> N', (value) => fitted(Number(value)), { facts: () => ({ decimals: places }) }),
  ];
}

/** The ways in which a value becomes a date. */
export const DATE_CASTS: readonly Overload[] = [
  overload('D -> D', (date) => date),
  overload('T -> D', toDate),
  nullOverload(
    'C -> D',
    ({ scope }) =>
      reading('a date such as 2024-01-31', (text) => {
        const moment = momentIn(text, scope.rules);
        return moment && toDate(moment);
      }),
    MAY_BE_NULL,
  ),
];

const MOMENT_CASTS: readonly Overload[] = [
  overload('T -> T', (moment) => moment),
  nullOverload(
    'C -> T',
    ({ scope }) => reading('a moment such as 2024-01-31 14:30:00', (text) => momentIn(text, scope.rules)),
    MAY_BE_NULL,
  ),
];

const LOGICAL_CASTS: readonly Overload[] = [
  overload('L -> L', (value) => value),
  overload('N -> L', (value) => value !== 0),
  nullOverload('C -> L', () => reading('true or false', logicalIn), MAY_BE_NULL),
];

interface SqlType {
  /** The names that only SQL has. */
  readonly names: readonly string[];
  /** The names that FoxPro's CAST has too, and which keep its meaning outside the standard dialect. */
  readonly sharedNames: readonly string[];
  readonly overloads: (sizes: readonly number[]) => readonly Overload[];
}

const TYPES: readonly SqlType[] = [
  {
    names: ['BIGINT', 'SMALLINT', 'TINYINT', 'SIGNED', 'INT2', 'INT4', 'INT8'],
    sharedNames: ['INTEGER', 'INT'],
    overloads: () => numberCasts(0),
  },
  {
    names: ['DECIMAL', 'DEC'],
    sharedNames: ['NUMERIC'],
    overloads: ([digits, places = 0]) => numberCasts(digits && Math.min(places, MOST_DECIMALS), digits),
  },
  {
    names: ['REAL', 'FLOAT4', 'FLOAT8'],
    sharedNames: ['FLOAT', 'DOUBLE'],
    overloads: ([digits, places]) =>
      places === undefined ? numberCasts(undefined, Infinity, true) : numberCasts(places, digits),
  },
  {
    names: ['TEXT', 'NCHAR', 'NVARCHAR'],
    sharedNames: ['VARCHAR', 'CHAR', 'CHARACTER'],
    overloads: textCasts,
  },
  { names: ['BOOLEAN', 'BOOL'], sharedNames: [], overloads: () => LOGICAL_CASTS },
  { names: [], sharedNames: ['DATE'], overloads: () => DATE_CASTS },
  { names: ['TIMESTAMP'], sharedNames: ['DATETIME'], overloads: () => MOMENT_CASTS },
];

function converted(value: Typed, target: string, overloads: readonly Overload[], checking: Checking): Typed {
  const mismatch = (): UserError =>
    new UserError(`CAST cannot turn ${typeName(value.type)} into ${target}. Cast it to another type.`);
  return overloaded({ name: 'CAST', overloads, mismatch }, [value], checking);
}

/** Gives a value as text, as CAST to TEXT spells it. */
export function asText(node: Typed, checking: Checking): Typed {
  return node.type === 'C' || node.type === 'null' ? node : converted(node, 'TEXT', textCasts([]), checking);
}

/** Checks a cast to a type of SQL. It gives undefined for one that keeps FoxPro's meaning. */
export function checkSqlCast({ operand, target, sizes, nulls }: Cast, checking: Checking): Typed | undefined {
  if (typeof target !== 'string' || nulls === 'NOT NULL') return undefined;
  const isStandard = checking.scope.sql!.blanks === 'null';
  const type = TYPES.find(
    ({ names, sharedNames }) => names.includes(target) || (isStandard && sharedNames.includes(target)),
  );
  if (!type) {
    if (!(attempt(() => castTypeNamed(target)) instanceof UserError)) return undefined;
    const usual = ['INTEGER', 'DECIMAL', 'REAL', 'TEXT', 'BOOLEAN', 'DATE', 'TIMESTAMP'];
    throw new UserError(
      `CAST has no type ${excerpt(target)}. Give ${listed(usual)}, or the letter of a field's type.`,
    );
  }
  const numbers = sizes.map((size) => (size.kind === 'number' ? Number(size.digits) : NaN));
  if (numbers.length > 2 || !numbers.every(Number.isInteger))
    throw new UserError('A type takes up to two whole numbers after it, as in DECIMAL(8, 2).');
  return converted(sqlArgument(operand, checking), target, type.overloads(numbers), checking);
}
