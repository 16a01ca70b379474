// This file has the layout of a key table's slots, and the temporary files that hold the slots for which memory has no room.
import { namelessFile } from '../../base/files/spool.ts';
import type { WritableFile } from '../../base/files/writable-file.ts';

/**
 * A slot is four words: three for the key, and its number, which is 0 in an empty slot. A short key lies in
 * the slot itself, with its length in the top byte, so that a look-up touches memory in one place only. For a
 * long key the words are its hash, where its bytes are in the store, and its length with the sign bit set.
 */
export const SLOT = { first: 0, second: 1, third: 2, number: 3, words: 4, bytes: 16, mostFull: 0.7 } as const;

/** A look-up reads this many slots at a time, which is nearly always enough to reach an empty one. */
const SLOTS_A_READ = 32;
const SLOTS_A_SWEEP = 65_536;
const GROWTH = 4;
/** A relation's index is dropped without being closed, so its files are closed when it is collected. */
const ABANDONED = new FinalizationRegistry<WritableFile>((file) => file.close());

interface SlotFile {
  readonly file: WritableFile;
  readonly capacity: number;
  used: number;
}

/**
 * Holds slots in hash tables that lie in temporary files. Slots are never moved. When a file is full, a larger one
 * takes the further keys, and a look-up tries each file in turn.
 */
export class SlotFiles {
  private readonly files: SlotFile[] = [];
  private readonly slots = new Int32Array(SLOT.words * SLOTS_A_READ);
  private readonly bytes = Buffer.from(this.slots.buffer);
  /** The last search that failed ended at this empty slot of the newest file. */
  private vacancy = 0;

  /** `capacity` is the number of slots in the first file. */
  constructor(capacity: number) {
    this.addFile(capacity);
  }

  /** Gives the number in the first slot for this hash that `matches` accepts, or 0 if there is none. */
  find(hash: number, matches: (slots: Int32Array, at: number) => boolean): number {
    for (const file of this.files) {
      const number = this.findIn(file, hash, matches);
      if (number !== 0) return number;
    }
    return 0;
  }

  /** Adds the key that `find` has just failed to find. */
  add(first: number, second: number, third: number, number: number): void {
    const newest = this.files.at(-1)!;
    this.slots.set([first, second, third, number]);
    newest.file.write(this.vacancy * SLOT.bytes, this.bytes.subarray(0, SLOT.bytes));
    if (++newest.used >= SLOT.mostFull * newest.capacity) this.addFile(GROWTH * newest.capacity);
  }

  /** Calls `visit` with all the slots, a stretch at a time. */
  sweep(visit: (slots: Int32Array) => void): void {
    const slots = new Int32Array(SLOT.words * SLOTS_A_SWEEP);
    for (const { file, capacity } of this.files)
      for (let from = 0; from < capacity; from += SLOTS_A_SWEEP) {
        const count = Math.min(SLOTS_A_SWEEP, capacity - from);
        file.readInto(Buffer.from(slots.buffer), 0, count * SLOT.bytes, from * SLOT.bytes);
        visit(slots.subarray(0, count * SLOT.words));
      }
  }

  close(): void {
    for (const { file } of this.files.splice(0)) file.close();
  }

  private findIn(
    { file, capacity }: SlotFile,
    hash: number,
    matches: (slots: Int32Array, at: number) => boolean,
  ): number {
    const { slots } = this;
    for (let from = Math.floor((hash >>> 0) * (capacity / 2 ** 32)); ;) {
      const count = Math.min(SLOTS_A_READ, capacity - from);
      file.readInto(this.bytes, 0, count * SLOT.bytes, from * SLOT.bytes);
      for (let index = 0; index < count; index++) {
        const number = slots[index * SLOT.words + SLOT.number]!;
        if (number === 0) this.vacancy = from + index;
        if (number === 0 || matches(slots, index * SLOT.words)) return number;
      }
      from = (from + count) % capacity;
    }
  }

  private addFile(capacity: number): void {
    const file = namelessFile();
    ABANDONED.register(this, file);
    file.truncate(capacity * SLOT.bytes);
    this.files.push({ file, capacity, used: 0 });
  }
}
