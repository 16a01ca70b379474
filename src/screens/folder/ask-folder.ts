// This file asks which folder a job is to work on.
import { basename, join, resolve } from 'node:path';
import { isFolder, speltAsOnDisk } from '../../base/files/find-file.ts';
import { counted } from '../../base/wording.ts';
import { tablesOf, type FolderTables } from '../../folder/folder-tables.ts';
import type { Item } from '../../widgets/list-popup.ts';
import type { Desk } from '../desk/desk.ts';

/** A folder, and whether its sub-folders are taken in. */
export interface FolderChoice extends FolderTables {
  readonly hasSubfolders: boolean;
}

/** The entry that takes the folder which the list shows. */
const THIS_ONE = Symbol('this folder');

/** Gives the name by which a title speaks of a folder. */
export function folderTitle(folder: string): string {
  return basename(resolve(folder)) || '/';
}

/** Lets the user walk through folders and zip files, or type a path, and gives the one that is picked. */
export async function browseFolders(
  desk: Desk,
  title: string,
  start = desk.folder,
): Promise<string | undefined> {
  const { files } = desk.workspace.access;
  for (let folder = resolve(start); ;) {
    const inside = files
      .namesIn(folder)
      .filter((name) => !name.startsWith('.') && isFolder(join(folder, name)));
    const count = files.tablesIn(folder).length;
    const items: Item<string | typeof THIS_ONE>[] = [
      {
        label: 'This one',
        detail: `It holds ${count === 0 ? 'no tables' : counted(count, 'table')}`,
        value: THIS_ONE,
      },
      ...inside.map((name) => ({
        label: `${name}/`,
        aliases: [name],
        detail: /\.zip$/i.test(name) ? 'Zip file' : 'Folder',
        value: join(folder, name),
      })),
      { label: '../', detail: 'The folder above', value: join(folder, '..') },
    ];
    const fallback = (typed: string): Item<string> | undefined => {
      const path = speltAsOnDisk(resolve(folder, typed));
      return isFolder(path) ? { label: path, value: path } : undefined;
    };
    const choice: string | typeof THIS_ONE | undefined = await desk.session.pickUnderMenu(title, items, {
      lead: `You are in ${folder}`,
      help: 'Pick a folder or a zip file to go into it, or type a path. Then pick This one.',
      fallback,
    });
    if (typeof choice !== 'string') return choice && folder;
    folder = choice;
  }
}

/** Asks whether a job is for the present folder, for that with its sub-folders, or for another, and lists the tables. */
export async function askFolder(desk: Desk, title: string): Promise<FolderChoice | undefined> {
  const items = [
    { label: 'This folder', detail: `The tables in ${folderTitle(desk.folder)}`, value: 'here' },
    { label: 'With sub-folders', detail: 'Those too that lie in folders under it', value: 'below' },
    { label: 'Another', detail: 'Another folder, or a zip file', value: 'elsewhere' },
  ] as const;
  const choice = await desk.session.pickUnderMenu(title, items, {
    help: 'This folder is the one that holds the table on screen. The job can be stopped with Esc.',
  });
  const folder = choice === 'elsewhere' ? await browseFolders(desk, 'Which folder?') : choice && desk.folder;
  if (folder === undefined) return undefined;
  const hasSubfolders = choice === 'below';
  return { ...tablesOf(desk.workspace.access.files, folder, hasSubfolders), hasSubfolders };
}
