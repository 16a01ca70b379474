import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted, grouped } from '../../base/wording.ts';
import { shownRowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { NATURAL_ORDER } from '../../engine/plans/order.ts';
import { reasonOf } from '../../query/expression-error.ts';
import { parseSql } from '../../query/sql/sql-parser.ts';
import { areaSql } from '../../sql/writing/area-sql.ts';
import { summaryIn } from '../../workspace/totals/summary.ts';
import type { Desk } from '../desk/desk.ts';
import { sessionFor } from './result-area.ts';
import { showSqlWindow } from './sql-window.ts';

/** Runs a statement, and says so if it does not give as many rows as the browse window has. */
function* differenceOf({ workspace, area, folder }: Desk, text: string): Job<string | undefined> {
  const session = sessionFor({ workspace, folder, text, values: new Map() });
  try {
    const [statement] = parseSql(text, 'standard');
    if (statement?.kind !== 'query' || area.source || summaryIn(area)?.isCrossTab) return undefined;
    const found = yield* (yield* session.select(text, statement.query)).selection.count();
    const shown = yield* execute(workspace, shownRowsOf(area, NATURAL_ORDER)).count();
    return found === shown
      ? undefined
      : `This gives ${counted(found, 'row')}, but the screen has ${grouped(shown)}. SQL treats blanks and deleted records otherwise.`;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return `This must be changed before it will run. ${reasonOf(error).replace(/\s+/g, ' ')}`;
  } finally {
    session.close();
  }
}

/** Writes the rows on screen as a SELECT, tries it, and opens it in the SQL window. */
export async function showAsSql(desk: Desk): Promise<void> {
  const { session, workspace, area, folder, sql } = desk;
  const text = await session.wait('Writing the SQL', areaSql(workspace, area, folder));
  const difference = await session.wait('Trying the SQL', differenceOf(desk, text));
  sql.replace(difference === undefined ? text : `-- ${difference}\n${text}`);
  if (difference !== undefined) session.notify(difference);
  await showSqlWindow(desk);
}
