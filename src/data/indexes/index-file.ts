import { basename, extname } from 'node:path';
import { findCompanion } from '../../base/files/find-file.ts';
import { withOpenFile, type OpenFile } from '../../base/files/open-file.ts';
import { finish, type Job } from '../../base/job.ts';
import { attempt } from '../../base/user-error.ts';
import { InUse, retrying } from '../locks/retry.ts';
import type { LockSchemeName } from '../locks/schemes.ts';
import { canLock, lockBytes } from '../locks/system-locks.ts';
import type { Table } from '../table.ts';
import { formatOfFile } from './formats/index.ts';
import type { IndexFormat, Tag } from './index-format.ts';

/** Describes an index at one moment. Nothing of it is kept between uses, so other programs' changes are always seen. */
export interface IndexFile {
  readonly file: OpenFile;
  readonly format: IndexFormat;
  readonly tags: readonly Tag[];
}

/** These two settings say which bytes to lock in an index, and how long to wait for them. */
export interface Locking {
  readonly locks: LockSchemeName;
  readonly reprocess: number;
}

/** Reads the format and the tags of an open index. The caller must hold the index's lock. */
export function indexIn(file: OpenFile): IndexFile {
  const format = formatOfFile(file);
  return { file, format, tags: format.readTags(file) };
}

/** Makes the error for an index that another program has locked. */
export function indexInUse(path: string): InUse {
  return new InUse(
    `The index ${basename(path)} is in use: another program has locked it. Try again when it is free.`,
  );
}

/** Runs `read` under a shared lock, so that no other program is half way through changing the index. */
export function readIndex<T>(path: string, { locks, reprocess }: Locking, read: (index: IndexFile) => T): T {
  function* once(): Job<T> {
    yield 0;
    return withOpenFile(path, (file) => {
      const ranges = canLock() ? formatOfFile(file).locks(file, locks) : [];
      if (ranges.some((range) => attempt(() => lockBytes(file, range, 'shared')) === false))
        throw indexInUse(path);
      return read(indexIn(file));
    });
  }
  return finish(retrying(reprocess, once));
}

/** A form, a class library or a project is a table too. This tells whether a .dbf beside it owns the index of its name. */
export function sharesNameWithTable(tablePath: string): boolean {
  return !/\.db[fc]$/i.test(tablePath) && findCompanion(tablePath, '.dbf') !== undefined;
}

/** Gives the paths of the indexes that open with a table automatically, whether or not its header announces them. */
export function structuralIndexesOf(tablePath: string): string[] {
  if (sharesNameWithTable(tablePath)) return [];
  const extensions = extname(tablePath).toLowerCase() === '.dbc' ? ['.dcx'] : ['.cdx', '.mdx'];
  return extensions.flatMap((extension) => findCompanion(tablePath, extension) ?? []);
}

/**
 * Gives the paths of the indexes that changes to a table keep up to date: the structural ones, and those opened by
 * name.
 */
export function openIndexesOf({ path, indexPaths }: Table): string[] {
  return [...structuralIndexesOf(path), ...indexPaths];
}
