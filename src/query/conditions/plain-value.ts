// This file reads values as people type them, with no xBase syntax.
import { BLANK_DATE, dayNumber, SECONDS_A_DAY } from '../../base/calendar.ts';
import { decimalText, parseDecimal } from '../../base/decimal.ts';
import type { ValueType } from '../../base/value.ts';
import { fromSortableDate } from '../functions/conversions.ts';
import { separatorOf, type Rules } from '../rules.ts';
import { literalOf, textLiteral } from '../syntax/print-tree.ts';
import { datePattern, fullYear, leadingDate, MONTH_NAMES, timeOfDay } from '../values/dates.ts';
import { relativeDay } from './periods.ts';

/** Matches an amount. Commas must group threes, so `1,5` and `1.234,50` are refused rather than misread. */
const MONEY = /^([+-]?)\s*[$€£¥]?\s*([+-]?)([1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?|\d+\.?\d*|\.\d+)\s*[$€£¥]?$/;

function plainNumber(typed: string, rules: Rules): string | undefined {
  const marks: Readonly<Record<string, string>> = {
    ',': '?',
    '.': '?',
    [rules.point]: '.',
    [separatorOf(rules)]: ',',
  };
  const usual = typed
    .replace(rules.currency, '$')
    .replace(/./g, (character) => marks[character] ?? character);
  const [, before = '', after = '', digits] = MONEY.exec(usual) ?? [];
  const decimal =
    digits && !(before && after) ? parseDecimal(before + after + digits.replaceAll(',', '')) : undefined;
  return decimal && decimalText(decimal);
}

function namedMonthDate(typed: string, { epoch }: Rules): number {
  const dayFirst = /^(?<day>\d{1,2})[ .-]*(?<month>[a-z]{3,})[ ,.-]*(?<year>\d{4}|\d\d)$/i;
  const monthFirst = /^(?<month>[a-z]{3,})[ .-]*(?<day>\d{1,2})[ ,-]+(?<year>\d{4}|\d\d)$/i;
  const { day, month = '?', year = '' } = (dayFirst.exec(typed) ?? monthFirst.exec(typed))?.groups ?? {};
  const number = MONTH_NAMES.findIndex((name) => name.toLowerCase().startsWith(month.toLowerCase())) + 1;
  return dayNumber(fullYear(year, epoch), number, Number(day));
}

function plainMoment(typed: string, type: 'D' | 'T', rules: Rules): string | undefined {
  const relative = relativeDay(typed);
  if (relative) return relative;
  const isNumeric = /^(\d{4}([/.-])\d\d?\2\d\d?|\d\d?([/. -])\d\d?\3(\d{4}|\d\d?))(?!\d)/.test(typed);
  const { date, rest } = isNumeric
    ? leadingDate(typed, rules)
    : { date: /^\d{8}$/.test(typed) ? fromSortableDate(typed) : namedMonthDate(typed, rules), rest: '' };
  if (date === BLANK_DATE) return undefined;
  if (rest === '') return literalOf('D', date);
  const seconds = type === 'T' ? timeOfDay(rest) : undefined;
  return seconds === undefined ? undefined : literalOf('T', date * SECONDS_A_DAY + seconds);
}

function plainLogical(typed: string): string | undefined {
  if (/^(y|yes|t|true)$/i.test(typed)) return '.T.';
  return /^(n|no|f|false)$/i.test(typed) ? '.F.' : undefined;
}

/**
 * Returns the expression for what was typed, or undefined if it is not a value of this type. Anything is
 * valid text.
 */
export function plainValue(typed: string, type: ValueType, rules: Rules): string | undefined {
  if (type === 'C') return textLiteral(typed);
  if (type === 'N') return plainNumber(typed.trim(), rules);
  return type === 'L' ? plainLogical(typed.trim()) : plainMoment(typed.trim(), type, rules);
}

/** Says how to type a value of this type, in words that follow "Type". */
export function typingAdvice(type: ValueType, rules: Rules): string {
  const date = `a date as ${datePattern(rules)} or YYYY-MM-DD`;
  const advice = {
    C: 'some text',
    N: `a number such as 12${separatorOf(rules)}500${rules.point}50`,
    D: date,
    T: `${date}, and perhaps a time`,
    L: 'yes or no',
  };
  return advice[type];
}
