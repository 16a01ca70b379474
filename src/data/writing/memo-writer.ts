// New memos go after the last one. No block is ever used twice, so nothing that another program reads is touched.
import { basename } from 'node:path';
import { SinkBuffer, type ByteSink } from '../../base/files/sink-buffer.ts';
import { PlacedError, UserError } from '../../base/user-error.ts';
import {
  BLOCK_HEADER_SIZE,
  DBASE_IV,
  FILE_HEADER_SIZE,
  FOXPRO,
  type MemoFile,
  type MemoLayout,
} from '../memo-file.ts';
import { END_OF_FILE } from '../record-count.ts';

/** FoxPro marks a block as a picture, text or an object. */
const FOXPRO_TYPES: Readonly<Record<string, number>> = { P: 0, G: 2 };
const FOXPRO_TEXT = 1;
/** Only this many bytes at the start of a header are worth copying. The rest is free lists and junk. */
const HEADER_FACTS = { FoxPro: 8, 'dBASE III': 24, 'dBASE IV': 24 };

function framed(content: Buffer, type: string, { format }: MemoLayout): Buffer[] {
  if (format === 'dBASE III') {
    if (content.includes(END_OF_FILE))
      throw new UserError(
        'A dBASE III memo ends at the character Ctrl+Z, so it cannot hold one. Take it out.',
      );
    return [content, Buffer.of(END_OF_FILE, END_OF_FILE)];
  }
  const head = Buffer.alloc(BLOCK_HEADER_SIZE);
  if (format === 'FoxPro') {
    head.writeUInt32BE(FOXPRO_TYPES[type] ?? FOXPRO_TEXT);
    head.writeUInt32BE(content.length, FOXPRO.lengthAt);
  } else {
    head.writeUInt32LE(DBASE_IV.signature);
    head.writeUInt32LE(BLOCK_HEADER_SIZE + content.length, DBASE_IV.lengthAt);
  }
  return [head, content];
}

/** Appends memos to a memo file, and updates its header at the end. */
export class MemoWriter {
  private readonly blocks: SinkBuffer;

  /** `header` is given for a file that is written from its start. */
  private constructor(
    private readonly sink: ByteSink,
    private readonly layout: MemoLayout,
    private nextBlock: number,
    private readonly header = Buffer.alloc(4),
  ) {
    this.blocks = new SinkBuffer(sink, this.size);
  }

  /**
   * Gives a writer that appends to an existing file. The caller holds the memo file's lock. In dBASE IV the header may
   * point into a list of free blocks; setting it past the end drops that list, which wastes room but harms nothing.
   */
  static continuing({ file, layout }: MemoFile, sink: ByteSink): MemoWriter {
    const head = file.read(0, 4);
    const stated =
      head.length < 4 ? Infinity : layout.format === 'FoxPro' ? head.readUInt32BE() : head.readUInt32LE();
    const held = Math.ceil(Math.max(file.stats().size, FILE_HEADER_SIZE) / layout.blockSize);
    if (stated > held + 1)
      throw new PlacedError(
        `${basename(file.path)} is shorter than its header says, so no memo can be added. Restore it from a backup.`,
      );
    return new MemoWriter(sink, layout, Math.max(stated, held));
  }

  /** Gives a writer that writes a file from its start. The header is copied from `model`, if one is given. */
  static starting(layout: MemoLayout, sink: ByteSink, model?: MemoFile): MemoWriter {
    const first = Math.ceil(FILE_HEADER_SIZE / layout.blockSize);
    const header = Buffer.alloc(first * layout.blockSize);
    model?.file.read(0, HEADER_FACTS[layout.format]).copy(header);
    if (layout.format === 'FoxPro') header.writeUInt16BE(layout.blockSize, FOXPRO.blockSizeAt);
    if (layout.format === 'dBASE IV') header.writeUInt16LE(layout.blockSize, DBASE_IV.blockSizeAt);
    if (layout.format === 'dBASE IV' && !model)
      header.writeUInt16LE(DBASE_IV.usualVersion, DBASE_IV.versionAt);
    return new MemoWriter(sink, layout, first, header);
  }

  get size(): number {
    return this.nextBlock * this.layout.blockSize;
  }

  /** Appends a memo, and gives the number of its first block. */
  add(content: Buffer, type: string): number {
    const { blockSize } = this.layout;
    const parts = framed(content, type, this.layout);
    const count = Math.ceil(parts.reduce((sum, { length }) => sum + length, 0) / blockSize);
    const whole = Buffer.concat(parts, count * blockSize);
    this.blocks.add(whole, 0, whole.length);
    return (this.nextBlock += count) - count;
  }

  finish(): void {
    this.blocks.flush();
    if (this.layout.format === 'FoxPro') this.header.writeUInt32BE(this.nextBlock, FOXPRO.nextFreeAt);
    else this.header.writeUInt32LE(this.nextBlock);
    this.sink.write(0, this.header);
  }
}
