import { dirname, extname, join } from 'node:path';
import { findFile, isFile, isFolder, namesIn, stemOf } from '../base/files/find-file.ts';
import { UserError } from '../base/user-error.ts';
import { suggestion } from '../base/wording.ts';

/** Lists the names of the `.dbf` files in a folder. */
export function tablesIn(folder: string): string[] {
  return namesIn(folder).filter((name) => /\.dbf$/i.test(name) && isFile(join(folder, name)));
}

/** Gives the path of a table that is named with or without `.dbf`. If there is none, the error suggests a near name. */
export function findTable(name: string): string {
  const path =
    extname(name) === ''
      ? (findFile(`${name}.dbf`) ?? findFile(name))
      : (findFile(name) ?? findFile(`${name}.dbf`));
  if (path !== undefined && !isFolder(path)) return path;
  if (path !== undefined)
    throw new UserError(
      `${name} is a zip file. Name a table in it, as in ${join(name, stemOf(tablesIn(path)[0] ?? 'orders'))}.`,
    );
  if (isFolder(name)) throw new UserError(`${name} is a folder. Name a table in it.`);
  const advice = suggestion(
    stemOf(name),
    tablesIn(dirname(name)).map(stemOf),
    'Check the name and the folder.',
  );
  throw new UserError(`There is no table ${name}.${advice}`, 'noTable').about(name);
}
