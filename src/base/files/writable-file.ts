import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  unlinkSync,
  writeSync,
  type Stats,
} from 'node:fs';
import { dirname } from 'node:path';
import { errorCode, fileError } from '../user-error.ts';
import { EarlySync } from './early-sync.ts';
import { OpenFile } from './open-file.ts';

/** For what some users and some network file systems may not do. Says whether it worked. */
function ifAllowed(work: () => void): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return false;
  }
}

export function removeFile(path: string): void {
  try {
    unlinkSync(path);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw fileError(error, 'remove', path);
  }
}

/** Makes a new file's name last. Not every file system can sync a folder. */
export function syncFolderOf(path: string): void {
  try {
    const descriptor = openSync(dirname(path), 'r');
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    if (['EIO', 'ENOSPC'].includes(errorCode(error) ?? '')) throw fileError(error, 'write', path);
  }
}

export class WritableFile extends OpenFile {
  private earlySync: EarlySync | undefined;

  constructor(path: string, flags: 'r+' | 'wx+' = 'r+', mode?: number) {
    super(path, flags, mode);
  }

  /** Fails if the file exists. Those who may use `like` may use the new file, and nobody else. */
  static create(path: string, like?: Stats): WritableFile {
    const file = new WritableFile(path, 'wx+', like && 0o600);
    file.earlySync = new EarlySync(path);
    if (!like) return file;
    // Only root may give a file away, but any member of its group may keep the group.
    if (!ifAllowed(() => fchownSync(file.descriptor, like.uid, like.gid)))
      ifAllowed(() => fchownSync(file.descriptor, -1, like.gid));
    ifAllowed(() => fchmodSync(file.descriptor, (like.mode & 0o666) | 0o600));
    return file;
  }

  write(position: number, bytes: Uint8Array): void {
    this.changing(() => {
      for (let done = 0; done < bytes.length;)
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, position + done);
    });
    this.earlySync?.wrote(bytes.length);
  }

  truncate(size: number): void {
    this.changing(() => ftruncateSync(this.descriptor, size));
  }

  sync(): void {
    this.changing(() => fsyncSync(this.descriptor));
  }

  private changing(work: () => void): void {
    this.checkOpen();
    try {
      work();
    } catch (error) {
      throw fileError(error, 'write', this.path);
    }
  }
}
