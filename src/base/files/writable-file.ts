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

/** Runs a system call that some users and some network file systems may not make, and tells whether it worked. */
function ifAllowed(work: () => void): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return false;
  }
}

/** Removes a file. It is no error if the file does not exist. */
export function removeFile(path: string): void {
  try {
    unlinkSync(path);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw fileError(error, 'remove', path);
  }
}

/** Syncs a file's folder, so that a new name survives a power cut. A file system that cannot do so is passed over. */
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

/** Holds a file that is open for reading and writing, and words its system errors for the user. */
export class WritableFile extends OpenFile {
  private earlySync: EarlySync | undefined;

  constructor(path: string, flags: 'r+' | 'wx+' = 'r+', mode?: number) {
    super(path, flags, mode);
  }

  /** Creates a file, and fails if it exists. Those who may use `like` may use the new file, and nobody else. */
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

  /** Sets the rights to read, write and run the file, where the file system has them. */
  setMode(mode: number): void {
    ifAllowed(() => fchmodSync(this.descriptor, mode & 0o777));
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
