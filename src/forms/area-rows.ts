import { resolve } from 'node:path';
import type { Pointer } from '../engine/navigation/pointer.ts';
import { shownRowsOf } from '../engine/plans/build-plan.ts';
import { execute } from '../engine/plans/execute.ts';
import type { WorkArea } from '../engine/work-area.ts';
import type { Machine } from '../language/machine.ts';
import { Query } from '../language/rowsets/query.ts';
import type { Rowset } from '../language/rowsets/rowset.ts';
import { runNow, type Steps } from '../language/steps.ts';
import { sqlText } from '../query/sql/sql-tokens.ts';

/** Makes a rowset with the rows of a work area, in its order. */
export function rowsetLike(machine: Machine, { table, area }: Pointer): Rowset {
  const query = new Query(machine).put({ sql: `SELECT * FROM ${sqlText(resolve(table.path))}` });
  const { rowset } = query;
  runNow(query.activate(true));
  runNow(showAreaRows(rowset, area));
  return rowset;
}

/** Gives a rowset of the same table the rows that the area has now. */
export function* showAreaRows(rowset: Rowset, area: WorkArea): Steps {
  const { filter, order } = area;
  const isWhole = !filter && order.keys.length === 0 && !order.isReversed;
  if (isWhole && order.tag === undefined) return;
  const among = isWhole ? undefined : yield* execute(rowset.machine.workspace, shownRowsOf(area)).recnos();
  yield* rowset.requery(() => Object.assign(rowset, { among, tag: isWhole ? order.tag : undefined }));
}
