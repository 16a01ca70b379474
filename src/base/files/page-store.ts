import { namelessFile } from './spool.ts';
import type { WritableFile } from './writable-file.ts';

/** Every page of a store has this many bytes. */
export const PAGE_BYTES = 4096;
const MEMORY_PAGES = 4096;

/** Stores pages in numbered slots. The first slots are in memory, and the others are in a nameless file. */
export class PageStore {
  private readonly inMemory: Buffer[] = [];
  private readonly freeSlots: number[] = [];
  private slotCount = 0;
  private file: WritableFile | undefined;

  constructor(private readonly memoryPages = MEMORY_PAGES) {}

  /** Stores a copy of a page, and gives its slot. */
  add(page: Buffer): number {
    const slot = this.freeSlots.pop() ?? this.slotCount++;
    if (slot < this.memoryPages) page.copy((this.inMemory[slot] ??= Buffer.allocUnsafeSlow(PAGE_BYTES)));
    else (this.file ??= namelessFile()).write(this.positionOf(slot), page);
    return slot;
  }

  /** Copies `length` bytes of a page, from its offset `from` on, into `target` at `start`. */
  readInto(target: Buffer, start: number, length: number, slot: number, from: number): void {
    if (slot < this.memoryPages) this.inMemory[slot]!.copy(target, start, from, from + length);
    else this.file!.readStored(target, start, length, this.positionOf(slot) + from);
  }

  /** Lets a slot be used again. */
  free(slot: number): void {
    this.freeSlots.push(slot);
  }

  close(): void {
    this.file?.close();
  }

  private positionOf(slot: number): number {
    return (slot - this.memoryPages) * PAGE_BYTES;
  }
}
