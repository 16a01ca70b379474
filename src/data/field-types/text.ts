import { SPACE } from '../ascii.ts';
import { Copier } from '../byte-copy.ts';
import { REPLACEMENT, type CodePage } from '../code-pages/code-page.ts';
import {
  BLANK,
  type FieldReader,
  type FieldSetting,
  type FieldType,
  type FieldWriter,
  type RecordBytes,
  type Storable,
} from '../field.ts';
import { UserError } from '../user-error.ts';
import { trimBlanks } from '../value.ts';
import { counted, excerpt } from '../wording.ts';

/** Where the content ends. Many writers pad with NULs, which count as blanks. */
export function contentEnd(bytes: Buffer, start: number, end: number): number {
  while (end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === 0)) end--;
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

export function textOf(value: Storable): string {
  return value === BLANK ? '' : (value as string);
}

export function encodedText(text: string, codePage: CodePage): Buffer {
  const bytes = codePage.encode(text);
  if (bytes) return bytes;
  const stranger = [...text].find((character) => !codePage.encode(character));
  throw new UserError(`The table's code page, ${codePage.name}, has no "${stranger}". Spell it another way.`);
}

/** Binary values are held one byte to a character. */
export function encodedBinary(text: string): Buffer {
  if (/[\u0100-\uffff]/.test(text)) throw new UserError('This field holds bytes, and not text. Give bytes.');
  return Buffer.from(text, 'latin1');
}

/** Trailing blanks give way. Nothing else does. */
function fitting(text: string, length: number, encode: (text: string) => Buffer): Buffer {
  const whole = encode(text);
  const bytes = whole.length <= length ? whole : encode(trimBlanks(text));
  if (bytes.length <= length) return bytes;
  const unit = bytes.length === trimBlanks(text).length ? 'character' : 'byte';
  throw new UserError(
    `"${excerpt(trimBlanks(text), 30)}" takes ${counted(bytes.length, unit)}, but the field holds ${length}. Shorten it, or widen the field.`,
  );
}

function characterWriter({ offset, length, codePage }: FieldSetting): FieldWriter {
  const copier = new Copier();
  const encode = (text: string): Buffer => encodedText(text, codePage);
  // A bulk change often puts the same text in every record.
  let last: { readonly text: string; readonly padded: Buffer } | undefined;
  return ({ bytes, at }, value) => {
    const text = textOf(value);
    if (text !== last?.text && putAscii(text, bytes, at + offset, length)) return;
    if (text !== last?.text) {
      const padded = Buffer.alloc(length, SPACE);
      fitting(text, length, encode).copy(padded);
      last = { text, padded };
    }
    copier.copy(last.padded, 0, bytes, at + offset, length);
  };
}

/** The usual case, done without a buffer. False, with the field spoilt, unless the text is ASCII and fits. */
function putAscii(text: string, bytes: Buffer, start: number, length: number): boolean {
  if (text.length > length) return false;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 0x80) return false;
    bytes[start + index] = code;
  }
  for (let index = text.length; index < length; index++) bytes[start + index] = SPACE;
  return true;
}

function varyingWriter(field: FieldSetting, filler: number, encode: (text: string) => Buffer): FieldWriter {
  const { offset, length } = field;
  return (record, value) => {
    const content = fitting(textOf(value), length, encode);
    const place = record.bytes.subarray(record.at + offset, record.at + offset + length);
    content.copy(place.fill(filler));
    field.setShortened(record, content.length < length);
    if (field.isShortened(record)) place[length - 1] = content.length;
  };
}

function unknownWriter({ offset, length, type }: FieldSetting): FieldWriter {
  return ({ bytes, at }, value) => {
    if (value !== BLANK) throw new UserError(`Fields of the unknown type ${type} cannot be changed.`);
    bytes.fill(SPACE, at + offset, at + offset + length);
  };
}

export const UNKNOWN_TYPE: FieldType = {
  letters: '',
  title: 'unknown',
  valueType: 'C',
  reader: bytesReader,
  writer: unknownWriter,
  isBinary: true,
};

export const TEXT_TYPES: readonly FieldType[] = [
  {
    letters: 'C',
    title: 'character',
    valueType: 'C',
    reader: characterReader,
    writer: characterWriter,
    isPlainText: true,
  },
  {
    letters: 'V',
    title: 'varchar',
    valueType: 'C',
    // The SIx driver and FlagShip use the same letter for pointers into files of their own.
    fits: (_, header) => header.dialect.isVisualFoxPro ?? header.descriptors.some(({ type }) => type === '0'),
    reader: varcharReader,
    writer: (field) => varyingWriter(field, SPACE, (text) => encodedText(text, field.codePage)),
  },
  {
    letters: 'Q',
    title: 'varbinary',
    valueType: 'C',
    reader: bytesReader,
    writer: (field) => varyingWriter(field, 0, encodedBinary),
    isBinary: true,
  },
];
