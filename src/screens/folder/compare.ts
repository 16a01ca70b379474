// This file holds the screens that compare two tables or two folders.
import { basename, dirname, relative } from 'node:path';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { fullName } from '../../data/field.ts';
import { declaredKeysOf } from '../../folder/declared-keys.ts';
import {
  diffFolders,
  diffTables,
  pairTables,
  type Matching,
  type ReportPaired,
} from '../../folder/diff/diff-folders.ts';
import { namingNull, subjectOf } from '../../folder/diff/difference.ts';
import { tableFileOf, tablesOf, type UnreadTable } from '../../folder/folder-tables.ts';
import { shownText, type TypedCell } from '../../folder/typed-cell.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { chooseTable } from '../choosers/choose-table.ts';
import { needsFile, type Desk } from '../desk/desk.ts';
import { browseFolders, folderTitle } from './ask-folder.ts';
import { RecordRows, tellOfUnread, textColumn } from './record-rows.ts';

const HEADINGS = ['Change', 'Key', 'Field', 'Old', 'New'];
const BY_NUMBER: Item<Matching> = {
  label: 'Record number',
  detail: 'Right unless it was packed or sorted',
  value: {},
};
const TYPED = 'typed';

/** Asks how records are matched. The last entry of the list lets the user type the fields of a key. */
async function askMatching(
  { session }: Desk,
  offers: readonly Item<Matching>[],
): Promise<Matching | undefined> {
  const typing = { label: 'Type a key', detail: 'One field, or several', value: TYPED } as const;
  const choice = await session.pickUnderMenu<Matching | typeof TYPED>(
    'Match records by',
    [...offers, typing],
    {
      help: 'A key is a field that tells the records apart, such as a customer number. A pack gives records other numbers, but they keep their keys.',
    },
  );
  if (choice !== TYPED) return choice;
  const prompt = {
    title: 'Fields of the key',
    note: 'Such as ORDERNO, LINE',
    help: 'Put commas between the fields.',
  };
  return session.askUnderMenu(prompt, (text) => {
    if (text.trim() === '') throw new UserError('Type the name of a field.');
    return { key: text.trim() };
  });
}

async function showDifferences(
  desk: Desk,
  title: string,
  hasTables: boolean,
  compare: (report: ReportPaired) => Job<UnreadTable[]>,
): Promise<void> {
  const rows = new RecordRows(desk, [...(hasTables ? ['Table'] : []), ...HEADINGS].map(textColumn));
  const shown = (value: TypedCell | undefined): string =>
    value ? shownText(namingNull(value), desk.workspace.settings) : '';
  const job = compare((difference, pair) => {
    const { change, key, field, recno } = difference;
    const values = [
      change,
      key ? shown(key) : subjectOf(difference),
      field ?? '',
      shown(difference.old),
      shown(difference.new),
    ];
    const path = change === 'removed' ? pair.old! : pair.new!;
    rows.add(hasTables ? [pair.name, ...values] : values, { path, recno, field });
  });
  const unread = await rows.fill('Comparing', job);
  await rows.show({ alias: 'CHANGES', title, whenEmpty: 'No differences.' });
  await tellOfUnread(desk, unread);
}

async function compareTable(desk: Desk): Promise<void> {
  const { workspace } = desk;
  const reason = needsFile(desk);
  if (reason) throw new UserError(reason);
  const { table } = desk.area;
  const older = await chooseTable(desk, {
    title: 'The older table',
    help: 'The table on screen is compared with it.',
  });
  if (typeof older !== 'string') return;
  const declared = declaredKeysOf(workspace, table);
  const fields = table.fields.filter(({ kind }) => !kind.isMemo && !kind.isBinary).map(fullName);
  const matching = await askMatching(desk, [
    ...declared.map((key) => ({ label: key, detail: 'Declared to be unique', value: { key } })),
    BY_NUMBER,
    ...fields.filter((key) => !declared.includes(key)).map((key) => ({ label: key, value: { key } })),
  ]);
  if (!matching) return;
  const pair = { ...tableFileOf(table.path), old: older, new: table.path };
  const title = `Changes in ${table.fileName} since ${relative(dirname(table.path), older) || basename(older)}`;
  await showDifferences(desk, title, false, (report) => diffTables(workspace, pair, matching, report));
}

async function compareFolder(desk: Desk, hasSubfolders: boolean): Promise<void> {
  const { workspace, folder } = desk;
  const { files } = workspace.access;
  const { tables } = tablesOf(files, folder, hasSubfolders);
  const older = await browseFolders(desk, 'The older folder or zip file');
  if (older === undefined) return;
  const pairs = pairTables(tablesOf(files, older, hasSubfolders).tables, tables);
  const own = {
    label: 'Their own keys',
    detail: 'Where one is declared; else the number',
    value: { ownKeys: true },
  };
  const matching = await askMatching(desk, [own, BY_NUMBER]);
  if (!matching) return;
  const title = `Changes in ${folderTitle(folder)} since ${folderTitle(older)}`;
  await showDifferences(desk, title, true, (report) => diffFolders(workspace, pairs, matching, report));
}

/** Asks what is to be compared with an older copy, and lists the differences. */
export async function compare(desk: Desk): Promise<void> {
  const items = [
    {
      label: 'This folder',
      detail: `The tables in ${folderTitle(desk.folder)}`,
      value: () => compareFolder(desk, false),
    },
    {
      label: 'With sub-folders',
      detail: 'Those too that lie in folders under it',
      value: () => compareFolder(desk, true),
    },
    { label: 'One table', detail: 'The table on screen', value: () => compareTable(desk) },
  ];
  const run = await desk.session.pickUnderMenu('Compare what with an older copy?', items, {
    help: 'You pick the older copy next. Nothing is changed in either.',
  });
  await run?.();
}
