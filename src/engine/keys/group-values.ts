// This file keeps a value for each group, such as its key or its highest text, in a bounded amount of memory.
import { ReadAheadSpool } from '../../base/files/read-ahead-spool.ts';
import type { Spool } from '../../base/files/spool.ts';
import type { Key } from './keys.ts';

/** The groups of one job hold this many bytes of text as strings. Further text goes to a temporary file. */
export const TEXT_LIMITS = { bytes: 24 * 2 ** 20, writeBytes: 256 * 1024 };

/** Node copies a part of a string that is shorter than this. A longer part keeps the whole string alive. */
const SHORTEST_SLICE = 13;
const STRING_BYTES = { short: 16, long: 48, ofLongCharacter: 4 };
/** Large steps leave little to collect, and the part of a large array that is never written takes no memory. */
const GROWTH = 8;
const NOT_LATIN1 = /[\u0100-\uffff]/;

/** Holds what the `GroupValues` of one job share: the memory that is left for text, and the file for the rest. */
export class TextStore {
  bytesLeft = TEXT_LIMITS.bytes;
  private ownSpool: Spool | undefined;

  get spool(): Spool {
    return (this.ownSpool ??= new ReadAheadSpool(TEXT_LIMITS.writeBytes));
  }

  /** Frees the file. The values that were in it can no longer be read. */
  close(): void {
    this.ownSpool?.close();
  }
}

/** Holds one value for each group. A group that has been given none has NULL. */
export class GroupValues {
  /** A group whose text is in the file has undefined here, or lies past the end. */
  private readonly values: (Key | undefined)[] = [];
  /** Holds, for each group whose text is in the file, its position plus 1, and its size, which is negated for UTF-16. */
  private places: Float64Array | undefined;

  /** `width` is the length that the texts had before their trailing blanks were cut off, if it is known. */
  constructor(
    private readonly store: TextStore,
    private readonly width = 0,
  ) {}

  get(group: number): Key {
    const value = this.values[group];
    return value !== undefined ? value : this.places ? this.read(this.places, group) : null;
  }

  set(group: number, value: Key): void {
    const { values, store } = this;
    const before = values[group];
    if (typeof before === 'string') store.bytesLeft += this.bytesOf(before);
    const bytes = typeof value === 'string' ? this.bytesOf(value) : 0;
    if (typeof value === 'string' && bytes > store.bytesLeft) return this.write(group, value);
    store.bytesLeft -= bytes;
    while (values.length < group) values.push(undefined);
    values[group] = value;
  }

  /** A character takes up to two bytes. Long strings count double, since the heap grows to a multiple of what is in use. */
  private bytesOf({ length }: string): number {
    return length < SHORTEST_SLICE
      ? STRING_BYTES.short + length
      : STRING_BYTES.long + STRING_BYTES.ofLongCharacter * Math.max(length, this.width);
  }

  private write(group: number, text: string): void {
    if (!this.places || 2 * group >= this.places.length) {
      const larger = new Float64Array(2 * GROWTH * (group + 1));
      larger.set(this.places ?? []);
      this.places = larger;
    }
    const { spool } = this.store;
    const isWide = NOT_LATIN1.test(text);
    const bytes = Buffer.from(text, isWide ? 'utf16le' : 'latin1');
    this.places[2 * group] = spool.size + 1;
    this.places[2 * group + 1] = isWide ? -bytes.length : bytes.length;
    if (group < this.values.length) this.values[group] = undefined;
    spool.add(bytes, 0, bytes.length);
  }

  private read(places: Float64Array, group: number): Key {
    if (!places[2 * group]) return null;
    const size = places[2 * group + 1]!;
    return this.store.spool
      .read(places[2 * group]! - 1, Math.abs(size))
      .toString(size < 0 ? 'utf16le' : 'latin1');
  }
}
