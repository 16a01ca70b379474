// This file saves the memo or binary field under the cursor to a file, or loads a file into it.
import { basename, resolve } from 'node:path';
import { attempt, UserError } from '../../base/user-error.ts';
import { counted, grouped } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import { Snapshot } from '../../engine/changes/snapshot.ts';
import { FileExists } from '../../exchange/export/target.ts';
import {
  checkedContentTarget,
  contentOf,
  loadedContent,
  saveContent,
  whyHoldsNoFile,
} from '../../exchange/field-files.ts';
import { needsFile, needsRow, needsWriting, type Desk } from '../desk/desk.ts';
import { mayWrite } from '../desk/replace-file.ts';
import { saveEdit } from '../entry/save-record.ts';
import type { Menu } from '../session/action.ts';

function needsContent(desk: Desk): string | undefined {
  const field = desk.sheet?.children?.hasFocus ? undefined : desk.shown.field;
  return (
    needsRow(desk) ??
    needsFile(desk) ??
    (field && !whyHoldsNoFile(field) ? undefined : 'Move to a memo or a binary field of this table first.')
  );
}

/** Asks for a file name. `accept` is given the path, and throws if it will not do. */
function askFile<T>(
  { session, folder }: Desk,
  title: string,
  accept: (path: string) => T,
): Promise<T | undefined> {
  const prompt = {
    title,
    help: 'The file is in the folder of the table, unless you type a path. Its bytes are not translated.',
    note: `A name such as photo.jpg, for a file in ${resolve(folder)}`,
  };
  return session.askUnderMenu(prompt, (text) => {
    if (text.trim() === '') throw new UserError('Type the name of the file.');
    return accept(resolve(folder, text.trim()));
  });
}

async function save(desk: Desk): Promise<void> {
  const { session, workspace, area } = desk;
  const field = desk.shown.field!;
  const content = contentOf(area.table, field, Snapshot.read(area.table, desk.open.recno!).record);
  const path = await askFile(desk, `Save ${fullName(field)} to the file`, (typed) =>
    checkedContentTarget(workspace, typed, true),
  );
  if (!path) return;
  const exists = attempt(() => checkedContentTarget(workspace, path, false)) instanceof FileExists;
  if (!(await mayWrite(desk, basename(path), exists))) return;
  await session.wait('Saving', saveContent(workspace, content, path, exists));
  session.notify(`${counted(content.length, 'byte')} written to ${basename(path)}.`);
}

async function load(desk: Desk): Promise<void> {
  const { session, workspace, area } = desk;
  const field = desk.shown.field!;
  const seen = Snapshot.read(area.table, desk.open.recno!);
  const content = await askFile(desk, `Load ${fullName(field)} from the file`, (path) =>
    loadedContent(workspace, field, path),
  );
  if (!content) return;
  const before = workspace.history?.next('undo');
  await saveEdit(desk, seen, [{ field, value: () => content }]);
  if (workspace.history?.next('undo') !== before)
    session.notify(
      `${counted(content.length, 'byte')} loaded into record ${grouped(seen.record.recno)}. ${desk.changes.undoAdvice}`,
    );
}

/** The Record, Memo menu moves the content of a field to and from files. */
export const CONTENT_MENU: Menu<Desk> = {
  title: 'Memo',
  help: 'Save this memo or binary field to a file, or load one into it',
  items: [
    {
      id: 'record.saveContent',
      title: 'Save',
      help: 'Write this memo or binary field to a file, byte for byte',
      whyNot: (desk) => needsContent(desk) ?? desk.workspace.access.whyNot('writeFiles'),
      run: save,
    },
    {
      id: 'record.loadContent',
      title: 'Load',
      help: "Put a file's bytes in this memo or binary field, in place of what it holds",
      whyNot: (desk) => needsContent(desk) ?? needsWriting(desk),
      run: load,
    },
  ],
};
