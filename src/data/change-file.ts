import { chmod, chown, copyFile, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode, fileError, UserError } from './user-error.ts';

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
        throw new UserError(`${path} is in use by another user. Try again in a moment.`);
      await new Promise((resume) => setTimeout(resume, LOCKING.retryEvery * (0.5 + Math.random())));
    }
  }
}

async function replace(
  path: string,
  change: (draft: string, exists: boolean) => Promise<void>,
): Promise<void> {
  const draft = `${path}.new`;
  const before = await stat(path).catch(() => undefined);
  try {
    await rm(draft, { force: true });
    if (before) await copyFile(path, draft);
    await change(draft, before !== undefined);
    if (before) {
      // Only root may give a file away, but any member of its group may keep the group.
      await chown(draft, before.uid, before.gid).catch(() =>
        chown(draft, -1, before.gid).catch(() => undefined),
      );
      await chmod(draft, before.mode);
    }
    await sync(draft);
    await rename(draft, path);
    // Some network file systems cannot sync a folder; the file is whole either way.
    await sync(dirname(path)).catch(() => undefined);
  } finally {
    await rm(draft, { force: true });
  }
}

/**
 * Changes a small file all at once or not at all, one user at a time. `change` works on a draft: a copy of
 * the file, or a path for it to create. `attempts` bounds the wait for other users.
 */
export async function changeFile(
  path: string,
  attempts: number,
  change: (draft: string, exists: boolean) => Promise<void>,
): Promise<void> {
  try {
    const target = await realpath(path).catch(() => path);
    const release = await lock(target, attempts);
    await replace(target, change).finally(release);
  } catch (error) {
    throw fileError(error, 'write', path);
  }
}
