// This file reads spans of days as people type them, such as 1997 or "last month". A relative one is written in terms
// of DATE(), so that it stays relative in a saved query.
import { BLANK_DATE, dayNumber } from '../../base/calendar.ts';
import { literalOf } from '../syntax/print-tree.ts';
import { MONTH_NAMES } from '../values/dates.ts';

/** A span of days. Both ends are expressions, and both belong to it. */
export interface Period {
  readonly first: string;
  readonly last: string;
}

/** Says which of a period's days a comparison needs. */
export type PeriodEnd = keyof Period | 'both';

/** Each unit of the calendar has the expression for the start of the present one, and its length. */
const UNITS: Readonly<Record<string, { start: string; days?: number; months?: number }>> = {
  day: { start: 'DATE()', days: 1 },
  week: { start: 'DATE() - DOW(DATE(), 2) + 1', days: 7 },
  month: { start: 'DATE() - DAY(DATE()) + 1', months: 1 },
  quarter: { start: 'DATE(YEAR(DATE()), 3 * QUARTER(DATE()) - 2, 1)', months: 3 },
  year: { start: 'DATE(YEAR(DATE()), 1, 1)', months: 12 },
};
const UNIT = `(${Object.keys(UNITS).join('|')})`;
const STEPS: Readonly<Record<string, number>> = { last: -1, this: 0, next: 1 };
const NAMED_DAYS: Readonly<Record<string, number>> = { yesterday: -1, today: 0, tomorrow: 1 };

function plus(date: string, days: number): string {
  return days === 0 ? date : `${date} ${days < 0 ? '-' : '+'} ${Math.abs(days)}`;
}

/** Gives the expression for a date that is moved by `count` units, and then by `more` days. */
function moved(date: string, count: number, unit: string, more = 0): string {
  const { days = 0, months = 0 } = UNITS[unit]!;
  return plus(count * months === 0 ? date : `GOMONTH(${date}, ${count * months})`, count * days + more);
}

/** Gives the expression for a single day that is named from today, such as "yesterday" or "3 weeks ago". */
export function relativeDay(typed: string): string | undefined {
  const words = typed.toLowerCase();
  if (Object.hasOwn(NAMED_DAYS, words)) return plus('DATE()', NAMED_DAYS[words]!);
  const [, count, unit] = new RegExp(`^(\\d{1,4}) +${UNIT}s? +ago$`).exec(words) ?? [];
  return unit && moved('DATE()', -Number(count), unit);
}

function relativePeriod(words: string): Period | undefined {
  const [, which = '', count, unit] =
    new RegExp(`^(last|this|next) (?:([1-9]\\d{0,3}) )?${UNIT}s?$`).exec(words) ?? [];
  const step = STEPS[which];
  if (!unit || step === undefined) return undefined;
  const { start } = UNITS[unit]!;
  if (!count) return { first: moved(start, step, unit), last: moved(start, step + 1, unit, -1) };
  if (step === 0) return undefined;
  return step < 0
    ? { first: moved('DATE()', -Number(count), unit, 1), last: 'DATE()' }
    : { first: 'DATE()', last: moved('DATE()', Number(count), unit, -1) };
}

function monthsOf(year: number, first: number, count: number): Period | undefined {
  const [start, after] = [dayNumber(year, first, 1), first + count];
  if (start === BLANK_DATE) return undefined;
  const end = after > 12 ? dayNumber(year, 12, 31) : dayNumber(year, after, 1) - 1;
  return { first: literalOf('D', start), last: literalOf('D', end) };
}

function fixedPeriod(words: string): Period | undefined {
  const match =
    /^(?:(?<part>[a-z]{3,}|q[1-4]|\d\d?)[ ,./-]+)?(?<year>\d{4})$/.exec(words) ??
    /^(?<year>\d{4})[ ./-]+(?<part>[a-z]{3,}|q[1-4]|\d\d?)$/.exec(words);
  if (!match) return undefined;
  const { part, year } = match.groups!;
  if (!part) return monthsOf(Number(year), 1, 12);
  if (/^q\d/.test(part)) return monthsOf(Number(year), 3 * Number(part[1]) - 2, 3);
  const month = Number(part) || MONTH_NAMES.findIndex((name) => name.toLowerCase().startsWith(part)) + 1;
  return monthsOf(Number(year), month, 1);
}

/** Reads a year, a quarter or a month, or a span that is named from today. Weeks start on Monday. */
export function periodOf(typed: string): Period | undefined {
  const words = typed.trim().toLowerCase().replace(/\s+/g, ' ');
  return fixedPeriod(words) ?? relativePeriod(words);
}

/** Gives the expressions for the days of a period that a comparison needs. */
export function daysOf(period: Period, end: PeriodEnd): string[] {
  return end === 'both' ? [period.first, period.last] : [period[end]];
}

/** Lists the phrases that may have been typed to give these expressions, the plainest first. */
function phrasesFor(expressions: readonly string[]): string[] {
  const numbers = (expressions.join().match(/\d+/g) ?? []).map(Number);
  const counts = new Set(
    numbers.flatMap((n) => [n, n + 1, n / 12, (n + 1) / 7]).filter((n) => n > 1 && n % 1 === 0),
  );
  const [units, all] = [Object.keys(UNITS).slice(1), ['year', 'month', 'day']];
  const counted = all.flatMap((unit) => [...counts].map((count) => `${count} ${unit}s`));
  return [
    ...Object.keys(NAMED_DAYS).filter((name) => name !== 'today'),
    ...Object.keys(STEPS).flatMap((which) => units.map((unit) => `${which} ${unit}`)),
    ...[...counted, '1 year', '1 month'].flatMap((span) => [`last ${span}`, `next ${span}`, `${span} ago`]),
  ];
}

/** Gives the words for a relative date or period, if typing them gives just these expressions for `end`. */
export function relativeWords(expressions: readonly string[], end: PeriodEnd): string | undefined {
  if (expressions.every((one) => one === 'DATE()' || !one.includes('DATE()'))) return undefined;
  return phrasesFor(expressions).find((words) => {
    const period = relativePeriod(words);
    return (period ? daysOf(period, end) : [relativeDay(words)]).join() === expressions.join();
  });
}
