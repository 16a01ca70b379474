// A report is a list of entries, which are kept as lines of text until their page is wanted.
import type { Packing } from './packed-list.ts';

/** A row, the start of a group, or a group's totals. The totals of all rows have the level -1. */
export type Entry =
  | {
      readonly kind: 'row';
      readonly texts: readonly string[];
      readonly isChild: boolean;
      /** True if `isSimpleText` holds for all its texts. */
      readonly isSimple: boolean;
    }
  | { readonly kind: 'group'; readonly level: number; readonly label: string }
  | {
      readonly kind: 'totals';
      readonly level: number;
      readonly label: string;
      readonly texts: readonly string[];
      readonly rows: readonly [number, number];
    };

const MARKS = { row: 'r', child: 'c' };

/**
 * Packs a row of simple texts as a mark and its texts with tabs between, which is much quicker than JSON. Other entries
 * are JSON.
 */
export const ENTRY_PACKING: Packing<Entry> = {
  lineOf: (entry) =>
    entry.kind === 'row' && entry.isSimple
      ? (entry.isChild ? MARKS.child : MARKS.row) + entry.texts.join('\t')
      : JSON.stringify(entry),
  itemOf(line) {
    if (line.startsWith('{')) return JSON.parse(line) as Entry;
    const texts: string[] = [];
    let start = 1;
    for (let end; (end = line.indexOf('\t', start)) >= 0; start = end + 1) texts.push(line.slice(start, end));
    texts.push(line.slice(start));
    return { kind: 'row', texts, isChild: line.startsWith(MARKS.child), isSimple: true };
  },
};
