// Runs of keys, each key with its records, kept in a spool until they are merged.
import { Spool } from '../../data/files/spool.ts';
import { firstNot } from '../../data/indexes/tree.ts';
import type { Job } from '../../data/job.ts';
import type { KeyBytes } from '../keys/key-table.ts';
import { compareSortBytes } from '../keys/sort-bytes.ts';

/** An entry is this head, its key, and its records. */
const HEAD = { keyLengthAt: 0, countAt: 4, size: 8 };
const RECNO_SIZE = 4;
const WINDOW = 64 * 1024;
const KEYS_A_STEP = 8192;

class RunReader {
  readonly key: KeyBytes = { bytes: Buffer.alloc(0), start: 0, end: 0 };
  private count = 0;
  private window: Buffer = Buffer.alloc(0);
  private at = 0;

  constructor(
    private readonly spool: Spool,
    readonly start: number,
    private readonly end: number,
    private position = start,
  ) {}

  /** False at the end of the run. */
  next(): boolean {
    if (this.position >= this.end) return false;
    const head = this.take(HEAD.size);
    const length = this.window.readUInt32LE(head + HEAD.keyLengthAt);
    this.count = this.window.readUInt32LE(head + HEAD.countAt);
    this.key.start = this.take(length);
    this.key.end = this.key.start + length;
    this.key.bytes = this.window;
    return true;
  }

  /** Gives the place after the key's records. */
  copyRecords(rows: Uint32Array, to: number): number {
    for (let index = 0; index < this.count; index++) {
      const at = this.take(RECNO_SIZE);
      rows[to + index] = this.window.readUInt32LE(at);
    }
    return to + this.count;
  }

  /** Gives where in the window the bytes lie. */
  private take(length: number): number {
    if (this.at + length > this.window.length) {
      const size = Math.max(length, Math.min(WINDOW, this.end - this.position));
      [this.window, this.at] = [this.spool.read(this.position, size), 0];
    }
    this.position += length;
    return (this.at += length) - length;
  }
}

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

  /** Fills `rows`. Of equal keys, that of the earlier run comes first. */
  *merge(rows: Uint32Array, isDescending: boolean): Job {
    const direction = isDescending ? -1 : 1;
    /** The next to be taken is last. */
    const waiting: RunReader[] = [];
    const queue = (reader: RunReader): void => {
      if (!reader.next()) return;
      const isLater = (index: number): boolean => {
        const { key, start } = waiting[index]!;
        return (direction * compareSortBytes(key, reader.key) || start - reader.start) > 0;
      };
      const place = firstNot(waiting.length, isLater);
      for (let at = waiting.length; at > place; at--) waiting[at] = waiting[at - 1]!;
      waiting[place] = reader;
    };
    for (const [index, end] of this.ends.entries())
      queue(new RunReader(this.spool, this.ends[index - 1] ?? 0, end));
    for (let [filled, keys] = [0, 0]; waiting.length > 0; keys++) {
      const reader = waiting.pop()!;
      filled = reader.copyRecords(rows, filled);
      queue(reader);
      if (keys % KEYS_A_STEP === 0) yield filled / rows.length;
    }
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
