// This file decides which files a snapshot takes, and which of them must be copied under the same locks.
import { basename, dirname, extname, join, relative } from 'node:path';
import { findCompanion, isFile, realFileOf, stemOf } from '../../base/files/find-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { ifPossible } from '../../base/user-error.ts';
import { containerPathOf } from '../../data/open-table.ts';
import { hasReservedName, INDEX_FILES, isTable, realPathOf } from '../../engine/access-paths.ts';
import type { Connection } from '../../engine/connection.ts';
import type { FileRole } from '../../engine/file-copies.ts';
import type { FolderTables } from '../folder-tables.ts';
import { looseIndexesOf } from '../loose-indexes.ts';

/** A file to copy. `name` is its path within the snapshot. */
export interface SourceFile {
  readonly name: string;
  readonly path: string;
  readonly role: FileRole;
}

/** The files of a snapshot. Those of one group are copied while all of them are locked. */
export interface SnapshotPlan {
  readonly groups: readonly (readonly SourceFile[])[];
  /** These are the names of the files that are no part of the data, such as programs. */
  readonly leftOut: readonly string[];
}

const MEMO_FILES = /\.(dbt|fpt|dct|smt|dbv|(sc|vc|fr|lb|mn|pj)t)$/i;
/** These hold data too: memory variables, saved SQL, a map's projection, and the files of Clipper's other drivers. */
const FURTHER_FILES = /\.(mem|sql|prj|smt|dbv|nsx)$/i;
/** A file has one of these endings only while dbfdesk saves it. */
const PASSING_FILES = /(\.new|\.lock|-draft-\d+)$|^\._/;
/** The files with these extensions belong to the table or the database of the same name. */
export const COMPANIONS = ['.dbt', '.fpt', '.dct', '.cdx', '.mdx', '.dcx', '.cpg', '.rules'];

/** Says which locks guard a file. It gives undefined for a file that is no part of the data. */
export function roleOf(path: string): FileRole | undefined {
  const name = basename(path);
  if (PASSING_FILES.test(name) || /\.zip$/i.test(name)) return undefined;
  if (MEMO_FILES.test(name)) return 'memo';
  if (INDEX_FILES.test(name)) return 'index';
  // Some applications give their tables other endings, such as .dat.
  if (ifPossible(() => isTable(path))) return 'table';
  return hasReservedName(path) || FURTHER_FILES.test(name) ? 'other' : undefined;
}

/** Gives the name that a table shares with its memo file, its structural index and its journal. */
function groupNameOf(name: string): string {
  return join(dirname(name), stemOf(name)).toUpperCase();
}

/** Gives the path of a table's database. Opening the table also takes back a change that was interrupted, if that is sure. */
export function databaseOf({ access, warn }: Connection, path: string): string | undefined {
  return ifPossible(() => {
    const table = access.openTable(path, { onWarning: warn });
    try {
      return containerPathOf(path, table.header, table.codePage);
    } finally {
      table.close();
    }
  });
}

/** Lists the files of a snapshot. A database that lies outside the folder is put beside its tables, where they find it. */
export function* planSnapshot(
  connection: Connection,
  { folder, places, tables }: FolderTables,
): Job<SnapshotPlan> {
  const { files } = connection.access;
  const databases = new Map<string, string>();
  for (const [index, { path }] of tables.entries()) {
    const database = databaseOf(connection, path);
    if (database) databases.set(database, dirname(relative(folder, path)));
    yield index / tables.length / 2;
  }
  const [sources, leftOut] = [new Map<string, SourceFile>(), [] as string[]];
  const take = (name: string, path: string): void => {
    const role = roleOf(path);
    if (role === undefined) leftOut.push(name);
    else if (!sources.has(name)) sources.set(name, { name, path, role });
  };
  const takeCompanions = (place: string, path: string): void => {
    for (const found of COMPANIONS.flatMap(
      (extension) => ifPossible(() => findCompanion(path, extension)) ?? [],
    ))
      take(join(place, stemOf(path) + extname(found)), found);
  };
  for (const place of places)
    for (const name of files.namesIn(join(folder, place)).map((one) => join(place, one)))
      if (isFile(join(folder, name))) take(name, join(folder, name));
  // The memo file and the index of a symbolic link may lie beside the table that it leads to.
  for (const { path } of tables)
    if (realFileOf(path) !== path) takeCompanions(dirname(relative(folder, path)), path);
  const taken = new Set(
    [...sources.values()].filter(({ role }) => role === 'table').map(({ path }) => realPathOf(path)),
  );
  for (const [database, place] of databases) {
    if (taken.has(realPathOf(database))) continue;
    take(join(place, basename(database)), database);
    takeCompanions(place, database);
  }

  const groups = new Map<string, SourceFile[]>();
  for (const file of sources.values())
    if (!groups.get(groupNameOf(file.name))?.push(file)) groups.set(groupNameOf(file.name), [file]);
  const owners = yield* stage(
    0.5,
    1,
    looseIndexesOf(
      connection,
      tables.map(({ path }) => path),
    ),
  );
  for (const [index, paths] of owners) {
    const joined = [
      ...new Set(
        [index, ...paths].flatMap((path) => [groups.get(groupNameOf(relative(folder, path))) ?? []]),
      ),
    ].flat();
    for (const { name } of joined) groups.set(groupNameOf(name), joined);
  }
  return { groups: [...new Set(groups.values())], leftOut };
}
