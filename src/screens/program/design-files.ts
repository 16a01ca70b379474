// This file opens the designers on the files that a program's CREATE and MODIFY name.
import { isFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { DesignKind } from '../../reports/design-keys.ts';
import { EXTENSIONS } from '../../reports/design.ts';
import { quickParts } from '../../reports/quick-design.ts';
import { openTable } from '../actions/area-actions.ts';
import { editFieldPopup } from '../actions/edit-field-popup.ts';
import { editDesign } from '../actions/print-actions.ts';
import type { Desk } from '../desk/desk.ts';
import { LayoutDraft } from '../reports/layout-draft.ts';
import { showLayout } from '../reports/layout-window.ts';
import { loadSqlFile } from '../sql/sql-actions.ts';

/**
 * Opens the SQL designer on a .sql file, which need not exist yet. After Run, `showRows` shows the result, and then the
 * designer comes back, so that the query can still be saved.
 */
export async function designQuery(desk: Desk, path: string, showRows: () => Promise<void>): Promise<void> {
  const { showSqlWindow } = await import('../sql/sql-window.ts');
  const { workspace } = desk;
  const selected = workspace.current;
  if (isFile(path)) loadSqlFile(desk, path);
  else desk.sql.replace('', path);
  for (;;) {
    const before = workspace.current?.table;
    await showSqlWindow(desk, 'design');
    const result = workspace.current;
    if (!result?.isResult || result.table === before) return;
    await showRows();
    desk.shown.release();
    workspace.close(result);
    if (selected && workspace.areas.includes(selected)) workspace.current = selected;
  }
}

/** Opens the report designer on a file, with the current area's rows. A new report starts from all the fields. */
export async function designReport(desk: Desk, path: string, kind: DesignKind): Promise<void> {
  await desk.shown.showStrictly();
  const { workspace, area } = desk;
  const ownPath = path.replace(/\.\w*$/, '') + EXTENSIONS[kind];
  // A design of ours wins over an old one of the same name, as it does when it is printed.
  const existing = [ownPath, path].find(isFile);
  if (existing !== undefined) return editDesign(desk, existing);
  const parts =
    kind === 'label' ? [{ name: kind, values: {} }] : quickParts(new RowScope(workspace, area), {});
  await showLayout(new LayoutDraft(desk, parts, ownPath));
}

/** Lets the user change the field popup of the current table, and asks for a table if none is open. */
export async function designFieldPopup(desk: Desk): Promise<void> {
  await (desk.workspace.current ? desk.shown.showStrictly() : openTable(desk));
  const area = desk.workspace.current;
  if (area?.isResult) throw new UserError(`${area.alias} is a result with no file. Select a table first.`);
  if (area) await editFieldPopup(desk);
}
