// This file picks a saved query, checks it, and puts it to use.
import { BLANK_DATE } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { lineAt, linesOf } from '../../query/conditions/lines.ts';
import { ExpressionError, reasonOf } from '../../query/expression-error.ts';
import type { Library } from '../../query/library/library.ts';
import { DESCRIPTION_LENGTH, type SavedQuery } from '../../query/library/saved-query.ts';
import type { Variables } from '../../query/scope.ts';
import { dateText } from '../../query/values/dates.ts';
import type { Item, ListOptions } from '../../widgets/list-popup.ts';
import { fitted } from '../../widgets/text-width.ts';
import { faultOfQuery, undeclaredVariables } from '../../workspace/queries.ts';
import { blankAnswers } from '../../workspace/variables.ts';
import { NO_LIBRARY } from '../../workspace/workspace.ts';
import { askAnswers } from '../choosers/ask-answers.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { relateTables } from '../choosers/relate-tables.ts';
import { needsTable, type Desk } from '../desk/desk.ts';
import { editQuery } from '../editor/edit-query.ts';
import { showQuery } from '../editor/show-query.ts';

const LONGEST_NOTE = 400;

/** Returns the query library of the current table. */
export function libraryOf(desk: Desk): Library {
  return desk.workspace.libraryOf(desk.area);
}

/** Returns the reason why the current table has no query library, if it has none. */
export function needsLibrary(desk: Desk): string | undefined {
  return needsTable(desk) ?? (desk.area.isResult ? NO_LIBRARY : undefined);
}

/** Returns the reason why the current table's queries cannot be changed, if they cannot. */
export function needsWritable(desk: Desk): string | undefined {
  return needsLibrary(desk) ?? libraryOf(desk).whyReadOnly;
}

async function queryItems(desk: Desk): Promise<Item<SavedQuery>[]> {
  const queries = await libraryOf(desk).list();
  const width = Math.min(
    DESCRIPTION_LENGTH - 5,
    Math.max(0, ...queries.map(({ description }) => description.length)),
  );
  return queries.map((query) => ({
    label: query.name,
    detail: `${fitted(query.description, width)}  ${query.lastEdit === BLANK_DATE ? '' : dateText(query.lastEdit, desk.workspace.settings)}`,
    note: query.fault ?? query.condition.slice(0, LONGEST_NOTE),
    help: `${query.description}\n\n${query.fault ?? query.condition}`,
    value: query,
  }));
}

/** Lets the user pick a saved query. `verb` says what Enter will do. */
export async function chooseQuery(
  desk: Desk,
  verb: string,
  first: readonly Item<SavedQuery>[] = [],
  more: Partial<ListOptions<SavedQuery>> = {},
): Promise<SavedQuery | undefined> {
  const items = [...first, ...(await queryItems(desk))];
  const inUse = desk.area.filter?.query.name;
  return desk.session.pickUnderMenu(`${verb} which query of ${desk.area.alias}?`, items, {
    help: 'Each line gives the name, the description and the day of the last edit. The condition stands under the list.',
    leadIfEmpty: `${desk.area.alias} has no saved queries yet. Query, New makes one.`,
    startsOn: ({ name }) => name === inUse,
    enterHint: verb,
    ...more,
  });
}

/** Says what is wrong with a query, and offers ways to correct it. Returns true if it is worth another try. */
async function offerFixes(desk: Desk, query: SavedQuery, fault: UserError): Promise<boolean> {
  const line = fault instanceof ExpressionError ? lineAt(linesOf(query.condition), fault.at) + 1 : undefined;
  const canEdit = !query.fault && !needsWritable(desk);
  const items = [
    ...(canEdit ? [{ label: line ? `Edit it at line ${line}` : 'Edit it', value: 'edit' }] : []),
    ...(/relate/i.test(fault.message) ? [{ label: 'Relate a table, and try again', value: 'relate' }] : []),
    { label: 'Back', value: 'back' },
  ];
  const problem = `${query.name} cannot be used. ${reasonOf(fault)}`;
  desk.session.onError(new UserError(problem));
  const choice = await desk.session.pickFrom(query.name, items, {
    problem,
    help: 'A query is checked whenever it is picked, and is never used with a part missing.',
  });
  if (choice === 'relate') return (await relateTables(menuBuilder(desk))) !== undefined;
  if (choice === 'edit') await editQuery(desk, { query, variables: new Map() }, query);
  return false;
}

/** Checks a query, asks its questions, and puts it to use. */
export async function useQuery(desk: Desk, query: SavedQuery): Promise<void> {
  const variables = await readyToUse(desk, query);
  await (variables ? showQuery(desk, { query, variables, isSaved: true }) : desk.shown.refresh());
}

/** Checks a query and asks its questions. Gives the answers, or undefined if it is not to be used. */
export async function readyToUse(desk: Desk, query: SavedQuery): Promise<Variables | undefined> {
  const { workspace, area } = desk;
  const known = undeclaredVariables(workspace, area, query, desk.options.given);
  const variables = new Map([...known, ...blankAnswers(query.questions)]);
  const fault = faultOfQuery(workspace, area, query, 'replace', variables);
  if (fault && (await offerFixes(desk, query, fault))) return readyToUse(desk, query);
  return fault ? undefined : askAnswers(desk, query, known);
}
