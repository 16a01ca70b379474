import { BLANK_DATE, clockTime, dayNumber, dayOf, isoDateTime, sortableDate } from '../../base/calendar.ts';
import { excerpt } from '../../base/wording.ts';
import { toDate, toDateTime } from '../match-overload.ts';
import type { Tagged } from '../operands.ts';
import { NEVER_NULL, nullOverload, overload, overloadAt, type Site } from '../overload.ts';
import type { Rules } from '../rules.ts';
import { dialectOf } from '../scope.ts';
import {
  datePattern,
  dateText,
  dateTimeText,
  leadingDate,
  lenientDateTime,
  parseDateTime,
} from '../values/dates.ts';
import { leadingNumber, roundTo } from '../values/numbers.ts';
import { pictured } from '../values/picture.ts';
import { functionTable } from './entry.ts';
import { numberAsText } from './number-text.ts';

/**
 * Binds CTOD or CTOT. Text that is no date gives a blank, and a warning too if it is a constant, as that is likely
 * a mistake. The old products gave none, so their dialects give none.
 */
function textReader(
  { scope, args }: Site,
  read: (text: string, rules: Rules) => number,
): (text: string) => number {
  const [given] = args;
  const typed = given?.kind === 'constant' ? String(given.value) : '';
  if (!scope.dialect && /\d/.test(typed) && read(typed, scope.rules) === BLANK_DATE) {
    scope.warn(
      `"${excerpt(typed)}" is not a date, and is read as blank. Write dates as ${datePattern(scope.rules)}.`,
    );
  }
  return (text) => read(text, scope.rules);
}

/** Reads YYYYMMDD as a day number. Anything else gives the blank date. */
export function fromSortableDate(text: string): number {
  const [, year, month, day] = /^(\d{4})(\d\d)(\d\d)/.exec(text) ?? [];
  return dayNumber(Number(year), Number(month), Number(day));
}

function dateTimeAs(moment: number, style: number | undefined, rules: Rules): string {
  if (style === 1) return sortableDate(dayOf(moment)) + clockTime(moment, '');
  if (style === 2) return dateTimeText(moment, rules).slice(-8);
  if (style === 3) return moment === BLANK_DATE ? ' '.repeat(19) : isoDateTime(moment);
  return dateTimeText(moment, rules);
}

function dateTimeReader({ scope }: Site): typeof parseDateTime {
  return dialectOf(scope).timeText === 'lenient' ? lenientDateTime : parseDateTime;
}

function dateTimeWriter({ scope, args: [, given] }: Site): (moment: number, style?: number) => string {
  const isStyle = (style: unknown): boolean => style === 1 || style === 2 || style === 3;
  const mayBeUnknown = given !== undefined && !(given.kind === 'constant' && isStyle(given.value));
  const isLenient = mayBeUnknown && dialectOf(scope).timeText === 'lenient';
  const blank = (dialectOf(scope).blankMoment === 'zeros' ? '0' : ' ').repeat(14);
  return (moment, asked) => {
    const style = isLenient && !isStyle(asked) ? 1 : asked;
    return style === 1 && moment === BLANK_DATE ? blank : dateTimeAs(moment, style, scope.rules);
  };
}

function transformer({ scope, args }: Site): (value: Tagged | null, picture?: string | null) => string {
  const [source, given] = args;
  const mayHaveDecimals = source!.type === 'varies' || (source!.type === 'N' && source!.decimals !== 0);
  const hasPicture = given?.kind === 'constant' && Boolean(given.value);
  const dropsZeros = mayHaveDecimals && !hasPicture && dialectOf(scope).zeroDecimals === 'dropped';
  return (value, picture) => {
    if (value === null) return '.NULL.';
    const text = pictured(value, picture ?? '', scope.rules, source);
    return dropsZeros && !picture && value.type === 'N' ? text.replace(/\.0+$/, '') : text;
  };
}

function toFourPlaces(value: number): number {
  return roundTo(value, 4);
}

/** The functions that convert between types. */
export const CONVERSIONS = functionTable({
  'STR(number, [length], [decimals])': {
    help: 'A number as text, 10 characters long unless told',
    example: ['STR(3.14159, 6, 2)', '"  3.14"'],
    overloads: numberAsText('blanks'),
  },
  'STRZERO(number, [length], [decimals])': {
    help: 'A number as text, with leading zeros',
    example: ['STRZERO(-42, 5)', '"-0042"'],
    overloads: numberAsText('zeros'),
  },
  'VAL(text)': {
    help: 'The number that text starts with, or 0',
    example: ['VAL("12.5 kg")', '12.5'],
    overloads: [
      overloadAt(
        'C -> N',
        ({ scope }) =>
          (text) =>
            leadingNumber(text, scope.rules.point),
      ),
    ],
  },
  'FLOAT(number)': {
    synonyms: ['FIXED'],
    help: "The same number; dBASE IV's two kinds are one here",
    example: ['FLOAT(1.5)', '1.5'],
    overloads: [overload('N -> N', (value) => value)],
  },
  'NTOM(number)': {
    help: 'Rounded to the four decimals of a currency field',
    example: ['NTOM(1.23456)', '1.2346'],
    overloads: [overload('N -> N', toFourPlaces, { facts: () => ({ decimals: 4, isCurrency: true }) })],
  },
  'MTON(number)': {
    help: 'An amount of currency as a plain number with four decimals',
    example: ['MTON($1.5)', '1.5'],
    overloads: [overload('N -> N', toFourPlaces, { facts: () => ({ decimals: 4 }) })],
  },
  'TRANSFORM(value, [picture])': {
    help: 'Any value as text, laid out by a picture',
    example: ['TRANSFORM(1234.5, "99,999.99")', '" 1,234.50"'],
    overloads: [nullOverload('A C? -> C', transformer, NEVER_NULL)],
  },
  'CTOD(text)': {
    help: 'Text as a date, read by the DATE setting; blank if it is none',
    example: ['CTOD("8/1/91")', '{^1991-08-01}'],
    overloads: [
      overloadAt('C -> D', (site) => textReader(site, (text, rules) => leadingDate(text, rules).date)),
    ],
  },
  'DTOC(date, [sortable])': {
    help: 'A date as text by the DATE setting, or with 1 as YYYYMMDD',
    example: ['DTOC({^1991-08-01})', '"08/01/1991"'],
    overloads: [
      overloadAt(
        'D N? -> C',
        ({ scope }) =>
          (date, style) =>
            style === undefined ? dateText(date, scope.rules) : sortableDate(date),
      ),
    ],
  },
  'DTOS(date)': {
    help: 'A date as YYYYMMDD, which sorts and suits every setting',
    example: ['DTOS({^1991-08-01})', '"19910801"'],
    overloads: [overload('D -> C', sortableDate)],
  },
  'STOD(text)': {
    help: 'YYYYMMDD as a date',
    example: ['STOD("19910801")', '{^1991-08-01}'],
    overloads: [overload('C -> D', fromSortableDate)],
  },
  'CTOT(text)': {
    help: 'Text as a date-time; blank if it is none',
    example: ['CTOT("8/1/91 2:30 PM")', '{^1991-08-01 14:30:00}'],
    overloads: [overloadAt('C -> T', (site) => textReader(site, dateTimeReader(site)))],
  },
  'TTOC(moment, [style])': {
    help: 'A date-time as text: 1 sortable, 2 the time alone, 3 ISO',
    example: ['TTOC({^1991-08-01 14:30}, 1)', '"19910801143000"'],
    overloads: [overloadAt('T N? -> C', dateTimeWriter)],
  },
  'TTOD(moment)': {
    help: 'The day of a date-time',
    example: ['TTOD({^1991-08-01 14:30})', '{^1991-08-01}'],
    overloads: [overload('T -> D', toDate)],
  },
  'DTOT(date)': {
    help: 'The midnight that starts a day',
    example: ['DTOT({^1991-08-01})', '{^1991-08-01 00:00:00}'],
    overloads: [overload('D -> T', toDateTime)],
  },
});
