import type { TypedCell } from '../typed-cell.ts';

/**
 * One row of a comparison. With a key it is about a record, or with a field too about one of its values. With no key it is
 * about a field of the structure, or with neither about a whole table.
 */
export interface Difference {
  readonly change: 'added' | 'removed' | 'changed';
  readonly key?: TypedCell | undefined;
  readonly field?: string | undefined;
  readonly old?: TypedCell | undefined;
  readonly new?: TypedCell | undefined;
  /** This is the record's number in the new table, or in the old one if it was removed. */
  readonly recno?: number | undefined;
}

/** Takes the rows of a comparison as they are found. */
export type ReportDifference = (difference: Difference) => void;

/** Says in words what a row with no key is about, for the column in which the others have their keys. */
export function subjectOf({ field }: Difference): string {
  return field === undefined ? '(table)' : '(structure)';
}
