import type { Job } from '../../base/job.ts';
import { counted } from '../../base/wording.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import type { Filter } from '../../engine/work-area.ts';
import { countInAnyCase, filterInAnyCase } from '../../workspace/queries.ts';
import type { Desk } from '../desk/desk.ts';

/** Shows a query's rows. If it has none, but would have with letter case ignored, the user is told how to see those. */
export async function showQuery(desk: Desk, filter: Filter): Promise<void> {
  await desk.useFilter(filter);
  const { workspace, session, sheet } = desk;
  if (
    sheet?.area.filter !== filter ||
    sheet.recno !== undefined ||
    !filterInAnyCase(workspace, sheet.area, filter)
  )
    return;
  const { area } = sheet;
  function* missedRows(): Job<number> {
    const first = execute(workspace, { kind: 'limit', input: rowsOf(area, { filters: [filter] }), count: 1 });
    return (yield* first.count()) > 0 ? 0 : yield* countInAnyCase(workspace, area, filter);
  }
  const tell = (count: number): void => {
    if (count > 0 && desk.sheet === sheet)
      session.notify(`No rows, but ${counted(count, 'row')} with letter case ignored. Press /QMI for that.`);
  };
  // The browse window reports any error of the query itself.
  session.background(missedRows(), tell, () => undefined);
}
