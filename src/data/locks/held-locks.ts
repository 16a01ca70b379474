// Locks that outlast one change, as a program's RLOCK() and FLOCK() do.
import { WritableFile } from '../files/writable-file.ts';
import { lockBytes, lockWithin, type ByteRange } from './system-locks.ts';

/** The parts of a range that none of the others covers. */
function uncovered(range: ByteRange, others: readonly ByteRange[]): ByteRange[] {
  const end = range.start + range.length;
  const inside = others.filter(({ start, length }) => start < end && start + length > range.start);
  const parts: ByteRange[] = [];
  let from = range.start;
  for (const { start, length } of inside.sort((a, b) => a.start - b.start)) {
    if (start > from) parts.push({ start: from, length: start - from });
    from = Math.max(from, start + length);
  }
  return from < end ? [...parts, { start: from, length: end - from }] : parts;
}

/**
 * Two open files of one process block each other, so while these are held, every change to the table takes its
 * locks here too. The system merges locks that overlap; this remembers who asked for which.
 */
export class HeldLocks {
  private readonly file: WritableFile;
  private readonly claims = new Set<readonly ByteRange[]>();

  constructor(path: string) {
    this.file = new WritableFile(path);
  }

  /** Takes all the ranges, or none. Gives the other program's lock that stands in the way, if one does. */
  take(ranges: readonly ByteRange[]): ByteRange | undefined {
    const refused = ranges.find((range) => !lockBytes(this.file, range, 'exclusive'));
    this.claims.add(ranges);
    if (refused) this.give([ranges]);
    return refused && (lockWithin(this.file, refused) ?? refused);
  }

  /** Each is a list that `take` was given. */
  give(claims: readonly (readonly ByteRange[])[]): void {
    for (const claim of claims) this.claims.delete(claim);
    const kept = [...this.claims].flat();
    for (const part of claims.length === 0
      ? []
      : uncovered({ start: 0, length: Number.MAX_SAFE_INTEGER }, kept))
      lockBytes(this.file, part, 'free');
  }

  close(): void {
    this.file.close();
  }
}
