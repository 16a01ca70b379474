// Arithmetic in SQL, in which text can stand for a number or a date, and an interval can move a date.
import { BLANK_DATE, SECONDS_A_DAY } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { plainValue } from '../conditions/plain-value.ts';
import { ExpressionError } from '../expression-error.ts';
import { monthsLater } from '../functions/dates.ts';
import { toDate, toDateTime, typeName } from '../match-overload.ts';
import { overload } from '../overload.ts';
import type { Checking } from '../scope.ts';
import {
  operandsOf,
  ungrouped,
  type Chain,
  type EagerOperator,
  type Link,
  type Tree,
} from '../syntax/tree.ts';
import { constant, type Typed } from '../typed.ts';
import { shifted } from '../values/dates.ts';
import { beside, called, overloaded } from './sql-comparisons.ts';
import { unitNamed } from './sql-date-functions.ts';
import { withAllDigits } from './sql-digits.ts';
import { remainder } from './sql-number-functions.ts';

/** A length of time. Months are kept apart, because they differ in length. */
interface Interval {
  readonly months: number;
  readonly seconds: number;
}

const UNITS: Readonly<Record<string, Interval>> = {
  year: { months: 12, seconds: 0 },
  quarter: { months: 3, seconds: 0 },
  month: { months: 1, seconds: 0 },
  week: { months: 0, seconds: 7 * SECONDS_A_DAY },
  day: { months: 0, seconds: SECONDS_A_DAY },
  hour: { months: 0, seconds: 3600 },
  minute: { months: 0, seconds: 60 },
  second: { months: 0, seconds: 1 },
};

/** Reads text such as 1 year 6 months. */
function intervalIn(text: string): Interval {
  const total = { months: 0, seconds: 0 };
  const rest = text.replace(/\s*([+-]?\d+(?:\.\d+)?)\s*([a-z]+)/giy, (_, count: string, name: string) => {
    const unit = unitNamed(UNITS, name);
    total.months += Number(count) * unit.months;
    total.seconds += Number(count) * unit.seconds;
    return '';
  });
  if (rest !== text && rest.trim() === '') return total;
  throw new UserError(
    `"${excerpt(text)}" is not an interval. Write one such as '3 days' or '1 year 6 months'.`,
  );
}

/** The grammar gives an interval as a cast of its text, and INTERVAL 3 DAY as the product of 3 and one day. */
function isInterval(given: Tree): boolean {
  const tree = ungrouped(given);
  if (tree.kind === 'cast') return tree.target === 'INTERVAL';
  return (
    tree.kind === 'chain' &&
    tree.links.every(({ operator }) => operator === '*') &&
    operandsOf(tree).filter(isInterval).length === 1
  );
}

/** Checks a tree that `isInterval`, and gives its interval with the number that multiplies it. */
function checkInterval(given: Tree, checking: Checking): { interval: Interval; times: Typed } {
  const tree = ungrouped(given);
  if (tree.kind === 'cast') {
    const text = checking.check(tree.operand);
    if (text.kind !== 'constant' || typeof text.value !== 'string')
      throw new UserError(
        "An interval must be text in quotes. For one that varies, write qty * INTERVAL '1 day'.",
      );
    return { interval: intervalIn(text.value), times: constant('N', 1) };
  }
  const operands = operandsOf(tree as Chain);
  const { interval, times } = checkInterval(operands.find(isInterval)!, checking);
  const factors = operands
    .filter((operand) => !isInterval(operand))
    .map((factor) => beside(checking.check(factor), 'N', checking));
  return {
    interval,
    times: factors.reduce((product, factor) => checking.binary('*', product, factor, tree.at), times),
  };
}

function later(moment: number, months: number, seconds: number): number {
  if (!Number.isInteger(months))
    throw new UserError(`${months} is not a whole number of months. Give the interval in days.`);
  const moved = toDateTime(monthsLater(toDate(moment), months)) + (moment % SECONDS_A_DAY);
  if (moment !== BLANK_DATE && toDate(moved) === BLANK_DATE)
    throw new UserError('The date would fall outside the years 1 to 9999. Check the interval.');
  return shifted(moved, Math.round(seconds), SECONDS_A_DAY);
}

/** Checks a date that an interval moves. It stays a date if the interval is of whole days, and else becomes a date-time. */
function moved(start: Typed, sign: number, tree: Tree, checking: Checking): Typed {
  const { interval, times } = checkInterval(tree, checking);
  const move = (moment: number, count: number): number =>
    later(moment, sign * count * interval.months, sign * count * interval.seconds);
  const moveDate = (date: number, count: number): number => {
    const moment = move(toDateTime(date), count);
    if (moment % SECONDS_A_DAY === 0) return toDate(moment);
    throw new UserError('A date cannot move by part of a day. Cast it to TIMESTAMP first.');
  };
  const overloads = [
    ...(interval.seconds % SECONDS_A_DAY === 0 ? [overload('D N -> D', moveDate)] : []),
    overload('T N -> T', move),
  ];
  const mismatch = (): UserError => new UserError(`An interval moves a date, not ${typeName(start.type)}.`);
  return overloaded(
    { name: 'INTERVAL', overloads, mismatch },
    [beside(start, 'D', checking), times],
    checking,
  );
}

/** Converts constant text to what the operator needs beside the other operand. Two texts are still joined by +. */
function operandBeside(node: Typed, operator: Link['operator'], other: Typed, checking: Checking): Typed {
  if (node.kind !== 'constant' || typeof node.value !== 'string') return node;
  const isSum = operator === '+' || operator === '-';
  if (isSum && (other.type === 'C' || other.type === 'null' || other.type === 'varies')) return node;
  const isDate =
    isSum && other.type !== 'N' && plainValue(node.value, 'N', checking.scope.rules) === undefined;
  return beside(node, isDate ? 'D' : 'N', checking);
}

function combined(before: Typed, { operator, operand, at }: Link, checking: Checking): Typed {
  if ((operator === '+' || operator === '-') && isInterval(operand))
    return moved(before, operator === '+' ? 1 : -1, operand, checking);
  const given = checking.check(operand);
  if (checking.scope.sql!.blanks !== 'null')
    return withAllDigits(
      checking.binary(operator as EagerOperator, before, given, at),
      operator,
      before,
      given,
    );
  const [left, right] = [
    operandBeside(before, operator, given, checking),
    operandBeside(given, operator, before, checking),
  ];
  const result = checking.binary(operator as EagerOperator, left, right, at);
  // xBase would count in seconds here, where people who write SQL mean days.
  const types = [left.type, right.type].sort().join('');
  if (types === 'NT' || types === 'DT')
    throw new ExpressionError(
      types === 'NT'
        ? "A date-time moves by an interval, not by a number. Write it as INTERVAL '1 day'."
        : 'One side is a date, and the other a date-time. Use DATEDIFF to count days, or CAST to make them alike.',
      checking.text,
      at,
    );
  if (operator !== '%' || result.type !== 'N') return withAllDigits(result, operator, left, right);
  return { ...called('N', remainder, [left, right]), decimals: result.decimals };
}

/** Checks a chain of arithmetic. In the standard dialect a remainder has the sign of the dividend, as in PostgreSQL. */
export function checkArithmetic({ first, links }: Chain, checking: Checking): Typed {
  const [next, ...others] = links as [Link, ...Link[]];
  const isSwapped = next.operator === '+' && isInterval(first);
  return (isSwapped ? [{ ...next, operand: first }, ...others] : links).reduce(
    (before, link) => combined(before, link, checking),
    checking.check(isSwapped ? next.operand : first),
  );
}
