// This file copies a folder's tables while their application runs. Each table is locked only while it and its files are
// copied, so the application waits for one table at a time.
import { keepingListings } from '../../base/files/find-file.ts';
import type { OpenFile } from '../../base/files/open-file.ts';
import { isInZip } from '../../base/files/zip-file.ts';
import { stage, stepless, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted, grouped } from '../../base/wording.ts';
import { findJournal } from '../../data/journal/recover.ts';
import { InUse, retrying } from '../../data/locks/retry.ts';
import { lockAgainstChange } from '../../engine/file-copies.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { sizeOf, someOf, type FolderTables } from '../folder-tables.ts';
import { planSnapshot, type SourceFile } from './plan-snapshot.ts';
import { checkedSnapshotPath, openSnapshotTarget, type SnapshotTarget } from './snapshot-target.ts';

/** A file that was copied, with its size then. */
export interface CopiedFile extends SourceFile {
  readonly bytes: number;
}

/** What a snapshot holds, and the names of the files that it left out. */
export interface Snapshot {
  readonly files: readonly CopiedFile[];
  readonly leftOut: readonly string[];
}

/** Locks all the files of a group, tables first as their own programs do, and gives them open. */
function lockedFiles(
  { access, settings }: Workspace,
  group: readonly SourceFile[],
): Map<SourceFile, OpenFile> {
  const opened = new Map<SourceFile, OpenFile>();
  try {
    for (const source of group.toSorted((a, b) => Number(b.role === 'table') - Number(a.role === 'table'))) {
      // A journal or an application's temporary file may be gone by now.
      if (!access.files.stats(source.path)) continue;
      const file = access.files.open(source.path);
      opened.set(source, file);
      lockAgainstChange(file, source.role, settings.locks);
    }
    // Some programs pack a table by writing a new file, and giving it the old one's name.
    for (const [{ path }, file] of opened)
      if (!isInZip(path) && access.files.stats(path)?.ino !== file.stats().ino)
        throw new InUse(`${path} is being replaced by another program.`);
    return opened;
  } catch (error) {
    for (const file of opened.values()) file.close();
    throw error;
  }
}

function* copyGroup(
  workspace: Workspace,
  group: readonly SourceFile[],
  target: SnapshotTarget,
): Job<CopiedFile[]> {
  const opened = yield* stage(
    0,
    0,
    retrying(workspace.settings.reprocess, () => stepless(() => lockedFiles(workspace, group))),
  );
  try {
    for (const { name } of group.filter((source) => source.role !== 'other' && !opened.has(source)))
      workspace.warn(`${name} was removed before it could be copied.`);
    const sources = [...opened].map(([source, file]) => ({ source, file, stats: file.stats() }));
    const total = sources.reduce((sum, { stats }) => sum + stats.size, 1);
    let done = 0;
    for (const { source, file, stats } of sources)
      yield* stage(done / total, (done += stats.size) / total, target.add(source.name, file, stats));
    for (const { source, file, stats } of sources) {
      if (source.role === 'table' && !isInZip(source.path) && findJournal(file))
        workspace.warn(
          `${source.name} was copied with a change that was interrupted. "dbfdesk repair" deals with that.`,
        );
      const now = file.stats();
      if (source.role !== 'other' && (now.size !== stats.size || now.mtimeMs !== stats.mtimeMs))
        workspace.warn(
          `${source.name} was written to while it was locked, so its copy may not agree with its other files. Check the setting locks, and check the snapshot.`,
        );
    }
    return sources.map(({ source, stats }) => ({ ...source, bytes: stats.size }));
  } finally {
    for (const file of opened.values()) file.close();
  }
}

/** Copies groups of files to a target. The files of one group are all locked while they are copied. */
export function* copyGroups(
  workspace: Workspace,
  groups: readonly (readonly SourceFile[])[],
  target: SnapshotTarget,
): Job<CopiedFile[]> {
  const sizes = groups.map((group) =>
    group.reduce((sum, file) => sum + sizeOf(workspace.access.files, file.path), 1),
  );
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const files: CopiedFile[] = [];
  let done = 0;
  for (const [index, group] of groups.entries()) {
    const at = (share: number): number => (done + share * sizes[index]!) / total;
    files.push(...(yield* stage(at(0), at(0.3), copyGroup(workspace, group, target))));
    yield* stage(at(0.3), at(1), target.settle());
    done += sizes[index]!;
  }
  return files;
}

/**
 * Copies the tables of a folder, with their memos, indexes, databases and dbfdesk's own files, to a new folder or a zip
 * file. If it fails or is stopped, nothing of the copy is left.
 */
export function* takeSnapshot(
  workspace: Workspace,
  listing: FolderTables,
  name: string,
  mayOverwrite: boolean,
): Job<Snapshot> {
  const { access } = workspace;
  if (workspace.transaction.isOpen)
    throw new UserError('A transaction is open. Commit it or roll it back first.');
  const path = checkedSnapshotPath(workspace, name, mayOverwrite);
  const { groups, leftOut } = yield* stage(0, 0.05, keepingListings(planSnapshot(workspace, listing)));
  const target = openSnapshotTarget(access, path, mayOverwrite);
  try {
    const files = yield* stage(0.05, 0.95, copyGroups(workspace, groups, target));
    yield* stage(0.95, 1, target.publish());
    return { files, leftOut };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const advice =
      error instanceof InUse ? ' Try again when it is free, or wait longer with the setting reprocess.' : '';
    throw new UserError(`${error.message} No snapshot was made.${advice}`);
  } finally {
    target.close();
  }
}

/** Says in a sentence or two what a snapshot holds, and what it left out. */
export function describeSnapshot({ files, leftOut }: Snapshot, name: string): string {
  const tables = files.filter((file) => /\.dbf$/i.test(file.name));
  const kilobytes = Math.ceil(files.reduce((sum, { bytes }) => sum + bytes, 0) / 1024);
  const copied = `${counted(tables.length, 'table')} in ${counted(files.length, 'file')} (${grouped(kilobytes)} KB) copied to ${name}.`;
  return leftOut.length === 0
    ? copied
    : `${copied} Not copied, since they are not data files: ${someOf(leftOut)}.`;
}
