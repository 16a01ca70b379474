// Harbour sets two types of field by itself whenever a record is written: = holds the time, and ^ a version that
// counts up through the whole table. Its applications rely on them to find what has changed.
import type { Field } from '../field.ts';
import type { Table } from '../table.ts';

/** Names the type letters of the two kinds of field that Harbour sets by itself. */
export const STAMP_TYPES = { time: '=', version: '^' };

/** Gives the fields of a table that must be set whenever a record is written. */
export function stampsOf({ fields }: Table): Field[] {
  return fields.filter(
    ({ type, length }) => (type === STAMP_TYPES.time || type === STAMP_TYPES.version) && length === 8,
  );
}
