// Finds out whether another process has a file open. Samba takes no lock for that, so only a lease shows it.
import { basename } from 'node:path';
import { OpenFile } from '../../base/files/open-file.ts';
import { WritableFile } from '../../base/files/writable-file.ts';
import { UserError } from '../../base/user-error.ts';
import { redirect, tryLease, type LeaseAnswer } from './system-locks.ts';

const WHY_UNKNOWN: Partial<Record<LeaseAnswer, string>> = {
  'not owner': "Only the file's owner and root can check that.",
  network: 'It lies on a network share, where other users of it cannot be seen.',
  unsupported: 'Its disk has no way to tell.',
};

function reopen(file: OpenFile): void {
  const fresh = file instanceof WritableFile ? new WritableFile(file.path) : new OpenFile(file.path);
  try {
    if (fresh.stats().ino !== file.stats().ino)
      throw new UserError(`Another program has replaced ${file.path}. Close the table and open it again.`);
    redirect(file, fresh);
  } finally {
    fresh.close();
  }
}

/**
 * Says whether a file is open anywhere but in `kept` and `own`, and warns where the system cannot tell.
 *
 * A lease is refused for this process's other openings as for anybody's. So for that moment the descriptors in `own`
 * are made copies of `kept`, and afterwards they are opened anew. They lose their locks; `kept` does not.
 */
export function isOpenElsewhere(
  kept: OpenFile,
  own: readonly OpenFile[],
  warn: (warning: string) => void,
): boolean {
  const { ino, dev } = kept.stats();
  const others = [...new Set(own)].filter(
    (file) => file !== kept && file.stats().ino === ino && file.stats().dev === dev,
  );
  let answer = tryLease(kept);
  if (answer === 'open' && others.length > 0) {
    try {
      for (const file of others) redirect(file, kept);
      answer = tryLease(kept);
    } finally {
      others.forEach(reopen);
    }
  }
  const reason = WHY_UNKNOWN[answer];
  if (reason)
    warn(`It could not be checked whether another program has ${basename(kept.path)} open. ${reason}`);
  return answer === 'open';
}
