// SQL's functions for dates and times.
import {
  BLANK_DATE,
  calendarDate,
  dayNumber,
  dayOf,
  daysInMonth,
  now,
  SECONDS_A_DAY,
  zeroPadded,
} from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt, listed } from '../../base/wording.ts';
import { DATES } from '../functions/dates.ts';
import { functionTable, overloadsOf } from '../functions/entry.ts';
import { toDate, toDateTime } from '../match-overload.ts';
import { overload, overloadAt, WHOLE, type Site } from '../overload.ts';
import { DAY_NAMES, dayOfWeek, MONTH_NAMES } from '../values/dates.ts';
import { DATE_CASTS } from './sql-casts.ts';

type OfMoment<T = number> = (moment: number) => T;

const UNIX_EPOCH = toDateTime(dayNumber(1970, 1, 1));

const year: OfMoment = (moment) => calendarDate(dayOf(moment)).year;
const month: OfMoment = (moment) => calendarDate(dayOf(moment)).month;
const day: OfMoment = (moment) => calendarDate(dayOf(moment)).day;
const quarter: OfMoment = (moment) => Math.ceil(month(moment) / 3);
const hour: OfMoment = (moment) => Math.floor(moment / 3600) % 24;
const minute: OfMoment = (moment) => Math.floor(moment / 60) % 60;
const second: OfMoment = (moment) => moment % 60;
const weekday: OfMoment = (moment) => dayOfWeek(dayOf(moment)) - 1;
const isoWeekday: OfMoment = (moment) => weekday(moment) || 7;
const dayOfYear: OfMoment = (moment) => dayOf(moment) - dayNumber(year(moment), 1, 1) + 1;
/** An ISO week belongs to the year in which its Thursday lies. */
const thursday: OfMoment = (moment) => moment + (4 - isoWeekday(moment)) * SECONDS_A_DAY;

const PARTS: Readonly<Record<string, OfMoment>> = {
  year,
  quarter,
  month,
  week: (moment) => Math.ceil(dayOfYear(thursday(moment)) / 7),
  day,
  hour,
  minute,
  second,
  dow: weekday,
  isodow: isoWeekday,
  doy: dayOfYear,
  isoyear: (moment) => year(thursday(moment)),
  epoch: (moment) => moment - UNIX_EPOCH,
};

const STARTS: Readonly<Record<string, OfMoment>> = {
  year: (moment) => toDateTime(dayNumber(year(moment), 1, 1)),
  quarter: (moment) => toDateTime(dayNumber(year(moment), quarter(moment) * 3 - 2, 1)),
  month: (moment) => toDateTime(dayNumber(year(moment), month(moment), 1)),
  week: (moment) => toDateTime(dayOf(moment) - isoWeekday(moment) + 1),
  day: (moment) => toDateTime(dayOf(moment)),
  hour: (moment) => moment - (moment % 3600),
  minute: (moment) => moment - (moment % 60),
  second: (moment) => moment,
};

/** Finds a unit of time by its name, in the singular or the plural. Throws if the table has none of that name. */
export function unitNamed<T>(units: Readonly<Record<string, T>>, name: string): T {
  const key = name.trim().toLowerCase().replace(/s$/, '');
  if (Object.hasOwn(units, key)) return units[key]!;
  throw new UserError(`${excerpt(name)} is no unit of time here. Write ${listed(Object.keys(units))}.`);
}

/** Binds a function of a unit and a moment. A constant unit is checked at once, and a blank date gives 0. */
function byUnit(units: typeof PARTS): (site: Site) => (unit: string, moment: number) => number {
  return ({ args: [unit] }) => {
    const known =
      unit?.kind === 'constant' && typeof unit.value === 'string' ? unitNamed(units, unit.value) : undefined;
    return (name, moment) => (moment === BLANK_DATE ? 0 : (known ?? unitNamed(units, name))(moment));
  };
}

function startOfDate(site: Site): (unit: string, date: number) => number {
  const start = byUnit(STARTS)(site);
  return (unit, date) => toDate(start(unit, toDateTime(date)));
}

function lastDay(date: number): number {
  const { year, month } = calendarDate(date);
  return date === BLANK_DATE ? BLANK_DATE : dayNumber(year, month, daysInMonth(year, month));
}

function digits(part: OfMoment, width: number): OfMoment<string> {
  return (moment) => zeroPadded(part(moment) % 10 ** width, width);
}

const clockHour = digits((moment) => hour(moment) % 12 || 12, 2);
const halfOfDay: OfMoment<string> = (moment) => (hour(moment) < 12 ? 'am' : 'pm');

/** Where one code of TO_CHAR starts like another, the longer comes first. */
const PATTERN_CODES: Readonly<Record<string, OfMoment<string>>> = {
  YYYY: digits(year, 4),
  YY: digits(year, 2),
  MONTH: (moment) => MONTH_NAMES[month(moment) - 1]!.padEnd(9),
  MON: (moment) => MONTH_NAMES[month(moment) - 1]!.slice(0, 3),
  MM: digits(month, 2),
  DAY: (moment) => DAY_NAMES[weekday(moment)]!.padEnd(9),
  DY: (moment) => DAY_NAMES[weekday(moment)]!.slice(0, 3),
  DDD: digits(dayOfYear, 3),
  DD: digits(day, 2),
  HH24: digits(hour, 2),
  HH12: clockHour,
  HH: clockHour,
  MI: digits(minute, 2),
  SS: digits(second, 2),
  AM: halfOfDay,
  PM: halfOfDay,
  IYYY: digits(PARTS.isoyear!, 4),
  IW: digits(PARTS.week!, 2),
  Q: digits(quarter, 1),
};
const PATTERN_PART = new RegExp(
  `"([^"]*)"|(FM)?(?!SSSS)(${Object.keys(PATTERN_CODES).join('|')})|[a-z]+`,
  'gi',
);

/** A name takes the letter case of its code, and FM before a code drops the padding. */
function formatted(moment: number, pattern: string): string {
  if (moment === BLANK_DATE) return '';
  return pattern.replace(PATTERN_PART, (part, quoted?: string, isBare?: string, code?: string) => {
    if (quoted !== undefined) return quoted;
    if (code === undefined)
      throw new UserError(
        `TO_CHAR has no code ${excerpt(part)}. Write ${listed(Object.keys(PATTERN_CODES))}, and put other letters in double quotes.`,
      );
    const padded = PATTERN_CODES[code.toUpperCase()]!(moment);
    const text = isBare ? padded.replace(/^0+(?=\d)| +$/, '') : padded;
    return code === code.toUpperCase()
      ? text.toUpperCase()
      : code === code.toLowerCase()
        ? text.toLowerCase()
        : text;
  });
}

/** The functions for dates that SQL adds to those of xBase, or lets take other arguments. */
export const SQL_DATES = functionTable({
  'NOW()': {
    synonyms: ['CURRENT_TIMESTAMP'],
    help: 'This moment',
    example: ['NOW() >= CURRENT_DATE', 'TRUE'],
    overloads: [overload('-> T', now)],
  },
  'CURDATE()': {
    synonyms: ['CURRENT_DATE'],
    help: 'Today',
    example: ['CURDATE() = CURRENT_DATE', 'TRUE'],
    overloads: [overload('-> D', () => dayOf(now()))],
  },
  'DATE([value])': {
    help: 'The date of a moment or of some text',
    example: ["DATE('2024-01-31 14:30')", "DATE '2024-01-31'"],
    overloads: [...overloadsOf(DATES, 'DATE'), ...DATE_CASTS],
  },
  'MAKE_DATE(year, month, day)': {
    help: 'The date with these parts',
    example: ['MAKE_DATE(2024, 1, 31)', "DATE '2024-01-31'"],
    overloads: overloadsOf(DATES, 'DATE').filter(({ takes }) => takes.length === 3),
  },
  'DATE_PART(unit, date)': {
    help: 'One part as a number, as EXTRACT gives it',
    example: ["DATE_PART('week', DATE '2021-01-03')", '53'],
    overloads: [overloadAt('C T -> N', byUnit(PARTS), WHOLE)],
  },
  'SECOND(moment)': {
    help: 'The second',
    example: ["SECOND(TIMESTAMP '2024-01-31 14:30:05')", '5'],
    // Without an argument, the name is xBase's abbreviation of SECONDS.
    overloads: [...overloadsOf(DATES, 'SEC'), ...overloadsOf(DATES, 'SECONDS')],
  },
  'DATE_TRUNC(unit, date)': {
    help: 'The start of its year, month, week or other unit',
    example: ["DATE_TRUNC('quarter', DATE '2024-05-31')", "DATE '2024-04-01'"],
    overloads: [overloadAt('C D -> D', startOfDate), overloadAt('C T -> T', byUnit(STARTS))],
  },
  'LAST_DAY(date)': {
    help: 'The last day of its month',
    example: ["LAST_DAY(DATE '2024-02-01')", "DATE '2024-02-29'"],
    overloads: [overload('D -> D', lastDay)],
  },
  'DATEDIFF(later, earlier)': {
    help: 'The days from one date to another',
    example: ["DATEDIFF('2024-03-01', '2024-02-01')", '29'],
    overloads: [overload('D D -> N', (later, earlier) => later && earlier && later - earlier, WHOLE)],
  },
  'TO_CHAR(date, pattern)': {
    help: 'As text in a pattern',
    example: ["TO_CHAR(DATE '2024-01-31', 'Dy DD Mon YYYY')", "'Wed 31 Jan 2024'"],
    overloads: [overload('T C -> C', formatted)],
  },
});
