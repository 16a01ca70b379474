import { finish } from '../../src/base/job.ts';
import { rowsOf } from '../../src/engine/plans/build-plan.ts';
import { execute } from '../../src/engine/plans/execute.ts';
import { orderKey } from '../../src/engine/plans/order.ts';
import { columnsOf } from '../../src/engine/rows/columns.ts';
import { Selection } from '../../src/engine/rows/selection.ts';
import { typedFilter } from '../../src/workspace/queries.ts';
import { scratch } from './scratch.ts';
import { open, type OpenOptions } from './shop.ts';

type Opened = ReturnType<typeof open>;

export function select({ workspace, area }: Opened, condition?: string, key?: string, isDescending = false) {
  return execute(
    workspace,
    rowsOf(area, {
      filters: [condition === undefined ? undefined : typedFilter(workspace, condition)],
      order:
        key === undefined ? { keys: [], isReversed: isDescending } : { keys: [orderKey(key, isDescending)] },
    }),
  );
}

export function cellsOf(selection: Selection, expressions?: string[]) {
  const columns = columnsOf(selection.row, expressions);
  const rows: (string | null)[][] = [];
  finish(selection.each(() => void rows.push(columns.map(({ cell }) => cell()))));
  return rows;
}

/** The record numbers that pass. */
export function recnos(opened: Opened, condition?: string, key?: string, isDescending = false) {
  return [...finish(select(opened, condition, key, isDescending).recnos())];
}

/** Opens the files' table `t`, and reads all of it. */
export function read(files: Record<string, string | Uint8Array>, options: OpenOptions = {}) {
  const opened = open(scratch(files), { table: 't', ...options });
  const rows = cellsOf(select(opened));
  return { ...opened, table: opened.area.table, rows, column: rows.map(([cell]) => cell) };
}
