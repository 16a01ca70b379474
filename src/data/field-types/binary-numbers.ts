import { SPACE } from '../../base/ascii.ts';
import {
  compareDecimals,
  decimalNumber,
  decimalOf,
  decimalText,
  POWERS_OF_TEN,
  type Decimal,
} from '../../base/decimal.ts';
import {
  BLANK,
  type FieldReader,
  type FieldSetting,
  type FieldType,
  type FieldWriter,
  type RecordBytes,
} from '../field.ts';
import type { Descriptor, Header } from '../header.ts';
import { scaled, tooLarge } from './rounding.ts';

const CURRENCY_DECIMALS = 4;
const scratch = Buffer.alloc(8);

/** Tells whether a field is in a dBASE 7 table. It has the signature of a field type's `fits`. */
export const isDbase7 = (_: Descriptor, header: Header): boolean => header.dialect.layout.name === 'dBASE 7';

/** Tells whether every byte of a field in this record is `byte`. */
export function isFilledWith(
  byte: number,
  { offset, length }: FieldSetting,
  { bytes, at }: RecordBytes,
): boolean {
  for (let index = 0; index < length; index++) if (bytes[at + offset + index] !== byte) return false;
  return true;
}

/** Harbour lets an integer field have decimals, which scale the stored number. */
function integerReader({ offset, length, decimals }: FieldSetting): FieldReader {
  const unit = POWERS_OF_TEN[decimals] ?? 1;
  return { value: ({ bytes, at }) => bytes.readIntLE(at + offset, length) / unit };
}

function longReader({ offset }: FieldSetting, scale: number): FieldReader {
  const exact = ({ bytes, at }: RecordBytes): Decimal => ({
    units: bytes.readBigInt64LE(at + offset),
    scale,
  });
  const unit = POWERS_OF_TEN[scale] ?? NaN;
  return {
    value(record) {
      const units =
        record.bytes.readInt32LE(record.at + offset + 4) * 2 ** 32 +
        record.bytes.readUInt32LE(record.at + offset);
      return Number.isSafeInteger(units) && unit > 0 ? units / unit : decimalNumber(exact(record));
    },
    exact,
  };
}

/** Reads a number with `read`. A field that is filled with the byte `blank` is blank, and is read as 0. */
function numberReader(
  field: FieldSetting,
  blank: number,
  read: (bytes: Buffer, start: number) => number,
): FieldReader {
  const isBlank = (record: RecordBytes): boolean => isFilledWith(blank, field, record);
  return {
    value(record) {
      const value = isBlank(record) ? 0 : read(record.bytes, record.at + field.offset);
      if (Number.isFinite(value)) return value + 0;
      field.report(record, 'number', 'The bytes are not a number, and are read as NULL.');
      return null;
    },
    isBlank,
  };
}

/** dBASE 7 stores numbers so that their bytes sort: big-endian, the sign bit flipped, all zeros for blank. */
function sortableInteger(bytes: Buffer, start: number): number {
  return bytes.readUInt32BE(start) - 2 ** 31;
}

/**
 * Reads a double that is stored so that its bytes sort. dBASE 7 flips every bit of a negative one (`flipsAll`), while
 * editors that put the type in older tables flip only the sign.
 */
export function sortableDouble(bytes: Buffer, start: number, flipsAll: boolean): number {
  const isNegative = flipsAll && bytes[start]! < 0x80;
  for (let index = 0; index < 8; index++)
    scratch[index] = bytes[start + index]! ^ (isNegative ? 0xff : index === 0 ? 0x80 : 0);
  return scratch.readDoubleBE();
}

/**
 * Writes a binary integer, or all zeros for a blank. In dBASE 7 the lowest integer is refused, since it would look
 * blank.
 */
function integerWriter({ offset, length }: FieldSetting, scale: number, isSortable = false): FieldWriter {
  const limit = 1n << BigInt(8 * length - 1);
  const least = isSortable ? 1n - limit : -limit;
  return ({ bytes, at }, value, writing) => {
    if (value === BLANK) return void bytes.fill(0, at + offset, at + offset + length);
    const { units } = scaled(value as number | Decimal, scale, writing);
    const textOf = (some: bigint): string => decimalText({ units: some, scale });
    if (units < least || units >= limit)
      throw tooLarge(textOf(units), `${textOf(least)} to ${textOf(limit - 1n)}`);
    if (isSortable) bytes.writeUInt32BE(Number(units + limit), at + offset);
    else if (length === 8) bytes.writeBigInt64LE(units, at + offset);
    else bytes.writeIntLE(Number(units), at + offset, length);
  };
}

function doubleWriter(
  { offset }: FieldSetting,
  put: (value: number, bytes: Buffer, start: number) => unknown,
): FieldWriter {
  return ({ bytes, at }, value, { onRounded }) => {
    if (value === BLANK) return void bytes.fill(0, at + offset, at + offset + 8);
    const double = typeof value === 'number' ? value : decimalNumber(value as Decimal);
    if (!Number.isFinite(double)) throw tooLarge('The number', 'up to 308 digits');
    if (typeof value === 'object' && compareDecimals(value as Decimal, decimalOf(double)) !== 0) onRounded();
    put(double + 0, bytes, at + offset);
  };
}

/** Writes a double in the form that `sortableDouble` reads. */
export function putSortableDouble(value: number, bytes: Buffer, start: number, flipsAll = true): void {
  bytes.writeDoubleBE(value, start);
  const isFlipped = flipsAll && value < 0;
  for (let index = 0; index < (isFlipped ? 8 : 1); index++) bytes[start + index]! ^= isFlipped ? 0xff : 0x80;
}

const INTEGER = {
  title: 'integer',
  valueType: 'N',
  reader: integerReader,
  writer: (field: FieldSetting) => integerWriter(field, field.decimals),
} as const;

const DOUBLE = {
  title: 'double',
  valueType: 'N',
  canFail: true,
  fits: ({ length }: Descriptor): boolean => length === 8,
} as const;

/** Lists the field types that hold binary numbers: integers, currency and doubles. */
export const BINARY_NUMBER_TYPES: readonly FieldType[] = [
  {
    ...INTEGER,
    letters: 'I+',
    fits: (descriptor, header) => descriptor.length === 4 && isDbase7(descriptor, header),
    reader: (field) => numberReader(field, 0, sortableInteger),
    writer: (field) => integerWriter(field, 0, true),
  },
  { ...INTEGER, letters: 'I+24Y', fits: ({ length }) => length >= 1 && length <= 4 },
  // Outside Visual FoxPro, Harbour and the SIx driver keep an integer in a V field of this length.
  { ...INTEGER, letters: 'V', fits: ({ length }) => length === 4 },
  {
    ...INTEGER,
    letters: 'I+^',
    fits: ({ length }) => length === 8,
    reader: (field) => longReader(field, field.decimals),
  },
  {
    letters: 'Y',
    title: 'currency',
    valueType: 'N',
    decimals: CURRENCY_DECIMALS,
    fits: ({ length }) => length === 8,
    reader: (field) => longReader(field, CURRENCY_DECIMALS),
    writer: (field) => integerWriter(field, CURRENCY_DECIMALS),
  },
  {
    ...DOUBLE,
    letters: 'O',
    fits: (descriptor, header) => descriptor.length === 8 && isDbase7(descriptor, header),
    reader: (field) => numberReader(field, 0, (bytes, start) => sortableDouble(bytes, start, true)),
    writer: (field) => doubleWriter(field, putSortableDouble),
  },
  {
    ...DOUBLE,
    letters: 'O',
    reader: (field) => numberReader(field, 0, (bytes, start) => sortableDouble(bytes, start, false)),
    writer: (field) =>
      doubleWriter(field, (value, bytes, start) => putSortableDouble(value, bytes, start, false)),
  },
  {
    ...DOUBLE,
    letters: 'B8Z',
    // A program that appends records as dBASE does leaves blanks here, which must not be read as 6e-154.
    reader: (field) => numberReader(field, SPACE, (bytes, start) => bytes.readDoubleLE(start)),
    writer: (field) => doubleWriter(field, (value, bytes, start) => bytes.writeDoubleLE(value, start)),
  },
];
