import type { Table } from '../data/table.ts';
import type { SavedQuery } from '../query/library/saved-query.ts';
import type { Rules } from '../query/rules.ts';
import type { Variables } from '../query/scope.ts';

export interface Filter {
  readonly condition: string;
  readonly rules: Rules;
  readonly variables: Variables;
  /** The saved query that it came from, if any. */
  readonly query?: SavedQuery | undefined;
}

export interface Order {
  /** Absent for the order of the records in the file. */
  readonly key?: string | undefined;
  readonly isDescending: boolean;
}

export const NATURAL_ORDER: Order = { isDescending: false };

/** An open table, with the user's way of looking at it. */
export class WorkArea {
  filter: Filter | undefined;
  order = NATURAL_ORDER;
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
