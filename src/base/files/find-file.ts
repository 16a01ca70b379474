import { lstatSync, readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { composed, hasAccents } from '../accents.ts';
import { UserError } from '../user-error.ts';
import { listed } from '../wording.ts';

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function isFolder(path: string): boolean {
  return statsOf(path)?.isDirectory() ?? false;
}

export function isFile(path: string): boolean {
  return statsOf(path)?.isFile() ?? false;
}

/** Sorted without regard to letter case; empty if the folder cannot be read. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort((a, b) => (a.toUpperCase() < b.toUpperCase() ? -1 : 1));
  } catch {
    return [];
  }
}

/** Gives a path with its accents as they are in the names that exist, which may have them as characters of their own. */
export function speltAsOnDisk(path: string): string {
  if (!hasAccents(path) || statsOf(path)) return path;
  const folder = speltAsOnDisk(dirname(path));
  const wanted = composed(basename(path));
  return join(folder, namesIn(folder).find((name) => composed(name) === wanted) ?? basename(path));
}

/** Finds a file in any letter case, since DOS and Windows programs mix them freely. An exact match wins. */
export function findFile(path: string): string | undefined {
  if (isFile(path)) return path;
  const folder = speltAsOnDisk(dirname(path));
  const wanted = composed(basename(path)).toUpperCase();
  const matches = namesIn(folder)
    .filter((name) => composed(name).toUpperCase() === wanted)
    .map((name) => join(folder, name))
    .filter(isFile);
  if (matches.length > 1) {
    throw new UserError(
      `${listed(matches, 'and')} differ only in letter case. Rename one, or type its exact name.`,
    );
  }
  return matches[0];
}

/** The file in the first of `folders` that has it, or else the path that it would have in the first. */
export function placeOfFile(name: string, folders: readonly [string, ...string[]]): string {
  return folders.map((folder) => findFile(join(folder, name))).find(Boolean) ?? join(folders[0], name);
}

export function stemOf(path: string): string {
  return basename(path, extname(path));
}

/** The same name with another extension, in the letter case of its own. */
export function companionPath(path: string, extension: string): string {
  const isUpperCase = extname(path) !== extname(path).toLowerCase();
  return join(dirname(path), stemOf(path) + (isUpperCase ? extension.toUpperCase() : extension));
}

/** Gives the file that a symbolic link leads to. Any other path, and a link that leads nowhere, comes back as it is. */
export function realFileOf(path: string): string {
  return isFile(path) && lstatSync(path).isSymbolicLink() ? realpathSync(path) : path;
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
