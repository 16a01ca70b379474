import { codePageNamed, type CodePage } from '../data/code-page.ts';
import type { Cursor } from '../data/cursor.ts';
import type { Table } from '../data/table.ts';
import type { Value, ValueType } from '../data/value.ts';
import type { Rules } from './rules.ts';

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
}

/** A value that carries its type, for where the type is known only as the expression runs. */
export interface Tagged {
  readonly type: ValueType;
  readonly value: NonNullable<Value>;
}

/** By name in upper case. `null` is NULL, which also stands in for a value that is not known yet. */
export type Variables = ReadonlyMap<string, Tagged | null>;

/** All that the names in an expression can refer to. */
export interface Scope {
  readonly rules: Rules;
  /** The area of fields that are named without an alias. */
  readonly current: AreaAccess | undefined;
  /** The current area and those related to it. */
  readonly reachable: readonly AreaAccess[];
  /** Every open area, in the order of their numbers. */
  readonly open: readonly OpenArea[];
  readonly variables: Variables;
  readonly warn: (warning: string) => void;
  /** For the keys of Clipper and dBASE III, whose UPPER and LOWER know only the letters of ASCII. */
  readonly hasAsciiCase?: boolean | undefined;
}

export function scopeWithoutTables(rules: Rules): Scope {
  return { rules, current: undefined, reachable: [], open: [], variables: new Map(), warn: () => undefined };
}

export function codePageOf(scope: Scope): CodePage {
  return scope.current?.table.codePage ?? codePageNamed('cp1252');
}
