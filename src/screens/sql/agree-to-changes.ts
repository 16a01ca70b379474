// This file shows what the statements of the SQL window would change, and asks the user.
import { ifPossible, UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import type { ChangeStatement } from '../../query/sql/change-statement.ts';
import type { SqlOutcome } from '../../sql/changes/change-context.ts';
import { runScript } from '../../sql/sql-script.ts';
import { clipped } from '../../widgets/text-width.ts';
import type { Desk } from '../desk/desk.ts';
import { askAboutUnopenedIndexes } from '../desk/unopened-index-question.ts';
import { sessionFor, type Script } from './result-area.ts';

/** The question has room for this many lines. A longer preview is shown by itself first. */
const MOST_LINES = 9;
const MOST_SAMPLES = 5;
const VALUE_WIDTH = 18;

function linesOf({ message, samples = [] }: SqlOutcome, mostSamples: number): string[] {
  const shown = (value: string): string => clipped(value, VALUE_WIDTH) || '(blank)';
  return [
    message,
    ...samples
      .slice(0, mostSamples)
      .map(
        ({ recno, field, old, fresh }) =>
          `  Record ${grouped(recno)}, ${field}: ${shown(old)} -> ${shown(fresh)}`,
      ),
  ];
}

/** Tries the changes without writing anything, and returns lines that describe their effect. */
async function trialOf(desk: Desk, script: Script, changes: readonly ChangeStatement[]): Promise<string[]> {
  const sql = sessionFor(script);
  const lines: string[] = [];
  const omitted = new Set<string>();
  let hasChanged = false;
  try {
    await runScript(sql, script.text, changes, {
      isTrial: true,
      runJob: (job) => desk.changes.tryOut('Working out the change', job, omitted),
      onRows: () => undefined,
      onOutcome(outcome) {
        hasChanged ||= outcome.count > 0;
        lines.push(...linesOf(outcome, changes.length > 1 ? 1 : MOST_SAMPLES));
      },
    });
  } catch (error) {
    // A trial does not see what the earlier statements do, so a refusal such as that of a missing parent may not hold.
    if (!hasChanged || !(error instanceof UserError) || error instanceof ExpressionError) throw error;
    lines.push(`The rest cannot be tried on the tables as they are now. ${error.message}`);
  } finally {
    sql.close();
  }
  return [...lines, ...omitted];
}

/** Asks about the closed indexes of each table whose records change. A table stays open if its indexes were opened. */
async function askAboutIndexes(
  { session, workspace }: Desk,
  script: Script,
  changes: readonly ChangeStatement[],
): Promise<void> {
  const names = changes.flatMap((one) =>
    one.kind === 'insert' || one.kind === 'update' || one.kind === 'delete' ? one.table.name : [],
  );
  for (const name of new Set(names)) {
    const path =
      ifPossible(() => workspace.findTable(name, [script.folder])) ?? workspace.areaNamed(name)?.table.path;
    if (path === undefined) continue;
    const open = workspace.areaOfFile(path);
    const area = open ?? workspace.open(path);
    try {
      await askAboutUnopenedIndexes(session, workspace, area);
    } finally {
      if (!open && area.table.indexPaths.length === 0) workspace.close(area);
    }
  }
}

/** Returns true if the user agrees to the changes. All is asked before the first of them, so no lock is held meanwhile. */
export async function agreesToChanges(
  desk: Desk,
  script: Script,
  changes: readonly ChangeStatement[],
): Promise<boolean> {
  const { session, workspace } = desk;
  workspace.access.check('changeTables');
  const lines = await trialOf(desk, script, changes);
  const isLong = lines.length > MOST_LINES;
  if (isLong) await session.tell({ title: 'What would change', text: lines.join('\n') });
  const isFinal = changes.some(({ kind }) => /^(drop|alter|rename)/.test(kind));
  const question = [
    ...(isLong ? ['You have seen what would change.'] : lines),
    ...(isFinal ? ['Undo cannot take this back.'] : []),
  ];
  if (!(await session.confirm('Make this change?', question.join('\n')))) return false;
  await askAboutIndexes(desk, script, changes);
  return true;
}
