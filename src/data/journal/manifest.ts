// What a journal says about its change as a whole. It is written last, so a journal without one was never acted on.
import type { ByteRange } from '../locks/system-locks.ts';

export interface FileEntry {
  /** Relative to the journal's folder, so that a copied folder still recovers. */
  readonly path: string;
  /** The locks that the writer held, which recovery takes again. */
  readonly locks: readonly ByteRange[];
  readonly isWholeLocked: boolean;
  /** Only where the change sets the file's size. */
  readonly sizes?: { readonly before: number; readonly after: number } | undefined;
  /** Only for tables. If these no longer hold, the records have moved since. */
  readonly table?: TableShape | undefined;
  /** For a table whose records are altered in place, this shows whether they have moved since. */
  readonly anchor?: Anchor | undefined;
  /** For an index, this is the place of its table in the list of files. Version 1 does not say. */
  readonly owner?: number | undefined;
  /** The id of the mark that the table bears while it is written. A table with no room for one has none. */
  readonly mark?: string | undefined;
}

export interface Anchor {
  /** The last record that the change alters. */
  readonly recno: number;
  /** The parts of a record that the change may set, which the checksums leave out. */
  readonly changed: readonly { readonly offset: number; readonly length: number }[];
  readonly checksums: readonly number[];
}

export interface TableShape {
  readonly headerLength: number;
  readonly recordLength: number;
  readonly recordCount: number;
}

export interface Manifest {
  readonly id: string;
  readonly files: readonly FileEntry[];
  /** Only in the note that is left beside each further table of a change: the journal that holds the change. */
  readonly leader?: string | undefined;
  /** Only for a pack or the like, in which every byte depends on every other: its backup's name. */
  readonly backup?: string | undefined;
}

/**
 * Each file's patches lie in two lanes. A value is a field, which can be put back alone. The frame is new
 * records or memos with the counters that announce them, which go back together or not at all.
 */
export const LANES = ['values', 'frame'] as const;
export type Lane = (typeof LANES)[number];
