import { Spool } from './spool.ts';

const WINDOW_BYTES = 16 * 1024;
/** A read that starts within this many bytes after the previous one is taken as a sign that more will follow. */
const NEAR_BYTES = 1024;

/** A spool for many small values. While they are read in the order in which they were added, it reads many at a time. */
export class ReadAheadSpool extends Spool {
  private window: Buffer | undefined;
  private windowStart = 0;
  private windowEnd = 0;
  private lastEnd = 0;

  /** The bytes that it gives are valid until the next call. */
  override read(position: number, length: number): Buffer {
    const gap = position - this.lastEnd;
    this.lastEnd = position + length;
    if (!this.window || position < this.windowStart || position + length > this.windowEnd) {
      if (gap < 0 || gap > NEAR_BYTES || length > WINDOW_BYTES) return super.read(position, length);
      this.window ??= Buffer.alloc(WINDOW_BYTES);
      [this.windowStart, this.windowEnd] = [position, Math.min(position + WINDOW_BYTES, this.size)];
      this.readInto(this.window, 0, this.windowEnd - position, position);
    }
    return this.window.subarray(position - this.windowStart, position - this.windowStart + length);
  }

  override close(): void {
    super.close();
    this.window = undefined;
  }
}
