import { OpenFile, type Overlay } from './open-file.ts';
import { PAGE_BYTES, type PageStore } from './page-store.ts';

/** Holds what an overlay needs to go back to an earlier state. */
interface Savepoint {
  readonly size: number;
  /** For each page that was changed since, this holds the slot that it had, or undefined if it was still as on the disk. */
  readonly slots: Map<number, number | undefined>;
}

/**
 * Keeps changed pages of a file apart from the file. Until it is removed, this process reads the file with the changes,
 * and other programs read it without them. Every write needs a savepoint, to which the overlay can go back.
 */
export class PageOverlay implements Overlay {
  /** Versions are counted across all overlays, so that a cache never takes a later state of a file for an earlier one. */
  private static lastVersion = 0;

  size: number;
  version = ++PageOverlay.lastVersion;
  private readonly slots = new Map<number, number>();
  private readonly savepoints: Savepoint[] = [];
  /** This is the page that is being written. Readers see it after `flush`. */
  private readonly draft = { page: -1, bytes: Buffer.alloc(PAGE_BYTES) };

  /** `onFirstChange` is given each page as the disk has it, before the page is changed for the first time. */
  constructor(
    private readonly file: OpenFile,
    private readonly store: PageStore,
    private readonly onFirstChange: (page: number, bytes: Buffer) => void,
  ) {
    this.size = file.stats().size;
    OpenFile.overlays.set(file.identity, this);
  }

  get isChanged(): boolean {
    return this.slots.size > 0;
  }

  /** Gives the numbers of the changed pages, in rising order. */
  get pages(): number[] {
    return [...this.slots.keys()].sort((a, b) => a - b);
  }

  layOver(target: Buffer, start: number, length: number, position: number): void {
    for (let done = 0; done < length;) {
      const from = (position + done) % PAGE_BYTES;
      const count = Math.min(length - done, PAGE_BYTES - from);
      const slot = this.slots.get((position + done - from) / PAGE_BYTES);
      if (slot !== undefined) this.store.readInto(target, start + done, count, slot, from);
      done += count;
    }
  }

  /** Reads a stretch of the file with the changes. It works after `remove` too. */
  read(position: number, length: number): Buffer {
    const bytes = Buffer.alloc(Math.max(0, Math.min(length, this.size - position)));
    this.file.readStored(bytes, 0, bytes.length, position);
    this.layOver(bytes, 0, bytes.length, position);
    return bytes;
  }

  write(position: number, source: Buffer, start: number, length: number): void {
    for (let done = 0; done < length;) {
      const from = (position + done) % PAGE_BYTES;
      const count = Math.min(length - done, PAGE_BYTES - from);
      const page = (position + done - from) / PAGE_BYTES;
      if (page !== this.draft.page) this.startDraft(page);
      source.copy(this.draft.bytes, from, start + done, start + done + count);
      done += count;
    }
    this.growTo(position + length);
  }

  growTo(size: number): void {
    this.size = Math.max(this.size, size);
  }

  /** Lets readers see all that was written. */
  flush(): void {
    const { page, bytes } = this.draft;
    if (page < 0) return;
    const replaced = this.slots.get(page);
    this.slots.set(page, this.store.add(bytes));
    this.keepOrFree(page, replaced);
    this.draft.page = -1;
    this.version = ++PageOverlay.lastVersion;
  }

  addSavepoint(): void {
    this.savepoints.push({ size: this.size, slots: new Map() });
  }

  /** Drops the latest savepoint, and keeps what was written since. */
  releaseSavepoint(): void {
    for (const [page, slot] of this.savepoints.pop()!.slots) this.keepOrFree(page, slot);
  }

  /** Drops the latest savepoint with all that was written since. */
  rollBackToSavepoint(): void {
    const { size, slots } = this.savepoints.pop()!;
    for (const [page, slot] of slots) {
      this.store.free(this.slots.get(page)!);
      if (slot === undefined) this.slots.delete(page);
      else this.slots.set(page, slot);
    }
    this.size = size;
    this.draft.page = -1;
    this.version = ++PageOverlay.lastVersion;
  }

  /** Lets this process read the file as it is on the disk again. */
  remove(): void {
    if (OpenFile.overlays.get(this.file.identity) === this) OpenFile.overlays.delete(this.file.identity);
  }

  /** Keeps a page's replaced state if the latest savepoint needs it, and otherwise frees its slot. */
  private keepOrFree(page: number, slot: number | undefined): void {
    const saved = this.savepoints.at(-1)?.slots;
    if (saved && !saved.has(page)) saved.set(page, slot);
    else if (slot !== undefined) this.store.free(slot);
  }

  private startDraft(page: number): void {
    this.flush();
    const { bytes } = this.draft;
    const slot = this.slots.get(page);
    if (slot === undefined) {
      bytes.fill(0, this.file.readStored(bytes, 0, PAGE_BYTES, page * PAGE_BYTES));
      this.onFirstChange(page, bytes);
    } else this.store.readInto(bytes, 0, PAGE_BYTES, slot, 0);
    this.draft.page = page;
  }
}
