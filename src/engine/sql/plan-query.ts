// Turns a query into a plan: FROM and WHERE, groups, windows, DISTINCT, set operations, ORDER BY and LIMIT, in that order.
import { counted } from '../../base/wording.ts';
import type { Limits, OrderItem, Query, QueryBody, Select, SetOperation } from '../../query/sql/query.ts';
import { callTree, chainTree, conjunctsOf, valueTree } from '../../query/syntax/build-tree.ts';
import type { Tree } from '../../query/syntax/tree.ts';
import { sortedBy } from '../plans/build-plan.ts';
import type { Join, Limit, Plan } from '../plans/plan.ts';
import { Binder, isAggregate, isWindowCall, type BoundCall } from './bind-names.ts';
import { aliasesIn, hasCorrelatedSubquery, hasNode, signatureOf, TreeList } from './bound-trees.ts';
import { nameOfColumn } from './column-names.ts';
import { joinOf } from './order-joins.ts';
import { FromPlanner, type Tables } from './plan-from.ts';
import { constantOf, orderKeysOf, planGroups, planWindows, type Stage } from './plan-groups.ts';
import { resultTree, type Enclosing, type Planned, type PlannedColumn, type Planning } from './planning.ts';

/** The ORDER BY and the LIMIT of a query. */
type Ending = Pick<Query, 'orderBy' | 'limits'>;

/** What a query that stands in no other can see. */
export const NOTHING_ENCLOSING: Enclosing = { resolve: () => undefined, named: new Map() };

function treesOf(items: readonly { readonly tree: Tree }[]): Tree[] {
  return items.map(({ tree }) => tree);
}

function withTrees<Item extends { readonly tree: Tree }>(
  items: readonly Item[],
  trees: readonly Tree[],
): Item[] {
  return items.map((item, index) => ({ ...item, tree: trees[index]! }));
}

/** Gives the column that a number in ORDER BY or GROUP BY stands for. Any other tree gives undefined. */
function columnByNumber(planning: Planning, tree: Tree, columns: readonly PlannedColumn[]): Tree | undefined {
  if (tree.kind !== 'number') return undefined;
  const column = columns[Number(tree.digits) - 1];
  if (column) return column.tree;
  throw planning.error(
    `There is no column ${tree.digits}, as the query has ${counted(columns.length, 'column')}.`,
    tree.at,
  );
}

/** In ORDER BY, the name of a column of the result wins over that of a table's column. */
function boundOrder(
  planning: Planning,
  items: readonly OrderItem[],
  columns: readonly PlannedColumn[],
  binder: Binder,
): OrderItem[] {
  return items.map((item) => {
    const { tree } = item;
    const name = tree.kind === 'name' && tree.alias === undefined ? tree.name.toUpperCase() : undefined;
    const named = columns.filter((column) => column.name.toUpperCase() === name);
    const isClear = new Set(treesOf(named).map(signatureOf)).size === 1;
    return {
      ...item,
      tree:
        columnByNumber(planning, tree, columns) ??
        (isClear ? named[0]!.tree : binder.withOutputs(columns).bind(tree)),
    };
  });
}

function limitOf(planning: Planning, { count, offset, isPercent }: Limits): Omit<Limit, 'kind' | 'input'> {
  const numberOf = (tree: Tree | undefined): number | undefined => {
    if (!tree || (tree.kind === 'name' && /^ALL$/i.test(tree.name))) return undefined;
    const value = constantOf(
      planning,
      new Binder(planning, [], NOTHING_ENCLOSING).bindRowValue(tree, 'LIMIT'),
    );
    if (value === null) return undefined;
    if (typeof value !== 'boolean' && value !== '' && Number(value) >= 0)
      return isPercent ? Number(value) : Math.round(Number(value));
    throw planning.error('A count of rows must be a number that is not negative.', tree.at);
  };
  return { count: numberOf(count) ?? Infinity, offset: numberOf(offset), isPercent };
}

/** Sorts and limits rows. Those of a join are stored first, with the keys as further columns. */
function ended(
  planning: Planning,
  rows: Planned,
  order: readonly OrderItem[],
  limits: Limits | undefined,
): Planned {
  if (order.length === 0 && !limits) return rows;
  const limit = limits && limitOf(planning, limits);
  const { input, columns } = rows;
  if (input.kind === 'join' || input.kind === 'limit') {
    const all = new TreeList();
    const places = treesOf([...columns, ...order]).map((tree) => all.add(tree));
    const atMost =
      order.length === 0 && limit && !limit.isPercent ? limit.count + (limit.offset ?? 0) : undefined;
    const stored = planning.stored(
      [
        {
          input,
          columns: all.trees.map((tree, index) => ({
            name: columns[places.indexOf(index)]?.name ?? 'key',
            tree,
          })),
        },
      ],
      'RESULT',
      atMost,
    );
    const trees = places.map((place) => stored.columns[place]!.tree);
    return ended(
      planning,
      { input: stored.input, columns: withTrees(columns, trees) },
      withTrees(order, trees.slice(columns.length)),
      limits,
    );
  }
  const sorted = sortedBy(
    input,
    order.flatMap((item) => orderKeysOf(planning, item)),
  );
  return { input: limit ? { kind: 'limit', input: sorted, ...limit } : sorted, columns };
}

/** A join of one table needs no join at all, unless it must be able to pause between subqueries or is one itself. */
function simplified(join: Join, trees: readonly Tree[], own: ReadonlySet<string>): Plan | Join {
  const [step, second] = join.steps;
  if (!step || second || join.conditions.length + step.keys.length + step.on.length + step.where.length > 0)
    return join;
  const readsOuter = trees.some((tree) => [...aliasesIn(tree)].some((alias) => !own.has(alias)));
  return readsOuter || trees.some(hasCorrelatedSubquery) ? join : step.input;
}

/** Keeps one of each different row. */
function distinct(
  planning: Planning,
  { input, columns }: Planned,
  order: readonly OrderItem[] = [],
): Planned & { readonly order: OrderItem[] } {
  const shown = new TreeList(treesOf(columns));
  const hidden = order.find(({ tree }) => shown.find(tree) === undefined);
  if (hidden)
    throw planning.error(
      'With DISTINCT, the rows can be ordered only by the columns that are selected.',
      hidden.tree.at,
    );
  const alias = planning.newAlias('DISTINCT');
  const moved = <Item extends { readonly tree: Tree }>(items: readonly Item[]): Item[] =>
    withTrees(
      items,
      items.map(({ tree }) => resultTree(alias, shown.find(tree)!, tree)),
    );
  return {
    input: { kind: 'aggregate', alias, input, groups: shown.trees.map(planning.expression), aggregates: [] },
    columns: moved(columns),
    order: moved(order),
  };
}

function planSelect(
  planning: Planning,
  select: Select,
  { orderBy = [], limits }: Ending,
  enclosing: Enclosing,
): Planned {
  const tables: Tables = select.from
    ? new FromPlanner(planning, enclosing).plan(select.from)
    : { sources: [], conditions: [], columns: [] };
  const binder = new Binder(planning, tables.columns, enclosing);
  const columns = select.items.flatMap((item, place): PlannedColumn[] => {
    if (item.kind === 'star')
      return binder
        .star(item.table?.name, item.table?.at ?? item.at)
        .map(({ name, tree }) => ({ name, tree }));
    const tree = binder.bind(item.tree);
    return [{ name: item.name ?? nameOfColumn(planning, item.tree, tree, place, tables.columns), tree }];
  });
  const where = select.where ? conjunctsOf(binder.bindRowValue(select.where, 'WHERE')) : [];
  const later = binder.withOutputs(columns);
  const keys = (select.groupBy ?? []).map(
    (tree) => columnByNumber(planning, tree, columns) ?? later.bind(tree),
  );
  const wrongKey = keys.find((key) => hasNode(key, (node) => isAggregate(node) || isWindowCall(node)));
  if (wrongKey)
    throw planning.error('An aggregate or a window function cannot stand in GROUP BY.', wrongKey.at);
  const having = select.having ? [later.bind(select.having)] : [];
  if (having.some((tree) => hasNode(tree, isWindowCall)))
    throw planning.error('A window function cannot stand in HAVING.', having[0]!.at);
  const order = boundOrder(planning, orderBy, columns, binder);
  let trees = treesOf([...columns, ...order]);
  // In FoxPro, HAVING without groups is one more condition on the rows.
  const isGrouped =
    keys.length > 0 ||
    [...trees, ...having].some((tree) => hasNode(tree, isAggregate)) ||
    (having.length > 0 && !planning.names.dialect.isOfProgram);
  const aliases = new Set(tables.sources.map(({ alias }) => alias));
  const join = joinOf(
    tables.sources,
    [...tables.conditions, ...where, ...(isGrouped ? [] : having)],
    planning,
  );
  let stage: Stage = { input: simplified(join, [...trees, ...keys, ...having], aliases), aliases };
  if (isGrouped) {
    const groups = planGroups(planning, stage, keys, [...trees, ...having]);
    trees = groups.trees.slice(0, trees.length);
    stage = {
      input: planning.filtered(groups.input, groups.trees.slice(trees.length)),
      aliases: new Set([groups.input.alias!]),
    };
  }
  let { input } = stage;
  if (trees.some((tree) => hasNode(tree, isWindowCall)))
    ({ input, trees } = planWindows(planning, stage, trees));
  const all = {
    input,
    columns: withTrees(columns, trees),
    order: withTrees(order, trees.slice(columns.length)),
  };
  const rows = select.isDistinct ? distinct(planning, all, all.order) : all;
  return ended(planning, rows, rows.order, limits ?? select.top);
}

/** Numbers the rows that are alike, which makes them differ, so that INTERSECT ALL and EXCEPT ALL can count them. */
function numbered(planning: Planning, rows: Planned): Planned {
  const { input, columns } = planning.stored([rows]);
  const detail: BoundCall = {
    name: 'ROW_NUMBER',
    isDistinct: false,
    argumentCount: 0,
    window: { order: [], frame: undefined },
  };
  const number: Tree = { kind: 'sql', operator: 'CALL', parts: treesOf(columns), detail, at: 0, end: 0 };
  const windows = planWindows(planning, { input, aliases: new Set([input.alias]) }, [
    ...treesOf(columns),
    number,
  ]);
  return {
    input: windows.input,
    columns: withTrees([...columns, { name: 'number', tree: number }], windows.trees),
  };
}

/** Groups the rows of both sides together, and keeps those that occur on both sides, or only on the left. */
function compared(
  planning: Planning,
  { operator, isAll }: SetOperation,
  ...sides: [Planned, Planned]
): Planned {
  const number = (value: number): Tree => valueTree({ type: 'N', value });
  const marked = sides.map((side, index) => {
    const { input, columns } = isAll ? numbered(planning, side) : side;
    return { input, columns: [...columns, { name: 'side', tree: number(index + 1) }] };
  });
  const { input, columns } = planning.stored(marked, operator);
  const [keys, side] = [treesOf(columns.slice(0, -1)), columns.at(-1)!.tree];
  const end = (name: string): Tree => ({
    ...callTree(name),
    kind: 'sql',
    operator: 'CALL',
    parts: [side],
    detail: { name, isDistinct: false, argumentCount: 1 },
  });
  const test =
    operator === 'EXCEPT'
      ? chainTree('=', [end('MAX'), number(1)])
      : chainTree('<', [end('MIN'), end('MAX')]);
  const groups = planGroups(planning, { input, aliases: new Set([input.alias]) }, keys, [...keys, test]);
  return {
    input: planning.filtered(groups.input, groups.trees.slice(-1)),
    columns: withTrees(sides[0].columns, groups.trees),
  };
}

function planSet(planning: Planning, set: SetOperation, enclosing: Enclosing): Planned {
  const operands = set.operands.map((body) => planBody(planning, body, {}, enclosing));
  const { length } = operands[0]!.columns;
  const odd = operands.find(({ columns }) => columns.length !== length);
  if (odd)
    throw planning.error(
      `One side has ${counted(length, 'column')}, and the other has ${odd.columns.length}. Give both the same.`,
      set.at,
    );
  if (set.operator !== 'UNION') return operands.reduce((left, right) => compared(planning, set, left, right));
  const all = planning.stored(operands, 'UNION');
  return set.isAll ? all : distinct(planning, all);
}

function planBody(planning: Planning, body: QueryBody, ending: Ending, enclosing: Enclosing): Planned {
  if (body.kind === 'select') return planSelect(planning, body, ending, enclosing);
  const rows =
    body.kind === 'set' ? planSet(planning, body, enclosing) : planQuery(planning, body, enclosing);
  const columns = rows.columns.map((column) => ({
    ...column,
    tables: [],
    names: [column.name.toUpperCase()],
  }));
  const order = boundOrder(planning, ending.orderBy ?? [], columns, new Binder(planning, columns, enclosing));
  return ended(planning, rows, order, ending.limits);
}

/** Plans a query, which may stand inside others. */
export function planQuery(planning: Planning, query: Query, enclosing: Enclosing): Planned {
  const named = (query.with ?? []).reduce(
    (before, { name, query: own, columnNames }) =>
      new Map(before).set(name.toUpperCase(), { query: own, columnNames, named: before }),
    enclosing.named,
  );
  return planBody(planning, query.body, query, { ...enclosing, named });
}
