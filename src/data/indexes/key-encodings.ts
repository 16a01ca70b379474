// This file says how each format turns a value into a key. Every encoding gives keys whose bytes sort in the order of
// the values.
import { BLANK_DATE, SECONDS_A_DAY, sortableDate } from '../../base/calendar.ts';
import { decimalNumber, decimalOf, decimalText, withScale, type Decimal } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import type { FoxProCollation } from '../collations/collation.ts';
import { putSortableDouble, sortableDouble } from '../field-types/binary-numbers.ts';
import type { Field } from '../field.ts';
import type { KeyTransform } from './page.ts';

/** Holds what is known of a key's expression. */
export interface KeyFacts {
  readonly type: ValueType;
  /** This is set when the expression is a field and nothing more. */
  readonly field: Field | undefined;
  /** The key's text has at most this many bytes. */
  readonly width: number;
  readonly decimals: number | undefined;
}

/** A key's expression gives one of these. Text comes as its bytes, with one character for each. */
export type KeyValue = string | number | boolean | Decimal;

/** Turns values into keys of `length` bytes, which are padded with `filler`. */
export interface KeyEncoding {
  readonly length: number;
  readonly filler: number;
  readonly key: (value: KeyValue) => string;
  /** True if a key is just the text, cut or padded with blanks. */
  readonly isPaddedText?: true;
  readonly transform?: KeyTransform | undefined;
  /** Gives the bytes that begin the key of every text that starts with `text`. Only a collation's keys have this. */
  readonly startOf?: (text: string) => string;
  /** The header of a new tag records these two, in the formats that keep them. */
  readonly keyType?: string;
  readonly decimals?: number;
  /**
   * Gives the same encoding with `day` as the key of a blank date. Only dates in dBASE's formats have this, since their
   * writers differ on where a blank one goes.
   */
  readonly withBlankDate?: (day: number) => KeyEncoding;
}

const scratch = Buffer.alloc(12);

/** Gives a key's value as a double, which is never negative zero. */
export function numberOf(value: KeyValue): number {
  return typeof value === 'object' ? decimalNumber(value) : Number(value) + 0;
}

/**
 * Gives a key's value as a decimal. A fraction is rounded to 15 digits, since the rest is only the rounding error of a
 * calculation. A whole number keeps every digit.
 */
export function exactOf(value: KeyValue): Decimal {
  if (typeof value === 'object') return value;
  return decimalOf(Number.isInteger(value) ? Number(value) : Number(Number(value).toPrecision(15)));
}

/** Flips every bit of a key, which reverses the order of keys of one length. */
export function complement(key: string): string {
  let result = '';
  for (let index = 0; index < key.length; index++)
    result += String.fromCharCode(key.charCodeAt(index) ^ 0xff);
  return result;
}

/** Gives the encoding of text, padded with blanks. Text that is too long is cut, as every xBase program cuts it. */
export function textKeys(length: number): KeyEncoding {
  return {
    length,
    filler: 0x20,
    keyType: 'C',
    isPaddedText: true,
    key: (value) => (value as string).padEnd(length).slice(0, length),
  };
}

/** Gives the encoding of text in a FoxPro collation, which stores weights in place of the text. */
export function collatedKeys(collation: FoxProCollation, length: number): KeyEncoding {
  return {
    length,
    filler: 0,
    key: (text) => collation.keyOf(text as string, length),
    startOf: (text) => collation.startOf(text).slice(0, length),
  };
}

/** Encodes a logical as T or F. */
export const LOGICAL_KEYS: KeyEncoding = { length: 1, filler: 0, key: (value) => (value ? 'T' : 'F') };

function doubleKey(value: number): string {
  putSortableDouble(value, scratch, 0);
  return scratch.toString('latin1', 0, 8);
}

/** Gives the number that a key of `SORTABLE_DOUBLES` stands for. */
export function doubleOfKey(key: string): number {
  return sortableDouble(Buffer.from(key, 'latin1'), 0, true);
}

/** Encodes a number as a big-endian double, with bits flipped so that its bytes sort. */
export const SORTABLE_DOUBLES: KeyEncoding = {
  length: 8,
  filler: 0,
  key: (value) => doubleKey(numberOf(value)),
};

/**
 * Encodes a date-time as a number of days. Visual FoxPro multiplies by the reciprocal, which gives another last bit
 * than dividing does for a quarter of the seconds.
 */
export const SORTABLE_MOMENTS: KeyEncoding = {
  ...SORTABLE_DOUBLES,
  key: (value) => doubleKey(Number(value) * (1 / SECONDS_A_DAY)),
};

/** Gives the encoding of integers and currency, which is big-endian with the sign bit flipped. */
export function sortableIntegers(length: 4 | 8, scale: number): KeyEncoding {
  const half = 1n << BigInt(8 * length - 1);
  return {
    length,
    filler: 0,
    key(value) {
      const { units } = withScale(exactOf(value), scale);
      if (units < -half || units >= half)
        throw new UserError('The number is too large for this index.', 'overflow');
      scratch.writeBigUInt64BE(units + half);
      return scratch.toString('latin1', 8 - length, 8);
    },
  };
}

/** Encodes a number for an NDX, which stores a little-endian double whose bytes do not sort. */
export const PLAIN_DOUBLES: KeyEncoding = {
  ...SORTABLE_DOUBLES,
  keyType: 'N',
  transform: {
    sortable: (stored) => doubleKey(Buffer.from(stored, 'latin1').readDoubleLE() + 0),
    stored(sortable) {
      scratch.writeDoubleLE(doubleOfKey(sortable));
      return scratch.toString('latin1', 0, 8);
    },
  },
};

/**
 * Gives the encoding of dates in an NDX or MDX, which is the day number as a double. A blank date gets the key `blank`.
 */
export function plainDates(blank: number): KeyEncoding {
  return {
    ...PLAIN_DOUBLES,
    keyType: 'D',
    key: (day) => doubleKey(day === BLANK_DATE ? blank : Number(day)),
    withBlankDate: plainDates,
  };
}

/** Encodes a date for an NTX, as YYYYMMDD. */
export const DIGIT_DATES: KeyEncoding = {
  length: 8,
  filler: 0x20,
  key: (day) => sortableDate(Number(day)),
};

/**
 * Gives the encoding of numbers in an NTX. Clipper pads with zeros, and writes a negative number's digits as the
 * characters below them, counting down.
 */
export function digitNumbers(length: number, decimals: number): KeyEncoding {
  const turned = (digit: string): string => String.fromCharCode(0x2c - Number(digit));
  return {
    length,
    filler: 0x20,
    decimals,
    key(value) {
      const full = decimalText(withScale(exactOf(value), decimals));
      const text = full.length > length ? full.replace(/^(-?)0\./, '$1.') : full;
      if (text.length > length)
        throw new UserError(
          `The number ${full} is too large for this index, whose keys have ${length} characters.`,
          'overflow',
        );
      const padded = text.replace('-', '0').padStart(length, '0');
      return text.startsWith('-') ? padded.replace(/\d/g, turned) : padded;
    },
  };
}
