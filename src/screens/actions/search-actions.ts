import { UserError } from '../../base/user-error.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import { keyOf, type Key } from '../../engine/keys/keys.ts';
import { rowFinder } from '../../engine/rows/find-text.ts';
import { narrowedFilter } from '../../workspace/queries.ts';
import { otherValueTest, sameValueTest } from '../../workspace/same-value.ts';
import { needsRow, needsTable, type Desk } from '../desk/desk.ts';
import type { Menu } from '../session/action.ts';

/** Searches on from the cursor, and then from the top. A new search may stop on the cursor's own row. */
async function findNext(desk: Desk, isNew: boolean): Promise<void> {
  const { session, workspace, search, open: sheet } = desk;
  const all = sheet.columns.map(({ column }) => column.expression.text);
  const columns = search!.column === undefined ? all : [search!.column];
  const find = rowFinder(workspace, sheet.area, sheet.rows, columns, search!.text);
  const found = await session.wait(`Looking for "${excerpt(search!.text, 24)}"`, find(sheet.here!, isNew));
  if (!found)
    throw new UserError(
      `No row here has "${excerpt(search!.text)}"${search!.column ? ` in ${search!.column}` : ''}.`,
    );
  if (found.hasWrapped) session.notify('The search went on from the top.');
  sheet.moveTo(found.place);
  if (all.includes(found.column)) sheet.grid.column = all.indexOf(found.column);
}

async function find(desk: Desk, column: string | undefined): Promise<void> {
  const help =
    'Finds the text anywhere in a value, in any letter case. Numbers and dates are searched as they are shown.';
  const prompt = {
    title: `Find in ${column ?? 'all columns'}`,
    help,
    proposed: desk.search?.text,
    note: 'Any part of a value, in any letter case',
  };
  const text = await desk.session.askUnderMenu(prompt, (typed) => {
    if (typed.trim() === '') throw new UserError('Type some text to look for.');
    return typed;
  });
  if (text === undefined) return;
  desk.search = { text, column };
  await findNext(desk, true);
}

async function goToRecord(desk: Desk): Promise<void> {
  const { session, open: sheet } = desk;
  const { recordCount } = sheet.area.table;
  const note = `From 1 to ${grouped(recordCount)}`;
  const prompt = {
    title: 'Go to record',
    help: "A record's number is its place in the file, as in the bottom line.",
    placement: session.underMenu(),
    note,
  };
  const recno = await session.askWholeNumber(prompt, 1, recordCount);
  if (recno === undefined) return;
  if (await sheet.goToRecord(recno)) return desk.commands.add(`GO ${recno}`);
  sheet.row.cursor.goTo(recno);
  const isHidden = sheet.row.cursor.isDeleted && sheet.row.hidesDeleted;
  throw new UserError(
    `Record ${grouped(recno)} ${isHidden ? 'is marked as deleted. View, Deleted shows such records.' : 'does not pass the query. Query, Off shows all rows.'}`,
  );
}

/** Narrows the query in use to the rows in which `expression` has this value, or has any other. */
export async function narrowTo(desk: Desk, expression: string, key: Key, isSame: boolean): Promise<void> {
  const { workspace, area, session } = desk;
  const test = isSame
    ? sameValueTest(expression, key, desk.open.row)
    : await session.wait('Looking for NULL', otherValueTest(workspace, area, expression, key));
  await desk.shown.showRows({ filter: narrowedFilter(workspace, area.filter, test) });
}

function narrowToCell(desk: Desk, isSame: boolean): Promise<void> {
  const { expression } = desk.open.column!.column;
  desk.open.standOnRow();
  return narrowTo(desk, expression.text, keyOf(expression), isSame);
}

/** The Search menu finds text and records, and narrows the rows by example. */
export const SEARCH_MENU: Menu<Desk> = {
  title: 'Search',
  help: 'Find text, go to a record, or keep the rows like this one',
  whyNot: needsRow,
  items: [
    {
      id: 'search.find',
      title: 'Find',
      help: 'Find text in any column',
      run: (desk) => find(desk, undefined),
    },
    {
      id: 'search.column',
      title: 'Column',
      help: 'Find text in this column',
      run: (desk) => find(desk, desk.open.column!.column.expression.text),
    },
    {
      id: 'search.next',
      title: 'Next',
      help: 'Find the same text again',
      whyNot: (desk) =>
        needsRow(desk) ??
        (desk.search ? undefined : 'Nothing has been searched for yet. Use Search, Find first.'),
      run: (desk) => findNext(desk, false),
    },
    { id: 'search.goto', title: 'Goto', help: 'Go to a record by its number', run: goToRecord },
    {
      id: 'search.like',
      title: 'Like',
      help: 'Keep only the rows with the same value as this cell',
      details:
        'This adds a line to the query on screen. Search, Back takes it away again, and Query, Edit lets you save it.',
      run: (desk) => narrowToCell(desk, true),
    },
    {
      id: 'search.unlike',
      title: 'Unlike',
      help: 'Leave out the rows with the same value as this cell',
      run: (desk) => narrowToCell(desk, false),
    },
    {
      id: 'search.back',
      title: 'Back',
      help: 'Take back the last Like or Unlike',
      whyNot: (desk) =>
        needsTable(desk) ??
        (desk.area.filter?.wider === undefined ? 'There is no Like or Unlike to take back.' : undefined),
      run: (desk) => desk.shown.showRows({ filter: desk.area.filter?.wider ?? undefined }),
    },
  ],
};
