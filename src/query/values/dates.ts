// Dates to and from text, under the DATE, CENTURY and EPOCH settings.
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

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

function inStyle(rules: Rules, parts: Readonly<Record<string, string>>): string {
  const { order, separator } = DATE_STYLES[rules.date];
  return Array.from(order, (letter) => parts[letter]).join(rules.mark || separator);
}

export function yearText(year: number, rules: Rules): string {
  return rules.century ? zeroPadded(year, 4) : zeroPadded(year % 100, 2);
}

export function dateText(date: number, rules: Rules): string {
  const { year, month, day } = calendarDate(date);
  const text = inStyle(rules, { y: yearText(year, rules), m: zeroPadded(month, 2), d: zeroPadded(day, 2) });
  return date === BLANK_DATE ? text.replaceAll('0', ' ') : text;
}

export function dateTimeText(dateTime: number, rules: Rules): string {
  return `${dateText(dayOf(dateTime), rules)} ${dateTime === BLANK_DATE ? '  :  :  ' : clockTime(dateTime)}`;
}

/** Such as MM/DD/YYYY. */
export function datePattern(rules: Rules): string {
  return inStyle(rules, { y: 'YYYY', m: 'MM', d: 'DD' });
}

export function fullYear(digits: string, epoch: number): number {
  const year = Number(digits);
  return digits.length > 2 ? year : epoch + ((year - (epoch % 100) + 100) % 100);
}

const THREE_NUMBERS = /^\s*(\^?)\s*(\d{1,4})[^\d]{1,3}?(\d{1,2})[^\d]{1,3}?(\d{1,4})(?!\d)(.*)$/s;
const TIME_OF_DAY = /^[\s,T]*(\d{1,2})(?::(\d{1,2})(?::(\d{1,2})(?:\.\d+)?)?)?\s*(?:([AP])M?)?\s*$/i;

/** The date at the start of `text`, blank if there is none, and the text that follows it. */
export function leadingDate(text: string, rules: Rules): { date: number; rest: string } {
  const [, caret, first = '', second = '', third = '', rest = ''] = THREE_NUMBERS.exec(text) ?? [];
  // A leading year of four digits can be read in one way only, whatever the setting.
  const order: DateStyle['order'] = caret || first.length === 4 ? 'ymd' : DATE_STYLES[rules.date].order;
  const part = (letter: string): string => [first, second, third][order.indexOf(letter)] ?? '';
  return { date: dayNumber(fullYear(part('y'), rules.epoch), Number(part('m')), Number(part('d'))), rest };
}

/** Seconds since midnight, or undefined if `text` is not a time of day. Blank text is midnight. */
export function timeOfDay(text: string): number | undefined {
  if (/^[\s,]*$/.test(text)) return 0;
  const [, hours, minutes = 0, seconds = 0, half] = TIME_OF_DAY.exec(text) ?? [];
  const hour =
    half && Number(hours) <= 12 ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  return hour < 24 && Number(minutes) < 60 && Number(seconds) < 60
    ? hour * 3600 + Number(minutes) * 60 + Number(seconds)
    : undefined;
}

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

/** The content of a `{...}` literal. Undefined when it is neither blank nor a real date. */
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

/** A blank date stays blank, as in FoxPro. `perDay` is 1 for dates and 86,400 for date-times. */
export function shifted(moment: number, by: number, perDay: number): number {
  if (moment === BLANK_DATE) return BLANK_DATE;
  const result = moment + Math.trunc(by);
  if (isOnCalendar(Math.floor(result / perDay))) return result;
  throw new UserError(
    'The date would fall outside the years 1 to 9999. Check the number that is added to it.',
  );
}

/** Sunday is 1; the blank date gives 0. */
export function dayOfWeek(date: number): number {
  return date === BLANK_DATE ? 0 : ((date + 1) % 7) + 1;
}
