import type { FieldReader, FieldSetting, FieldType, RecordBytes } from '../field.ts';
import type { Descriptor } from '../header.ts';
import { decodeText } from './text.ts';

const FOUR_BLANKS = 0x20202020;
const NO_MEMO = Buffer.alloc(0);

/** The memo's block number: four binary bytes in Visual FoxPro, digits elsewhere. 0 for none, NaN for junk. */
export function memoBlock({ offset, length }: Descriptor, { bytes, at }: RecordBytes): number {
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

/** Undefined, which is read as NULL, when there is a memo that cannot be had. */
function memoBytes(field: FieldSetting, record: RecordBytes): Buffer | undefined {
  const block = memoBlock(field, record);
  if (block === 0) return NO_MEMO;
  // A missing memo file was announced when the table was opened.
  if (!field.memoFile) return undefined;
  const { bytes, fault } = field.memoFile.read(block);
  if (fault)
    field.report(
      record,
      'memo',
      `${fault} ${bytes ? 'What there is of it is read.' : 'It is read as NULL.'}`,
    );
  return bytes;
}

function textReader(field: FieldSetting): FieldReader {
  return {
    value(record) {
      const bytes = memoBytes(field, record);
      if (!bytes) return null;
      let end = bytes.length;
      while (end > 0 && bytes[end - 1] === 0) end--;
      return decodeText(field, record, bytes, 0, end);
    },
  };
}

function binaryReader(field: FieldSetting): FieldReader {
  return { value: (record) => memoBytes(field, record)?.toString('latin1') ?? null };
}

const MEMO = { valueType: 'C', isMemo: true, canFail: true } as const;
const BINARY_MEMO = { ...MEMO, isBinary: true, reader: binaryReader } as const;

export const MEMO_TYPES: readonly FieldType[] = [
  { ...MEMO, letters: 'M', title: 'memo', reader: textReader },
  { ...BINARY_MEMO, letters: 'G', title: 'general' },
  { ...BINARY_MEMO, letters: 'P', title: 'picture' },
  { ...BINARY_MEMO, letters: 'W', title: 'blob' },
  { ...BINARY_MEMO, letters: 'B', title: 'binary', fits: ({ length }) => length === 4 || length === 10 },
];
