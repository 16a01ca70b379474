import { Spool } from '../../base/files/spool.ts';
import { GrowingList } from '../../base/growing-list.ts';
import type { Job } from '../../base/job.ts';

/** A row is its record number and its key's number. */
const ROW_WORDS = 2;
const ROWS_A_STEP = 65_536;
const MEMORY_BYTES = 2 ** 20;

function bytesOf({ buffer, byteLength }: Uint32Array): Buffer {
  return Buffer.from(buffer, 0, byteLength);
}

/** Rows that wait to be put in order, each with the number of its key. Many of them wait in a temporary file. */
export class KeyedRows {
  length = 0;
  /** Holds how many rows have each key. Keys are numbered from 0 as they are met. */
  readonly sizes = new GrowingList();
  private readonly spool = new Spool(MEMORY_BYTES);
  private latest = new Uint32Array(ROW_WORDS * 256);
  private used = 0;

  add(recno: number, keyNumber: number): void {
    if (this.used === this.latest.length) this.store();
    this.latest[this.used++] = recno;
    this.latest[this.used++] = keyNumber;
    while (this.sizes.length <= keyNumber) this.sizes.push(0);
    this.sizes.items[keyNumber]!++;
    this.length++;
  }

  /** Places each row after the rows of all earlier keys, which keeps ties as they were. */
  *arrange(keysInOrder: Uint32Array, result: Uint32Array): Job {
    const places = new Uint32Array(keysInOrder.length);
    for (let from = 0, next = 0; from < keysInOrder.length; from += ROWS_A_STEP) {
      next = this.findPlaces(keysInOrder.subarray(from, from + ROWS_A_STEP), next, places);
      yield 0;
    }
    const { spool } = this;
    const stored = new Uint32Array(Math.min(ROW_WORDS * ROWS_A_STEP, spool.size / 4));
    for (let position = 0; position < spool.size; position += stored.byteLength) {
      const size = Math.min(stored.byteLength, spool.size - position);
      spool.readInto(bytesOf(stored), 0, size, position);
      place(stored.subarray(0, size / 4), places, result);
      yield position / spool.size;
    }
    place(this.latest.subarray(0, this.used), places, result);
  }

  /** Drops all the rows, and frees their file. */
  clear(): void {
    this.spool.close();
    this.length = this.used = this.sizes.length = 0;
  }

  private findPlaces(keyNumbers: Uint32Array, first: number, places: Uint32Array): number {
    let next = first;
    for (let index = 0; index < keyNumbers.length; index++) {
      places[keyNumbers[index]!] = next;
      next += this.sizes.items[keyNumbers[index]!]!;
    }
    return next;
  }

  private store(): void {
    const { latest } = this;
    this.spool.add(bytesOf(latest), 0, latest.byteLength);
    this.used = 0;
    if (latest.length < ROW_WORDS * ROWS_A_STEP) this.latest = new Uint32Array(2 * latest.length);
  }
}

function place(rows: Uint32Array, places: Uint32Array, result: Uint32Array): void {
  for (let at = 0; at < rows.length; at += ROW_WORDS) result[places[rows[at + 1]!]!++] = rows[at]!;
}
