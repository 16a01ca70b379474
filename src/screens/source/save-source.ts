// This file asks for the name under which a text is saved.
import { basename, relative, resolve } from 'node:path';
import { findFile, isFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { withExtension } from '../../language/files/folders.ts';
import type { Desk } from '../desk/desk.ts';
import { mayWrite } from '../desk/replace-file.ts';
import { checkTextPath, SourceDocument } from './source-document.ts';

/** Asks for a name, and saves a text under it. Returns false if the user backs out. */
export async function saveUnderName(
  desk: Desk,
  document: SourceDocument,
  folder: string,
  isTaken: (path: string) => boolean = () => false,
): Promise<boolean> {
  desk.workspace.access.check('writeFiles');
  const prompt = {
    title: 'Save the program as',
    help: 'A name with no extension gets .prg. You can also type a path.',
    note: `A name such as monthly, for a file in ${resolve(folder)}`,
    proposed: document.path && relative(folder, document.path),
  };
  const path = await desk.session.askUnderMenu(prompt, (typed) => {
    if (!/[^\s/.]$/.test(typed.trim())) throw new UserError('Type a name for the file.');
    const wanted = resolve(folder, withExtension(typed.trim(), '.prg'));
    const found = findFile(wanted) ?? wanted;
    checkTextPath(found);
    if (isTaken(found))
      throw new UserError(`${basename(found)} is open in the editor. Close it, or choose another name.`);
    return found;
  });
  if (path === undefined || !(await mayWrite(desk, basename(path), isFile(path)))) return false;
  document.saveAs(path);
  return true;
}

/** Asks for a name, and saves lines as a new program. */
export async function saveAsProgram(desk: Desk, lines: readonly string[], folder: string): Promise<void> {
  const document = new SourceDocument(desk.workspace, undefined);
  document.setLines([...lines, '']);
  if (await saveUnderName(desk, document, folder))
    desk.session.notify(`${document.title} is saved. DO runs it, and MODIFY COMMAND edits it.`);
}
