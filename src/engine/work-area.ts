import type { Table } from '../data/table.ts';
import type { SavedQuery } from '../query/library/saved-query.ts';
import type { Rules } from '../query/rules.ts';
import type { Variables } from '../query/scope.ts';

/** A query in use. */
export interface Filter {
  /** It has no name if it was put together on the spot. */
  readonly query: SavedQuery;
  readonly variables: Variables;
  /** Whether the library holds it just so. */
  readonly isSaved: boolean;
  /** A filter that a program set compares text by the program's collation, on the screens too. */
  readonly comparesBy?: string | undefined;
  /** The filter that this one narrows, to go back to. Null where that was no filter at all. */
  readonly wider?: Filter | null | undefined;
}

export interface ViewColumn {
  readonly expression: string;
  /** Absent for a column that fits itself to its values. */
  readonly width?: number | undefined;
}

/** How the browse window shows an area. */
export interface Layout {
  /** Absent for every field, in the table's order. */
  readonly columns?: readonly ViewColumn[] | undefined;
  /** How many columns stay at the left. */
  readonly frozen: number;
  readonly isOneRecord: boolean;
  /** The alias of the related area whose rows fill the lower window. */
  readonly split?: string | undefined;
  /** The form file that records are changed in, in place of the generated form. */
  readonly form?: string | undefined;
}

export interface Order {
  /** An expression, or else the name of a tag. With neither, the order is that of the records in the file. */
  readonly key?: string | undefined;
  readonly tag?: string | undefined;
  /** For a tag, the reverse of its own order. */
  readonly isDescending: boolean;
}

export const NATURAL_ORDER: Order = { isDescending: false };

/** An open table, with the user's way of looking at it. */
export class WorkArea {
  filter: Filter | undefined;
  order = NATURAL_ORDER;
  layout: Layout = { frozen: 0, isOneRecord: false };
  /** The record under the cursor; 0 before there is one. */
  recno = 0;

  constructor(
    readonly alias: string,
    public table: Table,
  ) {}
}

/** For each record of `parent`, finds the record of `child` whose `on` equals the parent's `key`. */
export interface Relation {
  readonly parent: WorkArea;
  readonly key: string;
  readonly child: WorkArea;
  readonly on: string;
  /** The settings that the keys were written under. */
  readonly rules: Rules;
}

export function describeRelation({ parent, key, child, on }: Relation): string {
  return `${parent.alias}: ${key} INTO ${child.alias} ON ${on}`;
}
