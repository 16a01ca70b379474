import { REPLACEMENT } from '../code-page.ts';
import type { FieldReader, FieldSetting, FieldType, RecordBytes } from '../field.ts';

const BLANK = 0x20;

/** Where the content ends. Many writers pad with NULs, which count as blanks. */
export function contentEnd(bytes: Buffer, start: number, end: number): number {
  while (end > start && (bytes[end - 1] === BLANK || bytes[end - 1] === 0)) end--;
  return end;
}

/** Decodes text, and tells when the code page has no character for some of its bytes. */
export function decodeText(
  field: FieldSetting,
  record: RecordBytes,
  bytes: Buffer,
  start: number,
  end: number,
): string {
  const text = field.codePage.decode(bytes, start, end);
  if (text.includes(REPLACEMENT)) {
    field.report(
      record,
      'text',
      `Some bytes are not text in ${field.codePage.name}. If much looks wrong, try another code page.`,
    );
  }
  return text;
}

function characterReader(field: FieldSetting): FieldReader {
  const { offset, length } = field;
  const blanks = ' '.repeat(length);
  return {
    value(record) {
      const start = record.at + offset;
      const end = contentEnd(record.bytes, start, start + length);
      return decodeText(field, record, record.bytes, start, end) + blanks.slice(end - start);
    },
  };
}

/** A value that does not fill the field keeps its length in the field's last byte. */
function varyingLength({ offset, length, isShortened }: FieldSetting, record: RecordBytes): number {
  return length > 0 && isShortened(record)
    ? Math.min(record.bytes[record.at + offset + length - 1]!, length - 1)
    : length;
}

function varcharReader(field: FieldSetting): FieldReader {
  return {
    value(record) {
      const start = record.at + field.offset;
      return decodeText(field, record, record.bytes, start, start + varyingLength(field, record));
    },
  };
}

function bytesReader(field: FieldSetting): FieldReader {
  return {
    value(record) {
      const start = record.at + field.offset;
      return record.bytes.toString('latin1', start, start + varyingLength(field, record));
    },
  };
}

export const UNKNOWN_TYPE: FieldType = {
  letters: '',
  title: 'unknown',
  valueType: 'C',
  reader: bytesReader,
  isBinary: true,
};

export const TEXT_TYPES: readonly FieldType[] = [
  { letters: 'C', title: 'character', valueType: 'C', reader: characterReader, isPlainText: true },
  {
    letters: 'V',
    title: 'varchar',
    valueType: 'C',
    // The SIx driver and FlagShip use the same letter for pointers into files of their own.
    fits: (_, header) => header.dialect.isVisualFoxPro ?? header.descriptors.some(({ type }) => type === '0'),
    reader: varcharReader,
  },
  { letters: 'Q', title: 'varbinary', valueType: 'C', reader: bytesReader, isBinary: true },
];
