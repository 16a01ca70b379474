import type { RecordBytes } from './field.ts';
import { DELETE_MARK } from './record-count.ts';
import type { Table } from './table.ts';

/** A block is small enough to stay in the processor's cache, and large enough to make the system call cheap. */
const BLOCK_BYTES = 256 * 1024;
/** Scans listen to the keyboard between blocks, so a block of short records must not take long. */
const MOST_BLOCK_RECORDS = 4096;
const PAGE_BYTES = 4096;
const FEW_READS = 4;
/** After so many pages in a row, a cursor takes it that it is going through the file, and reads so many at a time. */
const PAGES_AHEAD = 16;
const CACHE_BYTES = 32 * 1024 * 1024;

/** Makes the record past the end of a table, whose fields all read as blank. */
function phantomRecord(table: Table): Buffer {
  const bytes = Buffer.alloc(table.header.recordLength);
  for (const field of table.fields) {
    if (field.kind.valueType === 'C' && !field.kind.isBinary)
      bytes.fill(' ', field.offset, field.offset + field.length);
  }
  return bytes;
}

/** A position in a table, with the bytes of the record there. Any number of cursors can share a table. */
export class Cursor implements RecordBytes {
  bytes: Buffer;
  at = 0;
  recno = 0;

  private readonly blank: Buffer;
  private readonly recordLength: number;
  private readonly pageRecords: number;
  private block: Buffer | undefined;
  /** Pages of records for `goTo`. Page `n` can only lie in slot `n % slots.length`, which then holds `n + 1`. */
  private cache = Buffer.alloc(0);
  private slots = new Float64Array(0);
  private cachedCount = 0;
  private reads = 0;
  /** This is the page after the one that was read last, and `pagesInARow` were read in order up to it. */
  private nextPage = 0;
  private pagesInARow = 0;
  /** The pages that `goTo` reached last hold the records from `nearFirst` up to `nearEnd`, at `nearAt` in `near`. */
  private near: Buffer = this.cache;
  private nearAt = 0;
  private nearFirst = 0;
  private nearEnd = 0;
  /** Pages that are read ahead in a table too large for the cache lie here, since they would only push others out. */
  private window: Buffer | undefined;

  constructor(readonly table: Table) {
    this.recordLength = table.header.recordLength;
    this.pageRecords = Math.ceil(PAGE_BYTES / this.recordLength);
    this.blank = phantomRecord(table);
    this.bytes = this.blank;
    this.goPastEnd();
  }

  get isPastEnd(): boolean {
    return this.bytes === this.blank;
  }

  get isDeleted(): boolean {
    return this.bytes[this.at] === DELETE_MARK;
  }

  /** The number of records that `readBlock` takes at a time. */
  get blockRecords(): number {
    return Math.min(MOST_BLOCK_RECORDS, Math.ceil(BLOCK_BYTES / this.recordLength));
  }

  goPastEnd(): void {
    this.bytes = this.blank;
    this.at = 0;
    this.recno = this.table.recordCount + 1;
  }

  /** Moves to a record. A number outside the table moves past its end. */
  goTo(recno: number): void {
    if (recno < 1 || recno > this.table.recordCount) return this.goPastEnd();
    if (this.cachedCount !== this.table.recordCount) this.resizeCache();
    if (!(recno >= this.nearFirst && recno < this.nearEnd)) this.reach(recno);
    this.bytes = this.near;
    this.at = this.nearAt + (recno - this.nearFirst) * this.recordLength;
    this.recno = recno;
  }

  /** Reads up to `blockRecords` records and stands on the first. The caller steps `at` and `recno` through them. */
  readBlock(first: number, count: number): void {
    this.block ??= Buffer.allocUnsafeSlow(this.blockRecords * this.recordLength);
    this.table.readRecords(this.block, 0, first, count);
    this.bytes = this.block;
    this.at = 0;
    this.recno = first;
  }

  /** Stands on a record that lies in the caller's memory, such as one that is being changed. */
  standOn({ bytes, at, recno }: RecordBytes): void {
    this.bytes = bytes;
    this.at = at;
    this.recno = recno;
  }

  /** Makes `goTo` read from the file again. */
  forget(): void {
    this.slots.fill(0);
    this.nearEnd = this.pagesInARow = 0;
  }

  /** Makes the page of a record the near one, and reads it unless it is cached. */
  private reach(recno: number): void {
    const { pageRecords, slots } = this;
    const page = Math.floor((recno - 1) / pageRecords);
    const slot = page % slots.length;
    this.near = this.cache;
    this.nearAt = slot * pageRecords * this.recordLength;
    this.nearFirst = page * pageRecords + 1;
    this.nearEnd = 0;
    const pages = slots[slot] === page + 1 ? 1 : this.readPages(page, slot);
    this.nearEnd = this.nearFirst + pages * pageRecords;
  }

  /** Reads a page, and those after it if the cursor is going through the file. Gives how many it has read. */
  private readPages(page: number, slot: number): number {
    const { pageRecords, slots, cachedCount, nearFirst } = this;
    this.pagesInARow = page === this.nextPage ? this.pagesInARow : 0;
    const wanted = this.pagesInARow < PAGES_AHEAD ? 1 : PAGES_AHEAD;
    const isCached = wanted === 1 || slots.length * pageRecords >= cachedCount;
    const pages = isCached ? Math.min(wanted, slots.length - slot) : wanted;
    if (isCached) slots[slot] = 0;
    else {
      this.near = this.window ??= Buffer.allocUnsafeSlow(PAGES_AHEAD * pageRecords * this.recordLength);
      this.nearAt = 0;
    }
    const count = Math.min(pages * pageRecords, cachedCount - nearFirst + 1);
    this.table.readRecords(this.near, this.nearAt, nearFirst, count);
    for (let index = 0; isCached && index < pages; index++) slots[slot + index] = page + index + 1;
    this.nextPage = page + pages;
    this.pagesInARow += pages;
    if (++this.reads === FEW_READS) this.cachedCount = 0;
    return pages;
  }

  /** The cache is small at first, since most cursors visit a record or two. */
  private resizeCache(): void {
    const pageBytes = this.pageRecords * this.recordLength;
    const most = this.reads < FEW_READS ? 1 : Math.floor(CACHE_BYTES / pageBytes);
    const slotCount = Math.min(
      2 ** Math.ceil(Math.log2(Math.max(1, this.table.recordCount / this.pageRecords))),
      most,
    );
    // The system backs only the pages that get used.
    if (slotCount !== this.slots.length) this.cache = Buffer.allocUnsafeSlow(slotCount * pageBytes);
    this.slots = new Float64Array(slotCount);
    this.nearEnd = 0;
    this.cachedCount = this.table.recordCount;
  }
}
