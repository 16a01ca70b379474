// This file leads from a file in the navigator to the screen that runs, edits or designs it.
import { basename, dirname } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import type { DesignKind } from '../../reports/design-keys.ts';
import { openChosen } from '../actions/area-actions.ts';
import { editDesign, runDesign, startDesign } from '../actions/print-actions.ts';
import { chooseTableFor } from '../actions/start-actions.ts';
import { designNewTable, TABLE_MENU } from '../actions/table-actions.ts';
import { openViewFile } from '../actions/view-actions.ts';
import { FolderContents } from '../browse/folder-contents.ts';
import type { Desk } from '../desk/desk.ts';
import { actionsOf, perform } from '../session/action.ts';
import { editSource } from '../source/edit-source.ts';
import { loadSqlFile } from '../sql/sql-actions.ts';
import { showSqlWindow } from '../sql/sql-window.ts';

/** Is the navigator, as a file that is being used sees it. */
export interface FileHost {
  readonly desk: Desk;
  /** New files go into this folder, and reports and SQL look for their tables there. */
  readonly folder: string;
  /** This is true if a program's command opened the navigator, so that there is no browse window to go back to. */
  readonly isUnderProgram: boolean;
  /** Leaves the navigator for the rows that have just been opened. */
  showRows(): Promise<void>;
  /** Runs or debugs a program, within the open project if the project lists it. */
  runProgram(path: string, isDebugged: boolean): Promise<void>;
  openProject(path: string): Promise<void>;
  makeProject(path: string): Promise<void>;
}

/** Does one thing with the file at a path. */
export type FileUse = (host: FileHost, path: string) => Promise<void>;

/** Runs a program or a form. */
export const runSource: FileUse = (host, path) => host.runProgram(path, false);

/** Starts a program or a form in the debugger. */
export const debugSource: FileUse = (host, path) => host.runProgram(path, true);

/** Opens a file in the source editor, with the cursor on a line. */
export async function editFile(host: FileHost, path: string, line = 1, message?: string): Promise<void> {
  await editSource(host.desk, { path, line, message });
}

/** Gives the maker of a file of text, which writes its first text and opens it in the editor. */
export function newText(textFor: (name: string) => string): FileUse {
  return async (host, path) => {
    await host.desk.workspace.access.files.saveText(path, (before) => before ?? textFor(stemOf(path)));
    await editFile(host, path);
  };
}

/** Opens a table, and tells whether that worked. A damaged one is offered a repair, which the user may turn down. */
async function opens(desk: Desk, path: string): Promise<boolean> {
  await openChosen(desk, path);
  return desk.sheet !== undefined && desk.area === desk.workspace.areaOfFile(path);
}

/** Shows a table in the browse window. */
export const browseTable: FileUse = async (host, path) => {
  if (await opens(host.desk, path)) await host.showRows();
};

/** Opens the table designer, by the action that knows when a table may not be changed. */
export const designTable: FileUse = async ({ desk }, path) => {
  const action = actionsOf([TABLE_MENU]).find(({ id }) => id === 'table.design')!;
  if (await opens(desk, path)) await perform(action, desk);
};

/** Designs a new table. */
export const newTable: FileUse = ({ desk }, path) => designNewTable(desk, path);

/** Closes the open tables, and shows those of a view. */
export const openSavedView: FileUse = async (host, path) => {
  if (host.isUnderProgram)
    throw new UserError(`A view would close the program's tables. Use SET VIEW TO ${stemOf(path)}.`);
  await openViewFile(host.desk, path);
  await host.showRows();
};

/** A design does not name its table, so the user picks one from beside it, or else from the folder on show. */
async function opensTableFor(
  { desk, folder }: FileHost,
  design: string | undefined,
  verb: string,
): Promise<boolean> {
  const beside = new FolderContents(desk.workspace, design === undefined ? folder : dirname(design));
  const contents = beside.tablePaths.length > 0 ? beside : new FolderContents(desk.workspace, folder);
  if (design !== undefined) await desk.session.wait('Reading the tables', contents.readHeaders());
  const title =
    design === undefined ? 'Design it for which table?' : `${verb} ${basename(design)} on which table?`;
  const table = await chooseTableFor(desk, contents, design, { title, verb });
  return table !== undefined && opens(desk, table);
}

/** Shows a report or labels in the viewer. */
export const runReport: FileUse = async (host, path) => {
  if (await opensTableFor(host, path, 'Run')) await runDesign(host.desk, path);
};

/** Opens a report or labels in the report designer. */
export const designReport: FileUse = async (host, path) => {
  if (await opensTableFor(host, path, 'Design')) await editDesign(host.desk, path);
};

/** Gives the maker of a new report or of new labels. */
export function newReport(kind: DesignKind): FileUse {
  return async (host) => {
    if (await opensTableFor(host, undefined, 'Design')) await startDesign(host.desk, kind);
  };
}

/** Shows the SQL window on the tables beside a file, or on those of the folder on show if there are none. */
async function showSql(host: FileHost, path: string | undefined, first: 'run' | 'design'): Promise<void> {
  const { desk } = host;
  const isBeside = path !== undefined && desk.workspace.access.files.tablesIn(dirname(path)).length > 0;
  const before = desk.workspace.current?.table;
  if (path === undefined) desk.sql.replace('');
  else loadSqlFile(desk, path);
  await showSqlWindow(desk, first, isBeside ? dirname(path) : host.folder);
  if (desk.sheet?.area.isResult && desk.area.table !== before) await host.showRows();
}

/** Runs a file of SQL. A statement that changes data asks first, as it always does. */
export const runSql: FileUse = (host, path) => showSql(host, path, 'run');

/** Opens a file of SQL in the SQL designer. */
export const designSql: FileUse = (host, path) => showSql(host, path, 'design');

/** Opens the SQL designer on a new statement. */
export const newSql: FileUse = (host) => showSql(host, undefined, 'design');
