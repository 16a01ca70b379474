import { SPACE } from '../../base/ascii.ts';
import {
  BLANK_DATE,
  dayNumber,
  dayOf,
  FIRST_DAY,
  isoDate,
  isOnCalendar,
  LAST_DAY,
  SECONDS_A_DAY,
} from '../../base/calendar.ts';
import {
  BLANK,
  type FieldReader,
  type FieldSetting,
  type FieldType,
  type FieldWriter,
  type RecordBytes,
} from '../field.ts';
import { isDbase7, isFilledWith } from './binary-numbers.ts';

const LAST_SECOND = (LAST_DAY + 1) * SECONDS_A_DAY - 1;

/** Reads `count` digits as a number. Gives NaN unless every byte is a digit. */
function digitsAt(bytes: Buffer, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    const digit = bytes[at]! - 0x30;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

/**
 * Reads a date that is not eight plain digits. Blanks, zeros and NULs all mean "no date", and a few writers pad the
 * month and day with blanks.
 */
function unusualDate(field: FieldSetting, record: RecordBytes): number {
  const start = record.at + field.offset;
  const text = record.bytes.toString('latin1', start, start + field.length);
  if (/^[ 0\0]*$/.test(text)) return BLANK_DATE;
  const [, year, month, day] =
    /^(\d{4})([ \d]\d)([ \d]\d)/.exec(text) ?? /^(\d{4})-(\d\d)-(\d\d)/.exec(text) ?? [];
  const date = dayNumber(Number(year), Number(month), Number(day));
  if (date === BLANK_DATE)
    field.report(record, 'date', `"${text.trim()}" is not a date, and is read as blank.`);
  return date;
}

function dateReader(field: FieldSetting): FieldReader {
  const { offset } = field;
  return {
    value(record) {
      const { bytes } = record;
      const start = record.at + offset;
      if (bytes[start] === 0x20 && isFilledWith(0x20, field, record)) return BLANK_DATE;
      const digits = digitsAt(bytes, start, 8);
      const date = dayNumber((digits / 10_000) | 0, ((digits / 100) | 0) % 100, digits % 100);
      return date === BLANK_DATE ? unusualDate(field, record) : date;
    },
  };
}

/**
 * Reads a binary date or date-time. `read` gives a count of units, of which a day has `perDay`. A value outside the
 * calendar is read as blank.
 */
function countedReader(
  field: FieldSetting,
  perDay: number,
  read: (bytes: Buffer, start: number) => number,
): FieldReader {
  return {
    value(record) {
      const value = read(record.bytes, record.at + field.offset);
      if (isOnCalendar(Math.floor(value / perDay))) return value;
      // Visual FoxPro leaves a few stray milliseconds in a blank date-time.
      const isBlank =
        (value >= 0 && dayOf(value) === 0) ||
        isFilledWith(SPACE, field, record) ||
        isFilledWith(0, field, record);
      if (!isBlank) field.report(record, 'date', 'The bytes are not a date, and are read as blank.');
      return BLANK_DATE;
    },
  };
}

/** The calendar's last half second must not round up into the year 10000. */
function nearestSecond(day: number, milliseconds: number): number {
  const seconds = day * SECONDS_A_DAY + Math.round(milliseconds / 1000);
  return seconds === LAST_SECOND + 1 ? LAST_SECOND : seconds;
}

function dayAndMilliseconds(bytes: Buffer, start: number): number {
  return nearestSecond(bytes.readInt32LE(start), bytes.readInt32LE(start + 4));
}

/** Reads one big-endian double of milliseconds, with 0001-01-01 as day 1. Writers differ on flipping the sign bit. */
function dbase7Milliseconds(bytes: Buffer, start: number): number {
  return nearestSecond(FIRST_DAY - 1, Math.abs(bytes.readDoubleBE(start)));
}

/**
 * Makes a writer of dates or date-times. It fills the field with `filler`, and calls `put` unless the value is blank.
 */
export function momentWriter(
  filler: number,
  put: (value: number, place: Buffer) => unknown,
): FieldType['writer'] {
  return ({ offset, length }): FieldWriter =>
    ({ bytes, at }, value) => {
      const place = bytes.subarray(at + offset, at + offset + length).fill(filler);
      if (value !== BLANK && value !== BLANK_DATE) put(value as number, place);
    };
}

/** Writes a date-time that is not blank as dBASE 7 stores it, in records and in keys alike. */
export function putDbase7Milliseconds(value: number, place: Buffer): void {
  place.writeDoubleBE((value - (FIRST_DAY - 1) * SECONDS_A_DAY) * 1000);
}

function putDayAndMilliseconds(value: number, place: Buffer): void {
  place.writeInt32LE(dayOf(value));
  place.writeInt32LE((value % SECONDS_A_DAY) * 1000, 4);
}

/** Lists the field types that hold dates and date-times. */
export const DATE_TYPES: readonly FieldType[] = [
  {
    letters: 'D',
    title: 'date',
    valueType: 'D',
    fits: ({ length }) => length >= 8,
    reader: dateReader,
    writer: momentWriter(SPACE, (value, place) => place.write(isoDate(value, ''), 'latin1')),
  },
  {
    // Harbour and the SIx driver pack a Julian day number into three or four bytes.
    letters: 'D',
    title: 'date',
    valueType: 'D',
    fits: ({ length }) => length === 3 || length === 4,
    reader: (field) => countedReader(field, 1, (bytes, start) => bytes.readUIntLE(start, field.length)),
    writer: momentWriter(0, (value, place) => place.writeUIntLE(value, 0, place.length)),
  },
  {
    letters: '@',
    title: 'timestamp',
    valueType: 'T',
    fits: (descriptor, header) => descriptor.length === 8 && isDbase7(descriptor, header),
    reader: (field) => countedReader(field, SECONDS_A_DAY, dbase7Milliseconds),
    writer: momentWriter(0, putDbase7Milliseconds),
  },
  {
    letters: 'T@=',
    title: 'date-time',
    valueType: 'T',
    fits: ({ length }) => length === 8,
    reader: (field) => countedReader(field, SECONDS_A_DAY, dayAndMilliseconds),
    writer: momentWriter(0, putDayAndMilliseconds),
  },
];
