import { Spool } from '../../base/files/spool.ts';
import { UserError } from '../../base/user-error.ts';
import type { KeyBytes } from './key-bytes.ts';

/** Keys in the file start at multiples of this, so that a place of 32 bits reaches 128 GB. */
const FILE_UNIT = 32;
const PADDING = Buffer.alloc(FILE_UNIT);
const WRITE_BYTES = 256 * 1024;

/** Stores the bytes of the keys that are too long for a slot. Those for which memory has no room go to a temporary file. */
export class LongKeys {
  /** This many bytes are in memory. A place below it is an offset in `memory`, and any other is in the file. */
  byteCount = 0;
  private memory = Buffer.alloc(0);
  private spool: Spool | undefined;
  private readBack = this.memory;

  constructor(private readonly memoryBytes: number) {}

  /** Stores a key, and gives its place. */
  add({ bytes, start, end }: KeyBytes): number {
    const place = this.byteCount;
    const needed = place + end - start;
    if (this.spool || needed > this.memoryBytes) return this.addToFile(bytes, start, end - start);
    if (needed > this.memory.length) {
      // The system gives no memory to the part of a large buffer that has not been written yet.
      const larger = Buffer.alloc(Math.min(4 * needed, this.memoryBytes));
      this.memory.copy(larger, 0, 0, place);
      this.memory = larger;
    }
    const { memory } = this;
    for (let at = start, to = place; at < end; at++) memory[to++] = bytes[at]!;
    this.byteCount = needed;
    return place;
  }

  /** Tells whether the key at a place, which must be of the same length, is this one. */
  isAt({ bytes, start, end }: KeyBytes, place: number): boolean {
    const isInMemory = place < this.byteCount;
    const stored = isInMemory ? this.memory : this.read(place, end - start);
    const from = isInMemory ? place : 0;
    for (let index = end - start - 1; index >= 0; index--)
      if (stored[from + index] !== bytes[start + index]) return false;
    return true;
  }

  /** Forgets all keys and closes the file. The memory is kept for the next keys. */
  clear(): void {
    this.spool?.close();
    this.spool = undefined;
    this.byteCount = 0;
  }

  private addToFile(bytes: Buffer, start: number, length: number): number {
    const spool = (this.spool ??= new Spool(Math.min(WRITE_BYTES, this.memoryBytes)));
    const place = this.byteCount + spool.size / FILE_UNIT;
    if (place >= 2 ** 32)
      throw new UserError('The keys of this job take more than 128 GB. Use a shorter key, or fewer records.');
    spool.add(bytes, start, length);
    spool.add(PADDING, 0, -length & (FILE_UNIT - 1));
    return place;
  }

  private read(place: number, length: number): Buffer {
    if (length > this.readBack.length) this.readBack = Buffer.alloc(2 * length);
    this.spool!.readInto(this.readBack, 0, length, (place - this.byteCount) * FILE_UNIT);
    return this.readBack;
  }
}
