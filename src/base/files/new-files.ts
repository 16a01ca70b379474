import { linkSync, renameSync, type Stats } from 'node:fs';
import type { Job } from '../job.ts';
import { attempt, errorCode, fileError, UserError } from '../user-error.ts';
import { findFile } from './find-file.ts';
import { OpenFile } from './open-file.ts';
import { removeFile, syncFolderOf, WritableFile } from './writable-file.ts';

const COPY_BYTES = 1024 * 1024;

/** Throws if a file of this name exists, in any letter case. */
export function refuseExisting(path: string): void {
  const existing = findFile(path);
  if (existing) throw new UserError(`${existing} exists already. Choose another name.`, 'fileExists');
}

/** A link fails if the name is taken, where a rename would replace. Not every file system has links. */
function giveName(temporary: string, path: string): void {
  try {
    linkSync(temporary, path);
  } catch (error) {
    if (!['EPERM', 'ENOTSUP', 'ENOSYS'].includes(errorCode(error) ?? '')) throw error;
    refuseExisting(path);
    renameSync(temporary, path);
  }
}

/** Creates files that appear whole or not at all. Each is written under another name first. Always `close` it. */
export class NewFiles {
  private readonly temporaries = new Map<string, WritableFile>();
  private named: string[] = [];

  /** With `replaces`, an existing file of the same name is replaced. */
  constructor(private readonly replaces = false) {}

  /** Starts a file. The files get their names last to first, so add a file before those that it needs. */
  add(path: string, like?: Stats): WritableFile {
    if (!this.replaces) refuseExisting(path);
    const file = attempt(() => WritableFile.create(`${path}-draft-${process.pid}`, like));
    if (file instanceof UserError)
      throw new UserError(file.message.replace(`-draft-${process.pid}`, ''), file.kind);
    this.temporaries.set(path, file);
    return file;
  }

  has(path: string): boolean {
    return this.temporaries.has(path);
  }

  *addCopy(path: string, sourcePath: string): Job {
    const source = new OpenFile(sourcePath);
    try {
      const stats = source.stats();
      const file = this.add(path, stats);
      for (let position = 0; position < stats.size; position += COPY_BYTES) {
        file.write(position, source.read(position, COPY_BYTES));
        yield position / stats.size;
      }
    } finally {
      source.close();
    }
  }

  /** Gives the files their real names. Until `keep` is called, closing removes those that replaced nothing. */
  publish(): void {
    for (const file of this.temporaries.values()) file.sync();
    for (const [path, temporary] of [...this.temporaries].reverse()) {
      try {
        if (this.replaces) renameSync(temporary.path, path);
        else giveName(temporary.path, path);
      } catch (error) {
        throw fileError(error, 'write', path);
      }
      if (!this.replaces) this.named.push(path);
      removeFile(temporary.path);
      syncFolderOf(path);
    }
  }

  keep(): void {
    this.named = [];
  }

  close(): void {
    for (const file of this.temporaries.values()) file.close();
    const temporaries = [...this.temporaries.values()].map(({ path }) => path);
    for (const path of [...temporaries, ...this.named.splice(0)]) attempt(() => removeFile(path));
  }
}
