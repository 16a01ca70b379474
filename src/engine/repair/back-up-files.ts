import { basename, dirname, extname, join } from 'node:path';
import { findCompanion } from '../../base/files/find-file.ts';
import { NewFiles } from '../../base/files/new-files.ts';
import { OpenFile } from '../../base/files/open-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { isJournalName } from '../../data/journal/journal-place.ts';
import { backupStem } from '../structure/backup-name.ts';

const COMPANIONS = ['.dbt', '.fpt', '.dct', '.cdx', '.mdx', '.dcx', '.cpg'];

function isReadable(path: string): boolean {
  return !(attempt(() => new OpenFile(path).close()) instanceof UserError);
}

/**
 * Copies the files of an interrupted change, exactly as they are, before a repair touches them. Returns the
 * path of each table's copy, by the table's own path.
 *
 * Each table is copied with its memos and its structural index, so that the copy can be opened like any
 * table. `others` are further files, which are copied beside the first table under its copy's name.
 */
export function* backUpFiles(tables: readonly string[], others: readonly string[]): Job<Map<string, string>> {
  const stems = tables.map((path) => join(dirname(path), backupStem(path)));
  const copies = new Map<string, string>();
  for (const [number, table] of tables.entries())
    for (const path of [table, ...COMPANIONS.flatMap((extension) => findCompanion(table, extension) ?? [])])
      copies.set(path, stems[number]! + extname(path));
  // A copy of a journal gets a name under which no recovery looks for one.
  const nameOf = (path: string): string => (isJournalName(path) ? 'journal' : basename(path));
  for (const path of others)
    if (!copies.has(path) && isReadable(path)) copies.set(path, `${stems[0]!}.${nameOf(path)}`);
  const files = new NewFiles();
  try {
    for (const [number, [path, copy]] of [...copies].entries())
      yield* stage(number / copies.size, (number + 1) / copies.size, files.addCopy(copy, path));
    files.publish();
    files.keep();
  } finally {
    files.close();
  }
  return new Map(tables.map((path) => [path, copies.get(path)!]));
}
