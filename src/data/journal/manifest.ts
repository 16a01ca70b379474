// The manifest is what a journal says about its change as a whole. It is written last, so a journal without one was
// never acted on.
import type { ByteRange } from '../locks/system-locks.ts';

/** Describes one of the files that a change writes. */
export interface FileEntry {
  /** The path is relative to the journal's folder, so that a copied folder still recovers. */
  readonly path: string;
  /** The writer held these locks, and recovery takes them again. */
  readonly locks: readonly ByteRange[];
  readonly isWholeLocked: boolean;
  /** These are given only where the change sets the file's size. */
  readonly sizes?: { readonly before: number; readonly after: number } | undefined;
  /** Only a table has this. If it no longer holds, the records have moved since. */
  readonly table?: TableShape | undefined;
  /** For a table whose records are altered in place, this shows whether they have moved since. */
  readonly anchor?: Anchor | undefined;
  /** For an index, this is the place of its table in the list of files. Version 1 does not say. */
  readonly owner?: number | undefined;
  /** This is the id of the mark that the table bears while it is written. A table with no room for one has none. */
  readonly mark?: string | undefined;
}

/** Holds checksums of the last changed record and of the next, which show whether a table's records have moved. */
export interface Anchor {
  /** This is the last record that the change alters. */
  readonly recno: number;
  /** The change may set these parts of a record, so the checksums leave them out. */
  readonly changed: readonly { readonly offset: number; readonly length: number }[];
  readonly checksums: readonly number[];
}

/** Holds the lengths and the record count that a table had when the change began. */
export interface TableShape {
  readonly headerLength: number;
  readonly recordLength: number;
  readonly recordCount: number;
}

/** Lists the files of one change. The id is the same in its journal and in its notes. */
export interface Manifest {
  readonly id: string;
  readonly files: readonly FileEntry[];
  /**
   * Names the journal that holds the change. Only the note that is left beside each further table of a change has this.
   */
  readonly leader?: string | undefined;
  /**
   * Names the backup that was made first. Only a pack or the like has this, in which every byte depends on every other.
   */
  readonly backup?: string | undefined;
}

/**
 * Lists the two lanes, or groups, into which each file's patches are divided. A value is a field, which can be put back
 * alone. The frame is new records or memos with the counters that announce them, which go back together or not at all.
 */
export const LANES = ['values', 'frame'] as const;
/** Names one of the two groups of a file's patches. See `LANES`. */
export type Lane = (typeof LANES)[number];
