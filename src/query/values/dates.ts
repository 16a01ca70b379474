// This file converts dates to and from text, under the DATE, CENTURY and EPOCH settings.
import {
  BLANK_DATE,
  calendarDate,
  clockTime,
  dayNumber,
  dayOf,
  isOnCalendar,
  SECONDS_A_DAY,
  zeroPadded,
} from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { DATE_STYLES, type DateStyle, type Rules } from '../rules.ts';

/** The English names of the months, from January. */
export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
/** The English names of the days, from Sunday. */
export const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

function inStyle(rules: Rules, parts: Readonly<Record<string, string>>): string {
  const { order, separator } = DATE_STYLES[rules.date];
  return Array.from(order, (letter) => parts[letter]).join(rules.mark || separator);
}

/** Writes a year with four digits, or with two if CENTURY is off. */
export function yearText(year: number, rules: Rules): string {
  return rules.century ? zeroPadded(year, 4) : zeroPadded(year % 100, 2);
}

/** Writes a date in the user's style. A blank date has blanks in place of its digits. */
export function dateText(date: number, rules: Rules): string {
  const { year, month, day } = calendarDate(date);
  const text = inStyle(rules, { y: yearText(year, rules), m: zeroPadded(month, 2), d: zeroPadded(day, 2) });
  return date === BLANK_DATE ? text.replaceAll('0', ' ') : text;
}

/** Writes a date-time as the date in the user's style, followed by the time of day. */
export function dateTimeText(dateTime: number, rules: Rules): string {
  return `${dateText(dayOf(dateTime), rules)} ${dateTime === BLANK_DATE ? '  :  :  ' : clockTime(dateTime)}`;
}

/** Returns the pattern of the user's date style, such as MM/DD/YYYY. */
export function datePattern(rules: Rules): string {
  return inStyle(rules, { y: 'YYYY', m: 'MM', d: 'DD' });
}

/**
 * Returns the year that some digits mean. One or two digits fall in the hundred years that start at `epoch`.
 */
export function fullYear(digits: string, epoch: number): number {
  const year = Number(digits);
  return digits.length > 2 ? year : epoch + ((year - (epoch % 100) + 100) % 100);
}

const THREE_NUMBERS = /^\s*(\^?)\s*(\d{1,4})[^\d]{1,3}?(\d{1,2})[^\d]{1,3}?(\d{1,4})(?!\d)(.*)$/s;
const TIME_OF_DAY = /^[\s,T]*(\d{1,2})(?::(\d{1,2})(?::(\d{1,2})(?:\.\d+)?)?)?\s*(?:([AP])M?)?\s*$/i;

/**
 * Reads the date at the start of `text`, which is blank if there is none, and returns the text that follows
 * it too.
 */
export function leadingDate(text: string, rules: Rules): { date: number; rest: string } {
  const [, caret, first = '', second = '', third = '', rest = ''] = THREE_NUMBERS.exec(text) ?? [];
  // A leading year of four digits can be read in one way only, whatever the setting.
  const order: DateStyle['order'] = caret || first.length === 4 ? 'ymd' : DATE_STYLES[rules.date].order;
  const part = (letter: string): string => [first, second, third][order.indexOf(letter)] ?? '';
  return { date: dayNumber(fullYear(part('y'), rules.epoch), Number(part('m')), Number(part('d'))), rest };
}

/**
 * Reads a time of day as seconds since midnight, or returns undefined if it is not one. Blank text is
 * midnight.
 */
export function timeOfDay(text: string): number | undefined {
  if (/^[\s,]*$/.test(text)) return 0;
  const [, hours, minutes = 0, seconds = 0, half] = TIME_OF_DAY.exec(text) ?? [];
  const hour =
    half && Number(hours) <= 12 ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  return hour < 24 && Number(minutes) < 60 && Number(seconds) < 60
    ? hour * 3600 + Number(minutes) * 60 + Number(seconds)
    : undefined;
}

/** Reads a date with an optional time of day. Anything else gives the blank date-time. */
export function parseDateTime(text: string, rules: Rules): number {
  const { date, rest } = leadingDate(text, rules);
  const seconds = timeOfDay(rest);
  return date === BLANK_DATE || seconds === undefined ? BLANK_DATE : date * SECONDS_A_DAY + seconds;
}

/** FoxPro puts a time that has no date on this day. */
const DAY_OF_BARE_TIMES = dayNumber(1899, 12, 30);

/** Reads a date-time as FoxPro's CTOT does. A time zone is dropped without moving the time, and the date may be left out. */
export function lenientDateTime(text: string, rules: Rules): number {
  const plain = text.trim().replace(/(:\d\d(?:\.\d+)?) ?(?:Z|[+-]\d\d(?::?\d\d)?)$|(\d):$/i, '$1$2');
  if (!/^\s*\d{1,2}:/.test(text) || rules.mark === ':') return parseDateTime(plain, rules);
  const seconds = timeOfDay(plain);
  return seconds === undefined ? BLANK_DATE : DAY_OF_BARE_TIMES * SECONDS_A_DAY + seconds;
}

/** Writes a date as Windows does in its long style for American English. */
export function longDateText(date: number): string {
  const { year, month, day } = calendarDate(date);
  return date === BLANK_DATE
    ? ''
    : `${DAY_NAMES[dayOfWeek(date) - 1]}, ${MONTH_NAMES[month - 1]} ${day}, ${year}`;
}

/** Reads the content of a `{...}` literal. Returns undefined if it is neither blank nor a real date. */
export function parseDateLiteral(
  content: string,
  rules: Rules,
): { type: 'D' | 'T'; value: number } | undefined {
  if (/^[\s^/.,:-]*$/.test(content)) return { type: content.includes(':') ? 'T' : 'D', value: BLANK_DATE };
  const { date, rest } = leadingDate(content, rules);
  const literal =
    rest.trim() === ''
      ? ({ type: 'D', value: date } as const)
      : ({ type: 'T', value: parseDateTime(content, rules) } as const);
  return literal.value === BLANK_DATE ? undefined : literal;
}

/**
 * Adds days to a date or seconds to a date-time, for which `perDay` is 1 or 86,400. A blank date stays blank,
 * as in FoxPro.
 */
export function shifted(moment: number, by: number, perDay: number): number {
  if (moment === BLANK_DATE) return BLANK_DATE;
  const result = moment + Math.trunc(by);
  if (isOnCalendar(Math.floor(result / perDay))) return result;
  throw new UserError(
    'The date would fall outside the years 1 to 9999. Check the number that is added to it.',
  );
}

/** Returns the day of the week, where Sunday is 1. The blank date gives 0. */
export function dayOfWeek(date: number): number {
  return date === BLANK_DATE ? 0 : ((date + 1) % 7) + 1;
}
