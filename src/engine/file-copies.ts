// This file holds the two parts of a snapshot that need the system itself: locking files that are only read, and making a
// folder that appears whole or not at all.
import { futimesSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync, type Stats } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isFolder } from '../base/files/find-file.ts';
import type { OpenFile } from '../base/files/open-file.ts';
import { syncFolderOf, WritableFile } from '../base/files/writable-file.ts';
import { isInZip } from '../base/files/zip-file.ts';
import type { Job } from '../base/job.ts';
import { fileError, ifPossible } from '../base/user-error.ts';
import { formatOfFile } from '../data/indexes/formats/index.ts';
import { InUse } from '../data/locks/retry.ts';
import { indexLocks, SCHEMES, WRITER_BYTE, type LockSchemeName } from '../data/locks/schemes.ts';
import { lockBytes, lockOpening, type ByteRange } from '../data/locks/system-locks.ts';
import type { Access } from './access.ts';

/** Says which locks guard a file. */
export type FileRole = 'table' | 'memo' | 'index' | 'other';

function rangesOf(file: OpenFile, role: FileRole, name: LockSchemeName): ByteRange[] {
  const schemes = SCHEMES.filter((scheme) => name === 'auto' || scheme.name === name);
  if (role === 'table') return [WRITER_BYTE, ...schemes.flatMap((scheme) => [scheme.file, scheme.header])];
  if (role === 'index')
    return ifPossible(() => [...formatOfFile(file).locks(file, name)]) ?? indexLocks(name);
  return role === 'memo' ? schemes.flatMap(({ memo }) => memo) : [];
}

/**
 * Keeps every other program from changing a file until it is closed, or throws InUse. The locks are shared ones, so others
 * can go on reading. They depend on nothing in a table's header, so a damaged table is locked like any other.
 */
export function lockAgainstChange(file: OpenFile, role: FileRole, scheme: LockSchemeName): void {
  if (role === 'other' || isInZip(file.path)) return;
  if (!lockOpening(file, 'shared')) throw new InUse(`${file.path} is in exclusive use by another program.`);
  if (!rangesOf(file, role, scheme).every((range) => lockBytes(file, range, 'shared')))
    throw new InUse(
      `${file.path} is locked by another program, perhaps because somebody is editing a record.`,
    );
}

/** Fills a folder under another name, and gives it its own only when it is whole. Always `close` it. */
export class NewFolder {
  private readonly draft: string;
  /** A folder that exists may be a mounted disk or have rights of its own, so it is filled and never replaced. */
  private readonly exists: boolean;
  private readonly path: string;
  private moved: string[] = [];

  /** `path` must be free, or be an empty folder. */
  constructor(
    private readonly access: Access,
    path: string,
  ) {
    this.path = resolve(path);
    this.exists = isFolder(path);
    this.draft = `${this.exists ? join(this.path, 'snapshot') : this.path}-draft-${process.pid}`;
    access.checkWrite(this.path);
    this.worded(() => {
      mkdirSync(dirname(this.draft), { recursive: true });
      mkdirSync(this.draft);
    });
  }

  /** Writes one file, with the permissions and the time of `like`. `name` may lead into a sub-folder. */
  *add(name: string, like: Stats, fill: (file: WritableFile) => Job): Job {
    this.access.checkWrite(join(this.path, name));
    const path = join(this.draft, name);
    this.worded(() => mkdirSync(dirname(path), { recursive: true }));
    const file = WritableFile.create(path, like);
    try {
      yield* fill(file);
      this.worded(() => futimesSync(file.descriptor, like.atime, like.mtime));
    } finally {
      file.close();
    }
  }

  /** Writes one file of text. A script gets the right to be run. */
  addText(name: string, text: string | Uint8Array, isScript: boolean): void {
    this.access.checkWrite(join(this.path, name));
    const path = join(this.draft, name);
    this.worded(() => {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text, { flag: 'wx', mode: isScript ? 0o777 : 0o666 });
    });
  }

  /** Makes sure that these files are on the disk, and then gives the folder its name. */
  *publish(names: readonly string[]): Job {
    for (const [index, name] of names.entries()) {
      const file = new WritableFile(join(this.draft, name));
      try {
        file.sync();
      } finally {
        file.close();
      }
      yield index / names.length;
    }
    for (const folder of new Set(names.map((name) => dirname(name))))
      syncFolderOf(join(this.draft, folder, 'any'));
    this.worded(() => {
      if (!this.exists) return renameSync(this.draft, this.path);
      for (const name of readdirSync(this.draft)) {
        renameSync(join(this.draft, name), join(this.path, name));
        this.moved.push(join(this.path, name));
      }
    });
    syncFolderOf(this.draft);
    this.moved = [];
  }

  /** Removes whatever has not been published. */
  close(): void {
    for (const path of [this.draft, ...this.moved]) rmSync(path, { recursive: true, force: true });
  }

  private worded(systemCall: () => void): void {
    try {
      systemCall();
    } catch (error) {
      throw fileError(error, 'write', this.path);
    }
  }
}
