// Plans the groups and the windows of a SELECT. Each gives a new table, from which the later clauses then read.
import { compileExpression } from '../../query/compile.ts';
import { scopeWithoutTables } from '../../query/scope.ts';
import type { OrderItem } from '../../query/sql/query.ts';
import { chainTree, trueTree } from '../../query/syntax/build-tree.ts';
import type { SqlNode, Tree } from '../../query/syntax/tree.ts';
import type { Aggregate, AggregateCall, Join, OrderKey, Plan, Window, WindowCall } from '../plans/plan.ts';
import { boundCallOf, isAggregate, isWindowCall, type BoundCall } from './bind-names.ts';
import { aliasReadBy, isSubquery, rewritten, TreeList } from './bound-trees.ts';
import { resultTree, type Planning } from './planning.ts';

/** Rows that a SELECT has come to so far, with the aliases of the tables that they are read from. */
export interface Stage {
  readonly input: Plan | Join;
  readonly aliases: ReadonlySet<string>;
}

/** Gives the keys for one entry of ORDER BY. */
export function orderKeysOf(planning: Planning, { tree, isDescending, nulls }: OrderItem): OrderKey[] {
  const isNullHigh = nulls
    ? (nulls === 'last') !== isDescending
    : planning.names.dialect.nullsSort === 'last';
  const key = { ...planning.expression(tree), isDescending, isNullHigh };
  // Text that a collation holds equal is ordered by its bytes, as a comparison orders it.
  const breaksTies = planning.connection.settings.collate && planning.names.dialect.blanks === 'null';
  return breaksTies ? [key, { ...key, collation: 'machine' }] : [key];
}

/** Evaluates an expression that reads no table, such as the count of LIMIT. */
export function constantOf(
  planning: Planning,
  tree: Tree,
): ReturnType<ReturnType<typeof compileExpression>['value']> {
  const expression = planning.expression(tree);
  return compileExpression(expression, {
    ...scopeWithoutTables(planning.connection.settings),
    ...expression.context,
  }).value();
}

function aggregateCallOf(
  planning: Planning,
  { parts: [argument, separator], detail, at, end }: SqlNode,
): AggregateCall {
  const { name, isDistinct } = detail as BoundCall;
  return {
    name: planning.text.slice(at, end),
    function: name,
    argument: planning.expression(argument!),
    isDistinct,
    separator: separator && String(constantOf(planning, separator) ?? ''),
  };
}

/** Groups the rows by `keys`. Gives the node, and `trees` as they read its table. */
export function planGroups(
  planning: Planning,
  { input, aliases }: Stage,
  keyTrees: readonly Tree[],
  trees: readonly Tree[],
): { input: Aggregate; trees: Tree[] } {
  const alias = planning.newAlias('GROUPS');
  const [keys, calls] = [new TreeList(keyTrees), new TreeList()];
  const hasLongKey = keys.trees.some((key) => aliasReadBy(key) === undefined);
  const callTree = (node: Tree): Tree => resultTree(alias, keys.trees.length + calls.add(node), node);
  const keyTree = (node: Tree): Tree | undefined => {
    const place = keys.find(node);
    return place === undefined ? undefined : resultTree(alias, place, node);
  };
  const leaf = (node: Tree): Tree => {
    const key = keyTree(node);
    if (key) return key;
    const detail: BoundCall = { name: 'ANY_VALUE', isDistinct: false, argumentCount: 1 };
    if (planning.names.dialect.isOfProgram)
      return callTree({ ...node, kind: 'sql', operator: 'CALL', parts: [node], detail });
    const written = planning.text.slice(node.at, node.end);
    throw planning.error(
      `${written === '*' ? 'Each column of *' : written} must be in GROUP BY, or inside an aggregate such as MAX.`,
      node.at,
    );
  };
  const whole = (node: Tree): Tree | undefined => {
    if (isAggregate(node)) return callTree(node);
    if (!hasLongKey) return undefined;
    const key = keyTree(node);
    if (key || node.kind !== 'chain' || node.links.length < 2) return key;
    // In a + b + 1, the key a + b is the start of a longer chain.
    const { operator, operand } = node.links.at(-1)!;
    const start = whole({ ...node, links: node.links.slice(0, -1) });
    return start && chainTree(operator, [start, rewritten(operand, aliases, leaf, whole)]);
  };
  const results = trees.map((tree) => rewritten(tree, aliases, leaf, whole));
  const aggregates = calls.trees.map((call) => aggregateCallOf(planning, call as SqlNode));
  return {
    input: { kind: 'aggregate', alias, input, groups: keys.trees.map(planning.expression), aggregates },
    trees: results,
  };
}

/** Works out the window functions in `trees`. Gives the node, and the trees as they read its table. */
export function planWindows(
  planning: Planning,
  { input, aliases }: Stage,
  trees: readonly Tree[],
): { input: Window; trees: Tree[] } {
  const [carried, calls] = [new TreeList([trueTree()]), new TreeList()];
  const [inner, alias] = [planning.newAlias('ROWS'), planning.newAlias('WINDOWS')];
  const carry =
    (to: string) =>
    (node: Tree): Tree =>
      resultTree(to, carried.add(node), node);
  const carriedTo = (
    to: string,
    tree: Tree,
    whole: (node: Tree) => Tree | undefined = () => undefined,
  ): Tree =>
    rewritten(tree, aliases, carry(to), (node) =>
      isSubquery(node) && !whole(node) && to === inner ? carry(to)(node) : whole(node),
    );
  const callOf = (node: SqlNode): WindowCall => {
    const { name, argumentCount, window } = boundCallOf(node)!;
    const parts = node.parts.map((part) => carriedTo(inner, part));
    const orderFrom = parts.length - window!.order.length;
    return {
      function: name,
      args: parts.slice(0, argumentCount).map(planning.expression),
      partitionBy: parts.slice(argumentCount, orderFrom).map(planning.expression),
      orderBy: window!.order.flatMap((item, index) =>
        orderKeysOf(planning, { ...item, tree: parts[orderFrom + index]! }),
      ),
      frame: window!.frame,
    };
  };
  // The calls' columns follow the carried ones, so their places are known only after a first round has found all of those.
  const replaced = (tree: Tree): Tree =>
    carriedTo(alias, tree, (node) =>
      isWindowCall(node) ? resultTree(alias, carried.trees.length + calls.add(node), node) : undefined,
    );
  trees.forEach(replaced);
  const windowCalls = calls.trees.map((call) => callOf(call as SqlNode));
  const names = carried.trees.map(({ at, end }) => planning.text.slice(at, end));
  const outputs = [{ input, values: carried.trees.map(planning.expression) }];
  return {
    input: {
      kind: 'window',
      alias,
      input: { kind: 'project', alias: inner, names, outputs },
      calls: windowCalls,
    },
    trees: trees.map(replaced),
  };
}
