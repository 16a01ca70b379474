// The file that an export is to become, and what may not be written over.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { findCompanion, findFile, speltAsOnDisk } from '../../base/files/find-file.ts';
import { OpenFile } from '../../base/files/open-file.ts';
import { UserError } from '../../base/user-error.ts';
import { openIndexesOf, structuralIndexesOf } from '../../data/indexes/index-file.ts';
import { journalPathOf } from '../../data/journal/journal-place.ts';
import { isOpenElsewhere } from '../../data/locks/other-users.ts';
import { canLock, lockOpening, lockWithin } from '../../data/locks/system-locks.ts';
import { guardShapes } from '../../data/shapefile.ts';
import type { Workspace } from '../../workspace/workspace.ts';

const WHOLE_FILE = { start: 0, length: 0 };
const TABLE_FILES = /\.(db[fct]|fpt|dc[tx]|[cimn]dx|ntx)$/i;

/** What holds a table's data. No text is ever written over one. */
const DATA_FILES = /\.(dbf|dbt|fpt|dbc|dct|qdb|[cmni]dx|ntx)$/i;

export function isDataFile(path: string): boolean {
  return DATA_FILES.test(path);
}

export class FileExists extends UserError {}

function isInUse({ warn }: Workspace, path: string): boolean {
  if (existsSync(journalPathOf(path))) return true;
  const file = new OpenFile(path);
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

function belongsToOpenTable({ areas }: Workspace, path: string): boolean {
  const stats = statSync(path);
  const isIt = (other: string | undefined): boolean => {
    const own = other === undefined ? undefined : statSync(other, { throwIfNoEntry: false });
    return own?.ino === stats.ino && own.dev === stats.dev;
  };
  return areas.some(({ table }) =>
    [table.path, table.memoFile?.file.path, ...openIndexesOf(table)].some(isIt),
  );
}

/** Before a file that is there is removed, renamed or replaced. A memo file or an index is in use if its table is. */
export function refuseBusyFile(workspace: Workspace, path: string): void {
  if (belongsToOpenTable(workspace, path))
    throw new UserError(`${basename(path)} is open already. Close its table first.`);
  const table = /\.(dbt|fpt|cdx|mdx)$/i.test(path) ? findCompanion(path, '.dbf') : undefined;
  if (isInUse(workspace, path) || (table && isInUse(workspace, table)))
    throw new UserError(
      `${basename(path)} is in use by another program, or by a form. Try again when it is free.`,
    );
}

/** Gives the path to write, which for a file that exists is its own, in its own letter case and past any link. */
export function checkedTarget(workspace: Workspace, name: string, mayOverwrite: boolean): string {
  if (workspace.whyNoFiles) throw new UserError(workspace.whyNoFiles);
  const existing = findFile(name);
  const stats = statSync(existing ?? name, { throwIfNoEntry: false });
  if (!stats) return speltAsOnDisk(name);
  const path = realpathSync(existing ?? name);
  if (!stats.isFile()) throw new UserError(`${name} exists, and is not a plain file. Choose another name.`);
  if (belongsToOpenTable(workspace, path))
    throw new UserError(
      `${name} exists, and belongs to an open table, so it is never written over. Choose another name.`,
    );
  if (/\.dbf$/i.test(path)) {
    if (workspace.isReadOnly)
      throw new UserError(`${name} exists, and no table can be changed, because of --read-only.`);
    refuseLiveTable(workspace, path);
  }
  if (!mayOverwrite)
    throw new FileExists(`${existing ?? name} exists already. Choose another name, or add --overwrite.`);
  return path;
}
