import { constants, type Stats } from 'node:fs';
import { chmod, chown, copyFile, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode, fileError, UserError } from '../user-error.ts';
import { checkNotInZip } from './zip-file.ts';

/** These options say how `changeFile` waits for other users, and who may use a file that it creates. */
export interface ChangeOptions {
  /** This is the number of tries to make while another user is changing the file. */
  readonly attempts: number;
  /** A new file gets the owner and mode of this one, so that the same people can use both. */
  readonly like?: string | undefined;
}

/** Makes the change in a temporary file, which is a copy of the real one if that `exists`, and else must be created. */
type Change = (temporary: string, exists: boolean) => Promise<void>;

/** A lock that has not been touched for `stale` milliseconds was left by a program that died. */
const LOCKING = { stale: 5000, retryEvery: 100 };

async function sync(path: string): Promise<void> {
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}

async function lock(path: string, attempts: number): Promise<() => Promise<void>> {
  const { default: lockfile } = await import('proper-lockfile');
  for (let attempt = 1; ; attempt++) {
    try {
      return await lockfile.lock(path, { realpath: false, stale: LOCKING.stale });
    } catch (error) {
      if (errorCode(error) !== 'ELOCKED') throw error;
      if (attempt >= attempts)
        throw new UserError(`${path} is in use by another user. Try again in a moment.`, 'fileInUse');
      await new Promise((resume) => setTimeout(resume, LOCKING.retryEvery * (0.5 + Math.random())));
    }
  }
}

async function copyAccess(from: Stats, to: string, mode: number): Promise<void> {
  // Only root may give a file away, but any member of its group may keep the group.
  await chown(to, from.uid, from.gid).catch(() => chown(to, -1, from.gid).catch(() => undefined));
  // Some network file systems have no modes to set.
  await chmod(to, mode).catch(() => undefined);
}

async function replace(path: string, change: Change, { like }: ChangeOptions): Promise<void> {
  const temporary = `${path}.new`;
  const before = await stat(path).catch(() => undefined);
  const model = before ?? (like === undefined ? undefined : await stat(like));
  try {
    await rm(temporary, { force: true });
    if (before) await copyFile(path, temporary, constants.COPYFILE_EXCL);
    await change(temporary, before !== undefined);
    if (model) await copyAccess(model, temporary, before ? before.mode : (model.mode & 0o666) | 0o600);
    await sync(temporary);
    await rename(temporary, path);
    // Some network file systems cannot sync a folder; the file is whole either way.
    await sync(dirname(path)).catch(() => undefined);
  } finally {
    await rm(temporary, { force: true });
  }
}

/** Changes a small file all at once or not at all, one user at a time. */
export async function changeFile(path: string, options: ChangeOptions, change: Change): Promise<void> {
  checkNotInZip(path);
  try {
    const target = await realpath(path).catch(() => path);
    const release = await lock(target, options.attempts);
    await replace(target, change, options).finally(release);
  } catch (error) {
    throw fileError(error, 'write', path);
  }
}
