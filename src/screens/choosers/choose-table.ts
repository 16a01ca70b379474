import { basename, dirname, join, resolve } from 'node:path';
import { isFolder, speltAsOnDisk, stemOf } from '../../base/files/find-file.ts';
import { attempt } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { GuardedFiles } from '../../engine/access-files.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import type { Item } from '../../widgets/list-popup.ts';
import type { Placement } from '../../widgets/placement.ts';
import { recentTables } from '../../workspace/files/recent-tables.ts';
import type { Desk } from '../desk/desk.ts';

/** Says what the table picker offers. */
export interface TableChoices {
  readonly title: string;
  readonly help: string;
  readonly placement?: Placement;
  readonly offersRecent?: boolean;
  /** These open areas are offered first. Their files are not listed again. */
  readonly areas?: readonly WorkArea[];
}

/** Is an open area, or the path of a table or a folder. */
export type Choice = WorkArea | string;

function tableItem(path: string, detail: string): Item<Choice> {
  return { label: stemOf(path).toUpperCase(), aliases: [basename(path)], detail, value: path };
}

function folderItems(files: GuardedFiles, folder: string): Item<Choice>[] {
  const names = files.namesIn(folder).filter((name) => !name.startsWith('.') && isFolder(join(folder, name)));
  const up =
    resolve(folder) === resolve(folder, '..')
      ? []
      : [{ label: '../', detail: 'The folder above', value: join(folder, '..') }];
  return [
    ...names.map((name) => ({ label: `${name}/`, detail: 'Folder', value: join(folder, name) })),
    ...up,
  ];
}

/**
 * Lists the folder's tables, then those along PATH, then recent ones. A macro gets no recent ones, since it must not
 * depend on the user's past.
 */
export function tableItemsIn(
  desk: Desk,
  folder: string,
  { areas = [], offersRecent }: Pick<TableChoices, 'areas' | 'offersRecent'>,
): Item<Choice>[] {
  const { path: searched, recent } = desk.workspace.settings;
  const { files } = desk.workspace.access;
  const seen = new Set(areas.map(({ table }) => resolve(table.path)));
  const isNew = (path: string): boolean => !seen.has(resolve(path)) && Boolean(seen.add(resolve(path)));
  const pathsIn = (place: string): string[] => files.tablesIn(place).map((name) => join(place, name));
  return [
    ...areas.map((area) => ({
      label: area.alias,
      aliases: [area.table.fileName],
      detail: 'Open',
      value: area,
    })),
    ...pathsIn(folder)
      .filter(isNew)
      .map((path) =>
        tableItem(path, `${grouped(Math.ceil((files.stats(path)?.size ?? 0) / 1024)).padStart(9)} KB`),
      ),
    ...searched
      .flatMap(pathsIn)
      .filter(isNew)
      .map((path) => tableItem(path, `In ${dirname(path)}`)),
    ...(desk.options.isUnattended || !offersRecent ? [] : recentTables(recent))
      .filter(isNew)
      .map((path) => tableItem(path, `Recent, in ${dirname(path)}`)),
    ...folderItems(files, folder),
  ];
}

/** Gives an item for typed text that is the path of a table or a folder. */
export function typedPathItem({ workspace }: Desk, folder: string, typed: string): Item<string> | undefined {
  const whole = speltAsOnDisk(resolve(folder, typed));
  const path = isFolder(whole) ? whole : attempt(() => workspace.findTable(typed, [folder]));
  return typeof path === 'string' ? { label: path, value: path } : undefined;
}

/**
 * Shows the table picker, and returns an open area or a table's path. The user can look into folders or type a path.
 */
export async function chooseTable(desk: Desk, choices: TableChoices): Promise<Choice | undefined> {
  for (let folder = desk.folder; ;) {
    const lead =
      desk.workspace.access.files.tablesIn(folder).length === 0
        ? `There are no tables (.dbf files) in ${resolve(folder)}`
        : undefined;
    const title = `${choices.title}: ${basename(resolve(folder))}/`;
    const help = `${choices.help} Pick a folder to look inside it, or type a path.`;
    const choice: Choice | undefined = await desk.session.pickFrom(
      title,
      tableItemsIn(desk, folder, choices),
      {
        help,
        lead,
        fallback: (typed) => typedPathItem(desk, folder, typed),
        placement: choices.placement,
      },
    );
    if (typeof choice !== 'string' || !isFolder(choice)) return choice;
    folder = choice;
  }
}
