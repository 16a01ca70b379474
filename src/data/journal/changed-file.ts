import type { ByteSink } from '../../base/files/sink-buffer.ts';
import type { WritableFile } from '../../base/files/writable-file.ts';
import type { HeldLocks } from '../locks/held-locks.ts';
import { lockBytes, lockWithin, type ByteRange } from '../locks/system-locks.ts';
import { MARK } from './change-mark.ts';
import type { Anchor, FileEntry, Lane, TableShape } from './manifest.ts';
import { LONGEST_PATCH, PatchWriter } from './patches.ts';

/**
 * Collects the changes to one file in a transaction. What is written here is only planned, and the file changes at the
 * commit.
 */
export class ChangedFile implements ByteSink {
  isWholeLocked = false;
  table: TableShape | undefined;
  /** For a table that is to bear a mark while it is written, this is the mark's id. No patch touches the mark's place. */
  mark: string | undefined;
  /** For an index, this is its table. */
  owner: ChangedFile | undefined;
  anchor: Anchor | undefined;
  /** If the user's program holds locks on the table, further locks are taken there and not on `file`. */
  holder: HeldLocks | undefined;
  /** True if the file stays open after the change, because an open transaction owns it. */
  isBorrowed = false;
  private readonly claims: (readonly ByteRange[])[] = [];
  private readonly locks: ByteRange[] = [];
  private sizes: { readonly before: number; after: number } | undefined;
  private values: PatchWriter | undefined;
  private frame: PatchWriter | undefined;

  constructor(
    readonly file: WritableFile,
    private readonly onChunk: (lane: Lane, chunk: Buffer) => void,
  ) {}

  get isChanged(): boolean {
    return this.values !== undefined || this.frame !== undefined;
  }

  /** Gives the size that the change gives the file, or undefined if it leaves the size alone. */
  get plannedSize(): number | undefined {
    return this.sizes?.after;
  }

  /** Locks the ranges, and gives the other program's lock that stands in the way, if one does. */
  lock(ranges: readonly ByteRange[]): ByteRange | undefined {
    if (this.holder) return this.claim([...ranges]);
    for (const range of ranges) {
      if (!lockBytes(this.file, range, 'exclusive')) return lockWithin(this.file, range) ?? range;
      this.locks.push(range);
    }
    return undefined;
  }

  /** Replaces one value, whose present bytes the caller has read under its lock. */
  patch(
    position: number,
    length: number,
    before: Buffer,
    beforeAt: number,
    after: Buffer,
    afterAt: number,
  ): void {
    this.values ??= new PatchWriter((chunk) => this.onChunk('values', chunk));
    this.values.add(position, length, before, beforeAt, after, afterAt);
  }

  /** Writes part of the frame, perhaps past the end. No place may be written twice. */
  write(position: number, bytes: Buffer): void {
    const markEnd = MARK.at + MARK.size;
    if (
      this.mark !== undefined &&
      bytes.length > 0 &&
      position < markEnd &&
      position + bytes.length > MARK.at
    ) {
      this.write(position, bytes.subarray(0, Math.max(0, MARK.at - position)));
      return this.write(markEnd, bytes.subarray(markEnd - position));
    }
    const sizes = this.knownSizes();
    this.growTo(position + bytes.length);
    for (let done = 0; done < bytes.length;) {
      const at = position + done;
      const isInside = at < sizes.before;
      const length = Math.min(bytes.length - done, LONGEST_PATCH, isInside ? sizes.before - at : Infinity);
      const before = isInside ? this.file.read(at, length) : undefined;
      if (!before?.equals(bytes.subarray(done, done + length)))
        this.framePatches().add(at, length, before, 0, bytes, done);
      done += length;
    }
  }

  growTo(size: number): void {
    const sizes = this.knownSizes();
    sizes.after = Math.max(sizes.after, size);
  }

  /** Drops whatever lies past `size`. */
  endAt(size: number): void {
    const sizes = this.knownSizes();
    sizes.after = size;
    for (let at = size; at < sizes.before; at += LONGEST_PATCH) {
      const before = this.file.read(at, Math.min(LONGEST_PATCH, sizes.before - at));
      this.framePatches().add(at, before.length, before, 0, undefined, 0);
    }
  }

  flush(): void {
    this.values?.flush();
    this.frame?.flush();
  }

  entry(path: string): FileEntry {
    const { locks, isWholeLocked, sizes, table, mark, anchor } = this;
    return { path, locks, isWholeLocked, sizes, table, mark, anchor };
  }

  close(): void {
    this.holder?.release(this.claims.splice(0));
    if (!this.isBorrowed) this.file.close();
  }

  private claim(ranges: readonly ByteRange[]): ByteRange | undefined {
    const blocker = this.holder!.take(ranges);
    if (blocker) return blocker;
    this.claims.push(ranges);
    this.locks.push(...ranges);
    return undefined;
  }

  private framePatches(): PatchWriter {
    return (this.frame ??= new PatchWriter((chunk) => this.onChunk('frame', chunk)));
  }

  /**
   * Gives the file's sizes before and after the change. They are first read as late as this, because others may append
   * until the caller holds the lock that stops them.
   */
  private knownSizes(): { readonly before: number; after: number } {
    const size = this.sizes?.before ?? this.file.stats().size;
    return (this.sizes ??= { before: size, after: size });
  }
}
