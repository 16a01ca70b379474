// This file has the field types that only Harbour has, and those that it took over from Clipper's SIx driver.
import { BLANK_DATE, calendarDate, dayNumber, isoDate } from '../../base/calendar.ts';
import { numberText } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import type { FieldReader, FieldSetting, FieldType, FieldWriter, RecordBytes } from '../field.ts';
import { UNICODE_TYPES } from '../header.ts';
import { momentWriter } from './dates.ts';
import { memoBytes, memoWriter } from './memos.ts';
import { blankingWriter, decodeText, textOf } from './text.ts';

const MILLISECONDS_A_DAY = 86_400_000;
/** A variant ends in a block number of four bytes and a kind of two. A kind up to `longestText` is a text's length. */
const VARIANT = {
  tailSize: 6,
  longestText: 64_000,
  date: 64_001,
  integer: 64_002,
  logical: 64_003,
  double: 64_004,
};
/** A double is stored after its width and its decimals. A field of up to `tooNarrow` bytes keeps it in the memo file. */
const VARIANT_DOUBLE = { tooNarrow: 12, size: 10, valueAt: 2 };

const VARIANT_REFUSAL =
  'A variant field can only be read or made blank here. Change it in its own application.';

function placeOf({ offset, length }: FieldSetting, { bytes, at }: RecordBytes): Buffer {
  return bytes.subarray(at + offset, at + offset + length);
}

/** Reads a time of day. Expressions have no such type, so it is read as HH:MM:SS.mmm, which sorts correctly as text. */
function timeReader(field: FieldSetting): FieldReader {
  return {
    value(record) {
      const milliseconds = placeOf(field, record).readInt32LE();
      if (milliseconds >= 0 && milliseconds < MILLISECONDS_A_DAY)
        return new Date(milliseconds).toISOString().slice(11, 23);
      field.report(record, 'date', 'The bytes are not a time of day, and are read as blank.');
      return '';
    },
  };
}

function timeWriter(field: FieldSetting): FieldWriter {
  return (record, value) => {
    const text = textOf(value).trim() || '0:00';
    const parts = /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d{1,3})?))?$/.exec(text);
    if (!parts)
      throw new UserError(`"${excerpt(text)}" is not a time of day. Write it like 14:30 or 14:30:15.`);
    const [, hours, minutes, seconds = 0] = parts;
    const total = (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds);
    placeOf(field, record).writeInt32LE(Math.round(total * 1000));
  };
}

/** SIx packs a date into three big-endian bytes: the year, four bits of month and five of day. */
function packedDate(bytes: Buffer): number {
  const packed = bytes.readUIntBE(0, 3);
  return packed === 0x202020 ? BLANK_DATE : dayNumber(packed >> 9, (packed >> 5) & 0x0f, packed & 0x1f);
}

function putPackedDate(date: number, place: Buffer): void {
  const { year, month, day } = calendarDate(date);
  place.writeUIntBE((year << 9) | (month << 5) | day, 0, 3);
}

/** A variant may hold a value of another type in each record, so all are read as text. */
function variantText(field: FieldSetting, record: RecordBytes): string | undefined {
  const place = placeOf(field, record);
  const inside = place.length - VARIANT.tailSize;
  const kind = place.readUInt16LE(place.length - 2);
  const outside = (length: number): Buffer | undefined => {
    const { file, layout } = field.memoFile ?? {};
    const bytes = file?.read(place.readUInt32LE(inside) * layout!.blockSize, length);
    return bytes?.length === length ? bytes : undefined;
  };
  if (kind === VARIANT.date) return packedDate(place) === BLANK_DATE ? '' : isoDate(packedDate(place));
  if (kind === VARIANT.integer) return String(place.readInt32LE());
  if (kind === VARIANT.logical) return place[0] === 0 ? 'F' : 'T';
  if (kind === VARIANT.double) {
    const bytes =
      place.length > VARIANT_DOUBLE.tooNarrow ? place : outside(1 + VARIANT_DOUBLE.size)?.subarray(1);
    const value = bytes?.readDoubleLE(VARIANT_DOUBLE.valueAt) ?? NaN;
    return Number.isFinite(value) ? numberText(value, 0) : undefined;
  }
  if (kind > VARIANT.longestText) return undefined;
  if (kind <= place.length - 2) return decodeText(field, record, place, 0, kind);
  const rest = outside(kind - inside);
  return rest && decodeText(field, record, Buffer.concat([place.subarray(0, inside), rest]), 0, kind);
}

function variantReader(field: FieldSetting): FieldReader {
  return {
    value(record) {
      const text = variantText(field, record);
      if (text === undefined)
        field.report(
          record,
          'foreign',
          'The value is an array or the like, or is missing from the memo file. It is read as NULL.',
        );
      return text ?? null;
    },
  };
}

function wideBytes(text: string, most: number): Buffer {
  const fitting = text.length > most ? trimBlanks(text) : text;
  if (fitting.length <= most) return Buffer.from(fitting, 'utf16le');
  throw new UserError(
    `"${excerpt(fitting, 30)}" takes ${fitting.length} characters, but the field holds ${most}. Shorten it.`,
  );
}

function wideReader(field: FieldSetting): FieldReader {
  return { value: (record) => placeOf(field, record).toString('utf16le').replaceAll('\0', ' ') };
}

function wideWriter(field: FieldSetting): FieldWriter {
  return (record, value) => {
    const content = wideBytes(textOf(value), field.length / 2);
    content.copy(placeOf(field, record).fill(' ', 'utf16le'));
  };
}

/** The field's last two bytes count its characters. */
function wideVaryingReader(field: FieldSetting): FieldReader {
  const room = field.length - 2;
  return {
    value(record) {
      const place = placeOf(field, record);
      const length = 2 * place.readUInt16LE(room);
      return length > room ? '' : place.toString('utf16le', 0, length);
    },
  };
}

function wideVaryingWriter(field: FieldSetting): FieldWriter {
  const room = field.length - 2;
  return (record, value) => {
    const content = wideBytes(textOf(value), room / 2);
    const place = placeOf(field, record).fill(0);
    content.copy(place);
    place.writeUInt16LE(content.length / 2, room);
  };
}

const isEven: FieldType['fits'] = ({ length }) => length > 0 && length % 2 === 0;

/** Lists the field types of Harbour and the SIx driver: times, packed dates, variants and Unicode text. */
export const HARBOUR_TYPES: readonly FieldType[] = [
  {
    letters: 'T',
    title: 'time',
    valueType: 'C',
    fits: ({ length }) => length === 4,
    reader: timeReader,
    writer: timeWriter,
    textLength: () => 12,
  },
  {
    letters: 'V',
    title: 'date',
    valueType: 'D',
    fits: ({ length }) => length === 3,
    reader: (field) => ({ value: (record) => packedDate(placeOf(field, record)) }),
    writer: momentWriter(0, putPackedDate),
  },
  {
    letters: 'V',
    title: 'variant',
    valueType: 'C',
    // FlagShip uses the same letter for a pointer into a file of its own.
    fits: ({ length }, { dialect }) => length >= VARIANT.tailSize && dialect.name !== 'FlagShip',
    reader: variantReader,
    writer: (field) => blankingWriter(field, 0, VARIANT_REFUSAL),
    mayPointAtMemo: true,
    canFail: true,
    textLength: () => VARIANT.longestText,
  },
  {
    letters: UNICODE_TYPES.text,
    title: 'Unicode text',
    valueType: 'C',
    fits: isEven,
    reader: wideReader,
    writer: wideWriter,
    textLength: (length) => length / 2,
  },
  {
    letters: UNICODE_TYPES.varying,
    title: 'Unicode varchar',
    valueType: 'C',
    fits: isEven,
    reader: wideVaryingReader,
    writer: wideVaryingWriter,
    textLength: (length) => length / 2 - 1,
  },
  {
    letters: UNICODE_TYPES.memo,
    title: 'Unicode memo',
    valueType: 'C',
    isMemo: true,
    canFail: true,
    reader: (field) => ({ value: (record) => memoBytes(field, record)?.toString('utf16le') ?? null }),
    writer: (field) => memoWriter(field, (text) => Buffer.from(text, 'utf16le')),
  },
];
