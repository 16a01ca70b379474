// This file puts the values of a row in the record that it matches, and leaves alone those that are no different.
import { excerpt } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { BLANK, type Field, type RecordBytes } from '../../data/field.ts';
import {
  blankRecord,
  copySpan,
  hasChanged,
  PLAIN_WRITING,
  spansOf,
  type Span,
} from '../../data/writing/records.ts';
import type { TableChange } from '../../engine/changes/table-change.ts';
import { recordFiller, type Match } from '../import/record-filler.ts';
import { headingAt, type Survey } from '../reading/survey.ts';
import { faultAt, type Row } from '../sources/source.ts';
import type { UpdateRequest } from './update-request.ts';

/** Tells whether a field has the same value in two records, however its bytes spell that. */
function hasSameValue({ reader }: Field, one: RecordBytes, other: RecordBytes): boolean {
  return (
    !reader.exact &&
    reader.value(one) === reader.value(other) &&
    reader.isBlank?.(one) === reader.isBlank?.(other)
  );
}

/** An export writes a binary text field in base64, and a memo loses the blanks at its end when it is read back. */
function isEcho(
  { reader, isUntranslated }: Field,
  record: RecordBytes,
  cell: string | null | undefined,
): boolean {
  if (!cell) return false;
  if (isUntranslated && reader.bytes?.(record)?.toString('base64') === cell) return true;
  const value = reader.value(record);
  return typeof value === 'string' && value.trimEnd() === cell.trimEnd();
}

/** Changes records to the values of rows, apart from their keys. */
export class RecordChanger {
  private readonly values: readonly Match[];
  /** These fields do not come back from an export byte for byte. */
  private readonly looseValues: readonly Match[];
  private readonly spans: readonly Span[];
  private readonly old: RecordBytes;
  private readonly fillValues: ReturnType<typeof recordFiller>;
  private readonly source: Survey['source'];
  /** In JSON, a property that a row lacks is a field that the file lacks. In a sheet, a missing cell is an empty one. */
  private readonly keepsMissing: boolean;

  constructor(
    private readonly part: TableChange,
    { table, all, matches, key }: UpdateRequest,
  ) {
    this.source = all.source;
    this.values = matches.filter(({ field }) => !key.some((one) => one.field === field));
    this.spans = spansOf(
      table.header,
      this.values.map(({ field }) => field),
    );
    this.looseValues = this.values.filter(({ field }) => field.kind.isMemo ?? field.isUntranslated);
    this.old = { bytes: blankRecord(table.header, table.fields), at: 0, recno: 0 };
    this.fillValues = recordFiller(all, this.values, part.writer.addMemo, table.encoding.nameSoFar());
    this.keepsMissing = /\.(json|jsonl|ndjson)$/i.test(all.source.name);
  }

  /** False if the source is a table whose memos are copied straight from it, so that a row is of use only while it is read. */
  get canRowsWait(): boolean {
    return !this.source.columns || this.looseValues.length === 0;
  }

  /** Throws for a line of text that ends early. It may be cut off, and would then wipe out values of the record. */
  checkWhole({ cells, place }: Row): void {
    const { source } = this;
    if (source.unit !== 'line' || this.keepsMissing) return;
    const missing = this.values.find(({ column }) => column >= cells.length);
    if (missing)
      throw faultAt(
        source,
        place,
        `The line ends before the column "${excerpt(headingAt(source, missing.column))}", so the file may be cut off. Complete the line, with empty values for fields that are to be blank. Nothing was changed.`,
      );
  }

  /** Changes the record that the cursor stands on, and tells whether the row had anything new. */
  change(row: Row, cursor: Cursor): boolean {
    const { part, old, values } = this;
    const before = part.changedCount;
    part.update(cursor, this.spans, () => {
      cursor.bytes.copy(old.bytes, 0, cursor.at, cursor.at + old.bytes.length);
      this.fillValues(this.withoutEchoes(row, cursor), cursor);
      for (const { column, field } of values) {
        const cell = row.cells[column];
        // A text file cannot tell NULL from blank, so an empty cell leaves a NULL alone.
        const isEmptied = (cell === '' || (cell === undefined && !this.keepsMissing)) && !field.isNull?.(old);
        if (isEmptied) field.write(cursor, BLANK, PLAIN_WRITING);
        if (
          !field.kind.isMemo &&
          !field.kind.isVarying &&
          hasChanged(field, old, cursor) &&
          hasSameValue(field, old, cursor)
        )
          copySpan(field, old, field, cursor);
      }
    });
    return part.changedCount > before;
  }

  /** Takes out the cells that only repeat what a record holds, in the form in which an export gives it. */
  private withoutEchoes(row: Row, record: RecordBytes): Row {
    const echoes = this.looseValues.filter(({ column, field }) => isEcho(field, record, row.cells[column]));
    if (echoes.length === 0) return row;
    return {
      ...row,
      cells: row.cells.map((cell, column) =>
        echoes.some((one) => one.column === column) ? undefined : cell,
      ),
    };
  }
}
