import { resolve } from 'node:path';
import { speltAsOnDisk } from '../../base/files/find-file.ts';
import { refuseExisting } from '../../base/files/new-files.ts';
import { UserError } from '../../base/user-error.ts';
import { withTableExtension } from '../../data/structure/new-table.ts';
import type { Desk } from '../desk/desk.ts';
import { askUnderMenu } from '../session/dialogs.ts';
import type { Session } from '../session/session.ts';

/** Asks for a name without a folder or an extension, for one of dbfdesk's own files beside the table. */
export function askPlainName(session: Session, title: string, help: string): Promise<string | undefined> {
  const prompt = {
    title,
    help,
    note: 'Letters and digits, such as ohio',
  };
  return askUnderMenu(session, prompt, (text) => {
    if (!/^[\p{L}\d_][\p{L}\d_ -]{0,63}$/u.test(text.trim()))
      throw new UserError('Use up to 64 letters, digits, blanks, _ and -.');
    return text.trim();
  });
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
  return askUnderMenu(session, prompt, (text) => {
    if (!/[^\s/.]$/.test(text.trim())) throw new UserError('Type a name for the table.');
    const path = speltAsOnDisk(resolve(folder, withTableExtension(text.trim())));
    refuseExisting(path);
    return path;
  });
}
