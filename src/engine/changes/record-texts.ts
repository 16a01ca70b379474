import type { Field, RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import type { Rules } from '../../query/rules.ts';
import { fieldColumn, shownCell } from '../rows/columns.ts';
import { recordScope } from '../rows/record-scope.ts';

/** The text that is shown and typed for a NULL value. */
export const NULL_TEXT = '.NULL.';

/** Returns a function that formats a field of any record, in the file or in memory, for people to read. */
export function recordTexts(table: Table, rules: Rules): (record: RecordBytes, field: Field) => string {
  const { cursor, current } = recordScope(table);
  return (record, field) => {
    cursor.standOn(record);
    const column = fieldColumn(current, field);
    if (column.expression.value() === null) return NULL_TEXT;
    return shownCell(column.cell(), column, { ...rules, century: true });
  };
}
