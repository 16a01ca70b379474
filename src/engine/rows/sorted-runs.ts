// Runs of keys, each key with its records, kept in a spool until they are merged.
import { SPACE } from '../../base/ascii.ts';
import { Spool } from '../../base/files/spool.ts';
import type { Job } from '../../base/job.ts';
import type { KeyBytes } from '../keys/key-bytes.ts';
import { compareSortBytes } from '../keys/sort-bytes.ts';

/** An entry is this head, its key, and its records. */
const HEAD = { keyLengthAt: 0, countAt: 4, size: 8 };
const RECNO_SIZE = 4;
const WINDOW = 64 * 1024;
const KEYS_A_STEP = 8192;

const LEAD_BYTES = 6;

function leadOf({ bytes, start, end }: KeyBytes, depth: number): number {
  let lead = 0;
  for (let at = start + depth; at < start + depth + LEAD_BYTES; at++)
    lead = lead * 256 + (at < end ? bytes[at]! : SPACE);
  return lead;
}

class RunReader {
  readonly key: KeyBytes = { bytes: Buffer.alloc(0), start: 0, end: 0 };
  /** These hold the key's first bytes as numbers, which decide most comparisons. */
  private first = 0;
  private second = 0;
  private count = 0;
  private window: Buffer = Buffer.alloc(0);
  private at = 0;

  constructor(
    private readonly spool: Spool,
    readonly start: number,
    private readonly end: number,
    private position = start,
  ) {}

  /** Moves to the next key. Gives false at the end of the run. */
  next(): boolean {
    if (this.position >= this.end) return false;
    const head = this.take(HEAD.size);
    const length = this.window.readUInt32LE(head + HEAD.keyLengthAt);
    this.count = this.window.readUInt32LE(head + HEAD.countAt);
    this.key.start = this.take(length);
    this.key.end = this.key.start + length;
    this.key.bytes = this.window;
    this.first = leadOf(this.key, 0);
    this.second = leadOf(this.key, LEAD_BYTES);
    return true;
  }

  compare({ first, second, key }: RunReader): number {
    const order = this.first - first || this.second - second;
    const isDecided =
      order !== 0 || Math.max(key.end - key.start, this.key.end - this.key.start) <= 2 * LEAD_BYTES;
    return isDecided ? order : compareSortBytes(this.key, key);
  }

  /** Copies the key's records into `rows`, and gives the place after them. */
  copyRecords(rows: Uint32Array, to: number): number {
    for (let index = 0; index < this.count; index++) {
      const at = this.take(RECNO_SIZE);
      rows[to + index] = this.window.readUInt32LE(at);
    }
    return to + this.count;
  }

  /** Moves past so many bytes, and gives where in the window they lie. */
  private take(length: number): number {
    if (this.at + length > this.window.length) {
      const size = Math.max(length, Math.min(WINDOW, this.end - this.position));
      [this.window, this.at] = [this.spool.read(this.position, size), 0];
    }
    this.position += length;
    return (this.at += length) - length;
  }
}

/** The runs that still have keys, as a heap with the next to be taken on top. */
class RunQueue {
  private readonly heap: RunReader[];

  constructor(
    readers: readonly RunReader[],
    private readonly direction: 1 | -1,
  ) {
    this.heap = readers.filter((reader) => reader.next()).sort((a, b) => this.order(a, b));
  }

  /** Copies the records of the next few keys, and gives the place after them. */
  copyNext(rows: Uint32Array, to: number): number {
    const { heap } = this;
    let filled = to;
    for (let keys = 0; keys < KEYS_A_STEP && heap.length > 0; keys++) {
      const reader = heap[0]!;
      filled = reader.copyRecords(rows, filled);
      const sinking = reader.next() ? reader : heap.pop()!;
      if (heap.length > 0) this.sink(sinking);
    }
    return filled;
  }

  private order(a: RunReader, b: RunReader): number {
    return this.direction * a.compare(b) || a.start - b.start;
  }

  private sink(reader: RunReader): void {
    const { heap } = this;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && this.order(heap[child + 1]!, heap[child]!) < 0) child++;
      if (this.order(reader, heap[child]!) < 0) break;
      heap[at] = heap[child]!;
      at = child;
    }
    heap[at] = reader;
  }
}

/** Sorted runs of keys that are too many for memory. */
export class SortedRuns {
  rowCount = 0;
  private readonly spool = new Spool();
  private readonly ends: number[] = [];
  private window = Buffer.alloc(WINDOW);
  private used = 0;

  get isEmpty(): boolean {
    return this.ends.length === 0;
  }

  add({ bytes, start, end }: KeyBytes, rows: Uint32Array, from: number, count: number): void {
    const head = this.reserve(HEAD.size + end - start);
    const { window } = this;
    window.writeUInt32LE(end - start, head + HEAD.keyLengthAt);
    window.writeUInt32LE(count, head + HEAD.countAt);
    for (let at = start, to = head + HEAD.size; at < end; at++) window[to++] = bytes[at]!;
    for (let index = from; index < from + count; index++)
      window.writeUInt32LE(rows[index]!, this.reserve(RECNO_SIZE));
    this.rowCount += count;
  }

  endRun(): void {
    this.flush();
    this.ends.push(this.spool.size);
  }

  /** Fills `rows` from its start. Of equal keys, that of the earlier run comes first. */
  *merge(rows: Uint32Array, isDescending: boolean): Job {
    const { spool, ends, rowCount } = this;
    const readers = ends.map((end, index) => new RunReader(spool, ends[index - 1] ?? 0, end));
    const queue = new RunQueue(readers, isDescending ? -1 : 1);
    for (let filled = 0; filled < rowCount; yield filled / rowCount) filled = queue.copyNext(rows, filled);
  }

  close(): void {
    this.spool.close();
  }

  /** Gives where in the window so many bytes may be put. */
  private reserve(length: number): number {
    if (this.used + length > this.window.length) this.flush();
    if (length > this.window.length) this.window = Buffer.alloc(length);
    return (this.used += length) - length;
  }

  private flush(): void {
    this.spool.add(this.window, 0, this.used);
    this.used = 0;
  }
}
