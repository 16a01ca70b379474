import { RowScope } from '../engine/rows/row-scope.ts';
import { Selection } from '../engine/rows/selection.ts';
import type { Filter, Order, WorkArea } from '../engine/work-area.ts';
import type { SavedQuery } from '../query/library/saved-query.ts';
import type { Variables } from '../query/scope.ts';
import { typedFilter, unattendedFilter } from './queries.ts';
import { variablesFor, type GivenValues } from './variables.ts';
import type { Workspace } from './workspace.ts';

/** Rows as a command line or a program asks for them. A row must pass every query and every condition. */
export interface RowRequest {
  /** Saved queries, or their names. */
  readonly queries: readonly (SavedQuery | string)[];
  readonly conditions: readonly string[];
  readonly given: GivenValues;
  readonly order: Order;
  /** Whatever else will be evaluated in the rows, since that too may name variables. */
  readonly expressions: readonly string[];
  readonly isOfDeleted?: boolean | undefined;
}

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
    [...expressions, ...(order.key ? [order.key] : [])].flatMap((text) => [...variablesIn(text)]),
  );
  return { filters: [...saved, ...typed], order, variables };
}

export async function requestedRows(
  workspace: Workspace,
  area: WorkArea,
  request: RowRequest,
): Promise<Selection> {
  const criteria = await requestedCriteria(workspace, area, request);
  return new Selection(workspace, area, { ...criteria, isOfDeleted: request.isOfDeleted });
}
