import { latin1Text } from '../../base/byte-copy.ts';
import type { Job } from '../../base/job.ts';
import { DIGIT_BYTES, type SortableKeys } from '../../base/sort.ts';
import { putKey } from './page.ts';

const BLOCK_BITS = 16;
const BLOCK_ENTRIES = 1 << BLOCK_BITS;
/** Most lists hold the few keys of one change, so the first block starts with room for only this many. */
const FIRST_ENTRIES = 1024;
const RECNO_SIZE = 4;

/** Entries that lie one after another. */
export class EntryBlock {
  readonly view: DataView;
  readonly words: Int32Array;

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / DIGIT_BYTES);
  }
}

/**
 * The entries of a tag. Each is a key of fixed length, zeros up to a multiple of four bytes, and a big-endian record
 * number, so that entries sort by their bytes. They lie in blocks, so growing copies none.
 */
export class KeyList implements SortableKeys {
  length = 0;
  /** The number of bytes in an entry. */
  readonly entrySize: number;
  private isByRecord = true;
  private lastRecno = 0;
  private room = 0;
  private readonly blocks: EntryBlock[] = [];

  constructor(readonly keyLength: number) {
    this.entrySize = DIGIT_BYTES * Math.ceil(keyLength / DIGIT_BYTES) + RECNO_SIZE;
  }

  add(key: string, recno: number): void {
    putKey(key, this.nextBlock().bytes, this.offsetOf(this.length));
    this.endEntry(recno);
  }

  /** Lets `write` put a key straight in its place. Nothing is added if that gives false, which this then gives too. */
  addWritten(write: (bytes: Buffer, at: number) => boolean, recno: number): boolean {
    if (!write(this.nextBlock().bytes, this.offsetOf(this.length))) return false;
    this.endEntry(recno);
    return true;
  }

  /** Empties the list, and keeps its memory for the next entries. */
  clear(): void {
    [this.length, this.lastRecno, this.isByRecord] = [0, 0, true];
  }

  keyAt(index: number): string {
    const at = this.offsetOf(index);
    return latin1Text(this.blocks[index >>> BLOCK_BITS]!.bytes, at, at + this.keyLength);
  }

  recnoAt(index: number): number {
    return this.digitsAt(index, this.entrySize - RECNO_SIZE);
  }

  /** Copies the entries that have these places to the start of `target`. */
  gather(places: Uint32Array, { words: target }: EntryBlock): void {
    const size = this.entrySize / DIGIT_BYTES;
    for (let index = 0, to = 0; index < places.length; index++) {
      const place = places[index]!;
      const { words } = this.blocks[place >>> BLOCK_BITS]!;
      for (let at = (place & (BLOCK_ENTRIES - 1)) * size, end = at + size; at < end; at++)
        target[to++] = words[at]!;
    }
  }

  /** Copies all the entries to the start of `target`. */
  *copyTo(target: Buffer): Job {
    const [blockSize, size] = [BLOCK_ENTRIES * this.entrySize, this.length * this.entrySize];
    for (let at = 0; at < size; at += blockSize) {
      target.set(this.blocks[at / blockSize]!.bytes.subarray(0, size - at), at);
      yield 0;
    }
  }

  digitsAt(index: number, depth: number): number {
    return this.blocks[index >>> BLOCK_BITS]!.view.getUint32(this.offsetOf(index) + depth);
  }

  /** Equal keys sort by record. Unless they were added in that order, the record number counts as more of the key. */
  lengthOf(): number {
    return this.isByRecord ? this.keyLength : this.entrySize;
  }

  private offsetOf(index: number): number {
    return (index & (BLOCK_ENTRIES - 1)) * this.entrySize;
  }

  /** Gives the block in which the next entry is to lie. */
  private nextBlock(): EntryBlock {
    if (this.length === this.room) this.grow();
    return this.blocks[this.length >>> BLOCK_BITS]!;
  }

  private grow(): void {
    const { blocks, room } = this;
    const entries = room === 0 ? FIRST_ENTRIES : BLOCK_ENTRIES;
    const block = new EntryBlock(Buffer.alloc(entries * this.entrySize));
    if (room === FIRST_ENTRIES) block.bytes.set(blocks.pop()!.bytes);
    this.room = blocks.push(block) * entries;
  }

  private endEntry(recno: number): void {
    const index = this.length++;
    this.blocks[index >>> BLOCK_BITS]!.view.setUint32(
      this.offsetOf(index) + this.entrySize - RECNO_SIZE,
      recno,
    );
    if (recno <= this.lastRecno) this.isByRecord = false;
    this.lastRecno = recno;
  }
}
