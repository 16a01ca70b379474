import {
  BLANK_DATE,
  calendarDate,
  clockTime,
  dayNumber,
  dayOf,
  daysInMonth,
  now,
  SECONDS_A_DAY,
  zeroPadded,
  type CalendarDate,
} from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { overload, overloadAt, TYPED_ONLY, WHOLE, type Overload } from '../overload.ts';
import { DAY_NAMES, dayOfWeek, MONTH_NAMES, yearText } from '../values/dates.ts';
import { functionTable } from './entry.ts';

function part(columns: number, pick: (date: CalendarDate) => number): Overload[] {
  return [
    overload('D -> N', (date) => pick(calendarDate(date)), { facts: () => ({ decimals: 0, columns }) }),
  ];
}

function timePart(seconds: number, count: number): Overload[] {
  return [overload('T -> N', (moment) => Math.floor(moment / seconds) % count, WHOLE)];
}

function inWords(write: (day: string, month: string, year: string) => string): Overload[] {
  return [
    overloadAt('D -> C', ({ scope }) => (date) => {
      const { year, month, day } = calendarDate(date);
      return date === BLANK_DATE
        ? ''
        : write(zeroPadded(day, 2), MONTH_NAMES[month - 1]!, yearText(year, scope.rules));
    }),
  ];
}

function dateOf(year: number, month: number, day: number): number {
  const date = dayNumber(Math.trunc(year), Math.trunc(month), Math.trunc(day));
  if (date !== BLANK_DATE) return date;
  throw new UserError(
    `Year ${year} has no day ${day} in month ${month}. Give the year, the month and the day, in that order.`,
  );
}

function dateTimeOf(year: number, month: number, day: number, hour = 0, minute = 0, second = 0): number {
  if (Math.min(hour, minute, second) < 0 || hour >= 24 || Math.max(minute, second) >= 60) {
    throw new UserError(`${hour}:${minute}:${second} is not a time of day. Give hours from 0 to 23.`);
  }
  return (
    dateOf(year, month, day) * SECONDS_A_DAY +
    Math.trunc(hour) * 3600 +
    Math.trunc(minute) * 60 +
    Math.trunc(second)
  );
}

/** Adds months to a date. A day that the month lacks becomes its last. */
export function monthsLater(date: number, months: number): number {
  if (date === BLANK_DATE) return BLANK_DATE;
  const from = calendarDate(date);
  const total = from.year * 12 + from.month - 1 + Math.trunc(months);
  const [year, month] = [Math.floor(total / 12), (total % 12) + 1];
  return dayNumber(year, month, Math.min(from.day, daysInMonth(year, month)));
}

function dayInWeek(date: number, firstDay = 1): number {
  return date === BLANK_DATE ? 0 : ((dayOfWeek(date) - (Math.trunc(firstDay) % 8 || 1) + 14) % 7) + 1;
}

/** Week 1 holds January 1 under rule 1, January 4 under rule 2, and January 7 under rule 3. */
function weekOf(date: number, rule = 1, firstDay = 1): number {
  if (date === BLANK_DATE) return 0;
  const anchor = rule === 2 ? 4 : rule === 3 ? 7 : 1;
  const { year } = calendarDate(date);
  const anchors = [year + 1, year, year - 1].map((one) => dayNumber(one, 1, anchor)).filter(Boolean);
  const start = anchors.map((day) => day - dayInWeek(day, firstDay) + 1).find((day) => day <= date) ?? date;
  return Math.floor((date - start) / 7) + 1;
}

function preciseTime(): string {
  return `${clockTime(now())}.${zeroPadded(Math.floor((Date.now() % 1000) / 10), 2)}`;
}

// The clock is read once, when an expression is compiled, so that a scan that passes midnight keeps to one day.
/** The functions for dates and times. */
export const DATES = functionTable({
  'DATE([year], [month], [day])': {
    help: 'Today, or the date with these parts',
    example: ['DATE(1991, 8, 1)', '{^1991-08-01}'],
    overloads: [overload('-> D', () => dayOf(now())), overload('N N N -> D', dateOf)],
  },
  'YEAR(date)': {
    help: 'The year',
    example: ['YEAR({^1991-08-01})', '1991'],
    overloads: part(5, ({ year }) => year),
  },
  'MONTH(date)': {
    help: 'The month, from 1 to 12',
    example: ['MONTH({^1991-08-01})', '8'],
    overloads: part(3, ({ month }) => month),
  },
  'DAY(date)': {
    help: 'The day of the month',
    example: ['DAY({^1991-08-01})', '1'],
    overloads: part(3, ({ day }) => day),
  },
  'QUARTER(date, [first month])': {
    help: 'The quarter, from 1 to 4',
    example: ['QUARTER({^1991-08-01})', '3'],
    overloads: [
      overload(
        'D N? -> N',
        (date, first = 1) =>
          date === BLANK_DATE ? 0 : Math.floor(((calendarDate(date).month - (first % 12) + 12) % 12) / 3) + 1,
        WHOLE,
      ),
    ],
  },
  'WEEK(date, [rule], [first day])': {
    help: 'The week of the year; WEEK(date, 2, 2) is the ISO week',
    example: ['WEEK({^1998-02-16})', '8'],
    overloads: [overload('D N? N? -> N', weekOf, WHOLE)],
  },
  'DOW(date, [first day])': {
    help: 'The day of the week; Sunday is 1',
    example: ['DOW({^1991-08-01})', '5'],
    overloads: [overload('D N? -> N', dayInWeek, { facts: () => ({ decimals: 0, columns: 3 }) })],
  },
  'CDOW(date)': {
    help: "The weekday's name",
    example: ['CDOW({^1991-08-01})', '"Thursday"'],
    overloads: [overload('D -> C', (date) => DAY_NAMES[dayOfWeek(date) - 1] ?? '')],
  },
  'CMONTH(date)': {
    help: "The month's name",
    example: ['CMONTH({^1991-08-01})', '"August"'],
    overloads: inWords((_, month) => month),
  },
  'DMY(date)': {
    help: 'In words, day first',
    example: ['DMY({^1991-08-01})', '"01 August 1991"'],
    overloads: inWords((day, month, year) => `${day} ${month} ${year}`),
  },
  'MDY(date)': {
    help: 'In words, month first',
    example: ['MDY({^1991-08-01})', '"August 01, 1991"'],
    overloads: inWords((day, month, year) => `${month} ${day}, ${year}`),
  },
  'GOMONTH(date, months)': {
    help: 'So many months later, or earlier',
    example: ['GOMONTH({^1998-12-31}, 2)', '{^1999-02-28}'],
    overloads: [overload('D N -> D', monthsLater)],
  },
  'DATETIME([year], [month], [day], [hour], [minute], [second])': {
    help: 'This moment, or the one with these parts',
    example: ['DATETIME(1991, 8, 1, 14, 30)', '{^1991-08-01 14:30:00}'],
    overloads: [overload('-> T', now), overload('N N N N? N? N? -> T', dateTimeOf)],
  },
  'HOUR(moment)': {
    help: 'The hour, from 0 to 23',
    example: ['HOUR({^1991-08-01 2:30 PM})', '14'],
    overloads: timePart(3600, 24),
  },
  'MINUTE(moment)': {
    help: 'The minute',
    example: ['MINUTE({^1991-08-01 14:30})', '30'],
    overloads: timePart(60, 60),
  },
  'SEC(moment)': {
    help: 'The second',
    example: ['SEC({^1991-08-01 14:30:05})', '5'],
    overloads: timePart(1, 60),
  },
  'TIME([precise])': {
    help: 'The time of day, as HH:MM:SS; any number adds the hundredths',
    example: ['LEN(TIME())', '8'],
    overloads: [overload('-> C', () => clockTime(now())), overload('N -> C', preciseTime, TYPED_ONLY)],
  },
  'SECONDS()': {
    help: 'The seconds since midnight',
    example: ['SECONDS() < 86400', '.T.'],
    overloads: [overload('-> N', () => now() % SECONDS_A_DAY, WHOLE)],
  },
});
