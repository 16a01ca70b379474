import { BLANK_DATE, calendarDate, dayNumber, dayOf, SECONDS_A_DAY } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Rules } from '../../query/rules.ts';
import { dateTimeText, fullYear, parseDateTime, shifted } from '../../query/values/dates.ts';
import type { Machine } from '../machine.ts';
import { asNumber, asTagged, asText, asWhole, needs, numberDatum, type Datum } from '../values/datum.ts';
import { Instance, type Accessor, type Members, type Method } from '../values/instance.ts';

/** Each part of a date, by its property's name, with the name that its two methods have here and in JavaScript. */
const PARTS = {
  year: ['Year', 'FullYear'],
  month: ['Month', 'Month'],
  date: ['Date', 'Date'],
  hour: ['Hours', 'Hours'],
  minute: ['Minutes', 'Minutes'],
  second: ['Seconds', 'Seconds'],
} as const;

/** The time zones that `new Date()` knows, with the hours by which each is behind Greenwich. */
const ZONES: Readonly<Record<string, number>> = {
  GMT: 0,
  UTC: 0,
  EST: 5,
  CST: 6,
  MST: 7,
  PST: 8,
  EDT: 4,
  CDT: 5,
  MDT: 6,
  PDT: 7,
};
const HOUR = 3_600_000;
const MONTH_AND_YEAR = /^(?=.*\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))(?=.*\b\d{4}\b)/i;

function checked(milliseconds: number): number {
  const year = new Date(milliseconds).getFullYear();
  if (year >= 1 && year <= 9999) return milliseconds;
  throw new UserError('A Date holds a moment in the years 1 to 9999. Check the numbers that it was given.');
}

/** Gives the milliseconds of a date-time, which is in local time. */
function localTime(dateTime: number): number {
  if (dateTime === BLANK_DATE)
    throw new UserError('An empty date is no moment in time. Test it with EMPTY() first.');
  const { year, month, day } = calendarDate(dayOf(dateTime));
  const moment = new Date(2000, 0, 1, 12);
  moment.setFullYear(year, month - 1, day);
  const seconds = dateTime % SECONDS_A_DAY;
  return moment.setHours(Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60);
}

/** Reads a date in the program's own format, or one with the English name of a month, as toString() writes it. */
function parsedTime(text: string, rules: Rules): number {
  const own = parseDateTime(text, rules);
  const time = own !== BLANK_DATE ? localTime(own) : MONTH_AND_YEAR.test(text) ? Date.parse(text) : NaN;
  if (!Number.isNaN(time)) return time;
  throw new UserError(
    `"${excerpt(text)}" is not a date. Write it as SET DATE says, or as in "Aug 21 1997 14:30:00".`,
  );
}

function yearOf(datum: Datum | undefined, { epoch }: Rules): number {
  const year = asWhole(datum);
  return year >= 0 && year < 100 ? fullYear(String(year).padStart(2, '0'), epoch) : year;
}

/** Gives the milliseconds for a year, a month from 0, a day, and perhaps hours, minutes, seconds and a time zone. */
function timeOfParts([first, ...rest]: readonly Datum[], rules: Rules, usualZone?: string): number {
  const zone = rest.at(-1)?.type === 'C' ? asText(rest.pop()).trim().toUpperCase() : usualZone;
  const [month = 0, day = 1, hours = 0, minutes = 0, seconds = 0] = rest.map(asWhole);
  const parts = [yearOf(first, rules), month, day, hours, minutes, seconds] as const;
  if (zone === undefined) return new Date(...parts).getTime();
  if (Object.hasOwn(ZONES, zone)) return Date.UTC(...parts) + ZONES[zone]! * HOUR;
  throw new UserError(`There is no time zone ${excerpt(zone)}. Use one of ${Object.keys(ZONES).join(', ')}.`);
}

/** Gives a date or a date-time as a date-time, and undefined for any other value. */
function dateTimeOf(value: Tagged | null | undefined): number | undefined {
  if (value?.type === 'D') return Number(value.value) * SECONDS_A_DAY;
  return value?.type === 'T' ? Number(value.value) : undefined;
}

function timeOfArguments(args: readonly Datum[], rules: Rules): number {
  const [first] = args;
  if (args.length !== 1) return args.length === 0 ? Date.now() : timeOfParts(args, rules);
  if (first instanceof DateObject) return first.milliseconds;
  const given = asTagged(first);
  if (given.type === 'N') return asNumber(given);
  if (given.type === 'C') return parsedTime(asText(given), rules);
  const dateTime = dateTimeOf(given);
  if (dateTime === undefined) throw needs('A date, text or a number', given);
  return localTime(dateTime);
}

/** The stock class Date, which is a moment in time. As in JavaScript, months and days of the week count from 0. */
export class DateObject extends Instance {
  private readonly moment: Date;

  constructor(
    private readonly machine: Machine,
    args: readonly Datum[],
  ) {
    super('DATE');
    this.moment = new Date(checked(timeOfArguments(args, machine.settings)));
  }

  /** The milliseconds since the start of 1970 in Greenwich. */
  get milliseconds(): number {
    return this.moment.getTime();
  }

  override get plain(): Tagged {
    const { moment } = this;
    const day = dayNumber(moment.getFullYear(), moment.getMonth() + 1, moment.getDate());
    const seconds = moment.getHours() * 3600 + moment.getMinutes() * 60 + moment.getSeconds();
    return { type: 'T', value: day * SECONDS_A_DAY + seconds };
  }

  /** Sums and differences of Date objects are in days, with a fraction. Those of plain date-times are in seconds. */
  operated(operator: string, [left, right]: readonly (Tagged | null)[]): Tagged | undefined {
    if (operator !== '+' && operator !== '-') return undefined;
    const [first, second] = [dateTimeOf(left), dateTimeOf(right)];
    if (operator === '-' && first && second) return numberDatum((first - second) / SECONDS_A_DAY, undefined);
    const [start, days] = first === undefined && operator === '+' ? [second, left] : [first, right];
    if (start === undefined || days?.type !== 'N') return undefined;
    const seconds = Math.round(asNumber(days) * SECONDS_A_DAY);
    return { type: 'T', value: shifted(start, operator === '-' ? -seconds : seconds, SECONDS_A_DAY) };
  }

  protected override members(): Members {
    const { moment, machine } = this;
    return {
      ...super.members(),
      ...this.parts(),
      day: { get: () => moment.getDay() },
      getDay: () => moment.getDay(),
      getTime: () => moment.getTime(),
      setTime: (time) => void moment.setTime(checked(asNumber(time))),
      getTimezoneOffset: () => moment.getTimezoneOffset(),
      parse: (text) => parsedTime(asText(text), machine.settings),
      UTC: (...parts) => checked(timeOfParts(parts, machine.settings, 'UTC')),
      toGMTString: () => moment.toUTCString(),
      toLocaleString: () => dateTimeText(Number(this.plain.value), machine.settings),
      toString: () =>
        `${moment.toDateString().replace(/ \d+$/, '')} ${moment.toTimeString().slice(0, 17)} ${moment.getFullYear()}`,
    };
  }

  /** Gives a property and two methods for each part. A value past a part's range carries over into the next part. */
  private parts(): Members {
    const members = Object.entries(PARTS).flatMap(
      ([property, [name, inJavaScript]]): [string, Accessor | Method][] => {
        const get = (): number => this.moment[`get${inJavaScript}`]();
        const set = (value: Datum): void => {
          const number = property === 'year' ? yearOf(value, this.machine.settings) : asWhole(value);
          this.moment.setTime(checked(new Date(this.moment)[`set${inJavaScript}`](number)));
        };
        return [
          [property, { get, set }],
          [`get${name}`, get],
          [`set${name}`, (value = null) => set(value)],
        ];
      },
    );
    return Object.fromEntries(members);
  }
}
