import { resolve } from 'node:path';
import type { Pointer } from '../engine/navigation/pointer.ts';
import { Selection } from '../engine/rows/selection.ts';
import type { WorkArea } from '../engine/work-area.ts';
import type { Machine } from '../language/machine.ts';
import { Query } from '../language/rowsets/query.ts';
import type { Rowset } from '../language/rowsets/rowset.ts';
import { sqlText } from '../language/rowsets/sql-tokens.ts';
import { runNow, type Steps } from '../language/steps.ts';

/** A rowset with the rows of a work area, in its order. */
export function rowsetLike(machine: Machine, { table, area }: Pointer): Rowset {
  const query = new Query(machine).put({ sql: `SELECT * FROM ${sqlText(resolve(table.path))}` });
  const { rowset } = query;
  runNow(query.activate(true));
  runNow(lendRows(rowset, area));
  return rowset;
}

/** Gives a rowset of the same table the rows that the area has now. */
export function* lendRows(rowset: Rowset, area: WorkArea): Steps {
  const { filter, order } = area;
  const isWhole = !filter && order.key === undefined && !order.isDescending;
  if (isWhole && order.tag === undefined) return;
  const rows = new Selection(rowset.machine.workspace, area, { filters: [filter], order });
  const lent = isWhole ? { tag: order.tag } : { among: yield* rows.recnos(), tag: undefined, orders: [] };
  yield* rowset.rearrange(() => (rowset.lent = lent));
}
