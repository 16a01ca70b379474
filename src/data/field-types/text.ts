import { EACH_BYTE, HIGH_BITS, SPACE } from '../../base/ascii.ts';
import { Copier, latin1Text, putAsciiText } from '../../base/byte-copy.ts';
import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import { counted, excerpt } from '../../base/wording.ts';
import { LastView } from '../../base/words.ts';
import { speltFor } from '../code-pages/accents.ts';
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
import { BINARY_FLAG, type Descriptor, type Header } from '../header.ts';

const MANY_BYTES = 16_384;

/** Harbour marks its field of null flags only as hidden, where Visual FoxPro marks it as binary too. */
export const HARBOUR_NULL_FLAGS = 0x01;

/**
 * Gives the offset at which a field's content ends, before its padding. Many writers pad with NULs, which count as
 * blanks.
 */
export function contentEnd(bytes: Buffer, start: number, end: number): number {
  while (end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === 0)) end--;
  return end;
}

/** Decodes text, and reports a fault if the code page has no character for some of its bytes. */
export function decodeText(
  field: FieldSetting,
  record: RecordBytes,
  bytes: Buffer,
  start: number,
  end: number,
): string {
  const text = field.codePage.decode(bytes, start, end);
  if (text.includes(REPLACEMENT) && !field.isUntranslated) {
    field.report(
      record,
      'text',
      `Some bytes are not text in ${field.codePage.name}. If much looks wrong, try another code page.`,
    );
  }
  return text;
}

/** Tells whether bytes are ASCII with no NUL among them. Then they are their own text, padding and all, in every code page. */
function isPlainAscii(bytes: Buffer, start: number, length: number, block: LastView): boolean {
  let faults = 0;
  // A view is worth making only for a block of many records.
  if (length < 4 || bytes.length < MANY_BYTES) {
    for (let at = start; at < start + length; at++) faults |= bytes[at]! | (bytes[at]! - 1);
    return (faults & HIGH_BITS) === 0;
  }
  const view = block.of(bytes);
  for (let at = start; at < start + length; at += 4) {
    const word = view.getInt32(Math.min(at, start + length - 4), true);
    faults |= word | (word - EACH_BYTE);
  }
  return (faults & HIGH_BITS) === 0;
}

function characterReader(field: FieldSetting): FieldReader {
  const { offset, length } = field;
  const blanks = ' '.repeat(length);
  const block = new LastView();
  return {
    value(record) {
      const { bytes } = record;
      const start = record.at + offset;
      if (isPlainAscii(bytes, start, length, block)) return latin1Text(bytes, start, start + length);
      const end = contentEnd(bytes, start, start + length);
      return decodeText(field, record, bytes, start, end) + blanks.slice(end - start);
    },
    bytes: ({ bytes, at }) => bytes.subarray(at + offset, at + offset + length),
  };
}

/** A value that does not fill the field keeps its length in the field's last byte. */
function varyingLength({ offset, length, isShortened }: FieldSetting, record: RecordBytes): number {
  return length > 0 && isShortened(record)
    ? Math.min(record.bytes[record.at + offset + length - 1]!, length - 1)
    : length;
}

function varyingBytes(field: FieldSetting, record: RecordBytes): Buffer {
  const start = record.at + field.offset;
  return record.bytes.subarray(start, start + varyingLength(field, record));
}

function varcharReader(field: FieldSetting): FieldReader {
  return {
    value(record) {
      const start = record.at + field.offset;
      return decodeText(field, record, record.bytes, start, start + varyingLength(field, record));
    },
    bytes: (record) => varyingBytes(field, record),
  };
}

function bytesReader(field: FieldSetting): FieldReader {
  return {
    value: (record) => varyingBytes(field, record).toString('latin1'),
    bytes: (record) => varyingBytes(field, record),
  };
}

/** Gives the text of a value that is bound for a text field. A blank gives the empty string. */
export function textOf(value: Storable): string {
  return value === BLANK ? '' : (value as string);
}

/**
 * Encodes text for a table, or throws an error that names the character that its code page lacks. Accents are spelt in
 * another way only if the page cannot hold them as they are.
 */
export function encodedText(text: string, codePage: CodePage): Buffer {
  const bytes = codePage.encode(text);
  if (bytes) return bytes;
  const respelt = speltFor(codePage, text);
  const other = codePage.encode(respelt);
  if (other) return other;
  const stranger = [...respelt].find((character) => !codePage.encode(character));
  throw new UserError(`The table's code page, ${codePage.name}, has no "${stranger}". Spell it another way.`);
}

/** Gives the bytes of a binary value, which is held with one character for each byte. It throws for any other text. */
export function encodedBinary(text: string): Buffer {
  if (/[\u0100-\uffff]/.test(text)) throw new UserError('This field holds bytes, and not text. Give bytes.');
  return Buffer.from(text, 'latin1');
}

/**
 * Encodes text to at most `length` bytes. It drops trailing blanks if it must, and throws rather than cut anything
 * else.
 */
function fitting(text: string, length: number, encode: (text: string) => Buffer): Buffer {
  const whole = encode(text);
  const bytes = whole.length <= length ? whole : encode(trimBlanks(text));
  if (bytes.length <= length) return bytes;
  const unit = bytes.length === trimBlanks(text).length ? 'character' : 'byte';
  throw new UserError(
    `"${excerpt(trimBlanks(text), 30)}" takes ${counted(bytes.length, unit)}, but the field holds ${length}. Shorten it, or widen the field.`,
  );
}

function fittingBytes(bytes: Buffer, length: number): Buffer {
  if (bytes.length <= length) return Buffer.from(bytes);
  throw new UserError(
    `These are ${counted(bytes.length, 'byte')}, but the field holds ${length}. Widen the field, or use a memo.`,
  );
}

function characterWriter({ offset, length, codePage }: FieldSetting): FieldWriter {
  const copier = new Copier();
  const encode = (text: string): Buffer => encodedText(text, codePage);
  // A bulk change often puts the same text in every record.
  let last: { readonly text: string; readonly padded: Buffer } | undefined;
  return ({ bytes, at }, value) => {
    if (Buffer.isBuffer(value))
      return void fittingBytes(value, length).copy(
        bytes.fill(SPACE, at + offset, at + offset + length),
        at + offset,
      );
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

/**
 * Writes ASCII text and its padding without making a buffer. If the text is not ASCII or does not fit, this gives false
 * and may leave the field partly written.
 */
function putAscii(text: string, bytes: Buffer, start: number, length: number): boolean {
  if (text.length > length || !putAsciiText(text, bytes, start)) return false;
  for (let index = text.length; index < length; index++) bytes[start + index] = SPACE;
  return true;
}

function varyingWriter(field: FieldSetting, filler: number, encode: (text: string) => Buffer): FieldWriter {
  const { offset, length } = field;
  return (record, value) => {
    const content = Buffer.isBuffer(value)
      ? fittingBytes(value, length)
      : fitting(textOf(value), length, encode);
    const place = record.bytes.subarray(record.at + offset, record.at + offset + length);
    content.copy(place.fill(filler));
    field.setShortened(record, content.length < length);
    if (field.isShortened(record)) place[length - 1] = content.length;
  };
}

/** Makes the writer of a field that can only be made blank, with `filler`. Any other value is refused. */
export function blankingWriter(
  { offset, length }: FieldSetting,
  filler: number,
  refusal: string,
): FieldWriter {
  return ({ bytes, at }, value) => {
    if (value !== BLANK) throw new UserError(refusal);
    bytes.fill(filler, at + offset, at + offset + length);
  };
}

function nullFlagsOf({ descriptors }: Header): Descriptor | undefined {
  return descriptors.find(({ type }) => type === '0');
}

/** Some writers use Visual FoxPro's types and null flags under another version byte. */
function followsFoxPro(header: Header): boolean {
  const nullFlags = nullFlagsOf(header);
  return header.dialect.isVisualFoxPro ?? (nullFlags !== undefined && nullFlags.flags !== HARBOUR_NULL_FLAGS);
}

/** This type stands for any field that no other type fits. It is read as bytes, and can only be made blank. */
export const UNKNOWN_TYPE: FieldType = {
  letters: '',
  title: 'unknown',
  valueType: 'C',
  reader: bytesReader,
  writer: (field) =>
    blankingWriter(field, SPACE, `Fields of the unknown type ${field.type} cannot be changed.`),
  mayPointAtMemo: true,
  isBinary: true,
};

const VARCHAR = { title: 'varchar', isVarying: true, valueType: 'C', reader: varcharReader } as const;

/** Lists the field types that hold text or bytes in the record itself. */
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
    ...VARCHAR,
    letters: 'V',
    // The SIx driver, Harbour and FlagShip use the same letter for other types.
    fits: (_, header) => followsFoxPro(header),
    writer: (field) => varyingWriter(field, SPACE, (text) => encodedText(text, field.codePage)),
  },
  {
    ...VARCHAR,
    letters: 'Q',
    // Harbour's Q holds text unless it is marked as binary.
    fits: ({ flags }, header) =>
      nullFlagsOf(header)?.flags === HARBOUR_NULL_FLAGS && !followsFoxPro(header) && !(flags & BINARY_FLAG),
    writer: (field) => varyingWriter(field, 0, (text) => encodedText(text, field.codePage)),
  },
  {
    letters: 'Q',
    title: 'varbinary',
    isVarying: true,
    valueType: 'C',
    reader: bytesReader,
    writer: (field) => varyingWriter(field, 0, encodedBinary),
    isBinary: true,
  },
];
