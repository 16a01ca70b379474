// A query as it was written. Its expressions are trees of the one expression language.
import type { Tree } from '../syntax/tree.ts';

/** A name, with its place in the statement's text. */
export interface Named {
  readonly name: string;
  readonly at: number;
}

/** One entry of a SELECT's list: an expression, or a star that stands for all the fields of a table. */
export type SelectItem =
  | { readonly kind: 'expression'; readonly tree: Tree; readonly name: string | undefined }
  | { readonly kind: 'star'; readonly table: Named | undefined; readonly at: number };

/** One key of ORDER BY. */
export interface OrderItem {
  readonly tree: Tree;
  readonly isDescending: boolean;
  readonly nulls?: 'first' | 'last' | undefined;
}

/** The name that a table or a subquery goes by, and the names that are given to its columns. */
export interface Aliased {
  readonly alias?: string | undefined;
  readonly columnNames?: readonly Named[] | undefined;
}

/** Two tables that are joined. A comma and CROSS JOIN are inner joins with no condition. */
export interface JoinedTables {
  readonly kind: 'join';
  readonly type: 'inner' | 'left' | 'right' | 'full';
  readonly left: FromItem;
  readonly right: FromItem;
  readonly on?: Tree | undefined;
  readonly using?: readonly Named[] | 'natural' | undefined;
}

/** What FROM reads. */
export type FromItem =
  | (Named & Aliased & { readonly kind: 'table' })
  | (Aliased & { readonly kind: 'subquery'; readonly query: Query })
  | JoinedTables;

/** One SELECT, without its ORDER BY and LIMIT. */
export interface Select {
  readonly kind: 'select';
  readonly isDistinct?: boolean;
  readonly items: readonly SelectItem[];
  readonly from?: FromItem | undefined;
  readonly where?: Tree | undefined;
  readonly groupBy?: readonly Tree[] | undefined;
  readonly having?: Tree | undefined;
  readonly top?: Limits | undefined;
}

/** UNION, INTERSECT or EXCEPT of two or more queries, from left to right. VALUES is a UNION ALL of its rows. */
export interface SetOperation {
  readonly kind: 'set';
  readonly operator: 'UNION' | 'INTERSECT' | 'EXCEPT';
  readonly isAll: boolean;
  readonly operands: readonly QueryBody[];
  readonly at: number;
}

/** How many rows are wanted, and how many to pass over first. */
export interface Limits {
  readonly count?: Tree | undefined;
  readonly offset?: Tree | undefined;
  readonly isPercent?: boolean | undefined;
}

/** What gives a query its rows. */
export type QueryBody = Select | SetOperation | Query;

/** A whole query. */
export interface Query {
  readonly kind: 'query';
  readonly with?: readonly (Named & Aliased & { readonly query: Query })[] | undefined;
  readonly body: QueryBody;
  readonly orderBy?: readonly OrderItem[] | undefined;
  readonly limits?: Limits | undefined;
}

/** The rows that a window function sees, as distances from the current row. Infinity is the end of the partition. */
export interface WindowFrame {
  /** In a `range`, the current row includes all that tie with it. */
  readonly unit: 'rows' | 'range';
  readonly from: number;
  readonly to: number;
}

/** What follows OVER. */
export interface WindowClause {
  readonly partitionBy: readonly Tree[];
  readonly orderBy: readonly OrderItem[];
  readonly frame: WindowFrame | undefined;
}

/** The `detail` of a call that has more than arguments. */
export interface CallDetail {
  readonly name: string;
  readonly isDistinct: boolean;
  readonly filter: Tree | undefined;
  readonly over: WindowClause | undefined;
}

/** The `detail` of a subquery. `sign` is the comparison of ANY or ALL. */
export interface SubqueryDetail {
  readonly query: Query;
  readonly sign?: string | undefined;
}

/** Where FoxPro's SELECT sends its rows. `options` are the words that follow, such as READWRITE, in capitals. */
export interface Destination {
  readonly kind: 'CURSOR' | 'TABLE' | 'ARRAY' | 'FILE' | 'PRINTER' | 'SCREEN';
  /** A name in parentheses is an expression that gives the name. */
  readonly name: string | Tree | undefined;
  readonly options: readonly string[];
}
