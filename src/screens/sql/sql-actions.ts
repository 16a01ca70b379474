import { basename, extname, join, relative, resolve } from 'node:path';
import { findFile, stemOf } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { LONGEST_EDITED } from '../../forms/text-limit.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { clipped } from '../../widgets/text-width.ts';
import { Desk } from '../desk/desk.ts';
import { mayWrite } from '../desk/replace-file.ts';
import type { Action } from '../session/action.ts';
import { completionsAt } from './sql-completion.ts';
import type { SqlDraft } from './sql-draft.ts';

const EXTENSION = '.sql';
const INDENT = '  ';
const LONGEST_NOTE = 300;

const withExtension = (name: string): string =>
  extname(name).toLowerCase() === EXTENSION ? name : name + EXTENSION;

function needsText({ text }: SqlDraft): string | undefined {
  return text.trim() === '' ? 'Type a statement first.' : undefined;
}

function replaceText(draft: SqlDraft, text: string): void {
  draft.desk.sql.replace(text);
  draft.report = undefined;
}

/** Completes the word before the cursor. At the start of a line it indents, so that pasted tabs do no harm. */
async function complete({ desk, folder, text }: SqlDraft): Promise<void> {
  const { area } = desk.sql;
  const before = text.slice(0, area.offset);
  if (before.slice(before.lastIndexOf('\n') + 1).trim() === '') return area.insert(INDENT);
  const { start, items } = completionsAt(desk.workspace, folder, text, area.offset);
  if (items.length === 0) return desk.session.notify('No table, field or function starts like that.');
  const help = 'These names can stand at the cursor. Type more letters to narrow the list.';
  const name =
    items.length === 1 ? items[0]!.value : await desk.session.pickFrom('Complete', items, { help });
  if (name !== undefined) area.replaceFrom(start, name);
}

async function recall(draft: SqlDraft): Promise<void> {
  const { session, sql } = draft.desk;
  const items = sql.history.map((text) => {
    const line = text.trim().replace(/\s+/g, ' ').slice(0, LONGEST_NOTE);
    return { label: clipped(line, 70), note: line, help: text, value: text };
  });
  const text = await session.pickUnderMenu('Earlier statements', items, {
    help: 'The latest comes first. The one that you pick takes the place of the text in the window, which joins this list.',
    leadIfEmpty: 'Nothing has been run yet.',
  });
  if (text === undefined) return;
  replaceText(draft, text);
  sql.area.goTo(text.length);
}

/** Puts the text of a file in the SQL window. */
export function loadSqlFile({ workspace, sql }: Desk, path: string): void {
  const { files } = workspace.access;
  if ((files.stats(path)?.size ?? 0) > LONGEST_EDITED)
    throw new UserError(
      `${basename(path)} is longer than the editor's limit of 1 MB. "dbfdesk sql" can run it.`,
    );
  sql.replace(files.readText(path).replace(/\r\n?/g, '\n').trimEnd(), path);
}

/** Asks for a .sql file, and puts its text in the window. */
export async function openSqlFile(draft: SqlDraft): Promise<void> {
  const { desk, folder } = draft;
  const { files } = desk.workspace.access;
  const items = [folder, ...desk.workspace.settings.path].flatMap((place) =>
    files
      .namesIn(place)
      .filter((name) => extname(name).toLowerCase() === EXTENSION)
      .map((name) => ({ label: stemOf(name), aliases: [name], value: join(place, name) })),
  );
  const fallback = (typed: string): Item<string> | undefined => {
    const path = resolve(folder, withExtension(typed.trim()));
    const found = desk.workspace.access.maySee(path) ? findFile(path) : undefined;
    return found === undefined ? undefined : { label: found, value: found };
  };
  const path = await desk.session.pickUnderMenu('Open which SQL file?', items, {
    help: 'Pick a file, or type its path. The text that is in the window now goes into the history.',
    leadIfEmpty: 'There are no .sql files in this folder yet. You can type a path.',
    fallback,
  });
  if (path === undefined) return;
  loadSqlFile(desk, path);
  draft.report = undefined;
}

/** Returns the reason why the text cannot be saved, if it cannot. */
export function whyNoSqlFile(draft: SqlDraft): string | undefined {
  return draft.desk.workspace.access.whyNot('saveOwnFiles', 'No SQL file can be saved') ?? needsText(draft);
}

/** Asks for a name, and saves the text as a .sql file. */
export async function saveSqlFile({ desk, folder, text }: SqlDraft): Promise<void> {
  const { session, sql, workspace } = desk;
  const prompt = {
    title: 'Save the SQL as',
    help: 'The file is made in the folder of the tables, unless you type a path. "dbfdesk sql FILE.sql" runs it too.',
    note: `A name such as unpaid, for a file in ${resolve(folder)}`,
    proposed: sql.file && relative(folder, sql.file.path),
  };
  const wanted = await session.askUnderMenu(prompt, (typed) => {
    if (!/[^\s/.]$/.test(typed.trim())) throw new UserError('Type a name for the file.');
    return resolve(folder, withExtension(typed.trim()));
  });
  if (wanted === undefined) return;
  const existing = findFile(wanted);
  const path = existing ?? wanted;
  if (!(await mayWrite(desk, basename(path), existing !== undefined))) return;
  await workspace.access.files.saveText(path, () => `${text.trimEnd()}\n`);
  sql.file = { path, text };
  session.notify(`${basename(path)} is saved.`);
}

/** This is the menu of the SQL window. */
export const SQL_MENU: readonly Action<SqlDraft>[] = [
  {
    id: 'sql.run',
    title: 'Run',
    help: 'Run the statements, and browse the rows of the last query',
    whyNot: needsText,
    run: async (draft) => (await import('./run-sql.ts')).runText(draft),
  },
  {
    id: 'sql.complete',
    title: 'Complete',
    help: 'Complete the name of a table, a field or a function',
    run: complete,
  },
  { id: 'sql.history', title: 'History', help: 'Bring back an earlier statement', run: recall },
  {
    id: 'sql.new',
    title: 'New',
    help: 'Start with an empty window; the text goes into the history',
    run: (draft) => replaceText(draft, ''),
  },
  { id: 'sql.open', title: 'Open', help: 'Open a .sql file', run: openSqlFile },
  {
    id: 'sql.save',
    title: 'Save',
    help: 'Save the text as a .sql file',
    whyNot: whyNoSqlFile,
    run: saveSqlFile,
  },
  {
    id: 'sql.explain',
    title: 'Explain',
    help: 'Say in words how the query would be answered',
    whyNot: needsText,
    run: async (draft) => (await import('./run-sql.ts')).explainText(draft),
  },
  {
    id: 'sql.design',
    title: 'Design',
    help: 'Go on with the statement in the designer, from popups',
    run: ({ close }) => close('design'),
  },
  {
    id: 'sql.quit',
    title: 'Quit',
    help: 'Go back to the browse window; the text is kept',
    run: ({ close }) => close(),
  },
];
