// This file lists the tables of a folder, and goes through them one at a time.
import { basename, extname, join } from 'node:path';
import type { ErrorKind } from '../base/error-kinds.ts';
import { findFile, isFolder, keepingListings, stemOf } from '../base/files/find-file.ts';
import { stage, type Job } from '../base/job.ts';
import { attempt, UserError } from '../base/user-error.ts';
import { counted, listed } from '../base/wording.ts';
import type { GuardedFiles } from '../engine/access-files.ts';
import { realPathOf } from '../engine/access-paths.ts';
import { aliasOfFile, type Connection } from '../engine/connection.ts';
import { isBackup } from '../engine/structure/backup-name.ts';
import type { WorkArea } from '../engine/work-area.ts';

/** A table's file, with the name that output gives it: its path within the folder, without `.dbf`. */
export interface TableFile {
  readonly name: string;
  readonly path: string;
}

/** The tables that a job works on. */
export interface FolderTables {
  readonly folder: string;
  /** These are the paths of the folder and of the sub-folders that are included, relative to `folder`. */
  readonly places: readonly string[];
  readonly tables: readonly TableFile[];
  /** These are the sub-folders that hold tables and were left out. */
  readonly leftOut: readonly string[];
  /** These are the names of the backups that dbfdesk has made of the tables, which are left out too. */
  readonly backups: readonly string[];
}

/** A table that a job could not read to its end, with the reason. */
export interface UnreadTable extends TableFile {
  readonly reason: string;
  readonly kind?: ErrorKind | undefined;
}

/** Opening a table costs about as much as reading this many bytes of it. */
const OPENING_BYTES = 200_000;
const MOST_NAMED = 5;

function subfoldersOf(files: GuardedFiles, folder: string): string[] {
  return files
    .namesIn(folder)
    .filter((name) => !/^(\.|__MACOSX$)|\.zip$/i.test(name) && isFolder(join(folder, name)));
}

/** macOS leaves a file whose name starts with "._" beside each file that it copies, and that is no table. */
function tableNamesIn(files: GuardedFiles, folder: string): string[] {
  return files.tablesIn(folder).filter((name) => !name.startsWith('._'));
}

/** Lists a folder and all those under it. A folder that a symbolic link leads to again is listed only once. */
function placesUnder(files: GuardedFiles, folder: string): string[] {
  const seen = new Set([realPathOf(folder)]);
  const places = [''];
  for (const place of places)
    for (const name of subfoldersOf(files, join(folder, place))) {
      const real = realPathOf(join(folder, place, name));
      if (!seen.has(real)) places.push(join(place, name));
      seen.add(real);
    }
  return places;
}

/**
 * Lists the tables of a folder or a zip file. If all that it holds is one folder, as is usual in a zip file, that one
 * stands for it. It throws if there is no table.
 */
export function tablesOf(files: GuardedFiles, folder: string, withSubfolders = false): FolderTables {
  if (!isFolder(folder)) throw new UserError(`There is no folder ${folder}. Check the name.`);
  const subfolders = subfoldersOf(files, folder);
  if (subfolders.length === 1 && tableNamesIn(files, folder).length === 0 && !withSubfolders)
    return tablesOf(files, join(folder, subfolders[0]!));
  const places = withSubfolders ? placesUnder(files, folder) : [''];
  const all = places.flatMap((place) =>
    tableNamesIn(files, join(folder, place)).map((name) => ({
      name: join(place, stemOf(name)),
      path: join(folder, place, name),
    })),
  );
  const names = new Set(all.map(({ name }) => name.toUpperCase()));
  const isCopy = ({ name, path }: TableFile): boolean =>
    isBackup(path) && names.has(name.slice(0, name.lastIndexOf('.')).toUpperCase());
  const [tables, backups] = [all.filter((one) => !isCopy(one)), all.filter(isCopy).map(({ name }) => name)];
  const leftOut = withSubfolders
    ? []
    : subfolders.filter((name) => tableNamesIn(files, join(folder, name)).length > 0);
  if (tables.length > 0) return { folder, places, tables, leftOut, backups };
  const advice = leftOut.length > 0 ? `Name one of its sub-folders: ${someOf(leftOut)}.` : 'Check the name.';
  throw new UserError(`There are no tables (.dbf files) in ${folder}. ${advice}`);
}

/** Tells whether a name stands for a folder. Where a table has the same name, it stands for the table. */
export function namesFolder(name: string): boolean {
  return isFolder(name) && !findFile(`${name}.dbf`);
}

/** Gives the entry for a table that was named by itself. */
export function tableFileOf(path: string): TableFile {
  return { name: extname(path).toLowerCase() === '.dbf' ? stemOf(path) : basename(path), path };
}

/** Lists the first few names, and counts the rest. */
export function someOf(names: readonly string[]): string {
  const others = names.length > MOST_NAMED ? [counted(names.length - MOST_NAMED, 'other')] : [];
  return listed([...names.slice(0, MOST_NAMED), ...others], 'and');
}

/** Opens a table for as long as `work` runs. */
export function* withTable<T>(
  connection: Connection,
  path: string,
  work: (area: WorkArea) => Job<T>,
): Job<T> {
  const area = connection.openApart(path, aliasOfFile(path));
  try {
    return yield* work(area);
  } finally {
    area.table.close();
  }
}

/** Gives the size of a file, or 0 if that cannot be learnt. */
export function sizeOf(files: GuardedFiles, path: string): number {
  const stats = attempt(() => files.stats(path));
  return stats instanceof UserError ? 0 : (stats?.size ?? 0);
}

/**
 * Runs a job for each table in turn, with progress by their sizes. It goes on past a table whose job fails, and gives
 * those tables.
 */
export function eachTable<T extends TableFile>(
  files: GuardedFiles,
  tables: readonly T[],
  work: (table: T) => Job,
): Job<UnreadTable[]> {
  function* all(): Job<UnreadTable[]> {
    const sizes = tables.map(({ path }) => sizeOf(files, path) + OPENING_BYTES);
    const total = sizes.reduce((sum, size) => sum + size, 0);
    const unread: UnreadTable[] = [];
    let done = 0;
    for (const [index, table] of tables.entries()) {
      try {
        yield* stage(done / total, (done + sizes[index]!) / total, work(table));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        unread.push({ name: table.name, path: table.path, reason: error.message, kind: error.kind });
      }
      done += sizes[index]!;
      yield done / total;
    }
    return unread;
  }
  return keepingListings(all());
}
