// A plan says which rows are wanted, and nothing of how to find them. It is plain data, so it can be compared, printed
// and copied to another thread. `execute` answers it.
import type { Tagged } from '../../query/operands.ts';
import type { Scope } from '../../query/scope.ts';
import type { Parsed } from '../../query/syntax/parsed.ts';

/** An expression in a plan. Without a `context`, it is evaluated under the user's present settings. */
export interface PlanExpression extends Parsed {
  readonly context?: Partial<Pick<Scope, 'rules' | 'variables' | 'comparesBy' | 'sql'>> | undefined;
}

/** One key of an order. NULL is lower than every value. */
export interface OrderKey extends PlanExpression {
  readonly isDescending: boolean;
  /** The collation for text. Without one, the setting `collate` decides. */
  readonly collation?: string | undefined;
}

/** Reads the records of a work area, together with the records that its relations lead to. */
export interface Scan {
  readonly kind: 'scan';
  /** The `id` of the work area. */
  readonly area: number;
  /** What to do with records that are marked as deleted. Without this, the setting `deleted` decides. */
  readonly deleted?: 'hidden' | 'shown' | 'only' | undefined;
  /** Only the records that this tag lists are read. */
  readonly tag?: string | undefined;
  /** True to read in the tag's order, and not in the order of the file. */
  readonly isInTagOrder?: boolean | undefined;
  readonly isReversed?: boolean | undefined;
}

/** Reads only some records of a scan: these record numbers in this order, or those whose key in its tag starts so. */
export interface Seek {
  readonly kind: 'seek';
  readonly input: Scan;
  readonly sought: Uint32Array | Tagged;
}

/** Keeps the rows for which every condition is true. */
export interface Filter {
  readonly kind: 'filter';
  readonly input: UnlimitedPlan;
  readonly conditions: readonly PlanExpression[];
}

/** Orders rows by the first key, then by the next, and so on. Rows that tie on every key keep their order. */
export interface Sort {
  readonly kind: 'sort';
  readonly input: UnlimitedPlan;
  readonly keys: readonly OrderKey[];
}

/** Keeps the first `count` rows. */
export interface Limit {
  readonly kind: 'limit';
  readonly input: UnlimitedPlan;
  readonly count: number;
}

/** The use of an aggregate function, such as SUM(AMOUNT). `name` is the heading of its column. */
export interface AggregateCall {
  readonly name: string;
  readonly function: string;
  readonly argument: PlanExpression;
}

/**
 * Gives a new table with a column for each group key and then one for each aggregate. It has a row for each different
 * set of keys, or exactly one row if there are no keys.
 */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly input: Plan;
  readonly groups: readonly PlanExpression[];
  readonly aggregates: readonly AggregateCall[];
}

/** A plan whose rows can be filtered and sorted further without being stored first. */
export type UnlimitedPlan = Scan | Seek | Filter | Sort | Aggregate;

/** Any question that the engine answers. */
export type Plan = UnlimitedPlan | Limit;
