// This file finds records by the values of their key fields, in a fixed amount of memory for each key.
import { BLANK_DATE } from '../../base/calendar.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import type { KeyBytes } from '../../engine/keys/key-bytes.ts';
import { KeyTable } from '../../engine/keys/key-table.ts';
import {
  combinedKeyReader,
  storedKeyReader,
  valueKeyReader,
  type KeyReader,
} from '../../engine/keys/keys.ts';
import { fieldColumn } from '../../engine/rows/columns.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';

/** A `KeyTable` holds a key of this many bytes in the slot itself. */
const DIGEST_BYTES = 11;
const BLANK = 0x20;

/** Some applications push codes to the right of their field, and a file from elsewhere does not. */
function withoutLeadingBlanks(read: KeyReader): KeyReader {
  const trimmed: KeyBytes = { bytes: Buffer.alloc(0), start: 0, end: 0 };
  return () => {
    const key = read();
    if (!key) return undefined;
    [trimmed.bytes, trimmed.start, trimmed.end] = [key.bytes, key.start, key.end];
    while (trimmed.start < key.end && key.bytes[trimmed.start] === BLANK) trimmed.start++;
    return trimmed;
  };
}

/** Tells whether a number, a logical or a date was never filled in. */
function isBlankIn({ reader, kind }: Field, record: RecordBytes): boolean {
  return reader.isBlank?.(record) ?? ('DT'.includes(kind.valueType) && reader.value(record) === BLANK_DATE);
}

/**
 * Gives a function that reads the key of any record of a table, or undefined if all of it is blank. Blanks around text do
 * not count. The bytes are valid until the next call.
 */
export function keyReaderOf(
  table: Table,
  fields: readonly Field[],
): (record: RecordBytes) => KeyBytes | undefined {
  const { cursor, current } = recordScope(table);
  let filled = 0;
  const read = combinedKeyReader(
    fields.map((field) => {
      const { expression } = fieldColumn(current, field);
      const stored = storedKeyReader(expression);
      const own = stored ?? valueKeyReader(expression);
      const part = field.kind.valueType === 'C' ? withoutLeadingBlanks(own) : own;
      return () => {
        const key = part();
        const isBlank = !key || key.start === key.end || (!stored && isBlankIn(field, cursor));
        filled += Number(!isBlank);
        return isBlank ? undefined : key;
      };
    }),
  );
  return (record) => {
    cursor.standOn(record);
    filled = 0;
    const key = read();
    return filled > 0 ? key : undefined;
  };
}

/** Tells whether a key is so long that `KeyNumbers` holds only a digest of it. */
export function isDigested({ start, end }: KeyBytes): boolean {
  return end - start >= DIGEST_BYTES;
}

/** Gives each key a number. A long key is held as a digest, so the caller must compare the real keys of a match. */
export class KeyNumbers {
  private readonly table: KeyTable;
  private readonly digest: KeyBytes = { bytes: Buffer.alloc(12), start: 0, end: DIGEST_BYTES };

  constructor(expected: number) {
    this.table = new KeyTable(expected);
  }

  /** Gives the key's number. A new key is given `number`, unless that is 0, which only looks it up. */
  numberOf(key: KeyBytes, number = 0): number {
    return this.table.numberOf(isDigested(key) ? this.digestOf(key) : key, number);
  }

  private digestOf({ bytes, start, end }: KeyBytes): KeyBytes {
    let [first, second, third] = [0x811c9dc5, 0x9e3779b1, end - start];
    for (let at = start; at < end; at++) {
      first = Math.imul(first ^ bytes[at]!, 0x01000193);
      second = Math.imul(second ^ (second >>> 15) ^ bytes[at]!, 0x85ebca6b);
      third = Math.imul((third ^ (third >>> 13)) + bytes[at]! + first, 0xc2b2ae35);
    }
    this.digest.bytes.writeInt32LE(first, 0);
    this.digest.bytes.writeInt32LE(second, 4);
    this.digest.bytes.writeInt32LE(third ^ (third >>> 16), 8);
    return this.digest;
  }
}
