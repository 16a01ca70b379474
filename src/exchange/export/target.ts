// The file that an export is to become, and what may not be written over.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { findCompanion, findFile } from '../../data/find-file.ts';
import { structuralIndexesOf } from '../../data/indexes/index-file.ts';
import { journalPathOf } from '../../data/journal/journal-file.ts';
import { canLock, lockOpening, lockWithin } from '../../data/locks/system-locks.ts';
import { OpenFile } from '../../data/open-file.ts';
import { UserError } from '../../data/user-error.ts';
import type { Workspace } from '../../workspace/workspace.ts';

const WHOLE_FILE = { start: 0, length: 0 };

export class FileExists extends UserError {}

function isInUse(path: string): boolean {
  const file = new OpenFile(path);
  try {
    return canLock() && (!lockOpening(file, 'exclusive') || lockWithin(file, WHOLE_FILE) !== undefined);
  } finally {
    file.close();
  }
}

function refuseLiveTable(path: string): void {
  const kept = structuralIndexesOf(path)[0] ?? findCompanion(path, '.rules');
  if (kept) throw new UserError(`${path} exists, and ${kept} would no longer fit it. Choose another name.`);
  if (isInUse(path) || existsSync(journalPathOf(path)))
    throw new UserError(`${path} exists, and another program has it open. Choose another name.`);
}

/** Gives the path to write, which for a file that exists is its own, in its own letter case and past any link. */
export function checkedTarget(workspace: Workspace, name: string, mayOverwrite: boolean): string {
  if (workspace.whyNoFiles) throw new UserError(workspace.whyNoFiles);
  const existing = findFile(name);
  const stats = statSync(existing ?? name, { throwIfNoEntry: false });
  if (!stats) return name;
  const path = realpathSync(existing ?? name);
  const isIt = (other: string | undefined): boolean =>
    other !== undefined && statSync(other).ino === stats.ino && statSync(other).dev === stats.dev;
  if (!stats.isFile()) throw new UserError(`${name} exists, and is not a plain file. Choose another name.`);
  if (
    workspace.areas.some(({ table }) =>
      [table.path, table.memoFile?.file.path, ...table.indexPaths].some(isIt),
    )
  )
    throw new UserError(
      `${name} exists, and belongs to an open table, so it is never written over. Choose another name.`,
    );
  if (/\.dbf$/i.test(path)) {
    if (workspace.isReadOnly)
      throw new UserError(`${name} exists, and no table can be changed, because of --read-only.`);
    refuseLiveTable(path);
  }
  if (!mayOverwrite)
    throw new FileExists(`${existing ?? name} exists already. Choose another name, or add --overwrite.`);
  return path;
}
