// What a repair still has to do once the journal is gone is kept in a file, so that a repair that is killed can go on.
import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { NewFiles } from '../../base/files/new-files.ts';
import { UserError } from '../../base/user-error.ts';
import { readTextFile } from '../../data/text-file.ts';

const VERSION = 1;

/** What a repair still has to do for one table. */
export interface FollowUp {
  readonly path: string;
  readonly backup: string;
  /** The indexes to check, and to rebuild if need be. */
  readonly indexes: readonly string[];
  /** The records of the backup that are to be appended again. */
  readonly added: readonly number[];
  /** The number of records that the table has without those of `added`. */
  readonly recordCount: number;
}

function withPaths(one: FollowUp, convert: (path: string) => string): FollowUp {
  return { ...one, path: convert(one.path), backup: convert(one.backup), indexes: one.indexes.map(convert) };
}

/** Saves what a repair still has to do. Paths are stored relative to the file. */
export function saveFollowUps(path: string, followUps: readonly FollowUp[]): void {
  const tables = followUps.map((one) => withPaths(one, (name) => relative(dirname(path), name)));
  const files = new NewFiles(true);
  try {
    files.add(path).write(0, Buffer.from(JSON.stringify({ version: VERSION, tables })));
    files.publish();
  } finally {
    files.close();
  }
}

/** Reads what an unfinished repair still has to do, or returns undefined if there is none. */
export function readFollowUps(path: string): FollowUp[] | undefined {
  if (!existsSync(path)) return undefined;
  const text = readTextFile(path);
  try {
    const { version, tables } = JSON.parse(text) as { version: number; tables: FollowUp[] };
    if (version === VERSION)
      return tables.map((one) => withPaths(one, (name) => resolve(dirname(path), name)));
  } catch {
    // The error below covers a file that is not what it should be.
  }
  throw new UserError(
    `${path} is damaged, or was made by a newer dbfdesk. Move it away, and look the records over.`,
  );
}
