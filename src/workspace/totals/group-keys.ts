// This file turns a key of totals into an expression, and a value of that key into a condition on the records.
import { BLANK_DATE, dayNumber, daysInMonth } from '../../base/calendar.ts';
import { DOUBLE_DIGITS, numberText, withoutNoise } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES, type ValueType } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import type { Key } from '../../engine/keys/keys.ts';
import { headingOf } from '../../engine/rows/columns.ts';
import { compileExpression } from '../../query/compile.ts';
import { comparisonNamed } from '../../query/conditions/comparisons.ts';
import { writeTerm } from '../../query/conditions/write-term.ts';
import type { Scope } from '../../query/scope.ts';
import { named } from '../../query/syntax/named.ts';
import { literalOf } from '../../query/syntax/print-tree.ts';
import { sameValueTest } from '../same-value.ts';
import { PERIODS, type Grouping, type GroupKey, type Period } from './question.ts';

/** This says what may follow BY, for messages. */
export const GROUPING_CHOICES = `${PERIODS.join(', ')}, loose, letters, or a number above 0`;

const BY_GROUPING = /\sBY\s+([\w.-]+)\s*$/i;
const PUNCTUATION = `" !#$%&'()*+,-./:;<=>?@[\\]^_{|}~" + CHR(34)`;

/** Each period has an expression whose values sort in the order of time. A blank date gives a blank value. */
const PERIOD_EXPRESSIONS: Readonly<Record<Period, (date: string) => string>> = {
  year: (date) => `LEFT(DTOS(${date}), 4)`,
  quarter: (date) =>
    `IIF(EMPTY(${date}), "", LEFT(DTOS(${date}), 4) + "-Q" + SUBSTR("111222333444", MONTH(${date}), 1))`,
  month: (date) => `IIF(EMPTY(${date}), "", STUFF(LEFT(DTOS(${date}), 6), 5, 0, "-"))`,
  week: (date) => `IIF(EMPTY(${date}), {}, (${date}) - MOD(DOW(${date}) + 5, 7))`,
  day: (date) => date,
};

function isPeriod(by: Grouping | undefined): by is Period {
  return PERIODS.some((period) => period === by);
}

/** Reads the word or the number that says how values are grouped. Gives undefined if it is neither. */
export function groupingNamed(text: string): Grouping | undefined {
  if (/^\d*\.?\d+$/.test(text)) return Number(text) > 0 && Number(text) < 1e15 ? Number(text) : undefined;
  return [...PERIODS, 'loose' as const, 'letters' as const].find((word) => word === text.toLowerCase());
}

/** Reads a key as the command line gives it: `EXPR [BY GROUPING] [AS NAME]`. */
export function parseGroupKey(typed: string): GroupKey {
  const { text, name } = named(typed);
  const match = BY_GROUPING.exec(text);
  if (!match) return { expression: text, name };
  const by = groupingNamed(match[1]!);
  if (by === undefined)
    throw new UserError(
      `Rows cannot be grouped by ${excerpt(match[1]!)}. After BY, give ${GROUPING_CHOICES}.`,
    );
  return { expression: text.slice(0, match.index).trim(), by, name };
}

/** Gives the expression whose value is the same for all rows of a group. Throws if the grouping does not suit the type. */
export function keyExpression({ expression, by }: GroupKey, scope: Scope): string {
  if (by === undefined) return expression;
  const { type } = compileExpression(expression, scope);
  const wanted: ValueType = isPeriod(by) ? 'D' : typeof by === 'number' ? 'N' : 'C';
  if (type !== wanted && !(type === 'T' && wanted === 'D'))
    throw new UserError(
      `Grouping by ${by} needs ${TYPE_NAMES[wanted]}, but ${excerpt(expression)} is ${TYPE_NAMES[type]}.`,
    );
  if (isPeriod(by)) return PERIOD_EXPRESSIONS[by](type === 'T' ? `TTOD(${expression})` : expression);
  if (typeof by === 'string')
    return `UPPER(CHRTRAN(${expression}, ${by === 'loose' ? '" "' : PUNCTUATION}, ""))`;
  const width = numberText(by, 0);
  return `FLOOR((${expression}) / ${width}) * ${width}`;
}

/** Gives the heading of a key's column. */
export function keyHeading({ expression, by, name }: GroupKey, scope: Scope): string {
  if (name !== undefined) return name;
  const own = headingOf(compileExpression(expression, scope)).name;
  if (isPeriod(by)) return `${by[0]!.toUpperCase()}${by.slice(1)} of ${own}`;
  return typeof by === 'number' ? `${own} from` : own;
}

/** Gives the first and the last day of the period that a value of its key stands for. */
function daysOf(period: Period, value: Key): [number, number] {
  if (typeof value === 'number') return [value, period === 'week' ? value + 6 : value];
  const [year, part] = (value as string).split(/-Q?/).map(Number) as [number, number];
  const [first, last] =
    period === 'year' ? [1, 12] : period === 'month' ? [part, part] : [3 * part - 2, 3 * part];
  return [dayNumber(year, first, 1), dayNumber(year, last, daysInMonth(year, last))];
}

/** Gives the number at which a range ends, and which is itself in the next range. */
export function endOfRange(start: number, width: number): number {
  return withoutNoise(start + width);
}

/** Tells whether a number has about as many digits as a calculation keeps. Its last few may happen to be zeros. */
function hasAllDigits(value: number): boolean {
  return Number(value.toPrecision(DOUBLE_DIGITS - 4)) !== value;
}

/** Gives the conditions that all hold for just the records in which a key has this value. */
export function testsOfValue(key: GroupKey, value: Key, scope: Scope): string[] {
  const { expression: left, by } = key;
  const term = (comparison: string, ...values: string[]): string =>
    writeTerm({ left, comparison: comparisonNamed(comparison), values }, scope);
  if (value === null) return [sameValueTest(left, value, scope)];
  if (isPeriod(by))
    return value === '' || value === BLANK_DATE
      ? [`EMPTY(${left})`]
      : [term('is between', ...daysOf(by, value).map((day) => literalOf('D', day)))];
  if (typeof by === 'number' && typeof value === 'number')
    return [
      term('is after or matches', literalOf('N', value)),
      term('is before', literalOf('N', endOfRange(value, by))),
    ];
  const { source, type, decimals } = compileExpression(left, scope);
  if (type === 'N' && !source && decimals === undefined && typeof value === 'number' && hasAllDigits(value)) {
    // A quotient was rounded when it was stored, so the records have it only to within its last digit.
    const lastDigit = Number(`1e${Math.floor(Math.log10(Math.abs(value))) + 1 - DOUBLE_DIGITS}`);
    return [`ABS((${left}) - (${literalOf('N', value)})) < ${literalOf('N', lastDigit)}`];
  }
  return [sameValueTest(keyExpression(key, scope), value, scope)];
}
