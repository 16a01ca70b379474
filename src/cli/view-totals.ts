import { unattendedFilter } from '../workspace/queries.ts';
import type { Opened } from './open-tables.ts';
import { recordsOf, runJob } from './progress/progress-meter.ts';

/** Works out the totals of the view that was opened, if it has any. Their queries take their values from --var. */
export async function fillViewTotals({ workspace, queries, given }: Opened): Promise<void> {
  for (const { area, query, totals } of queries) {
    if (!totals) continue;
    const filter = query && unattendedFilter(workspace, area, query, given);
    await runJob(recordsOf('Adding up', area.table), totals.fill(filter));
  }
}
