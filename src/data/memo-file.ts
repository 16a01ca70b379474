import { basename, extname } from 'node:path';
import { findCompanion } from '../base/files/find-file.ts';
import { OpenFile } from '../base/files/open-file.ts';
import { TEXT_LIMIT } from '../base/value.ts';
import { grouped } from '../base/wording.ts';
import type { Dialect } from './dialects.ts';
import { END_OF_FILE } from './record-count.ts';

/** Holds the result of reading one memo: its bytes, a fault, or both if it is cut off. */
export interface Memo {
  /** The bytes are absent when nothing of the memo can be read. */
  readonly bytes?: Buffer;
  readonly fault?: string;
  /** True if the memo is sound, but holds a kind of value that is not read here. */
  readonly isForeign?: true;
}

/** A memo file's header has this many bytes, in every format. */
export const FILE_HEADER_SIZE = 512;
/** In FoxPro and dBASE IV, this many bytes come before each memo's content. */
export const BLOCK_HEADER_SIZE = 8;
const CLASSIC_BLOCK_SIZE = 512;
/** At most this many long memos are cached. */
const MOST_CACHED = 4;
/**
 * Gives the offsets in a FoxPro memo file, whose numbers are big-endian. A block starts with a type, 0 to 2, and the
 * length of what follows.
 */
export const FOXPRO = { nextFreeAt: 0, blockSizeAt: 6, lengthAt: 4, highestType: 2 };
/**
 * Gives the offsets in a dBASE IV memo file. A block starts with a signature and a length that counts the block's
 * header too.
 */
export const DBASE_IV = {
  versionAt: 18,
  usualVersion: 0x0102,
  blockSizeAt: 20,
  signature: 0x0008ffff,
  lengthAt: 4,
};

/** Says which format a memo file is in, and how many bytes its blocks have. */
export interface MemoLayout {
  readonly format: 'FoxPro' | 'dBASE III' | 'dBASE IV';
  readonly blockSize: number;
}

/** Clipper's FlexFile and SIx drivers, and Harbour after them, keep values of any type in FoxPro's blocks. */
function isValueType(type: number): boolean {
  return (type >= 1002 && type <= 1018) || [0x08, 0x20, 0x80, 0x8000].includes(type);
}

function padded(file: OpenFile, position: number, length: number): Buffer {
  return Buffer.concat([file.read(position, length)], length);
}

/** Programs rename memo files and leave junk in their headers, so the content decides, not the extension. */
function layoutOf(file: OpenFile, isDbaseIII: boolean): MemoLayout {
  const header = padded(file, 0, FILE_HEADER_SIZE);
  const firstBlock = (size: number): Buffer =>
    padded(file, Math.ceil(FILE_HEADER_SIZE / size) * size, BLOCK_HEADER_SIZE);
  const dbaseSize = header.readUInt16LE(DBASE_IV.blockSizeAt) || CLASSIC_BLOCK_SIZE;
  if (firstBlock(dbaseSize).readUInt32LE() === DBASE_IV.signature)
    return { format: 'dBASE IV', blockSize: dbaseSize };

  const foxSize = header.readUInt16BE(FOXPRO.blockSizeAt);
  if (foxSize > 0) {
    const first = firstBlock(foxSize);
    const startsWithMemo =
      first.readUInt32BE() <= FOXPRO.highestType && first.readUInt32BE(FOXPRO.lengthAt) > 0;
    const endsAtNextFree =
      Math.abs(header.readUInt32BE(FOXPRO.nextFreeAt) * foxSize - file.stats().size) <= foxSize;
    if (startsWithMemo || endsAtNextFree || !/\.dbt$/i.test(file.path))
      return { format: 'FoxPro', blockSize: foxSize };
  }
  if (isDbaseIII || dbaseSize % 64 !== 0) return { format: 'dBASE III', blockSize: CLASSIC_BLOCK_SIZE };
  return { format: 'dBASE IV', blockSize: dbaseSize };
}

/** Lists the extensions that a table's memo file may have, the likeliest first. */
export function memoExtensionsOf(tablePath: string, dialect: Dialect): string[] {
  // FoxPro's own tables pair up by their extensions: .dbc with .dct, .scx with .sct, and so on.
  const own = extname(tablePath).toLowerCase();
  const paired = own === '.dbc' ? ['.dct'] : /^\.\w\wx$/.test(own) ? [own.replace(/x$/, 't')] : [];
  return [...paired, dialect.memoExtension, '.fpt', '.dbt'];
}

/** Reads a `.dbt` or `.fpt` file. Memos are read one at a time, when asked for. */
export class MemoFile {
  /** Holds the memos of a record that is being changed, by block. They are not in the file yet. */
  readonly planned = new Map<number, Buffer>();
  /**
   * Holds the memos of records that a program has changed and not written yet, under block numbers that no file
   * reaches.
   */
  readonly buffered = new Map<number, Buffer>();
  private readonly name: string;
  /** Caches the long memos that were read last, by block. A loop over a memo's lines asks for it once for each line. */
  private readonly cache = new Map<number, Memo>();

  private constructor(
    readonly file: OpenFile,
    readonly layout: MemoLayout,
  ) {
    this.name = basename(file.path);
  }

  static beside(tablePath: string, dialect: Dialect): MemoFile | undefined {
    for (const extension of memoExtensionsOf(tablePath, dialect)) {
      const path = findCompanion(tablePath, extension);
      const file = path && new OpenFile(path);
      if (file) return new MemoFile(file, layoutOf(file, !dialect.hasCountedMemos));
    }
    return undefined;
  }

  /** Gives a reader of the same open file that goes by another layout, for a file whose header is damaged. */
  readAs(layout: MemoLayout): MemoFile {
    return new MemoFile(this.file, layout);
  }

  read(block: number): Memo {
    if (this.planned.has(block)) return { bytes: this.planned.get(block) };
    if (this.buffered.has(block)) return { bytes: this.buffered.get(block) };
    const memo = this.cache.get(block) ?? this.readStored(block);
    if (!memo.bytes || memo.bytes.length <= CLASSIC_BLOCK_SIZE || this.cache.has(block)) return memo;
    if (this.cache.size === MOST_CACHED) this.cache.clear();
    this.cache.set(block, memo);
    return memo;
  }

  /** Empties the cache. Other programs change a memo in place, so call it whenever records are read again. */
  forget(): void {
    if (this.cache.size > 0) this.cache.clear();
  }

  private readStored(block: number): Memo {
    if (!Number.isSafeInteger(block * this.layout.blockSize))
      return { fault: 'The memo pointer is not a block number.' };
    const start = block * this.layout.blockSize;
    const head = this.file.read(start, CLASSIC_BLOCK_SIZE);
    if (head.length === 0) return { fault: `The memo lies past the end of ${this.name}.` };
    const hasBlockHeader = head.length >= BLOCK_HEADER_SIZE;
    if (this.layout.format === 'FoxPro') {
      if (hasBlockHeader && start >= FILE_HEADER_SIZE && isValueType(head.readUInt32BE()))
        return { fault: 'The memo holds an array, a number or the like, and not text.', isForeign: true };
      if (!hasBlockHeader || start < FILE_HEADER_SIZE || head.readUInt32BE() > FOXPRO.highestType)
        return this.noMemoAt(block);
      return this.counted(start, head, head.readUInt32BE(FOXPRO.lengthAt));
    }
    // dBASE IV still reads the memos that dBASE III wrote, so one file can hold both kinds.
    if (!hasBlockHeader || head.readUInt32LE() !== DBASE_IV.signature) return this.terminated(start, head);
    const length = head.readUInt32LE(DBASE_IV.lengthAt) - BLOCK_HEADER_SIZE;
    return length < 0 ? this.noMemoAt(block) : this.counted(start, head, length);
  }

  private noMemoAt(block: number): Memo {
    return { fault: `No memo starts at block ${block} of ${this.name}.` };
  }

  private counted(start: number, head: Buffer, length: number): Memo {
    if (BLOCK_HEADER_SIZE + length <= head.length)
      return { bytes: head.subarray(BLOCK_HEADER_SIZE, BLOCK_HEADER_SIZE + length) };
    const available = Math.max(0, this.file.stats().size - start - BLOCK_HEADER_SIZE);
    const bytes = this.file.read(start + BLOCK_HEADER_SIZE, Math.min(length, available, TEXT_LIMIT));
    return bytes.length === length ? { bytes } : this.cutOff(bytes);
  }

  private terminated(start: number, head: Buffer): Memo {
    let bytes = head;
    for (let asked = CLASSIC_BLOCK_SIZE; !bytes.includes(END_OF_FILE);) {
      if (bytes.length < asked || asked >= TEXT_LIMIT) return this.cutOff(bytes);
      asked = Math.min(asked * 8, TEXT_LIMIT);
      bytes = this.file.read(start, asked);
    }
    return { bytes: bytes.subarray(0, bytes.indexOf(END_OF_FILE)) };
  }

  private cutOff(bytes: Buffer): Memo {
    const cause =
      bytes.length >= TEXT_LIMIT ? `the limit of ${grouped(TEXT_LIMIT)} bytes` : `the end of ${this.name}`;
    return { bytes, fault: `The memo runs past ${cause}.` };
  }
}
