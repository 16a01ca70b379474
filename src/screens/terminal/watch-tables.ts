// This file keeps the browse window up to date with what other programs write.
import { attempt, messageOf, UserError } from '../../base/user-error.ts';
import { isOutdated } from '../../data/writing/check-writable.ts';
import { BrowseWindow } from '../browse/browse-window.ts';
import type { Desk } from '../desk/desk.ts';
import type { RunningTask } from '../session/task.ts';

/**
 * After finding the rows again, the watcher pauses for this many times as long as that took, however busy the table
 * is.
 */
const PAUSE_FACTOR = 4;

/** Returns a function to call at intervals. It does nothing, and draws nothing, unless a table has changed. */
export function tableWatcher({ session, shown }: Pick<Desk, 'session' | 'shown'>): () => void {
  let task: RunningTask | undefined;
  let pausedUntil = 0;
  const isQuiet = (): boolean =>
    session.top instanceof BrowseWindow && !session.isBusy && !shown.sheet?.children?.hasFocus;

  const reopenOutdated = (): boolean => {
    const outdated = shown.workspace.areas.filter(({ table, isResult }) => !isResult && isOutdated(table));
    if (outdated.length === 0) return false;
    task?.stop();
    shown.sheet?.stopSearch();
    for (const area of outdated) {
      shown.workspace.reopen(area);
      shown.workspace.history?.forget(area.table.path);
      session.notify(`Another program has rewritten ${area.table.fileName}, so it was opened again.`);
    }
    session.start(() => shown.refresh());
    return true;
  };

  const renew = (): void => {
    const [sheet, began] = [shown.open, performance.now()];
    const pause = (): void =>
      void (pausedUntil = performance.now() + PAUSE_FACTOR * (performance.now() - began));
    task = session.background(
      sheet.renewed(shown.workspace),
      (fresh) => {
        pause();
        if (shown.sheet === sheet && isQuiet()) shown.showRenewed(fresh);
      },
      (error) => {
        pause();
        if (shown.sheet === sheet)
          shown.workspace.warn(`The rows on screen may be out of date. ${messageOf(error)}`);
      },
    );
  };

  const look = (): void => {
    if (!shown.sheet || !isQuiet()) return;
    shown.workspace.recoverTables();
    if (reopenOutdated() || task?.isRunning || shown.sheet.isSearching || performance.now() < pausedUntil)
      return;
    if (shown.sheet.isStale) renew();
  };
  return () => {
    const failure = attempt(look);
    if (failure instanceof UserError) shown.workspace.warn(failure.message);
  };
}
