import { join, resolve } from 'node:path';
import { findFile, speltAsOnDisk } from '../../base/files/find-file.ts';
import { refuseExisting } from '../../base/files/new-files.ts';
import { UserError } from '../../base/user-error.ts';
import { withTableExtension } from '../../data/structure/new-table.ts';
import type { Desk } from '../desk/desk.ts';
import { mayWrite } from '../desk/replace-file.ts';

/**
 * Asks for the name under which one of dbfdesk's own files, such as a view, is saved beside the table, and asks before
 * one is replaced. Returns the name as typed, with the path to write.
 */
export async function askNameToSave(
  desk: Pick<Desk, 'session' | 'folder' | 'macros'>,
  kind: string,
  extension: string,
  help: string,
): Promise<{ name: string; path: string } | undefined> {
  const prompt = { title: `Name for this ${kind}`, help, note: 'Letters and digits, such as ohio' };
  const name = await desk.session.askUnderMenu(prompt, (text) => {
    if (!/^[\p{L}\d_][\p{L}\d_ -]{0,63}$/u.test(text.trim()))
      throw new UserError('Use up to 64 letters, digits, blanks, _ and -.');
    return text.trim();
  });
  if (name === undefined) return undefined;
  const path = join(desk.folder, name + extension);
  const existing = findFile(path);
  const isAgreed = await mayWrite(desk, name, existing !== undefined, `a ${kind} ${name}`);
  return isAgreed ? { name, path: existing ?? path } : undefined;
}

/** Asks for the name of a new table, and returns its path. A table that exists is refused. */
export function askNewTable(
  { session, folder }: Desk,
  title: string,
  proposed?: string,
): Promise<string | undefined> {
  const prompt = {
    title,
    proposed,
    help: 'The table is made in the folder of the current one, unless you type a path. The DOS programs need a name of at most eight characters.',
    note: `A name such as clients, for a file in ${resolve(folder)}`,
  };
  return session.askUnderMenu(prompt, (text) => {
    if (!/[^\s/.]$/.test(text.trim())) throw new UserError('Type a name for the table.');
    const path = speltAsOnDisk(resolve(folder, withTableExtension(text.trim())));
    refuseExisting(path);
    return path;
  });
}
