// This file says where a table's journal lies, and how it is taken away.
import { existsSync, lstatSync, realpathSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { namesIn } from '../../base/files/find-file.ts';
import { removeFile, syncFolderOf, WritableFile } from '../../base/files/writable-file.ts';
import { checkNotInZip } from '../../base/files/zip-file.ts';
import { attempt, errorCode, fileError, UserError } from '../../base/user-error.ts';

const ENDING = '-journal';
const ANY_ENDING = /-journal(\.\d+)?$/;

/** Tells whether a path is named like a journal, such as orders.dbf-journal or orders.dbf-journal.2. */
export function isJournalName(path: string): boolean {
  return ANY_ENDING.test(path);
}

/** Gives the path of the table that a journal belongs to. */
export function tableOfJournal(path: string): string {
  return path.replace(ANY_ENDING, '');
}

/**
 * Gives the path of a journal's receipt, or nothing if there is no journal. In a sticky folder, only its owner can
 * remove a journal. Anybody else who has dealt with it leaves the receipt, an empty file which says that this very
 * journal is done with.
 */
function receiptOf(path: string): string | undefined {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats && `${path}.done-${stats.size}-${Math.floor(stats.mtimeMs)}`;
}

function isDoneWith(path: string): boolean {
  const receipt = receiptOf(path);
  return receipt !== undefined && existsSync(receipt);
}

/**
 * Gives the path that a table's journal has, or would have. It lies beside the table's real file, so that it is found
 * through a symbolic link too. While journals that are done with cannot be removed, it has a number after its name.
 */
export function journalPathOf(tablePath: string): string {
  checkNotInZip(tablePath);
  const first = realpathSync.native(tablePath) + ENDING;
  let path = first;
  for (let number = 2; isDoneWith(path); number++) path = `${first}.${number}`;
  return path;
}

/** Gives the path of the file that says what a repair of the table still has to do, while one is under way. */
export function repairPathOf(tablePath: string): string {
  return `${realpathSync.native(tablePath)}-repair`;
}

/** Looks through a table's folder for a journal of it under another name, such as that of a hard link to it. */
export function strayJournalOf(tablePath: string): string | undefined {
  const { ino, dev } = statSync(tablePath);
  const folder = dirname(realpathSync.native(tablePath));
  return namesIn(folder)
    .filter(isJournalName)
    .map((name) => join(folder, name))
    .find((path) => {
      const table = statSync(tableOfJournal(path), { throwIfNoEntry: false });
      return table?.ino === ino && table.dev === dev && !isDoneWith(path);
    });
}

function leaveReceipt(path: string): void {
  const receipt = receiptOf(path)!;
  WritableFile.create(receipt).close();
  syncFolderOf(receipt);
}

function isForeign(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.uid !== process.geteuid?.();
}

/** Removes the journal of a writer that died. If it is another user's and must stay, it is marked as done with. */
export function retireJournal(path: string): void {
  const failure = attempt(() => removeFile(path));
  if (!(failure instanceof UserError)) return;
  if (!isForeign(path) || attempt(() => leaveReceipt(path)) instanceof UserError) throw failure;
}

/** Keeps a journal where no recovery will act on it, and gives its path there. */
export function setJournalAside(path: string): string {
  const aside = `${path}-${Date.now()}`;
  try {
    renameSync(path, aside);
    return aside;
  } catch (error) {
    if (errorCode(error) !== 'EPERM') throw fileError(error, 'rename', path);
    leaveReceipt(path);
    return path;
  }
}
