// What `Access` needs to know about a path: where it really leads, and what kind of file lies there.
import { readdirSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { userFolder } from '../base/environment.ts';
import { isFile } from '../base/files/find-file.ts';
import { OpenFile } from '../base/files/open-file.ts';
import { isInZip } from '../base/files/zip-file.ts';
import { attempt } from '../base/user-error.ts';
import { readHeader } from '../data/header.ts';

/** Linux gives up on a chain of symbolic links at this length. */
const MOST_LINKS = 40;

/** The names of index files. */
export const INDEX_FILES = /\.([cimn]dx|ntx|dcx)$/i;

/** The names of the files that hold a table's data: tables, memo files, indexes and query libraries. */
export const DATA_FILES = /\.(db[fct]|fpt|dct|qdb|[cimn]dx|ntx)$/i;

/** The names of the other files that belong to a table or to dbfdesk. */
const OWN_FILES = [
  /\.(cpg|rules|dcx|qdx|qsm|sh[px]|(sc|vc|fr|lb|mn|pj)[xt])$/i,
  /\.(view|popup|report|label|keys|wfm)$/i,
  /^dbfdesk\.ini$/i,
  /-journal(\.\d+)?(\.done-[\d-]+)?$|\.\w{3}-repair$/i,
];

/** A file has one of these endings while it is being saved. Windows shares ignore dots and blanks at the end of a name. */
const PASSING_ENDING = /(\.new|\.lock|-draft-\d+)?[. ]*$/i;

function orUndefined<T>(systemCall: () => T): T | undefined {
  try {
    return systemCall();
  } catch {
    return undefined;
  }
}

/** Gives the absolute path with every link resolved. For a file that does not exist, it is where writing would create it. */
export function realPathOf(path: string, linksFollowed = 0): string {
  const real = orUndefined(() => realpathSync.native(path));
  if (real !== undefined || dirname(path) === path) return real ?? path;
  const folder = realPathOf(dirname(path), linksFollowed);
  const target = linksFollowed < MOST_LINKS ? orUndefined(() => readlinkSync(path)) : undefined;
  if (target === undefined) return join(folder, basename(path));
  // The parts are not joined, since that would drop a `..` together with the link before it.
  return realPathOf(isAbsolute(target) ? target : folder + sep + target, linksFollowed + 1);
}

/** Says whether `path` is `place` itself or lies anywhere under it. Both must be real paths. */
export function isWithin(place: string, path: string): boolean {
  return path === place || path.startsWith(join(place, sep));
}

/** Says whether a file is named like a table, or else has a table's header with no fault in it. */
export function isTable(realPath: string): boolean {
  if (/\.(dbf|dbc|qdb)$/i.test(realPath)) return true;
  const isSound = (): boolean => {
    const file = new OpenFile(realPath);
    try {
      const { faults, descriptors } = readHeader(file);
      return faults.length === 0 && descriptors.length > 0;
    } finally {
      file.close();
    }
  };
  // A file in a zip file goes by its name alone, since it would have to be unpacked to see its header.
  return !isInZip(realPath) && isFile(realPath) && attempt(isSound) === true;
}

/** Says whether a path is named like a file of a table or of dbfdesk itself, in any letter case. */
export function hasReservedName(path: string): boolean {
  const name = basename(path).replace(PASSING_ENDING, '');
  if ([DATA_FILES, ...OWN_FILES].some((pattern) => pattern.test(name))) return true;
  return /\.(ini|json)$/i.test(name) && isWithin(realPathOf(userFolder()), realPathOf(dirname(path)));
}

/** Gives the paths of the symbolic links in a folder. */
export function linksIn(folder: string): string[] {
  const entries = orUndefined(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries.filter((entry) => entry.isSymbolicLink()).map(({ name }) => join(folder, name));
}
