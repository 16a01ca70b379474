// Ties the names and the parameters in a rowset's SQL to its table, which gives the parts of a plan.
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import type { OrderKey, PlanExpression } from '../../engine/plans/plan.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import { hasNode } from '../../engine/sql/bound-trees.ts';
import { sqlAggregateNamed } from '../../engine/totals/aggregates.ts';
import { compileExpression } from '../../query/compile.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import { rulesOf, type Rules } from '../../query/rules.ts';
import type { OrderItem, Query, SelectItem } from '../../query/sql/query.ts';
import { SQL_DIALECTS } from '../../query/sql/sql-dialects.ts';
import { conjunctsOf, nameTree, valueTree } from '../../query/syntax/build-tree.ts';
import { printTree } from '../../query/syntax/print-tree.ts';
import { mapChildren, PRECEDENCE, precedenceOf, type Tree } from '../../query/syntax/tree.ts';
import { asTagged, type Datum } from '../values/datum.ts';

/** A column of a rowset. */
export interface SelectedColumn {
  readonly name: string;
  readonly expression: PlanExpression;
  /** The name of the field, if the column is a field and nothing more. */
  readonly fieldName: string | undefined;
  /** For a column of stored rows, this is the field that its values were copied from. */
  readonly origin?: Field | undefined;
}

/** What a rowset's SELECT asks for. */
export interface BoundSelect {
  readonly columns: readonly SelectedColumn[];
  readonly conditions: readonly PlanExpression[];
  readonly keys: readonly OrderKey[];
  /** The fields that the condition sets equal to a parameter, whose values a new row takes over. */
  readonly presets: ReadonlyMap<string, Datum>;
  /** True if the planner has found the rows, which then stay the same until the query is run again. */
  readonly isPlanned?: boolean;
  /** The records that the planner has found, in their order. */
  readonly among?: Uint32Array;
  /** Binds a further condition, such as the rowset's filter. */
  readonly condition: (text: string, tree: Tree) => PlanExpression;
}

/** A SELECT on one table. */
export interface Select {
  readonly items: readonly SelectItem[];
  readonly from: { readonly name: string; readonly alias?: string | undefined };
  readonly where: Tree | undefined;
  readonly orderBy: readonly OrderItem[];
}

/** Tells whether an expression has a subquery, an aggregate or a window function, which only the planner can work out. */
function needsPlanner(tree: Tree): boolean {
  return hasNode(tree, (node) =>
    node.kind === 'call'
      ? sqlAggregateNamed(node.name) !== undefined && !(/^(MAX|MIN)$/.test(node.name) && node.args.length > 1)
      : node.kind === 'sql' && node.detail !== undefined,
  );
}

/**
 * Gives a query whose columns are worked out from single records of one table, or undefined for any other. `isWhole` is
 * true if its rows, too, follow from a plain condition and order.
 */
export function oneTableSelect({
  body,
  orderBy = [],
  limits,
  with: named,
}: Query): { select: Select; isWhole: boolean } | undefined {
  if (named !== undefined || body.kind !== 'select') return undefined;
  const { items, from, where, top, groupBy, having, isDistinct } = body;
  if (from?.kind !== 'table' || (from.columnNames ?? groupBy ?? having ?? isDistinct)) return undefined;
  if (items.some((item) => item.kind === 'expression' && needsPlanner(item.tree))) return undefined;
  const isWhole =
    !(limits ?? top) &&
    !(where && needsPlanner(where)) &&
    !orderBy.some(({ tree, nulls }) => nulls ?? needsPlanner(tree));
  return { select: { items, from, where, orderBy }, isWhole };
}

/** The SQL of a rowset, with what its names can refer to. */
export interface SqlSource {
  readonly text: string;
  readonly select: Select;
  readonly table: Table;
  readonly rules: Rules;
  readonly parameter: (name: string) => Datum;
}

const XBASE_NAMES: Readonly<Record<string, string>> = {
  TRIM: 'ALLTRIM',
  SUBSTRING: 'SUBSTR',
  COALESCE: 'NVL',
};

/** Finds a field by the name in the header, which in dBASE 7 may hold blanks. */
export function fieldLabelled(table: Table, name: string): Field | undefined {
  return (
    table.fields.find(({ label }) => label.toUpperCase() === name.toUpperCase()) ?? table.fieldNamed(name)
  );
}

/** Gives an expression in which = compares the whole of a text, as it does in SQL. */
export function exactExpression(tree: Tree, rules: Rules): PlanExpression {
  return { text: printTree(tree), tree, context: { rules: { ...rulesOf(rules), exact: true } } };
}

function checkTableName({ text, select: { from }, table }: SqlSource, name: string, at: number): void {
  const names = [from.alias, from.name, table.fileName.replace(/\.dbf$/i, '')];
  if (names.some((one) => one?.toUpperCase() === name.toUpperCase())) return;
  throw new ExpressionError(
    `This query has no table ${excerpt(name)}. It reads ${from.alias ?? from.name}.`,
    text,
    at,
  );
}

/** Text in quotes is a field if it starts a test, or stands alone, and the table has a field of that name. */
function bound(source: SqlSource, tree: Tree, mayNameField = false): Tree {
  const { table, text } = source;
  if (tree.kind === 'name' && tree.alias !== undefined) checkTableName(source, tree.alias, tree.at);
  const name =
    tree.kind === 'name' ? tree.name : tree.kind === 'text' && mayNameField ? tree.value : undefined;
  const field = name === undefined ? undefined : fieldLabelled(table, name);
  if (field) return { ...nameTree(field.name), at: tree.at, end: tree.end };
  // This throws, with the nearest name. A program's variable must not stand in for a field that is missing.
  if (tree.kind === 'name')
    compileExpression(
      { text, tree: { ...tree, alias: undefined } },
      { ...recordScope(table), program: undefined },
    );
  if (tree.kind === 'sql' && tree.operator === 'PARAMETER' && tree.parts[0]?.kind === 'text') {
    const value = source.parameter(tree.parts[0].value);
    return { ...valueTree(value && asTagged(value)), at: tree.at, end: tree.end };
  }
  const isTest =
    (tree.kind === 'sql' && !tree.operator.startsWith('CASE')) || precedenceOf(tree) === PRECEDENCE['='];
  const isLogic = tree.kind === 'group' || precedenceOf(tree) < PRECEDENCE['='];
  const renamed = tree.kind === 'call' ? { ...tree, name: XBASE_NAMES[tree.name] ?? tree.name } : tree;
  return mapChildren(renamed, (child, index) => bound(source, child, isLogic || (isTest && index === 0)));
}

function expressionOf(source: SqlSource, tree: Tree): PlanExpression {
  const expression = exactExpression(bound(source, tree, true), source.rules);
  return {
    text: source.text,
    tree: expression.tree,
    context: { ...expression.context, sql: SQL_DIALECTS.rowset },
  };
}

/** A column that has no name is named by its expression in xBase's words, with each sign in parentheses. */
function nameOfExpression(tree: Tree): string {
  const spelt = (one: Tree): Tree => {
    const inner = mapChildren(one, spelt);
    return precedenceOf(one) === PRECEDENCE.sign ? { ...one, kind: 'group', inner } : inner;
  };
  return printTree(spelt(tree));
}

function columnsOf(source: SqlSource, item: SelectItem): SelectedColumn[] {
  const { table, rules } = source;
  if (item.kind === 'star') {
    if (item.table) checkTableName(source, item.table.name, item.table.at);
    return table.fields.flatMap(({ name }) =>
      columnsOf(source, { kind: 'expression', tree: nameTree(name), name: undefined }),
    );
  }
  const expression = expressionOf(source, item.tree);
  const field = expression.tree.kind === 'name' ? table.fieldNamed(expression.tree.name) : undefined;
  if (!field) compileExpression(expression, { ...recordScope(table, rules), ...expression.context });
  const name = item.name ?? field?.longName ?? field?.label ?? nameOfExpression(expression.tree);
  return [{ name, expression, fieldName: field?.name }];
}

/** A key may be the number or the name of a column. */
function keyOf(
  source: SqlSource,
  columns: readonly SelectedColumn[],
  { tree, isDescending }: OrderItem,
): OrderKey {
  const name = (tree.kind === 'name' ? tree.name : tree.kind === 'text' ? tree.value : '').toUpperCase();
  const column =
    tree.kind === 'number'
      ? columns[Number(tree.digits) - 1]
      : columns.find((one) => one.name.toUpperCase() === name && !fieldLabelled(source.table, name));
  if (!column && tree.kind === 'number')
    throw new ExpressionError(`There is no column ${tree.digits} to order by.`, source.text, tree.at);
  return { ...(column?.expression ?? expressionOf(source, tree)), isDescending };
}

function presetsOf(conditions: readonly PlanExpression[]): Map<string, Datum> {
  const pairs = conditions
    .flatMap(({ tree }) => conjunctsOf(tree))
    .flatMap((test) => {
      const link = test.kind === 'chain' && test.links.length === 1 ? test.links[0] : undefined;
      const isPreset = test.kind === 'chain' && link?.operator === '=';
      return isPreset && test.first.kind === 'name' && link.operand.kind === 'value'
        ? [[test.first.name, link.operand.value] as const]
        : [];
    });
  return new Map(pairs);
}

function refuseParameter(name: string): never {
  throw new UserError(`Only a query's own SQL takes parameters, such as :${name}.`);
}

/** Binds a SELECT to its table, with the values that its parameters have now. */
export function bindSelect(source: SqlSource): BoundSelect {
  const { items, where, orderBy } = source.select;
  const columns = items.flatMap((item) => columnsOf(source, item));
  const conditions = where ? [expressionOf(source, where)] : [];
  return {
    columns,
    conditions,
    keys: orderBy.map((item) => keyOf(source, columns, item)),
    presets: presetsOf(conditions),
    condition: (text, tree) => {
      if (needsPlanner(tree))
        throw new ExpressionError(
          "A filter cannot have a subquery or a total. Put that in the query's sql.",
          text,
          tree.at,
        );
      return expressionOf({ ...source, text, parameter: refuseParameter }, tree);
    },
  };
}
