// Plans for the usual questions about one work area.
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { columnName } from '../../data/result-table.ts';
import { nameTree, trueTree } from '../../query/syntax/build-tree.ts';
import { parsed } from '../../query/syntax/parsed.ts';
import type { Filter, WorkArea } from '../work-area.ts';
import { NATURAL_ORDER, type Order } from './order.ts';
import type { AggregateCall, OrderKey, Plan, PlanExpression, Scan, Seek, UnlimitedPlan } from './plan.ts';

/** Which rows of a work area are wanted, and in what order. */
export interface Criteria {
  /** A row must pass every filter and every condition. */
  readonly filters?: readonly (Filter | undefined)[];
  readonly conditions?: readonly PlanExpression[] | undefined;
  readonly order?: Order;
  /** A tag whose FOR or UNIQUE leaves records out, for use where the order is not that tag's. */
  readonly within?: string | undefined;
  readonly deleted?: Scan['deleted'];
  /** Only these records are wanted. Records that are given by number are taken even if they are deleted. */
  readonly among?: Seek['sought'] | undefined;
}

function conditionOf({ query: { condition, rules }, variables, comparesBy }: Filter): PlanExpression {
  return { ...parsed(condition), context: { rules, variables, comparesBy } };
}

/** Adds a sort to a plan, unless there are no keys. */
export function sortedBy(input: UnlimitedPlan, keys: readonly OrderKey[]): UnlimitedPlan {
  return keys.length > 0 ? { kind: 'sort', input, keys } : input;
}

/** Gives the plan for rows of a work area. The area's own filter and order count only if they are passed in. */
export function rowsOf(area: WorkArea, criteria: Criteria = {}): UnlimitedPlan {
  const { filters = [], order = NATURAL_ORDER, within, among } = criteria;
  const scan: Scan = {
    kind: 'scan',
    area: area.id,
    deleted: criteria.deleted ?? (among instanceof Uint32Array ? 'shown' : undefined),
    tag: order.tag ?? within,
    isInTagOrder: order.tag !== undefined,
    isReversed: order.isReversed,
  };
  const input: UnlimitedPlan = among ? { kind: 'seek', input: scan, sought: among } : scan;
  const conditions = [
    ...filters.flatMap((one) => (one ? conditionOf(one) : [])),
    ...(criteria.conditions ?? []),
  ];
  return sortedBy(conditions.length > 0 ? { kind: 'filter', input, conditions } : input, order.keys);
}

/** Gives the plan for the rows that a work area shows, under its own filter and in its own order unless one is given. */
export function shownRowsOf(area: WorkArea, order = area.order): UnlimitedPlan {
  return rowsOf(area, { filters: [area.filter], order, within: area.order.tag });
}

/** Reads a call such as SUM(AMOUNT). COUNT, COUNT() and COUNT(*) count rows, which they do by counting a constant. */
export function parseAggregate(typed: string): AggregateCall {
  const name = typed.trim().replace(/\(\s*\*\s*\)$/, '()');
  if (/^(COUNT|CNT)\s*(\(\s*\))?$/i.test(name))
    return { name, function: 'COUNT', argument: { text: '.T.', tree: trueTree() } };
  const { tree } = parsed(name);
  if (tree.kind !== 'call' || tree.args.length !== 1)
    throw new UserError(`${excerpt(name)} is not an aggregate. Write one like SUM(AMOUNT) or COUNT().`);
  return { name, function: tree.name, argument: parsed(name.slice(tree.args[0]!.at, tree.args[0]!.end)) };
}

function byColumn(index: number, isDescending: boolean): OrderKey {
  return { text: columnName(index), tree: nameTree(columnName(index)), isDescending };
}

/** Gives the plan for totals: one row in all, or a row for each value of `by`, in the order of those values. */
export function totalsOf(
  input: Plan,
  aggregates: readonly string[],
  by?: string,
  isDescending = false,
): Plan {
  const calls = aggregates.map(parseAggregate);
  const groups = by === undefined ? [] : [parsed(by)];
  const keys = groups.map((_, index) => byColumn(index, isDescending));
  return sortedBy({ kind: 'aggregate', input, groups, aggregates: calls }, keys);
}

/** Gives the plan for each value of `by` with its count: the commonest first, and equally common ones in their order. */
export function frequenciesOf(input: Plan, by: string): Plan {
  const aggregates = [{ ...parseAggregate('COUNT()'), name: 'Rows' }];
  const counts = { kind: 'aggregate', input, groups: [parsed(by)], aggregates } as const;
  return sortedBy(counts, [byColumn(1, true), byColumn(0, false)]);
}

/** Gives the plan for the sum of one column of a result, counted from 0. */
export function sumOfColumn(input: Plan, index: number): Plan {
  return {
    kind: 'aggregate',
    input,
    groups: [],
    aggregates: [{ name: 'Sum', function: 'SUM', argument: byColumn(index, false) }],
  };
}
