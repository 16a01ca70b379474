// Records in memory: blank ones, and the stretches in which two of them differ.
import { areSameBytes } from '../../base/byte-copy.ts';
import { UserError } from '../../base/user-error.ts';
import { NULL_FLAGS_TYPE } from '../build-fields.ts';
import { BLANK, type Field, type RecordBytes, type Writing } from '../field.ts';
import type { Header } from '../header.ts';
import { LIVE_MARK } from '../record-count.ts';

/** A stretch of a record that changes as one. */
export interface Span {
  readonly offset: number;
  readonly length: number;
}

export const MARK_SPAN: Span = { offset: 0, length: 1 };

/** For values that are known to need neither a memo nor rounding. */
export const PLAIN_WRITING: Writing = {
  addMemo: () => {
    throw new UserError('This table has no memo file. Put it beside the table, and open the table again.');
  },
  onRounded: () => undefined,
};

/** As APPEND BLANK makes it: every field is blank, and none is NULL. */
export function blankRecord(header: Header, fields: readonly Field[]): Buffer {
  const record = { bytes: Buffer.alloc(header.recordLength, LIVE_MARK), at: 0, recno: 0 };
  for (const { offset, length } of flagSpans(header)) record.bytes.fill(0, offset, offset + length);
  for (const { write } of fields) write(record, BLANK, PLAIN_WRITING);
  return record.bytes;
}

function flagSpans({ descriptors }: Header): Span[] {
  return descriptors.filter(({ type }) => type === NULL_FLAGS_TYPE);
}

/** All that can change when these fields are written, in the record's order. */
export function spansOf(header: Header, fields: readonly Field[]): Span[] {
  return [MARK_SPAN, ...new Set(fields), ...flagSpans(header)]
    .map(({ offset, length }) => ({ offset, length }))
    .sort((a, b) => a.offset - b.offset);
}

export function differsIn({ offset, length }: Span, a: RecordBytes, b: RecordBytes): boolean {
  return !areSameBytes(a.bytes, a.at + offset, b.bytes, b.at + offset, length);
}

export function hasChanged(field: Field, old: RecordBytes, fresh: RecordBytes): boolean {
  return differsIn(field, old, fresh) || field.isNull?.(old) !== field.isNull?.(fresh);
}

export function copyOf({ bytes, at, recno }: RecordBytes, { recordLength }: Header): RecordBytes {
  return { bytes: Buffer.from(bytes.subarray(at, at + recordLength)), at: 0, recno };
}
