// This file opens results as work areas, and makes a result of rows that code has put together.
import { withoutRepeats } from '../data/build-fields.ts';
import { chosenCodePage } from '../data/code-pages/choice.ts';
import { ResultTable, type ResultColumn, type ResultValue } from '../data/result-table.ts';
import type { Table } from '../data/table.ts';
import type { WorkArea } from '../engine/work-area.ts';
import type { Workspace } from './workspace.ts';

/** Makes a result table that holds these rows. Each row has a value for every column. */
export function tableOfRows(
  columns: readonly ResultColumn[],
  rows: Iterable<readonly ResultValue[]>,
): ResultTable {
  const table = new ResultTable(columns, chosenCodePage('cp1252'));
  for (const row of rows) {
    row.forEach((value, index) => table.set(index, value));
    table.addRow();
  }
  return table;
}

/** Opens a result in a new work area. The alias gets a number if another area has it already. */
export function addResultArea(workspace: Workspace, alias: string, table: Table): WorkArea {
  const taken = workspace.areas.map((area) => area.alias);
  const area = workspace.newArea(withoutRepeats([...taken, alias]).at(-1)!, table);
  workspace.areas.push(area);
  return area;
}
