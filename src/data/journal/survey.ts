// After a crash, this file finds which patches were made, which were not, and which another program has written over
// since.
import { areSameBytes } from '../../base/byte-copy.ts';
import type { FileWindow } from './file-window.ts';
import type { PatchReader } from './patches.ts';

/**
 * Says what a file holds at a patch's place. `torn` is part made and part not, and `foreign` is another program's
 * bytes.
 */
export type PatchState = 'unmade' | 'made' | 'torn' | 'foreign';

/** A write that is cut short ends at a sector's edge. Any other mixture is another program's value. */
const SECTOR = 512;

function isZeros(bytes: Buffer, start: number, length: number): boolean {
  return bytes.subarray(start, start + length).every((byte) => byte === 0);
}

/** Compares the bytes that a file holds now with both sides of a patch. */
export function stateOf(patch: PatchReader, window: FileWindow): PatchState {
  const { chunk, position, length, before, after } = patch;
  const { at, present } = window.find(patch);
  if (present < length && before >= 0 && after >= 0) return 'foreign';
  let isMade = present === length || after < 0;
  let isUnmade = present === length || before < 0;
  for (let done = 0; done < present;) {
    const size = Math.min(present - done, SECTOR - ((position + done) % SECTOR));
    const isAfter = after >= 0 && areSameBytes(window.bytes, at + done, chunk, after + done, size);
    // After a power cut, a file can have its new size without its new bytes.
    const isBefore =
      before >= 0
        ? areSameBytes(window.bytes, at + done, chunk, before + done, size)
        : isZeros(window.bytes, at + done, size);
    if (!isAfter && !isBefore) return 'foreign';
    isMade &&= isAfter;
    isUnmade &&= isBefore && before >= 0;
    done += size;
  }
  return isMade ? 'made' : isUnmade ? 'unmade' : 'torn';
}
