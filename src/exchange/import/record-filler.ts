import { PlacedError, UserError } from '../../base/user-error.ts';
import { bytesToCopy } from '../../data/field-bytes.ts';
import { BLANK, type Field, type RecordBytes, type Writing } from '../../data/field.ts';
import { cellReader, headingAt, type Survey } from '../reading/survey.ts';
import { faultAt, type Row } from '../sources/source.ts';

/** Pairs a column of the source, by its index, with the field that it fills. */
export interface Match {
  readonly column: number;
  readonly field: Field;
}

function refuseRounding(): never {
  throw new UserError('It has more decimals than the field. Round it in the file, or give the field more.');
}

/** Where the source is a table, gives a function that finds the bytes of a value that must not go through text. */
function bytesReader(
  { source }: Survey,
  { column, field }: Match,
  codePage: string | undefined,
): (() => Buffer | undefined) | undefined {
  const from = source.columns?.[column]?.expression.source;
  if (!from || !(from.field.kind.isMemo || from.field.isUntranslated)) return undefined;
  const { area } = from;
  // A page that is still not known after the survey is that of a table whose text is all ASCII.
  const isSamePage = (area.table.encoding.nameSoFar() ?? codePage) === codePage;
  return () => bytesToCopy(from.field, area.locate(), field, isSamePage);
}

/** Gives a function that puts a row's values in a record. An empty cell leaves the field as it is: blank, or at its default. */
export function recordFiller(
  all: Survey,
  matches: readonly Match[],
  addMemo: Writing['addMemo'],
  codePage?: string,
): (row: Row, record: RecordBytes) => void {
  const { source } = all;
  const writing = { addMemo, onRounded: refuseRounding };
  const steps = matches.map((match) => ({
    ...match,
    read: cellReader(all, match.column, match.field),
    bytesOf: bytesReader(all, match, codePage),
  }));
  return ({ cells, types, place }, record) => {
    for (const { column, field, read, bytesOf } of steps) {
      const cell = cells[column];
      try {
        const bytes = bytesOf?.();
        if (bytes) field.write(record, bytes, writing);
        else if (cell === null) field.write(record, field.isNull ? null : BLANK, writing);
        else if (cell) field.write(record, read(cell, types?.[column]), writing);
      } catch (error) {
        if (!(error instanceof UserError) || error instanceof PlacedError) throw error;
        throw faultAt(source, place, `${error.message} Nothing was written.`, headingAt(source, column));
      }
    }
  };
}
