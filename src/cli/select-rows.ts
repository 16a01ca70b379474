// Defines the flags that choose and order rows, and asks for the rows that they describe.
import type { Command } from 'commander';
import { orderNamed } from '../engine/indexes/table-tags.ts';
import { descendingIf, type Order } from '../engine/plans/order.ts';
import type { Selection } from '../engine/rows/selection.ts';
import type { WorkArea } from '../engine/work-area.ts';
import { requestedRows, type RowRequest } from '../workspace/row-request.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { collect, openOneTable, withOpenOptions, type OpenOptions } from './open-tables.ts';
import { fillViewTotals } from './view-totals.ts';

/** The values of the flags that `withRowOptions` adds. */
export interface RowOptions extends OpenOptions {
  readonly for?: readonly string[];
  readonly query?: readonly string[];
  readonly order?: string | undefined;
  readonly descending?: boolean;
  readonly limit?: number;
  readonly deleted?: boolean;
}

/** Adds the flags --for and --query to a command. */
export function withFilterOptions(command: Command): Command {
  return command
    .optionsGroup('Choosing rows:')
    .option('--for <condition>', 'only the rows for which this is true', collect)
    .option('--query <name>', "only a saved query's rows; it brings its own relations", collect);
}

/** Adds the flags that open tables, choose rows and order them to a command. */
export function withRowOptions(command: Command): Command {
  withFilterOptions(command)
    .option('--order <tag|expression>', "in the order of an index tag, or of keys such as 'ITEM, QTY DESC'")
    .option('--descending', 'highest first')
    .option('--deleted', 'include the records that are marked as deleted');
  return withOpenOptions(command);
}

/**
 * Warns when --order names both a tag and a text field under dictionary order. The tag wins, and would otherwise
 * override that order in silence.
 */
function warnOfTagOrder({ settings, warn }: Workspace, { table }: WorkArea, { tag }: Order): void {
  if (settings.collate === 'dictionary' && tag && table.fieldNamed(tag)?.kind.valueType === 'C')
    warn(`The rows are in the order of the tag ${tag}. For dictionary order, write --order '(${tag})'.`);
}

/** Opens the table, and describes the rows that pass the view's query, each --query and each --for. */
export async function openFiltered(
  table: string | undefined,
  options: RowOptions,
): Promise<{
  workspace: Workspace;
  area: WorkArea;
  chosen: Pick<RowRequest, 'queries' | 'conditions' | 'given'>;
}> {
  const opened = await openOneTable(table, options);
  const { workspace, area, given, queries } = opened;
  if (options.deleted) workspace.settings = { ...workspace.settings, deleted: false };
  await fillViewTotals(opened);
  const ofView = queries.flatMap((one) => (one.area === area && !one.totals && one.query) || []);
  const chosen = { queries: [...ofView, ...(options.query ?? [])], conditions: options.for ?? [], given };
  return { workspace, area, chosen };
}

/**
 * Does the same as `openFiltered`, and adds the order and the limit. `expressions` are whatever else the command will
 * evaluate, since they too may name variables.
 */
export async function openRequest(
  table: string | undefined,
  options: RowOptions,
  command: Command,
  expressions: readonly string[] = [],
): Promise<{ workspace: Workspace; area: WorkArea; request: RowRequest }> {
  if (table === undefined && options.view === undefined)
    command.error("error: missing required argument 'table'");
  const { workspace, area, chosen } = await openFiltered(table, options);
  const named = options.order === undefined ? area.order : orderNamed(workspace, area.table, options.order);
  const order = descendingIf(options.descending, named);
  if (options.order !== undefined) warnOfTagOrder(workspace, area, order);
  return { workspace, area, request: { ...chosen, order, expressions, limit: options.limit } };
}

/** Opens the table, and gives the rows that the flags choose. */
export async function selectRows(
  ...args: Parameters<typeof openRequest>
): Promise<{ workspace: Workspace; area: WorkArea; selection: Selection }> {
  const { workspace, area, request } = await openRequest(...args);
  return { workspace, area, selection: await requestedRows(workspace, area, request) };
}
