import { BLANK, type Field, type RecordBytes, type Writing } from '../../data/field.ts';
import { PlacedError, UserError } from '../../data/user-error.ts';
import { cellReader, headingAt, type Survey } from '../reading/survey.ts';
import { faultAt, type Row } from '../sources/source.ts';

export interface Match {
  readonly column: number;
  readonly field: Field;
}

function refuseRounding(): never {
  throw new UserError('It has more decimals than the field. Round it in the file, or give the field more.');
}

/** Gives a function that puts a row's values in a record. An empty cell leaves the field as it is: blank, or at its default. */
export function recordFiller(
  all: Survey,
  matches: readonly Match[],
  addMemo: Writing['addMemo'],
): (row: Row, record: RecordBytes) => void {
  const { source } = all;
  const writing = { addMemo, onRounded: refuseRounding };
  const steps = matches.map((match) => ({ ...match, read: cellReader(all, match.column, match.field) }));
  return ({ cells, types, place }, record) => {
    for (const { column, field, read } of steps) {
      const cell = cells[column];
      try {
        if (cell === null) field.write(record, field.isNull ? null : BLANK, writing);
        else if (cell) field.write(record, read(cell, types?.[column]), writing);
      } catch (error) {
        if (!(error instanceof UserError) || error instanceof PlacedError) throw error;
        throw faultAt(source, place, `${error.message} Nothing was written.`, headingAt(source, column));
      }
    }
  };
}
