import { rowsOf } from '../engine/plans/build-plan.ts';
import { execute } from '../engine/plans/execute.ts';
import type { Order } from '../engine/plans/order.ts';
import { RowScope } from '../engine/rows/row-scope.ts';
import { Selection } from '../engine/rows/selection.ts';
import type { Filter, WorkArea } from '../engine/work-area.ts';
import type { SavedQuery } from '../query/library/saved-query.ts';
import type { Variables } from '../query/scope.ts';
import { named } from '../query/syntax/named.ts';
import { typedFilter, unattendedFilter } from './queries.ts';
import { variablesFor, type GivenValues } from './variables.ts';
import type { Workspace } from './workspace.ts';

/** Rows as a command line or a program asks for them. A row must pass every query and every condition. */
export interface RowRequest {
  /** Each is a saved query, or the name of one. */
  readonly queries: readonly (SavedQuery | string)[];
  readonly conditions: readonly string[];
  readonly given: GivenValues;
  readonly order: Order;
  /** Holds whatever else will be evaluated in the rows, since that too may name variables. */
  readonly expressions: readonly string[];
  readonly limit?: number | undefined;
}

/** Loads the queries of a request, and gives each variable its value. */
export async function requestedCriteria(
  workspace: Workspace,
  area: WorkArea,
  { queries, conditions, given, order, expressions }: RowRequest,
): Promise<{ filters: Filter[]; order: Order; variables: Variables }> {
  const found = await Promise.all(
    queries.map(async (query) => (typeof query === 'string' ? workspace.libraryOf(area).get(query) : query)),
  );
  // Queries come first, because they bring the relations that the other expressions may use.
  const saved = found.map((query) => unattendedFilter(workspace, area, query, given));
  const scope = new RowScope(workspace, area);
  const variablesIn = (text: string): Variables => variablesFor(text, given, scope, workspace.settings);
  const typed = conditions.map((condition) => typedFilter(workspace, condition, variablesIn(condition)));
  const variables = new Map(
    [...expressions.map((one) => named(one).text), ...order.keys.map(({ text }) => text)].flatMap((text) => [
      ...variablesIn(text),
    ]),
  );
  return { filters: [...saved, ...typed], order, variables };
}

/** Gives the rows that a request asks for. */
export async function requestedRows(
  workspace: Workspace,
  area: WorkArea,
  request: RowRequest,
): Promise<Selection> {
  const { variables, ...criteria } = await requestedCriteria(workspace, area, request);
  const { limit: count } = request;
  const input = rowsOf(area, criteria);
  return execute(workspace, count === undefined ? input : { kind: 'limit', input, count }, variables);
}
