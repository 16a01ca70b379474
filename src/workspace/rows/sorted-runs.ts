// Runs of keys, each key with its records, kept in a spool until they are merged.
import { decimalText, parseDecimal } from '../../data/decimal.ts';
import { Spool } from '../../data/files/spool.ts';
import { firstNot } from '../../data/indexes/tree.ts';
import type { Job } from '../../data/job.ts';
import { isDecimal, type Key } from '../keys/keys.ts';

/** An entry is this head, its key, and four bytes for each record. */
const HEAD = { kindAt: 0, keyLengthAt: 1, countAt: 5, size: 9 };
const KINDS = { null: 0, false: 1, true: 2, number: 3, text: 4, decimal: 5 };
const WINDOW = 64 * 1024;
const KEYS_A_STEP = 8192;

/** Writes the key's kind and bytes, and gives their length. */
function writeKey(key: Key, entry: Buffer): number {
  const isText = typeof key === 'string';
  entry[HEAD.kindAt] = isText
    ? KINDS.text
    : isDecimal(key)
      ? KINDS.decimal
      : typeof key === 'number'
        ? KINDS.number
        : KINDS[`${key}`];
  if (typeof key === 'number') return entry.writeDoubleLE(key, HEAD.size) - HEAD.size;
  return isText || isDecimal(key) ? entry.write(isText ? key : decimalText(key), HEAD.size) : 0;
}

function readKey(kind: number, bytes: Buffer, at: number, length: number): Key {
  if (kind < KINDS.number) return kind === KINDS.null ? null : kind === KINDS.true;
  if (kind === KINDS.number) return bytes.readDoubleLE(at);
  const text = bytes.toString('utf8', at, at + length);
  return kind === KINDS.text ? text : parseDecimal(text)!;
}

class RunReader {
  key: Key = null;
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
    const [kind, length] = [
      this.window[head + HEAD.kindAt]!,
      this.window.readUInt32LE(head + HEAD.keyLengthAt),
    ];
    this.count = this.window.readUInt32LE(head + HEAD.countAt);
    const at = this.take(length);
    this.key = readKey(kind, this.window, at, length);
    return true;
  }

  /** Gives the place after the key's records. */
  copyRecords(rows: Uint32Array, to: number): number {
    for (let index = 0; index < this.count; index++) {
      const at = this.take(4);
      rows[to + index] = this.window.readUInt32LE(at);
    }
    return to + this.count;
  }

  /** Gives where in the window the bytes lie. */
  private take(length: number): number {
    if (this.at + length > this.window.length)
      [this.window, this.at] = [
        this.spool.read(this.position, Math.max(length, Math.min(WINDOW, this.end - this.position))),
        0,
      ];
    this.position += length;
    return (this.at += length) - length;
  }
}

export class SortedRuns {
  private readonly spool = new Spool();
  private readonly ends: number[] = [];
  private entry = Buffer.alloc(WINDOW);
  private rowCount = 0;

  get isEmpty(): boolean {
    return this.ends.length === 0;
  }

  add(key: Key, rows: Uint32Array, from: number, count: number): void {
    const room =
      HEAD.size +
      64 +
      (typeof key === 'string' ? 3 * key.length : isDecimal(key) ? decimalText(key).length : 0);
    if (room > this.entry.length) this.entry = Buffer.alloc(room);
    const { entry, spool } = this;
    const length = writeKey(key, entry);
    entry.writeUInt32LE(length, HEAD.keyLengthAt);
    entry.writeUInt32LE(count, HEAD.countAt);
    let used = HEAD.size + length;
    for (let index = from; index < from + count; index++) {
      if (used + 4 > entry.length) {
        spool.add(entry, 0, used);
        used = 0;
      }
      used = entry.writeUInt32LE(rows[index]!, used);
    }
    spool.add(entry, 0, used);
    this.rowCount += count;
  }

  endRun(): void {
    this.ends.push(this.spool.size);
  }

  /** Of equal keys, that of the earlier run comes first. */
  *merged(compare: (a: Key, b: Key) => number): Job<Uint32Array> {
    const rows = new Uint32Array(this.rowCount);
    /** The next to be taken is last. */
    const waiting: RunReader[] = [];
    const queue = (reader: RunReader): void => {
      if (!reader.next()) return;
      const isLater = (index: number): boolean =>
        (compare(waiting[index]!.key, reader.key) || waiting[index]!.start - reader.start) > 0;
      waiting.splice(firstNot(waiting.length, isLater), 0, reader);
    };
    for (const [index, end] of this.ends.entries())
      queue(new RunReader(this.spool, this.ends[index - 1] ?? 0, end));
    for (let [filled, keys] = [0, 0]; waiting.length > 0; keys++) {
      const reader = waiting.pop()!;
      filled = reader.copyRecords(rows, filled);
      queue(reader);
      if (keys % KEYS_A_STEP === 0) yield filled / rows.length;
    }
    return rows;
  }

  close(): void {
    this.spool.close();
  }
}
