import { existsSync } from 'node:fs';
import { NewFiles } from '../../base/files/new-files.ts';
import type { OpenFile } from '../../base/files/open-file.ts';
import { checkNotInZip } from '../../base/files/zip-file.ts';
import type { Job } from '../../base/job.ts';
import { openIndexesOf } from '../../data/indexes/index-file.ts';
import { journalPathOf } from '../../data/journal/journal-place.ts';
import { lockOpening } from '../../data/locks/system-locks.ts';
import type { Table } from '../../data/table.ts';
import type { TableWriter } from '../../data/writing/table-writer.ts';
import { isSameFile, type Connection } from '../connection.ts';
import { makeChange } from './change.ts';

/** The options of a change to a table as a whole. `isTrial` is as in `ChangeOptions`. */
export interface AloneOptions {
  readonly isTrial?: boolean;
  /** If true, other programs may keep the table open, so long as they do not write to it. */
  readonly mayShare?: boolean;
}

function openingsOf(tables: readonly Table[]): OpenFile[] {
  return tables
    .flatMap(({ file, memoFile, heldLocks }) => [file, memoFile?.file, heldLocks?.file])
    .filter((file) => file !== undefined);
}

function companionsOf(table: Table): string[] {
  return [...(table.memoFile ? [table.memoFile.file.path] : []), ...openIndexesOf(table)];
}

/**
 * Makes a change to a table as a whole, such as a pack, with exclusive use of it. New files that `work`
 * publishes are kept only if the change commits.
 */
export function* changeAlone<T>(
  connection: Connection,
  table: Table,
  { isTrial, mayShare }: AloneOptions,
  work: (writer: TableWriter, files: NewFiles) => Job<T>,
): Job<T> {
  checkNotInZip(table.path);
  if (!isTrial)
    connection.transaction.checkNotOpen(`Packing, emptying, indexing or restructuring ${table.fileName}`);
  const own =
    isTrial || mayShare ? [] : connection.areas.filter((area) => isSameFile(area.table.path, table.path));
  connection.tagVerifiers.clear();
  let files = new NewFiles();
  const job = makeChange(connection, { isTrial }, function* (change) {
    files.close();
    files = new NewFiles();
    const writer = change.writerOf(table);
    if (mayShare) writer.lockFile();
    else writer.lockExclusively();
    if (isTrial || mayShare) return yield* work(writer, files);
    const openings = openingsOf([table, ...own.map((area) => area.table)]);
    writer.checkAlone(openings);
    writer.checkCompanionsAlone(companionsOf(table), openings);
    const outcome = yield* work(writer, files);
    // No lock keeps a Windows program from opening the table while the change is worked out.
    if (change.transaction.isChanged) writer.checkAlone(openings);
    return outcome;
  });
  for (const area of own) lockOpening(area.table.file, 'none');
  try {
    const outcome = yield* job;
    files.keep();
    return outcome;
  } finally {
    // A change that could not be rolled back may still need its backup.
    if (existsSync(journalPathOf(table.path))) files.keep();
    files.close();
    for (const area of own) lockOpening(area.table.file, 'shared');
  }
}
