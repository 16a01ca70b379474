// Visual FoxPro's text fields and memos that are marked as binary hold text in some tables, and files in others.
import type { Job } from '../../base/job.ts';
import { listed } from '../../base/wording.ts';
import { REPLACEMENT, type CodePage } from '../../data/code-pages/code-page.ts';
import { Cursor } from '../../data/cursor.ts';
import { contentEnd } from '../../data/field-types/text.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import type { Column } from '../../engine/rows/columns.ts';
import { scan } from '../../engine/rows/scan.ts';

const NOT_TEXT = /(?![\t\n\r])\p{Cc}/u;

/** Says whether the value's text, as every format writes it, gives all its bytes back. */
function isText({ kind, reader, isNull }: Field, record: RecordBytes, page: CodePage): boolean {
  const bytes = isNull?.(record) ? undefined : reader.bytes!(record);
  if (!bytes) return true;
  const text = page.decode(bytes, 0, bytes.length);
  // A record that was never filled in may hold only NULs.
  if (kind.isPlainText && bytes.every((byte) => byte === 0)) return true;
  const losesEnd = !kind.isPlainText && contentEnd(bytes, 0, bytes.length) < bytes.length;
  return !losesEnd && !NOT_TEXT.test(text) && !text.includes(REPLACEMENT);
}

/**
 * Says whether any value of a field is not text. It reads the whole table, so that the answer does not depend on which
 * rows are written.
 */
function* holdsBytes(table: Table, field: Field): Job<boolean> {
  const cursor = new Cursor(table);
  let isFound = false;
  yield* scan({
    cursor,
    hidesDeleted: false,
    visit: () => (isFound = !isText(field, cursor, table.codePage)),
  });
  return isFound;
}

function asBytes(column: Column): Column {
  const { area, field } = column.expression.source!;
  const cell = (): string | null =>
    column.expression.value() === null ? null : field.reader.bytes!(area.locate())!.toString('base64');
  return { ...column, isBinary: true, cell };
}

/**
 * Gives the columns, with each field that is marked as binary made a base64 column unless it holds nothing but text.
 */
export function* withByteColumns(columns: readonly Column[], warn: (warning: string) => void): Job<Column[]> {
  const result: Column[] = [];
  for (const column of columns) {
    const { source } = column.expression;
    const isBytes = source?.field.isUntranslated && (yield* holdsBytes(source.area.table, source.field));
    result.push(isBytes ? asBytes(column) : column);
  }
  const names = result.filter((column) => !columns.includes(column)).map(({ name }) => name);
  if (names.length > 0)
    warn(
      `${listed(names, 'and')} ${names.length === 1 ? 'holds' : 'hold'} bytes that are not text, which are written in base64.`,
    );
  return result;
}
