// This file reads a sample of a key's values, and measures how well the values of two keys agree.
import type { Value } from '../../base/value.ts';
import type { Cursor } from '../../data/cursor.ts';

type Key = string | number;

/** Holds the values of a key in some or all of a table's records. Blanks, zeros and NULLs are left out. */
export interface KeySample {
  readonly values: ReadonlySet<Key>;
  /** This is the number of records that had a value. */
  readonly filled: number;
  /** This is the number of records that were read, not counting deleted ones. */
  readonly seen: number;
  /** This is the part of the table that was read, from 0 to 1. */
  readonly share: number;
}

/** A sample is read in this many runs of records, spread evenly from the table's start to its end. */
const RUNS = 16;
/** Old tables often hold a few records twice, so a key counts as unique if this share of its values is. */
const UNIQUE_SHARE = 0.97;
/** A sample of a parent proves something only if this many of the child's values are expected to fall in it. */
const FEWEST_EXPECTED = 20;

/** Reads the key of at most about `most` records. `read` gives the key of the record that `cursor` stands on. */
export function sampleKey(cursor: Cursor, read: () => Value, most: number): KeySample {
  const { recordCount, header } = cursor.table;
  const values = new Set<Key>();
  let [filled, seen] = [0, 0];
  const readRun = (first: number, length: number): void => {
    for (let done = 0; done < length; done += cursor.blockRecords) {
      const count = Math.min(cursor.blockRecords, length - done);
      cursor.readBlock(first + done, count);
      for (let index = 0; index < count; index++, cursor.recno++, cursor.at += header.recordLength) {
        if (cursor.isDeleted) continue;
        seen++;
        const value = read();
        const key = typeof value === 'string' ? value.trimEnd() : value;
        if (!key || key === true) continue;
        filled++;
        values.add(key);
      }
    }
  };
  const length = Math.ceil(most / RUNS);
  if (recordCount <= length * RUNS) readRun(1, recordCount);
  else
    for (let run = 0; run < RUNS; run++)
      readRun(1 + Math.floor((run * (recordCount - length)) / (RUNS - 1)), length);
  return { values, filled, seen, share: Math.min(1, (length * RUNS) / Math.max(1, recordCount)) };
}

/** Tells whether nearly every record of the sample has a value of its own. */
export function isUnique({ values, filled, seen }: KeySample): boolean {
  return values.size >= filled * UNIQUE_SHARE && filled >= seen / 2;
}

/** Gives a value's pattern of digits and letters, such as A999 for C042. */
function patternOf(key: Key): string {
  return typeof key === 'number' ? '' : key.replace(/\d/g, '9').replace(/\p{L}/gu, 'A');
}

/** Gives the share of the child's values that lie within the range of the parent's, and look like them. */
function shareAlike(child: KeySample, parent: KeySample): number {
  const keys = [...parent.values];
  const lowest = keys.reduce((a, b) => (b < a ? b : a));
  const highest = keys.reduce((a, b) => (b > a ? b : a));
  const patterns = new Set(keys.map(patternOf));
  const isAlike = (key: Key): boolean => key >= lowest && key <= highest && patterns.has(patternOf(key));
  return [...child.values].filter(isAlike).length / child.values.size;
}

/**
 * Gives the share of the child's distinct values that the parent has. Where too little of a large parent was read to
 * count them, it gives the share that could be the parent's, and `isCounted` is false.
 */
export function agreementOf(child: KeySample, parent: KeySample): { share: number; isCounted: boolean } {
  if (child.values.size === 0 || parent.values.size === 0) return { share: 0, isCounted: true };
  const found = [...child.values].filter((key) => parent.values.has(key)).length;
  if (parent.share === 1) return { share: found / child.values.size, isCounted: true };
  // Runs of records can miss or hit each other by chance, so only a total lack of matches counts against a large parent.
  const isRefuted = found === 0 && child.values.size * parent.share >= FEWEST_EXPECTED && child.share === 1;
  return { share: isRefuted ? 0 : shareAlike(child, parent), isCounted: false };
}
