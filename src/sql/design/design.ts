// This file holds a SELECT as the parts that the SQL designer edits, and writes it as text. Every part is SQL.
import { ifPossible } from '../../base/user-error.ts';
import { sqlAggregateNamed } from '../../engine/totals/aggregates.ts';
import type { CallDetail, JoinedTables } from '../../query/sql/query.ts';
import { childrenOf, namesIn, type Name, type Tree } from '../../query/syntax/tree.ts';
import { sqlName } from '../writing/sql-spelling.ts';
import { parseSqlValue } from '../writing/sql-terms.ts';

/** Is a table as FROM names it. */
export interface TableName {
  readonly name: string;
  readonly alias?: string | undefined;
}

/** Is one table of a design, with the way in which it joins those before it. */
export interface DesignTable extends TableName {
  readonly join: JoinedTables['type'];
  /** All of these tests must hold for a pair of rows. With none, and with no `using`, every pair is taken. */
  readonly on: readonly string[];
  readonly using?: readonly string[] | undefined;
}

/** Is one column of a design's result. Its text is an expression, or a star. */
export interface DesignColumn {
  readonly text: string;
  readonly name?: string | undefined;
}

/** Is one key of a design's order. */
export interface DesignKey {
  readonly text: string;
  readonly isDescending: boolean;
  readonly nulls?: 'first' | 'last' | undefined;
}

/** Is a SELECT in parts. With no columns it gives all of them. */
export interface Design {
  readonly comments: readonly string[];
  readonly tables: readonly DesignTable[];
  readonly isDistinct: boolean;
  readonly columns: readonly DesignColumn[];
  readonly where: string;
  readonly groupBy: readonly string[];
  readonly having: string;
  readonly orderBy: readonly DesignKey[];
  readonly limit: string;
}

/** This design has nothing in it yet. */
export const EMPTY_DESIGN: Design = {
  comments: [],
  tables: [],
  isDistinct: false,
  columns: [],
  where: '',
  groupBy: [],
  having: '',
  orderBy: [],
  limit: '',
};

const LINE_WIDTH = 70;

/** Writes a table as FROM names it. */
export function tableSql({ name, alias }: TableName): string {
  return sqlName(name) + (alias === undefined ? '' : ` AS ${sqlName(alias)}`);
}

function joinSql(table: DesignTable): string {
  const { join, on, using } = table;
  const start = `${join === 'inner' ? '' : `${join.toUpperCase()} `}JOIN ${tableSql(table)}`;
  if (using) return `${start} USING (${using.map(sqlName).join(', ')})`;
  return on.length === 0 && join === 'inner' ? `CROSS ${start}` : `${start} ON ${on.join(' AND ') || 'TRUE'}`;
}

/** Writes what follows FROM. */
export function fromSql(tables: readonly DesignTable[]): string {
  return tables.map((table, index) => (index === 0 ? tableSql(table) : joinSql(table))).join('\n  ');
}

function listSql(items: readonly string[]): string {
  return items.join(items.join(', ').length > LINE_WIDTH ? ',\n  ' : ', ');
}

/** Writes a design as a statement, with a line for each clause. A design with no table has only its comments. */
export function designSql({
  comments,
  tables,
  isDistinct,
  columns,
  where,
  groupBy,
  having,
  orderBy,
  limit,
}: Design): string {
  const list = columns.map(({ text, name }) => (name === undefined ? text : `${text} AS ${sqlName(name)}`));
  const keys = orderBy.map(
    ({ text, isDescending, nulls }) =>
      `${text}${isDescending ? ' DESC' : ''}${nulls ? ` NULLS ${nulls.toUpperCase()}` : ''}`,
  );
  const clauses = Object.entries({
    [isDistinct ? 'SELECT DISTINCT' : 'SELECT']: listSql(list) || '*',
    FROM: fromSql(tables),
    WHERE: where,
    'GROUP BY': listSql(groupBy),
    HAVING: having,
    'ORDER BY': listSql(keys),
    LIMIT: limit,
  }).flatMap(([word, text]) => (text && tables.length > 0 ? `${word} ${text}` : []));
  return [...comments, ...clauses].join('\n');
}

function hasAggregate(tree: Tree): boolean {
  const call = tree.kind === 'sql' && tree.operator === 'CALL' ? (tree.detail as CallDetail) : undefined;
  const name =
    tree.kind === 'call' && tree.args.length <= 1 ? tree.name : call && !call.over ? call.name : '';
  return sqlAggregateNamed(name) !== undefined || childrenOf(tree).some(hasAggregate);
}

/** Tells whether an expression totals rows, as SUM does. */
export function isSummary(text: string): boolean {
  const tree = ifPossible(() => parseSqlValue(text));
  return tree !== undefined && hasAggregate(tree);
}

/** Gives the names in an expression, apart from those in its subqueries. A star has none. */
export function namesOf(text: string): Name[] {
  const tree = ifPossible(() => parseSqlValue(text));
  return tree ? namesIn(tree) : [];
}

/** Tells whether two parts are spelt alike, apart from letter case. Text in quotes may make them differ all the same. */
export function isSameSql(a: string, b: string): boolean {
  return a.includes("'") ? a === b : a.toUpperCase() === b.toUpperCase();
}

/** Gives the value that a key stands for, if it names a column by its number or its heading, and else the key itself. */
export function valueOfKey({ columns }: Design, key: string): string {
  const column = /^\d+$/.test(key)
    ? columns[Number(key) - 1]
    : columns.find(({ name }) => name && isSameSql(sqlName(name), key));
  return column && !column.text.endsWith('*') ? column.text : key;
}

/**
 * Gives a design with other columns. While there is a summary among them, the rows are grouped by all the others. A column
 * that goes takes its grouping and its place in the order with it.
 */
export function withColumns(design: Design, columns: readonly DesignColumn[]): Design {
  const has = (list: readonly DesignColumn[], text: string): boolean =>
    list.some((one) => isSameSql(one.text, text) || isSameSql(sqlName(one.name ?? '?'), text));
  // A key may name a column by its number or its heading, which are about to change.
  const spelt = (text: string): string => valueOfKey(design, text);
  const stays = (text: string): boolean => has(columns, text) || !has(design.columns, text);
  const isGrouped = columns.some(({ text }) => isSummary(text)) || design.having !== '';
  const kept = design.groupBy.map(spelt).filter(stays);
  const added = columns
    .map(({ text }) => text)
    .filter(
      (text) => !isSummary(text) && namesOf(text).length > 0 && !kept.some((key) => isSameSql(key, text)),
    );
  const hadSummary = design.columns.some(({ text }) => isSummary(text));
  return {
    ...design,
    columns,
    groupBy: isGrouped || (kept.length > 0 && !hadSummary) ? [...new Set([...kept, ...added])] : [],
    orderBy: design.orderBy
      .map((key) => ({ ...key, text: spelt(key.text) }))
      .filter(({ text }) => stays(text)),
  };
}
