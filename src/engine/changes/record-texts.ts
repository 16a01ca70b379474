import type { Field, RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import type { Rules } from '../../query/rules.ts';
import { fieldColumn, shownCell } from '../rows/columns.ts';
import { recordScope } from '../rows/record-scope.ts';

export const NULL_TEXT = '.NULL.';

/** Gives a field of any record, in the file or in memory, as people read it. */
export function recordTexts(table: Table, rules: Rules): (record: RecordBytes, field: Field) => string {
  const { cursor, current } = recordScope(table);
  return (record, field) => {
    cursor.standOn(record);
    const column = fieldColumn(current, field);
    if (column.expression.value() === null) return NULL_TEXT;
    return shownCell(column.cell(), column, { ...rules, century: true });
  };
}
