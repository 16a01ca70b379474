// Reads dates, with or without a time, as people and spreadsheets write them.
import { BLANK_DATE, dayNumber, SECONDS_A_DAY } from '../../base/calendar.ts';
import { fullYear } from '../../query/values/dates.ts';
import type { DateOrder } from '../sources/source.ts';

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl'];
/**
 * Matches a time at the end of a text, but not a fraction of a second or an offset from Greenwich, which would be lost.
 */
const TIME = /(?:T|,? +)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]0+)?)?\s*(?:([AP])\.?M\.?|Z|\+00(?::?00)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?$/;
const DIGITS_ONLY = /^(\d{4})(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d))?$/;
/** With points and a short year, all parts must be of two digits, or 1.2.10 would be a date. */
const ANY_ORDER = /^(?!\d\.\d\d?\.\d\d$|\d\d\.\d\.\d\d$)(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thur?s?|fri|sat(?:ur)?|sun)(?:day)?\.?,? +/i;
const DAY_THEN_NAME =
  /^(?<day>\d\d?)(?:st|nd|rd|th|er)?[-./ ]*(?:de )?(?<month>\p{L}{3,})[-./, ]*(?:de )?(?<year>\d{4}|\d\d)$/iu;
const NAME_THEN_DAY =
  /^(?<month>\p{L}{3,})[-./ ]+(?<day>\d\d?)(?:st|nd|rd|th)?[-./, ]+(?<year>\d{4}|\d\d)$/iu;
const YEAR_THEN_NAME = /^(?<year>\d{4})[-./ ](?<month>\p{L}{3,})[-./ ]+(?<day>\d\d?)$/iu;
/** Matches what the old programs and databases write for no date. */
export const NO_DATE = /^(?:[/.-] +[/.-]|0000-00-00(?: 00:00:00)?|00\/00\/(?:00)+)$/;

let monthNames: (readonly [string, number])[] | undefined;

/** Gives the number of a month, or 0. The start of a name will do, unless it is the start of two. */
function monthNamed(typed: string): number {
  monthNames ??= LANGUAGES.flatMap((language) => {
    const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
    return Array.from(
      { length: 12 },
      (_, index) => [format.format(Date.UTC(2000, index)).toLowerCase(), index + 1] as const,
    );
  });
  const months = new Set(
    monthNames.filter(([name]) => name.startsWith(typed.toLowerCase())).map(([, month]) => month),
  );
  return months.size === 1 ? [...months][0]! : 0;
}

function readDate(text: string, order: DateOrder, epoch: number): number {
  const day = (year: string, month: string | number, date: string): number =>
    dayNumber(fullYear(year, epoch), Number(month), Number(date));
  const iso = YEAR_FIRST.exec(text);
  if (iso) return day(iso[1]!, iso[3]!, iso[4]!);
  const [, first, , second = '', third = ''] = ANY_ORDER.exec(text) ?? [];
  if (first !== undefined && order === 'ymd')
    return first.length === 2 ? day(first, second, third) : BLANK_DATE;
  if (first !== undefined) return order === 'mdy' ? day(third, first, second) : day(third, second, first);
  const bare = text.replace(WEEKDAY, '');
  const named = (DAY_THEN_NAME.exec(bare) ?? NAME_THEN_DAY.exec(bare) ?? YEAR_THEN_NAME.exec(bare))?.groups;
  return named ? day(named.year!, monthNamed(named.month!), named.day!) : BLANK_DATE;
}

function secondsOf([, hours = '0', minutes = '0', seconds = '0', half]: readonly (
  string | undefined
)[]): number {
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const isSound = Number(hours) <= (half ? 12 : 23) && Number(minutes) < 60 && Number(seconds) < 60;
  return isSound ? hour * 3600 + Number(minutes) * 60 + Number(seconds) : NaN;
}

/** Reads a text as a date-time, or gives undefined if it is no date in this order. No time zone is ever applied. */
export function readMoment(text: string, order: DateOrder, epoch: number): number | undefined {
  const digits = DIGITS_ONLY.exec(text);
  const time = digits ? digits.slice(3) : text.includes(':') ? TIME.exec(text) : null;
  const day = digits
    ? dayNumber(Number(digits[1]), Number(digits[2]), Number(digits[3]))
    : readDate(text.slice(0, text.length - (time?.[0]?.length ?? 0)), order, epoch);
  const seconds = time ? secondsOf(time) : 0;
  return day === BLANK_DATE || Number.isNaN(seconds) ? undefined : day * SECONDS_A_DAY + seconds;
}
