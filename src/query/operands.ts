// What the names in an expression stand for: work areas, and values that carry their type.
import type { Decimal } from '../base/decimal.ts';
import type { Value, ValueType } from '../base/value.ts';
import type { Cursor } from '../data/cursor.ts';
import type { Field, RecordBytes } from '../data/field.ts';
import type { Table } from '../data/table.ts';

export interface OpenArea {
  readonly alias: string;
  readonly table: Table;
}

/** A work area whose record an expression can read. */
export interface AreaAccess extends OpenArea {
  /** The cursor, standing on the record that belongs to the row in hand. */
  readonly locate: () => Cursor;
  /** For a related area: that record's number, or 0 for none, found without reading the record. */
  readonly recno?: () => number;
  /** For a related area: stands on each record of the block that holds this one, and then goes back. */
  readonly visitBlock?: (recno: number, visit: (recno: number) => void) => void;
}

/** A value that carries its type, for where the type is known only as the expression runs. */
export interface Tagged {
  readonly type: ValueType;
  readonly value: NonNullable<Value>;
  /** What is known of a number: its decimals, the columns of its field, and every digit of a long one. */
  readonly decimals?: number | undefined;
  readonly columns?: number | undefined;
  readonly exact?: Decimal | undefined;
  /** True for a number of FoxPro's currency type. */
  readonly isCurrency?: true | undefined;
  /** For text that came straight from a file, a memo or a field of bytes: those bytes, which the text may not give back. */
  readonly bytes?: Buffer | undefined;
}

/** Tags the value that a memo or a field of bytes has in this record. */
export function taggedText(field: Field, record: RecordBytes, value: string): Tagged {
  const bytes = field.reader.bytes?.(record);
  // A memo's bytes are its own, but those of other fields lie in the record, which will move on.
  return { type: 'C', value, bytes: bytes && !field.kind.isMemo ? Buffer.from(bytes) : bytes };
}

/** A program's array, object or code. Expressions can only pass it on, and compare it with another. */
export interface Opaque {
  readonly type: 'O';
  readonly value: object;
}
