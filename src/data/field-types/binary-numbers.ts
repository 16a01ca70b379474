import { decimalNumber, POWERS_OF_TEN, type Decimal } from '../decimal.ts';
import type { FieldReader, FieldSetting, FieldType, RecordBytes } from '../field.ts';
import type { Descriptor, Header } from '../header.ts';

const CURRENCY_DECIMALS = 4;
const scratch = Buffer.alloc(8);

export const isDbase7 = (_: Descriptor, header: Header): boolean => header.dialect.layout.name === 'dBASE 7';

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

function finite(field: FieldSetting, record: RecordBytes, value: number): number | null {
  if (Number.isFinite(value)) return value + 0;
  field.report(record, 'number', 'The bytes are not a number, and are read as NULL.');
  return null;
}

/** A record that a dBASE-minded program appended holds blanks here, which would read as 6e-154. */
function doubleReader(field: FieldSetting): FieldReader {
  const isBlank = (record: RecordBytes): boolean => isFilledWith(0x20, field, record);
  return {
    value: (record) =>
      isBlank(record) ? 0 : finite(field, record, record.bytes.readDoubleLE(record.at + field.offset)),
    isBlank,
  };
}

/** dBASE 7 stores numbers so that their bytes sort: big-endian, the sign bit flipped, all zeros for blank. */
function sortableReader(field: FieldSetting, read: (bytes: Buffer, start: number) => number): FieldReader {
  const isBlank = (record: RecordBytes): boolean => isFilledWith(0, field, record);
  return {
    value: (record) =>
      isBlank(record) ? 0 : finite(field, record, read(record.bytes, record.at + field.offset)),
    isBlank,
  };
}

function sortableInteger(bytes: Buffer, start: number): number {
  return bytes.readUInt32BE(start) - 2 ** 31;
}

/** dBASE 7 flips every bit of a negative double. Editors that put the type in older tables flip only the sign. */
function sortableDouble(bytes: Buffer, start: number, flipsAll: boolean): number {
  const isNegative = flipsAll && bytes[start]! < 0x80;
  for (let index = 0; index < 8; index++)
    scratch[index] = bytes[start + index]! ^ (isNegative ? 0xff : index === 0 ? 0x80 : 0);
  return scratch.readDoubleBE();
}

const DOUBLE = {
  title: 'double',
  valueType: 'N',
  canFail: true,
  fits: ({ length }: Descriptor): boolean => length === 8,
} as const;

export const BINARY_NUMBER_TYPES: readonly FieldType[] = [
  {
    letters: 'I+',
    title: 'integer',
    valueType: 'N',
    fits: (descriptor, header) => descriptor.length === 4 && isDbase7(descriptor, header),
    reader: (field) => sortableReader(field, sortableInteger),
  },
  {
    letters: 'I+24',
    title: 'integer',
    valueType: 'N',
    fits: ({ length }) => length >= 1 && length <= 4,
    reader: integerReader,
  },
  {
    letters: 'I+^',
    title: 'integer',
    valueType: 'N',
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
  },
  {
    ...DOUBLE,
    letters: 'O',
    fits: (descriptor, header) => descriptor.length === 8 && isDbase7(descriptor, header),
    reader: (field) => sortableReader(field, (bytes, start) => sortableDouble(bytes, start, true)),
  },
  {
    ...DOUBLE,
    letters: 'O',
    reader: (field) => sortableReader(field, (bytes, start) => sortableDouble(bytes, start, false)),
  },
  { ...DOUBLE, letters: 'B8Z', reader: doubleReader },
];
