// Dates are Julian day numbers on the Gregorian calendar. No time zone ever touches them.

/** Holds a date as its year, its month from 1 to 12, and its day of the month. */
export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** This day number stands for an empty date. An empty date-time has the same value. */
export const BLANK_DATE = 0;
/** A date-time is its day number times this, plus the seconds since midnight. */
export const SECONDS_A_DAY = 86_400;
/** This is the day number of 0001-01-01, the earliest date that a field can hold. */
export const FIRST_DAY = 1_721_426;
/** This is the day number of 9999-12-31, the latest date that a field can hold. */
export const LAST_DAY = 5_373_484;

const FIRST_DAY_OF_YEAR_0 = 1_721_060;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Gives the number of days in a month, or 0 if `month` is not from 1 to 12. */
export function daysInMonth(year: number, month: number): number {
  const isLeapDay = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return isLeapDay ? 29 : (MONTH_LENGTHS[month - 1] ?? 0);
}

/** Gives the Julian day number of a date, or the blank date when there is no such day. */
export function dayNumber(year: number, month: number, day: number): number {
  if (!(year >= 1 && year <= 9999 && day >= 1 && day <= daysInMonth(year, month))) return BLANK_DATE;
  // Years that start in March put the leap day last.
  const years = year + (month < 3 ? 4799 : 4800);
  const months = month + (month < 3 ? 9 : -3);
  const leapDays = (years >> 2) - ((years / 100) | 0) + ((years / 400) | 0);
  return day + (((153 * months + 2) / 5) | 0) + 365 * years + leapDays - 32_045;
}

/**
 * Splits a day number into year, month and day. It gives all zeros for the blank date, and for the day that Clipper
 * gets by adding a number to a blank date.
 */
export function calendarDate(dayNumber: number): CalendarDate {
  if (dayNumber < FIRST_DAY_OF_YEAR_0) return { year: 0, month: 0, day: 0 };
  const days = dayNumber + 32_044;
  const centuries = ((4 * days + 3) / 146_097) | 0;
  const inCentury = days - ((146_097 * centuries) >> 2);
  const years = ((4 * inCentury + 3) / 1461) | 0;
  const inYear = inCentury - ((1461 * years) >> 2);
  const months = ((5 * inYear + 2) / 153) | 0;
  return {
    year: 100 * centuries + years - (months < 10 ? 4800 : 4799),
    month: months + (months < 10 ? 3 : -9),
    day: inYear - (((153 * months + 2) / 5) | 0) + 1,
  };
}

/** Tells whether a day number falls in the years 1 to 9999. */
export function isOnCalendar(dayNumber: number): boolean {
  return dayNumber >= FIRST_DAY && dayNumber <= LAST_DAY;
}

/** Gives the day number of a date-time. */
export function dayOf(dateTime: number): number {
  return Math.floor(dateTime / SECONDS_A_DAY);
}

/** Writes a whole number with leading zeros, so that it has at least `width` digits. */
export function zeroPadded(value: number, width: number): string {
  return String(value).padStart(width, '0');
}

/** Writes a date as YYYY-MM-DD, or with another separator. */
export function isoDate(dayNumber: number, separator = '-'): string {
  const { year, month, day } = calendarDate(dayNumber);
  return zeroPadded(year, 4) + separator + zeroPadded(month, 2) + separator + zeroPadded(day, 2);
}

/** Holds the text that `sortableDate` last gave for each remainder of a day number, since a table's dates repeat. */
const RECENT = { size: 16_384, days: [] as number[], texts: [] as string[] };

/** Gives YYYYMMDD, or eight blanks for the blank date, as DTOS does. */
export function sortableDate(dayNumber: number): string {
  if (dayNumber <= BLANK_DATE) return ' '.repeat(8);
  const { size, days, texts } = RECENT;
  const place = dayNumber & (size - 1);
  if (days[place] === dayNumber) return texts[place]!;
  days.length = texts.length = size;
  days[place] = dayNumber;
  return (texts[place] = isoDate(dayNumber, ''));
}

/** Writes the time of day of a date-time as HH:MM:SS, or with another separator. */
export function clockTime(dateTime: number, separator = ':'): string {
  const seconds = dateTime % SECONDS_A_DAY;
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => zeroPadded(part, 2)).join(separator);
}

/** Writes a date-time as YYYY-MM-DDTHH:MM:SS. */
export function isoDateTime(dateTime: number): string {
  return `${isoDate(dayOf(dateTime))}T${clockTime(dateTime)}`;
}

/** Gives the present date-time in this machine's local time. */
export function now(): number {
  const clock = new Date();
  const day = dayNumber(clock.getFullYear(), clock.getMonth() + 1, clock.getDate());
  return day * SECONDS_A_DAY + clock.getHours() * 3600 + clock.getMinutes() * 60 + clock.getSeconds();
}
