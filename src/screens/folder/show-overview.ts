// This file holds the screens of a folder's overview: its tables, its links, and the writing of its data dictionary.
import { basename, extname, resolve } from 'node:path';
import { attempt, UserError } from '../../base/user-error.ts';
import { BLANK } from '../../data/field.ts';
import { checkedTarget, FileExists } from '../../exchange/export/target.ts';
import { someOf } from '../../folder/folder-tables.ts';
import { dictionaryFormatOf, totalsText, writeDictionary } from '../../folder/overview/dictionary.ts';
import { linksGrid, tablesGrid, type Grid } from '../../folder/overview/overview-grids.ts';
import { surveyFolder, type Overview } from '../../folder/overview/survey-folder.ts';
import type { Desk } from '../desk/desk.ts';
import { mayWrite } from '../desk/replace-file.ts';
import { askFolder, folderTitle } from './ask-folder.ts';
import { RecordRows, type RowTarget } from './record-rows.ts';

async function askAndSurvey(desk: Desk, title: string): Promise<Overview | undefined> {
  const listing = await askFolder(desk, title);
  return listing && desk.session.wait('Reading the headers', surveyFolder(desk.workspace, listing));
}

function rowsOfGrid(desk: Desk, { headings, rows }: Grid, targets: readonly RowTarget[]): RecordRows {
  const stored = new RecordRows(desk, headings);
  rows.forEach((row, index) =>
    stored.add(
      row.map((cell) => cell ?? BLANK),
      targets[index]!,
    ),
  );
  return stored;
}

/** Lists the tables of a folder. Enter opens one. */
export async function showOverview(desk: Desk): Promise<void> {
  const overview = await askAndSurvey(desk, 'Overview of which folder?');
  if (!overview) return;
  const rows = rowsOfGrid(desk, tablesGrid(overview), [...overview.tables, ...overview.unread]);
  await rows.show({
    alias: 'OVERVIEW',
    title: `${folderTitle(overview.folder)}: ${totalsText(overview)}`,
    frozen: 1,
  });
  const faulty = [...overview.unread, ...overview.tables.filter(({ facts }) => facts.faults.length > 0)];
  if (faulty.length > 0)
    desk.session.notify(
      `Areas, Folder, Health tells what is wrong with ${someOf(faulty.map(({ name }) => name))}.`,
    );
}

/** Lists the links among the tables of a folder. Enter opens the child of one, on its key. */
export async function showLinks(desk: Desk): Promise<void> {
  const overview = await askAndSurvey(desk, 'Links of which folder?');
  if (!overview) return;
  const { links, folder } = overview;
  const rows = rowsOfGrid(
    desk,
    linksGrid(links),
    links.map(({ childPath, key }) => ({ path: childPath, field: key })),
  );
  await rows.show({
    alias: 'LINKS',
    title: `Links in ${folderTitle(folder)}`,
    whenEmpty: 'No link is declared, and none could be guessed.',
  });
}

function askDictionaryFile(
  { session, workspace, folder }: Desk,
  extension: string,
): Promise<string | undefined> {
  const prompt = {
    title: 'Name of the file',
    help: 'The file is made in the folder of the table on screen, unless you type a path.',
    proposed: `dictionary${extension}`,
    note: `For a file in ${resolve(folder)}`,
  };
  return session.askUnderMenu(prompt, (text) => {
    const typed = text.trim();
    if (!/[^/.]$/.test(typed)) throw new UserError('Type a name for the file.');
    const path = resolve(folder, extname(typed) === '' ? typed + extension : typed);
    dictionaryFormatOf(path);
    return checkedTarget(workspace, path, true);
  });
}

/** Asks for a folder, a format and a file, and writes the data dictionary. */
export async function saveDictionary(desk: Desk): Promise<void> {
  const { session, workspace } = desk;
  const overview = await askAndSurvey(desk, 'Dictionary of which folder?');
  const formats = [
    { label: 'HTML', detail: 'A page for any browser', value: '.html' },
    { label: 'Markdown', detail: 'For a wiki or a repository', value: '.md' },
  ];
  const help = 'Both list every table, field, index and rule, and have a diagram of the links.';
  const extension = overview && (await session.pickUnderMenu('Write it as', formats, { help }));
  const path = extension && (await askDictionaryFile(desk, extension));
  if (!path) return;
  const exists = attempt(() => checkedTarget(workspace, path, false)) instanceof FileExists;
  if (!(await mayWrite(desk, basename(path), exists))) return;
  await session.wait(
    'Writing',
    writeDictionary(workspace.access, overview, path, dictionaryFormatOf(path), exists),
  );
  session.notify(`${basename(path)} is written: ${totalsText(overview)}.`);
}
