// This file works on records in memory. It makes blank ones, and finds where two of them differ.
import { areSameBytes } from '../../base/byte-copy.ts';
import { UserError } from '../../base/user-error.ts';
import { NULL_FLAGS_TYPE } from '../build-fields.ts';
import { BLANK, type Field, type RecordBytes, type Writing } from '../field.ts';
import type { Header } from '../header.ts';
import { LIVE_MARK } from '../record-count.ts';

/** Describes a run of a record's bytes that changes as one, such as a field. */
export interface Span {
  readonly offset: number;
  readonly length: number;
}

/** This span is a record's first byte, which holds the delete mark. */
export const MARK_SPAN: Span = { offset: 0, length: 1 };

/** Use this to write values that need no memo file and whose rounding need not be reported. */
export const PLAIN_WRITING: Writing = {
  addMemo: () => {
    throw new UserError('This table has no memo file. Put it beside the table, and open the table again.');
  },
  onRounded: () => undefined,
};

/** Makes a record as APPEND BLANK does, in which every field is blank and none is NULL. */
export function blankRecord(header: Header, fields: readonly Field[]): Buffer {
  const record = { bytes: Buffer.alloc(header.recordLength, LIVE_MARK), at: 0, recno: 0 };
  for (const { offset, length } of flagSpans(header)) record.bytes.fill(0, offset, offset + length);
  for (const { write } of fields) write(record, BLANK, PLAIN_WRITING);
  return record.bytes;
}

function flagSpans({ descriptors }: Header): Span[] {
  return descriptors.filter(({ type }) => type === NULL_FLAGS_TYPE);
}

/**
 * Gives all the spans that can change when these fields are written, in the record's order. They include the delete
 * mark and the null flags.
 */
export function spansOf(header: Header, fields: readonly Field[]): Span[] {
  return [MARK_SPAN, ...new Set(fields), ...flagSpans(header)]
    .map(({ offset, length }) => ({ offset, length }))
    .sort((a, b) => a.offset - b.offset);
}

/** Tells whether two records have different bytes in a span. */
export function differsIn({ offset, length }: Span, a: RecordBytes, b: RecordBytes): boolean {
  return !areSameBytes(a.bytes, a.at + offset, b.bytes, b.at + offset, length);
}

/** Tells whether a field differs between two records, in its bytes or in being NULL. */
export function hasChanged(field: Field, old: RecordBytes, fresh: RecordBytes): boolean {
  return differsIn(field, old, fresh) || field.isNull?.(old) !== field.isNull?.(fresh);
}

/** Copies a record into a buffer of its own, so that it outlasts the block that it was read in. */
export function copyOf({ bytes, at, recno }: RecordBytes, { recordLength }: Header): RecordBytes {
  return { bytes: Buffer.from(bytes.subarray(at, at + recordLength)), at: 0, recno };
}

/** Copies the bytes of a field into a field of the same length in another record. */
export function copySpan(source: Span, from: RecordBytes, target: Span, to: RecordBytes): void {
  const start = from.at + source.offset;
  from.bytes.copy(to.bytes, to.at + target.offset, start, start + source.length);
}
