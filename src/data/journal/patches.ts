// A patch is a place in a file, with its bytes before and after a change. Patches are stored in chunks.
import { Copier } from '../../base/byte-copy.ts';

/** A chunk of patches has at most this many bytes. */
export const CHUNK_BYTES = 256 * 1024;
/** A patch covers at most this many bytes, so callers split longer runs. A field always fits. */
export const LONGEST_PATCH = 64 * 1024;

/** The head is followed by the bytes before, then those after. Past the end of the file, a side is left out. */
const HEAD = { size: 12, lowAt: 0, highAt: 4, sidesAt: 6, lengthAt: 8 };
const SIDES = { before: 1, after: 2 };
const HIGH_UNIT = 2 ** 32;

/** Names one of the two versions of a patch's bytes: before the change, or after it. */
export type Side = keyof typeof SIDES;

/** Gathers patches, and passes each full chunk to `onChunk`. The chunk's memory is used again afterwards. */
export class PatchWriter {
  private readonly chunk = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  private readonly view = new DataView(this.chunk.buffer);
  private readonly copiers = { before: new Copier(), after: new Copier() };
  private used = 0;

  constructor(private readonly onChunk: (chunk: Buffer) => void) {}

  add(
    position: number,
    length: number,
    before: Buffer | undefined,
    beforeAt: number,
    after: Buffer | undefined,
    afterAt: number,
  ): void {
    if (this.used + HEAD.size + 2 * length > CHUNK_BYTES) this.flush();
    const { view, chunk, used } = this;
    view.setUint32(used + HEAD.lowAt, position >>> 0, true);
    view.setUint16(used + HEAD.highAt, position / HIGH_UNIT, true);
    view.setUint16(used + HEAD.sidesAt, (before ? SIDES.before : 0) | (after ? SIDES.after : 0), true);
    view.setUint32(used + HEAD.lengthAt, length, true);
    const afterStart = used + HEAD.size + (before ? length : 0);
    if (before) this.copiers.before.copy(before, beforeAt, chunk, used + HEAD.size, length);
    if (after) this.copiers.after.copy(after, afterAt, chunk, afterStart, length);
    this.used = afterStart + (after ? length : 0);
  }

  flush(): void {
    if (this.used > 0) this.onChunk(this.chunk.subarray(0, this.used));
    this.used = 0;
  }
}

/**
 * Steps through the patches of a chunk. `before` and `after` say where each side starts in it, or are -1 for a missing
 * side.
 */
export class PatchReader {
  position = 0;
  length = 0;
  before = -1;
  after = -1;
  private end = 0;
  private readonly view: DataView;

  constructor(readonly chunk: Buffer) {
    this.view = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
  }

  next(): boolean {
    const { view, end } = this;
    if (end >= this.chunk.length) return false;
    const sides = view.getUint16(end + HEAD.sidesAt, true);
    this.position =
      view.getUint32(end + HEAD.lowAt, true) + view.getUint16(end + HEAD.highAt, true) * HIGH_UNIT;
    this.length = view.getUint32(end + HEAD.lengthAt, true);
    this.before = sides & SIDES.before ? end + HEAD.size : -1;
    const afterStart = end + HEAD.size + (sides & SIDES.before ? this.length : 0);
    this.after = sides & SIDES.after ? afterStart : -1;
    this.end = afterStart + (sides & SIDES.after ? this.length : 0);
    return true;
  }
}
