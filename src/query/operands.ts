// This file describes what the names in an expression stand for: work areas, and values that carry their
// type.
import type { Decimal } from '../base/decimal.ts';
import type { Value, ValueType } from '../base/value.ts';
import type { Cursor } from '../data/cursor.ts';
import type { Field, RecordBytes } from '../data/field.ts';
import type { Table } from '../data/table.ts';

/** A table that is open under an alias. */
export interface OpenArea {
  readonly alias: string;
  readonly table: Table;
}

/** A work area whose record an expression can read. */
export interface AreaAccess extends OpenArea {
  /** Returns the area's cursor, positioned on the record that belongs to the current row. */
  readonly locate: () => Cursor;
  /** True on the side of an outer join that may have no record for a row. */
  readonly mayBeMissing?: boolean | undefined;
  /**
   * Returns that record's number, or 0 for none, without reading the record. Only a related area has this.
   */
  readonly recno?: () => number;
  /**
   * Visits each record of the block that holds this one, and then moves back. Only a related area has this.
   */
  readonly visitBlock?: (recno: number, visit: (recno: number) => void) => void;
}

/** A value that carries its type, for where the type is known only as the expression runs. */
export interface Tagged {
  readonly type: ValueType;
  readonly value: NonNullable<Value>;
  /**
   * These say what is known of a number: its decimals, the columns of its field, and every digit of a long
   * one.
   */
  readonly decimals?: number | undefined;
  readonly columns?: number | undefined;
  readonly exact?: Decimal | undefined;
  /** True for a number of FoxPro's currency type. */
  readonly isCurrency?: true | undefined;
  /**
   * The original bytes of text that came straight from a file, a memo or a binary field. Encoding the text
   * again may not give them back.
   */
  readonly bytes?: Buffer | undefined;
}

/**
 * Returns the text of a memo or a binary field as a `Tagged` value that also carries the record's bytes for
 * it.
 */
export function taggedText(field: Field, record: RecordBytes, value: string): Tagged {
  const bytes = field.reader.bytes?.(record);
  // A memo's bytes are a buffer of their own. Those of other fields lie in the cursor's, which is reused.
  return { type: 'C', value, bytes: bytes && !field.kind.isMemo ? Buffer.from(bytes) : bytes };
}

/** A program's array, object or code. Expressions can only pass it on, and compare it with another. */
export interface Opaque {
  readonly type: 'O';
  readonly value: object;
  /** The text or the moment that a String or a Date object stands for, where a function or an operator is given one. */
  readonly plain?: Tagged | undefined;
  /** Gives the result of an operator that treats the object otherwise than its plain value, or else undefined. */
  operated?(operator: string, operands: readonly (Tagged | null)[]): Tagged | undefined;
}
