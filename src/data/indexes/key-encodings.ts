// How each format turns a value into a key. Every encoding gives keys in a form that orders as its bytes do.
import { BLANK_DATE, SECONDS_A_DAY, sortableDate } from '../../base/calendar.ts';
import { decimalNumber, decimalOf, decimalText, withScale, type Decimal } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import type { FoxProCollation } from '../collations/collation.ts';
import { putSortableDouble, sortableDouble } from '../field-types/binary-numbers.ts';
import type { Field } from '../field.ts';
import type { KeyTransform } from './page.ts';

/** What is known of a key's expression. */
export interface KeyFacts {
  readonly type: ValueType;
  /** Set when it is a field and nothing more. */
  readonly field: Field | undefined;
  /** The longest that its text can be, in bytes. */
  readonly width: number;
  readonly decimals: number | undefined;
}

/** Text comes as its bytes, one to a character. */
export type KeyValue = string | number | boolean | Decimal;

export interface KeyEncoding {
  readonly length: number;
  readonly filler: number;
  readonly key: (value: KeyValue) => string;
  readonly transform?: KeyTransform | undefined;
  /** Only a collation's keys have this. It gives the bytes with which the key of a text that starts so starts. */
  readonly startOf?: (text: string) => string;
  /** For the header of a new tag. */
  readonly keyType?: string;
  readonly decimals?: number;
  /** For dates in dBASE's formats, whose writers differ on where a blank one goes: the same, with this day for it. */
  readonly withBlankDate?: (day: number) => KeyEncoding;
}

const scratch = Buffer.alloc(12);

export function numberOf(value: KeyValue): number {
  return typeof value === 'object' ? decimalNumber(value) : Number(value) + 0;
}

/** Past 15 digits a fraction holds only the noise of a calculation. A whole number keeps every digit. */
export function exactOf(value: KeyValue): Decimal {
  if (typeof value === 'object') return value;
  return decimalOf(Number.isInteger(value) ? Number(value) : Number(Number(value).toPrecision(15)));
}

export function complement(key: string): string {
  let result = '';
  for (let index = 0; index < key.length; index++)
    result += String.fromCharCode(key.charCodeAt(index) ^ 0xff);
  return result;
}

/** Text that is too long is cut, as every xBase program cuts it. */
export function textKeys(length: number): KeyEncoding {
  return {
    length,
    filler: 0x20,
    keyType: 'C',
    key: (value) => (value as string).padEnd(length).slice(0, length),
  };
}

/** FoxPro stores a collation's weights in place of the text. */
export function collatedKeys(collation: FoxProCollation, length: number): KeyEncoding {
  return {
    length,
    filler: 0,
    key: (text) => collation.keyOf(text as string, length),
    startOf: (text) => collation.startOf(text).slice(0, length),
  };
}

export const LOGICAL_KEYS: KeyEncoding = { length: 1, filler: 0, key: (value) => (value ? 'T' : 'F') };

function doubleKey(value: number): string {
  putSortableDouble(value, scratch, 0);
  return scratch.toString('latin1', 0, 8);
}

export function doubleOfKey(key: string): number {
  return sortableDouble(Buffer.from(key, 'latin1'), 0, true);
}

export const SORTABLE_DOUBLES: KeyEncoding = {
  length: 8,
  filler: 0,
  key: (value) => doubleKey(numberOf(value)),
};

/** Visual FoxPro multiplies by the reciprocal, which gives another last bit than dividing for a quarter of the seconds. */
export const SORTABLE_MOMENTS: KeyEncoding = {
  ...SORTABLE_DOUBLES,
  key: (value) => doubleKey(Number(value) * (1 / SECONDS_A_DAY)),
};

/** Big-endian, with the sign bit flipped. */
export function sortableIntegers(length: 4 | 8, scale: number): KeyEncoding {
  const half = 1n << BigInt(8 * length - 1);
  return {
    length,
    filler: 0,
    key(value) {
      const { units } = withScale(exactOf(value), scale);
      if (units < -half || units >= half) throw new UserError('The number is too large for this index.');
      scratch.writeBigUInt64BE(units + half);
      return scratch.toString('latin1', 8 - length, 8);
    },
  };
}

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

export function plainDates(blank: number): KeyEncoding {
  return {
    ...PLAIN_DOUBLES,
    keyType: 'D',
    key: (day) => doubleKey(day === BLANK_DATE ? blank : Number(day)),
    withBlankDate: plainDates,
  };
}

export const DIGIT_DATES: KeyEncoding = {
  length: 8,
  filler: 0x20,
  key: (day) => sortableDate(Number(day)),
};

/** Clipper pads with zeros, and writes a negative number's digits as the characters below them, counting down. */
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
        );
      const padded = text.replace('-', '0').padStart(length, '0');
      return text.startsWith('-') ? padded.replace(/\d/g, turned) : padded;
    },
  };
}
