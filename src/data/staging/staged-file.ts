import { statSync, type Stats } from 'node:fs';
import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import { PageOverlay } from '../../base/files/page-overlay.ts';
import { PAGE_BYTES, type PageStore } from '../../base/files/page-store.ts';
import type { WritableFile } from '../../base/files/writable-file.ts';
import type { Job } from '../../base/job.ts';
import { PlacedError } from '../../base/user-error.ts';
import { readHeader, type Header } from '../header.ts';
import type { HeldLocks } from '../locks/held-locks.ts';
import type { ByteRange } from '../locks/system-locks.ts';
import { datePart } from '../writing/header-facts.ts';

const PAGES_A_STEP = 256;

/** Holds one file of an open transaction, with its locks and with the changes that are not written to it yet. */
export class StagedFile {
  /** This is there from the first lock on. */
  overlay: PageOverlay | undefined;
  /** Only a table has a header. */
  header: Header | undefined;
  /** For an index, this is its table. */
  owner: StagedFile | undefined;
  /** Only a table has this, and only once a statement has set out to change it. */
  heldLocks: HeldLocks | undefined;
  private readonly claims = new Map<string, readonly ByteRange[]>();
  /** Holds a checksum of each changed page as the disk had it. */
  private readonly checksums = new Map<number, number>();
  private found: Stats | undefined;

  constructor(
    readonly file: WritableFile,
    private readonly store: PageStore,
  ) {}

  /** Gives all the ranges that statements have asked to lock. */
  get locks(): ByteRange[] {
    return [...this.claims.values()].flat();
  }

  /** True if the commit has something to write. A file that was removed meanwhile, as a program's cursor is, has nothing. */
  get needsWriting(): boolean {
    if (!this.overlay?.isChanged) return false;
    return this.file.stats().nlink > 0 || statSync(this.file.path, { throwIfNoEntry: false }) !== undefined;
  }

  /**
   * Takes a table's first lock, which is that of the whole file, and gives the lock that stands in the way, if one does.
   * The locks of its header, its indexes and its memo file are only noted for the commit. Other programs would hang on
   * them, and nobody who heeds the table's lock writes there meanwhile.
   */
  lock(ranges: readonly ByteRange[], savepointCount: number): ByteRange | undefined {
    const key = JSON.stringify(ranges);
    if (this.claims.has(key)) return undefined;
    const blocker = this.overlay ? undefined : this.heldLocks?.take(ranges);
    if (blocker) return blocker;
    this.claims.set(key, ranges);
    if (!this.overlay) this.startOverlay(savepointCount);
    return undefined;
  }

  /**
   * Throws if the file on the disk is no longer what the changes were made to, because some program has ignored the
   * locks. The overlay must have been removed.
   */
  *checkUntouched(): Job {
    const { file, header } = this;
    const [found, now] = [this.found!, statSync(file.path, { throwIfNoEntry: false })];
    const fault = new PlacedError(
      `${basename(file.path)} was replaced or written to during the transaction, in spite of its lock.`,
    );
    // Programs set a table's date even when they change no record, so its time proves nothing.
    if (now?.ino !== found.ino || now.size !== found.size || (!header && now.mtimeMs !== found.mtimeMs))
      throw fault;
    const bytes = Buffer.alloc(PAGE_BYTES);
    for (const [at, page] of this.overlay!.pages.entries()) {
      bytes.fill(0, file.readStored(bytes, 0, PAGE_BYTES, page * PAGE_BYTES));
      if (this.checksumOf(page, bytes) !== this.checksums.get(page)) throw fault;
      if (at % PAGES_A_STEP === 0) yield 0;
    }
  }

  close(): void {
    this.overlay?.remove();
    this.heldLocks?.release([...this.claims.values()]);
    this.heldLocks?.close();
    this.file.close();
  }

  private startOverlay(savepointCount: number): void {
    this.found = this.file.stats();
    if (this.heldLocks) this.header = readHeader(this.file);
    this.overlay = new PageOverlay(this.file, this.store, (page, bytes) =>
      this.checksums.set(page, this.checksumOf(page, bytes)),
    );
    for (let left = savepointCount; left > 0; left--) this.overlay.addSavepoint();
  }

  private checksumOf(page: number, bytes: Buffer): number {
    if (page > 0 || !this.header) return crc32(bytes);
    const date = datePart(this.header);
    return crc32(Buffer.from(bytes).fill(0, date.position, date.position + date.bytes.length));
  }
}
