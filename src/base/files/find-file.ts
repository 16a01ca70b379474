import { lstatSync, readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { composed, hasAccents } from '../accents.ts';
import { abandon, type Job } from '../job.ts';
import { UserError } from '../user-error.ts';
import { listed } from '../wording.ts';
import { isInZip, placeInZip, ZipMember, zipPlaceOf } from './zip-file.ts';

/** Gives the facts of a file or folder, which may lie in a zip file. It gives undefined if they cannot be had. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    const place = placeInZip(path);
    return place && ZipMember.at(place)?.stats();
  }
}

/** Gives the absolute path of a file that exists, with every link resolved. The file may lie in a zip file. */
export function resolvedPath(path: string): string {
  const place = placeInZip(path);
  return place ? join(realpathSync(place.zipPath), ...place.parts) : realpathSync(path);
}

/** Tells whether the path leads to a folder, following symbolic links. A zip file is both a file and a folder. */
export function isFolder(path: string): boolean {
  return zipPlaceOf(path)?.parts.length === 0 || (statsOf(path)?.isDirectory() ?? false);
}

/** Tells whether the path leads to an ordinary file, following symbolic links. */
export function isFile(path: string): boolean {
  return statsOf(path)?.isFile() ?? false;
}

function unsortedNamesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    const place = zipPlaceOf(folder);
    return [...((place && ZipMember.at(place))?.children.keys() ?? [])];
  }
}

function sortedNamesIn(folder: string): string[] {
  return unsortedNamesIn(folder).sort((a, b) => (a.toUpperCase() < b.toUpperCase() ? -1 : 1));
}

/** The names in a folder, and the same names by their spelling in capitals. */
interface Listing {
  readonly names: readonly string[];
  readonly byCapitals: ReadonlyMap<string, readonly string[]>;
}

/** This is set only while a step of `keepingListings` runs. */
let keptListings: Map<string, Listing> | undefined;

function listingOf(folder: string): Listing {
  const kept = keptListings?.get(folder);
  if (kept) return kept;
  const [names, byCapitals] = [sortedNamesIn(folder), new Map<string, string[]>()];
  for (const name of names) {
    const capitals = composed(name).toUpperCase();
    byCapitals.set(capitals, [...(byCapitals.get(capitals) ?? []), name]);
  }
  keptListings?.set(folder, { names, byCapitals });
  return { names, byCapitals };
}

/**
 * Lists the names in a folder, sorted without regard to letter case. A folder that cannot be read has none, but a damaged
 * zip file is an error.
 */
export function namesIn(folder: string): string[] {
  return keptListings ? [...listingOf(folder).names] : sortedNamesIn(folder);
}

/**
 * Runs a job that reads many files and creates none. During its steps each folder is listed only once, where otherwise
 * every look for a table's memo file or index would list it again.
 */
export function* keepingListings<T>(job: Job<T>): Job<T> {
  const own = new Map<string, Listing>();
  const next = (): IteratorResult<number, T> => {
    const outer = keptListings;
    keptListings = outer ?? own;
    try {
      return job.next();
    } finally {
      keptListings = outer;
    }
  };
  try {
    for (let step = next(); ; step = next()) {
      if (step.done) return step.value;
      yield step.value;
    }
  } finally {
    abandon(job);
  }
}

/** Respells the accents in a path to match the names on disk, where an accent may be a character of its own. */
export function speltAsOnDisk(path: string): string {
  if (!hasAccents(path) || statsOf(path)) return path;
  const folder = speltAsOnDisk(dirname(path));
  const wanted = composed(basename(path));
  return join(folder, namesIn(folder).find((name) => composed(name) === wanted) ?? basename(path));
}

/** Finds a file in any letter case, since DOS and Windows programs mix them freely. An exact match wins. */
export function findFile(path: string): string | undefined {
  const wanted = composed(basename(path)).toUpperCase();
  const kept = keptListings?.get(dirname(path));
  if (kept?.names.length && !kept.byCapitals.has(wanted)) return undefined;
  if (isFile(path)) return path;
  const folder = speltAsOnDisk(dirname(path));
  const matches = (listingOf(folder).byCapitals.get(wanted) ?? [])
    .map((name) => join(folder, name))
    .filter(isFile);
  if (matches.length > 1) {
    throw new UserError(
      `${listed(matches, 'and')} differ only in letter case. Rename one, or type its exact name.`,
    );
  }
  return matches[0];
}

/** Gives the file's path in the first of `folders` that has it, or else the path that it would have in the first. */
export function placeOfFile(name: string, folders: readonly [string, ...string[]]): string {
  return folders.map((folder) => findFile(join(folder, name))).find(Boolean) ?? join(folders[0], name);
}

/** Gives a file's name without its folder and extension. */
export function stemOf(path: string): string {
  return basename(path, extname(path));
}

/** Gives the path with another extension, which is put in capitals if the present extension has any. */
export function companionPath(path: string, extension: string): string {
  const isUpperCase = extname(path) !== extname(path).toLowerCase();
  return join(dirname(path), stemOf(path) + (isUpperCase ? extension.toUpperCase() : extension));
}

/** Gives the file that a symbolic link leads to. Any other path, and a link that leads nowhere, comes back as it is. */
export function realFileOf(path: string): string {
  return !isInZip(path) && isFile(path) && lstatSync(path).isSymbolicLink() ? realpathSync(path) : path;
}

/**
 * Finds the file of the same name and another extension, such as a table's memo file. For a symbolic link that has none
 * beside it, it looks beside the file that the link leads to.
 */
export function findCompanion(path: string, extension: string): string | undefined {
  const real = realFileOf(path);
  return (
    findFile(companionPath(path, extension)) ??
    (real === path ? undefined : findFile(companionPath(real, extension)))
  );
}
