// A plan says which rows are wanted, and nothing of how to find them. It is plain data, so it can be compared, printed
// and copied to another thread. `execute` answers it.
import type { Tagged } from '../../query/operands.ts';
import type { Scope } from '../../query/scope.ts';
import type { WindowFrame } from '../../query/sql/query.ts';
import type { Parsed } from '../../query/syntax/parsed.ts';

/** An expression in a plan. Without a `context`, it is evaluated under the user's present settings. */
export interface PlanExpression extends Parsed {
  readonly context?:
    Partial<Pick<Scope, 'rules' | 'variables' | 'comparesBy' | 'sql' | 'isAnsi'>> | undefined;
}

/** One key of an order. */
export interface OrderKey extends PlanExpression {
  readonly isDescending: boolean;
  /** The collation for text. Without one, the setting `collate` decides. */
  readonly collation?: string | undefined;
  /** True if NULL counts as higher than every value. Otherwise it is lower. */
  readonly isNullHigh?: boolean | undefined;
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

/** Passes over `offset` rows, and keeps the next `count`. With `isPercent`, that is a share of all rows, rounded up. */
export interface Limit {
  readonly kind: 'limit';
  readonly input: UnlimitedPlan;
  readonly count: number;
  readonly offset?: number | undefined;
  readonly isPercent?: boolean | undefined;
}

/** The use of an aggregate function, such as SUM(AMOUNT). `name` is the heading of its column. */
export interface AggregateCall {
  readonly name: string;
  readonly function: string;
  readonly argument: PlanExpression;
  /** True if each different value counts only once. */
  readonly isDistinct?: boolean | undefined;
  /** The text between the values, for a function that joins them. */
  readonly separator?: string | undefined;
}

/**
 * Gives a new table with a column for each group key and then one for each aggregate. It has a row for each different
 * set of keys, or exactly one row if there are no keys.
 */
export interface Aggregate {
  readonly kind: 'aggregate';
  /** The alias by which the nodes above name the new table. */
  readonly alias?: string | undefined;
  readonly input: Plan | Join;
  readonly groups: readonly PlanExpression[];
  readonly aggregates: readonly AggregateCall[];
}

/** One table of a join, and how its records are found for a row of the tables before it. */
export interface JoinStep {
  readonly input: Plan;
  /** True for a left join, which keeps a row that has no record here, with NULL in this table's fields. */
  readonly isOuter: boolean;
  /** True if the input reads a row of an enclosing query, so that it must be read anew for each of those. */
  readonly isCorrelated: boolean;
  /** A record matches if each `own` key, which reads only this table, equals its `sought` one, and all of `on` hold. */
  readonly keys: readonly { readonly own: PlanExpression; readonly sought: PlanExpression }[];
  readonly on: readonly PlanExpression[];
  /** These must hold for the row as well, after an outer join has added any NULLs. */
  readonly where: readonly PlanExpression[];
}

/** Gives every combination of matching records. With no steps it gives one row, if its conditions hold. */
export interface Join {
  readonly kind: 'join';
  /** These read none of the join's own tables. */
  readonly conditions: readonly PlanExpression[];
  readonly steps: readonly JoinStep[];
}

/** Rows with the values that are wanted of each. */
export interface Output {
  readonly input: Plan | Join;
  readonly values: readonly PlanExpression[];
}

/** Gives a new table that holds the rows of one output, or those of several in turn, as UNION ALL does. */
export interface Project {
  readonly kind: 'project';
  readonly alias: string;
  readonly names: readonly string[];
  readonly outputs: readonly Output[];
  /** No more rows than this are needed. */
  readonly atMost?: number | undefined;
}

/** The call of a window function, or of an aggregate function over a window. Its expressions read the window's input. */
export interface WindowCall {
  readonly function: string;
  readonly args: readonly PlanExpression[];
  readonly partitionBy: readonly PlanExpression[];
  readonly orderBy: readonly OrderKey[];
  readonly frame: WindowFrame | undefined;
}

/** Gives a new table with the columns of its input, and one more for each call. */
export interface Window {
  readonly kind: 'window';
  readonly alias: string;
  readonly input: Project;
  readonly calls: readonly WindowCall[];
}

/**
 * The `detail` of a subquery's node in a plan. After the tested value of ANY or ALL, the node's parts are the values of the
 * enclosing rows that it reads.
 */
export interface Subplan extends Output {
  readonly sign: string | undefined;
}

/** A plan whose rows can be filtered and sorted further without being stored first. */
export type UnlimitedPlan = Scan | Seek | Filter | Sort | Aggregate | Project | Window;

/** Any question whose rows are the records of one table, be that a file or a result. */
export type Plan = UnlimitedPlan | Limit;
