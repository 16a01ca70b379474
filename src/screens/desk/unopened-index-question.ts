import { openIndex } from '../../engine/indexes/table-tags.ts';
import { unopenedIndexesOf, unopenedIndexWarning } from '../../engine/indexes/unopened-indexes.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { Stopped, type Session } from '../session/session.ts';

/**
 * Asks whether to open the indexes that a change to the area's table would leave out of date. Each is asked about
 * once. Esc stops the change.
 */
export async function askAboutUnopenedIndexes(
  session: Session,
  workspace: Workspace,
  area: WorkArea,
): Promise<void> {
  if (area.isResult) return;
  const paths = unopenedIndexesOf(area.table, workspace.settings).filter(
    (path) => !workspace.indexesLeftClosed.has(path),
  );
  if (paths.length === 0) return;
  const items = [
    { label: 'Open', detail: 'Keep up to date from now on', value: true },
    { label: 'Leave', detail: 'Go on; the application must reindex', value: false },
  ];
  const help =
    'An index that is not open is not told of changes. Its application then finds the wrong records, or none.';
  const opens = await session.pickFrom('An index is not open', items, {
    help,
    problem: unopenedIndexWarning(area.table, paths),
  });
  if (opens === undefined) throw new Stopped();
  for (const path of paths) {
    if (opens) openIndex(workspace, area, path);
    else workspace.indexesLeftClosed.add(path);
  }
}
