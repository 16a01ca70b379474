import type { Table } from '../data/table.ts';
import { rowsOf } from '../engine/plans/build-plan.ts';
import { execute } from '../engine/plans/execute.ts';
import { columnsOf } from '../engine/rows/columns.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { printRows, type FormatOptions } from './print-rows.ts';

/** Prints all the rows of a result that code has put together, and closes it. */
export async function printResult(workspace: Workspace, table: Table, options: FormatOptions): Promise<void> {
  const selection = execute(workspace, rowsOf(workspace.newArea('RESULT', table)));
  const work = { title: 'Listing', total: table.recordCount, unit: 'rows' };
  await printRows(work, selection, columnsOf(selection.row), options, workspace.settings).finally(() =>
    table.close(),
  );
}
