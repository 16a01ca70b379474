import { textCell, type TypedCell } from '../typed-cell.ts';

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

/** Gives a value for people, who could not otherwise tell text that is NULL from text that is blank. */
export function namingNull(value: TypedCell): TypedCell {
  return value.cell === null && value.heading.type === 'C' ? textCell('(NULL)') : value;
}

/** A shortened text has at most so many characters, of which so many come before the first that differs. */
const SHORT_TEXT = { length: 40, lead: 10 };

/** Gives the old and the new value for a narrow column. Long texts are cut down to where they first differ. */
export function shortValuesOf(difference: Difference): (TypedCell | undefined)[] {
  const values = [difference.old, difference.new].map((value) => value && namingNull(value));
  const [old = '', fresh = ''] = values.map((value) => value?.cell ?? '');
  let shared = 0;
  while (shared < old.length && old[shared] === fresh[shared]) shared++;
  const from = shared < SHORT_TEXT.length - SHORT_TEXT.lead ? 0 : shared - SHORT_TEXT.lead;
  const isShort = Math.max(old.length, fresh.length) <= SHORT_TEXT.length;
  return values.map((value) => {
    if (isShort || !value?.cell || value.heading.type !== 'C' || value.heading.isBinary) return value;
    const to = from + SHORT_TEXT.length;
    return textCell(
      `${from > 0 ? '…' : ''}${value.cell.slice(from, to)}${to < value.cell.length ? '…' : ''}`,
    );
  });
}
