import { SOFT_BREAK } from '../../data/field-types/memo-text.ts';
import { BLOCK_HEADER_SIZE, DBASE_IV, FOXPRO, type MemoFile } from '../../data/memo-file.ts';
import { END_OF_FILE } from '../../data/record-count.ts';
import type { BytePattern } from './byte-pattern.ts';

/** The window doubles in size while the memos follow each other in the file, and shrinks again at a jump. */
const WINDOW = { least: 1024, most: 256 * 1024 };

/** Rules out the memos that cannot hold a text. It reads many memos at a time, where a field reads each by itself. */
export class MemoFilter {
  private readonly buffer = Buffer.allocUnsafeSlow(WINDOW.most);
  private window = this.buffer.subarray(0, 0);
  private position = 0;
  private hasSoftBreaks = false;

  constructor(
    private readonly memos: MemoFile,
    private readonly pattern: BytePattern,
  ) {}

  /** Tells whether the memo at a block must be read. That is so for one that is damaged or very long too. */
  mayHold(block: number): boolean {
    const position = block * this.memos.layout.blockSize;
    if (!Number.isSafeInteger(position)) return true;
    let end = this.endOf(position - this.position);
    if (end === undefined) {
      this.moveTo(position);
      end = this.endOf(0);
    }
    if (end === undefined) return true;
    const start = position - this.position;
    // A soft line break is no part of the text, and may lie in the middle of what is sought.
    if (this.hasSoftBreaks && this.window.subarray(start, end).includes(SOFT_BREAK)) return true;
    return this.pattern.isIn(this.window, start, end);
  }

  private moveTo(position: number): void {
    const { length } = this.window;
    const isNext = position >= this.position && position <= this.position + 2 * length;
    const size = isNext ? Math.min(WINDOW.most, Math.max(WINDOW.least, 2 * length)) : WINDOW.least;
    this.window = this.buffer.subarray(0, this.memos.file.readInto(this.buffer, 0, size, position));
    this.position = position;
    this.hasSoftBreaks = this.window.includes(SOFT_BREAK);
  }

  /** Gives the end of the memo that starts at an offset of the window, or undefined unless all of it lies there. */
  private endOf(start: number): number | undefined {
    const { window } = this;
    if (start < 0 || start + BLOCK_HEADER_SIZE > window.length) return undefined;
    let end: number;
    if (this.memos.layout.format === 'FoxPro') {
      if (window.readUInt32BE(start) > FOXPRO.highestType) return undefined;
      end = start + BLOCK_HEADER_SIZE + window.readUInt32BE(start + FOXPRO.lengthAt);
    } else if (window.readUInt32LE(start) === DBASE_IV.signature)
      end = start + window.readUInt32LE(start + DBASE_IV.lengthAt);
    else end = window.indexOf(END_OF_FILE, start);
    return end >= start && end <= window.length ? end : undefined;
  }
}
