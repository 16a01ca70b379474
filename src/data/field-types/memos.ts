import { UserError } from '../../base/user-error.ts';
import type { FieldReader, FieldSetting, FieldType, FieldWriter, RecordBytes } from '../field.ts';
import type { Descriptor } from '../header.ts';
import { textBytesOf } from './memo-text.ts';
import { decodeText, encodedBinary, encodedText, textOf } from './text.ts';

const FOUR_BLANKS = 0x20202020;
const NO_MEMO = Buffer.alloc(0);

/**
 * Reads a memo field's block number, which is four binary bytes in Visual FoxPro and digits elsewhere. Gives 0 if the
 * record has no memo, and NaN for junk.
 */
export function memoBlock(
  { offset, length }: Pick<Descriptor, 'offset' | 'length'>,
  { bytes, at }: RecordBytes,
): number {
  if (length === 4) {
    const block = bytes.readUInt32LE(at + offset);
    return block === FOUR_BLANKS ? 0 : block;
  }
  const digits = bytes
    .toString('latin1', at + offset, at + offset + length)
    .replaceAll('\0', ' ')
    .trim();
  return /^\d*$/.test(digits) ? Number(digits) : NaN;
}

/** Writes a memo field's block number into a record. Block 0 means that the record has no memo. */
export function setMemoBlock(
  { offset, length }: Pick<Descriptor, 'offset' | 'length'>,
  { bytes, at }: RecordBytes,
  block: number,
): void {
  const digits = block === 0 ? '' : String(block);
  if (length === 4) bytes.writeUInt32LE(block, at + offset);
  else if (digits.length <= length) bytes.write(digits.padStart(length), at + offset, 'latin1');
  else
    throw new UserError('The field is too narrow to point at a memo. Mend the table in its own application.');
}

/** Gives the stored bytes of a record's memo. Gives undefined, which is read as NULL, if the memo cannot be read. */
export function memoBytes(field: FieldSetting, record: RecordBytes): Buffer | undefined {
  const block = memoBlock(field, record);
  if (block === 0) return NO_MEMO;
  // A missing memo file was announced when the table was opened.
  if (!field.memoFile) return undefined;
  const { bytes, fault, isForeign } = field.memoFile.read(block);
  if (fault)
    field.report(
      record,
      isForeign ? 'foreign' : 'memo',
      `${fault} ${bytes ? 'What there is of it is read.' : 'It is read as NULL.'}`,
    );
  return bytes;
}

function textBytes({ isUntranslated, codePage }: FieldSetting, memo: Buffer): Buffer {
  return isUntranslated ? memo : textBytesOf(memo, codePage);
}

function textReader(field: FieldSetting): FieldReader {
  // The memo file gives the same buffer while a program stays on one record, so a loop over its lines decodes it once.
  let last: { readonly bytes: Buffer; readonly text: string } | undefined;
  return {
    value(record) {
      const memo = memoBytes(field, record);
      if (!memo) return null;
      if (memo === last?.bytes) return last.text;
      const bytes = textBytes(field, memo);
      last = { bytes: memo, text: decodeText(field, record, bytes, 0, bytes.length) };
      return last.text;
    },
    bytes: (record) => memoBytes(field, record),
  };
}

function binaryReader(field: FieldSetting): FieldReader {
  return {
    value: (record) => memoBytes(field, record)?.toString('latin1') ?? null,
    bytes: (record) => memoBytes(field, record),
  };
}

/**
 * Makes the writer of a memo field. A changed memo gets new blocks. The old ones stay as they are, for undo, until the
 * table is packed.
 */
export function memoWriter(field: FieldSetting, encode: (text: string) => Buffer): FieldWriter {
  return (record, value, { addMemo }) => {
    const content = Buffer.isBuffer(value) ? Buffer.from(value) : encode(textOf(value));
    const block = memoBlock(field, record);
    if (content.length === 0) return setMemoBlock(field, record, 0);
    const present = block > 0 ? field.memoFile?.read(block) : undefined;
    const stored = present?.fault ? undefined : present?.bytes;
    // A memo that is given the text that it has already keeps its soft line breaks.
    const isText = field.type === 'M' && !Buffer.isBuffer(value);
    const isSame = stored && (stored.equals(content) || (isText && textBytes(field, stored).equals(content)));
    if (!isSame) setMemoBlock(field, record, addMemo(content, field.type));
  };
}

const MEMO = { valueType: 'C', isMemo: true, canFail: true } as const;
const BINARY_MEMO = {
  ...MEMO,
  isBinary: true,
  reader: binaryReader,
  writer: (field: FieldSetting) => memoWriter(field, encodedBinary),
} as const;

/** Lists the field types whose content is in the memo file. */
export const MEMO_TYPES: readonly FieldType[] = [
  {
    ...MEMO,
    letters: 'M',
    title: 'memo',
    reader: textReader,
    writer: (field) => memoWriter(field, (text) => encodedText(text, field.codePage)),
  },
  { ...BINARY_MEMO, letters: 'G', title: 'general' },
  { ...BINARY_MEMO, letters: 'P', title: 'picture' },
  { ...BINARY_MEMO, letters: 'W', title: 'blob' },
  { ...BINARY_MEMO, letters: 'B', title: 'binary', fits: ({ length }) => length === 4 || length === 10 },
];
