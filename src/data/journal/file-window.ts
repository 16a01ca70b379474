import { Copier } from '../../base/byte-copy.ts';
import type { WritableFile } from '../../base/files/writable-file.ts';
import { CHUNK_BYTES, type PatchReader } from './patches.ts';

/**
 * Buffers a stretch of a file in memory, so that many small patches take few system calls. Writing it back writes the
 * bytes between the patches too, so writes are buffered only where the whole file is locked.
 */
export class FileWindow {
  readonly bytes = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  private readonly copier = new Copier();
  private start = 0;
  private end = 0;
  private dirtyStart = Infinity;
  private dirtyEnd = 0;

  constructor(
    private readonly file: WritableFile,
    private readonly isWholeLocked: boolean,
  ) {}

  /** Reads a patch's place into `bytes`, and gives its offset there and how many of its bytes the file has. */
  find({ position, length }: PatchReader): { at: number; present: number } {
    this.bringIn(position, length);
    return { at: position - this.start, present: Math.min(length, this.end - position) };
  }

  make({ position, length, chunk, before, after }: PatchReader): void {
    if (after < 0) return;
    if (this.isWholeLocked && before >= 0) this.bringIn(position, length);
    this.put(position, length, chunk, after);
  }

  /**
   * Undoes a patch. It writes only what differs, since a place that could not be written before may well not be
   * writable now.
   */
  takeBack(patch: PatchReader): void {
    const { position, length, chunk, before } = patch;
    if (before < 0) return;
    const { at, present } = this.find(patch);
    let needed = length;
    if (present === length)
      while (needed > 0 && this.bytes[at + needed - 1] === chunk[before + needed - 1]) needed--;
    if (needed > 0) this.put(position, needed, chunk, before);
  }

  flush(): void {
    const { dirtyStart, dirtyEnd, start } = this;
    [this.dirtyStart, this.dirtyEnd] = [Infinity, 0];
    if (dirtyEnd > 0) this.file.write(dirtyStart, this.bytes.subarray(dirtyStart - start, dirtyEnd - start));
  }

  private put(position: number, length: number, chunk: Buffer, from: number): void {
    if (!this.isWholeLocked || position < this.start || position + length > this.end) {
      this.flush();
      this.end = this.start;
      return this.file.write(position, chunk.subarray(from, from + length));
    }
    this.copier.copy(chunk, from, this.bytes, position - this.start, length);
    if (position < this.dirtyStart) this.dirtyStart = position;
    if (position + length > this.dirtyEnd) this.dirtyEnd = position + length;
  }

  private bringIn(position: number, length: number): void {
    if (position >= this.start && position + length <= this.end) return;
    this.flush();
    this.start = position;
    this.end =
      position + this.file.readInto(this.bytes, 0, this.isWholeLocked ? CHUNK_BYTES : length, position);
  }
}
