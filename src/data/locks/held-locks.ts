// This file keeps the locks that outlast one change, as those of a program's RLOCK() and FLOCK() do.
import type { OpenFile } from '../../base/files/open-file.ts';
import { WritableFile } from '../../base/files/writable-file.ts';
import { uncovered } from './ranges.ts';
import { lockBytes, lockWithin, type ByteRange } from './system-locks.ts';

/**
 * Holds a program's locks on one table. Two open files of one process block each other, so while these are held, every
 * change to the table takes its locks here too. The system merges locks that overlap, so this remembers who asked for
 * which.
 */
export class HeldLocks {
  readonly file: WritableFile;
  private readonly claims = new Set<readonly ByteRange[]>();
  private users = 0;

  constructor(path: string) {
    this.file = new WritableFile(path);
  }

  get isInUse(): boolean {
    return this.users > 0;
  }

  /** Counts one more user, who must call `close` in the end. */
  share(): this {
    this.users++;
    return this;
  }

  /** Takes all the ranges, or none. Gives the other program's lock that stands in the way, if one does. */
  take(ranges: readonly ByteRange[]): ByteRange | undefined {
    const refused = ranges.find((range) => !lockBytes(this.file, range, 'exclusive'));
    this.claims.add(ranges);
    if (refused) this.release([ranges]);
    return refused && (lockWithin(this.file, refused) ?? refused);
  }

  /** Frees lists of ranges that `take` was given, apart from the bytes that another list still covers. */
  release(claims: readonly (readonly ByteRange[])[]): void {
    for (const claim of claims) this.claims.delete(claim);
    const kept = [...this.claims].flat();
    for (const base of new Set(claims.flat().map((range) => range.base)))
      for (const part of uncovered({ base, start: 0, length: Number.MAX_SAFE_INTEGER }, kept))
        lockBytes(this.file, part, 'free');
  }

  /** Closes the file once its last user has gone. */
  close(): void {
    if (--this.users <= 0) this.file.close();
  }
}

/** Keeps one `HeldLocks` for each table, so that a user's work areas and open transaction never lock each other out. */
export class HeldLocksByFile {
  private readonly byIdentity = new Map<string, HeldLocks>();

  /** Gives the locks of a table's file. The caller must `close` them. */
  share({ identity, path }: OpenFile): HeldLocks {
    for (const [key, held] of this.byIdentity) if (!held.isInUse) this.byIdentity.delete(key);
    const held = this.byIdentity.get(identity) ?? new HeldLocks(path);
    this.byIdentity.set(identity, held);
    return held.share();
  }
}
