// This file keeps the locks that outlast one change, as those of a program's RLOCK() and FLOCK() do.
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

  constructor(path: string) {
    this.file = new WritableFile(path);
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

  close(): void {
    this.file.close();
  }
}
