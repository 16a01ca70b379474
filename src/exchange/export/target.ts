// Checks the file that is about to be written, removed or renamed, so that no table in use is harmed.
import { basename } from 'node:path';
import { findCompanion, findFile, isFile, speltAsOnDisk } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { openIndexesOf, structuralIndexesOf } from '../../data/indexes/index-file.ts';
import { journalPathOf } from '../../data/journal/journal-place.ts';
import { isOpenElsewhere } from '../../data/locks/other-users.ts';
import { canLock, lockOpening, lockWithin } from '../../data/locks/system-locks.ts';
import { guardShapes } from '../../data/shapefile.ts';
import { DATA_FILES, realPathOf } from '../../engine/access-paths.ts';
import type { Workspace } from '../../workspace/workspace.ts';

const WHOLE_FILE = { start: 0, length: 0 };
const TABLE_FILES = /\.(db[fct]|fpt|dc[tx]|[cimn]dx|ntx)$/i;

/** Says whether a file is named like one that holds a table's data. No text is ever written over one. */
export function isDataFile(path: string): boolean {
  return DATA_FILES.test(path);
}

/** Thrown when the target exists and overwriting was not allowed, so that a screen can ask the user. */
export class FileExists extends UserError {}

function isInUse({ access, warn }: Workspace, path: string): boolean {
  if (isFile(journalPathOf(path))) return true;
  const file = access.files.open(path);
  try {
    if (!canLock()) return false;
    if (!lockOpening(file, 'exclusive') || lockWithin(file, WHOLE_FILE) !== undefined) return true;
    return TABLE_FILES.test(path) && isOpenElsewhere(file, [], warn);
  } finally {
    file.close();
  }
}

function refuseLiveTable(workspace: Workspace, path: string): void {
  guardShapes('replace', path);
  const kept = structuralIndexesOf(path)[0] ?? findCompanion(path, '.rules');
  if (kept) throw new UserError(`${path} exists, and ${kept} would no longer fit it. Choose another name.`);
  if (isInUse(workspace, path))
    throw new UserError(`${path} exists, and another program has it open. Choose another name.`);
}

function belongsToOpenTable({ areas, access }: Workspace, path: string): boolean {
  const stats = access.files.stats(path)!;
  const isIt = (other: string | undefined): boolean => {
    const own = other === undefined ? undefined : access.files.stats(other);
    return own?.ino === stats.ino && own.dev === stats.dev;
  };
  return areas.some(({ table }) =>
    [table.path, table.memoFile?.file.path, ...openIndexesOf(table)].some(isIt),
  );
}

/**
 * Throws if an existing file is in use, and so may not be removed, renamed or replaced. A memo file or an index is in
 * use if its table is.
 */
export function refuseBusyFile(workspace: Workspace, path: string): void {
  if (belongsToOpenTable(workspace, path))
    throw new UserError(`${basename(path)} is open already. Close its table first.`);
  const table = /\.(dbt|fpt|cdx|mdx)$/i.test(path) ? findCompanion(path, '.dbf') : undefined;
  if (isInUse(workspace, path) || (table && isInUse(workspace, table)))
    throw new UserError(
      `${basename(path)} is in use by another program, or by a form. Try again when it is free.`,
    );
}

/**
 * Gives the path to write, or throws if it may not be written. For an existing file, that is its real path in its own
 * letter case.
 */
export function checkedTarget(workspace: Workspace, name: string, mayOverwrite: boolean): string {
  const { access } = workspace;
  access.check('writeFiles');
  const existing = findFile(name);
  const stats = access.files.stats(existing ?? name);
  // Read-only access allows an export to a new table, since no table that exists is changed by it.
  if (!stats && !/\.dbf$/i.test(name)) access.checkWrite(name);
  if (!stats) return speltAsOnDisk(name);
  const path = realPathOf(existing ?? name);
  if (!stats.isFile()) throw new UserError(`${name} exists, and is not a plain file. Choose another name.`);
  if (belongsToOpenTable(workspace, path))
    throw new UserError(
      `${name} exists, and belongs to an open table, so it is never written over. Choose another name.`,
    );
  if (/\.dbf$/i.test(path)) {
    access.check('changeTables', `${name} exists, and no table can be changed`);
    refuseLiveTable(workspace, path);
  }
  access.checkWrite(existing ?? name);
  if (!mayOverwrite)
    throw new FileExists(`${existing ?? name} exists already. Choose another name, or add --overwrite.`);
  return path;
}
