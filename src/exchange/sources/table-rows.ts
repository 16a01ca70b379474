import type { Column } from '../../workspace/columns.ts';
import type { Selection } from '../../workspace/rows/selection.ts';
import type { Source } from './source.ts';

/** The rows of an open table. */
export function rowsOfTable(selection: Selection, columns: readonly Column[]): Source {
  const { cursor } = selection.row;
  const types = columns.map(({ type }) => type);
  const cellOf = ({ cell, expression }: Column): string | null =>
    cell() ?? (expression.value() === null ? null : '');
  return {
    name: cursor.table.fileName,
    unit: 'record',
    headings: columns.map(({ name }) => name),
    columns,
    reading: {},
    notes: new Set(),
    each: (visit) =>
      selection.each(
        () => visit({ place: cursor.recno, cells: columns.map(cellOf), types }),
        columns.map(({ expression }) => expression),
      ),
  };
}
