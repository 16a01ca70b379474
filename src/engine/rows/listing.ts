import type { Job } from '../../base/job.ts';
import { columnsOf, type Column } from './columns.ts';
import type { Selection } from './selection.ts';

/** The rows of a selection, which can be read in any order. */
export interface Listing {
  readonly selection: Selection;
  readonly length: number;
  /** There is one for each field. They read the row that was last given to `at`. */
  readonly columns: readonly Column[];
  /** Moves to a row, counted from 0, and gives the columns. */
  readonly at: (line: number) => readonly Column[];
}

/** Finds all the rows of a selection. */
export function* listingOf(selection: Selection): Job<Listing> {
  const recnos = yield* selection.recnos();
  const columns = columnsOf(selection.row);
  const at = (line: number): readonly Column[] => {
    selection.row.cursor.goTo(recnos[line]!);
    return columns;
  };
  return { selection, length: recnos.length, columns, at };
}
