// This file shows the rows of a Visual FoxPro database's local view.
import { UserError } from '../../base/user-error.ts';
import type { Tagged } from '../../query/operands.ts';
import { localViewsIn, queryOfView, type FoundView } from '../../sql/local-views.ts';
import { SqlSession } from '../../sql/sql-session.ts';
import type { Desk } from './desk.ts';

/** Stops the running of a view at a parameter that has no value yet. A view that it reads may have its own. */
class ValueNeeded extends Error {}

async function askValue(
  { session, options }: Desk,
  view: FoundView,
  name: string,
): Promise<string | undefined> {
  if (options.isUnattended)
    throw new UserError(`The view ${view.name} asks for ${name}. Give it with --var ${name}=VALUE.`);
  const prompt = {
    title: `The view asks for ${name}`,
    help: `The application fills this in from one of its variables or fields. The view is:\n\n${queryOfView(view).text}`,
    note: 'Type text without quotes, a number, or a date such as 2024-12-31.',
    variable: name,
  };
  return session.askUnderMenu(prompt, String);
}

/** Runs a view, after asking for its parameters, and shows its rows as a result. */
export async function openLocalView(desk: Desk, view: FoundView): Promise<void> {
  const { workspace, session, folder } = desk;
  const values = new Map(desk.options.given);
  const parameter = (name: string): Tagged => {
    const value = values.get(name.toUpperCase());
    if (value === undefined) throw new ValueNeeded(name.toUpperCase());
    return { type: 'C', value };
  };
  for (;;) {
    const sql = new SqlSession(workspace, { folder, dialect: 'foxpro', parameter });
    try {
      const table = await session.wait('Running the view', sql.rowsOfView(view));
      const title = `A view of ${view.database.fileName}`;
      return void (await desk.results.show({
        alias: view.name.replace(/\W/g, '_'),
        title,
        table,
        whenEmpty: 'This view has no rows.',
      }));
    } catch (error) {
      if (!(error instanceof ValueNeeded)) throw error;
      const answer = await askValue(desk, view, error.message);
      if (answer === undefined) return;
      values.set(error.message, answer);
    } finally {
      sql.close();
    }
  }
}

/** Lets the user pick one of the local views in the desk's folder, and shows its rows. */
export async function pickLocalView(desk: Desk): Promise<void> {
  const items = localViewsIn(desk.workspace, desk.folder).map((value) => ({
    label: value.name,
    detail: value.comment ?? value.database.fileName,
    value,
  }));
  if (items.length === 0)
    throw new UserError('This folder has no Visual FoxPro database (.dbc) with a local view.');
  const help =
    'A local view is a query that is saved in a Visual FoxPro database. Its rows are a copy, and cannot be changed here.';
  const view = await desk.session.pickUnderMenu('Local view', items, { help });
  if (view) await openLocalView(desk, view);
}
