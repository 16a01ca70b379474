import { decimalOf, decimalText } from '../../base/decimal.ts';
import { WIDEST_USUAL_NUMBER } from '../../data/field-types/digits.ts';
import { storedFieldOf, type Column } from '../../engine/rows/columns.ts';
import type { Selection } from '../../engine/rows/selection.ts';
import type { Source } from './source.ts';

/** A GIS program prints a double with more digits than it has. This gives the shortest digits of the same double. */
function withoutNoise(digits: string, decimals: number): string {
  const value = Number(digits);
  const isDouble =
    Math.abs(value) < Number.MAX_SAFE_INTEGER && value.toFixed(Math.min(decimals, 100)).startsWith(digits);
  return isDouble ? decimalText(decimalOf(value)) : digits;
}

/**
 * Gives a function that reads a column's cell. A field's number loses the zeros that end its decimals, so that the
 * survey learns how many it really needs.
 */
function cellReader(column: Column, isForNarrower: boolean): () => string | null {
  const { cell, expression } = column;
  const field = storedFieldOf(column);
  const plain = (): string | null => cell() ?? (expression.value() === null ? null : '');
  if (!field || !'NF'.includes(field.type) || field.decimals === 0) return plain;
  const dropsNoise = isForNarrower && field.length > WIDEST_USUAL_NUMBER;
  return () => {
    const digits = plain()?.replace(/\.?0*$/, '') ?? null;
    return digits && dropsNoise ? withoutNoise(digits, field.decimals) : digits;
  };
}

/**
 * Makes a source of the rows of an open table. `isForNarrower` says that they go to a dialect whose numbers have at
 * most 20 digits.
 */
export function rowsOfTable(selection: Selection, columns: readonly Column[], isForNarrower = false): Source {
  const { cursor } = selection.row;
  const types = columns.map(({ type }) => type);
  const readers = columns.map((column) => cellReader(column, isForNarrower));
  return {
    name: cursor.table.fileName,
    unit: 'record',
    headings: columns.map(({ name }) => name),
    columns,
    reading: {},
    notes: new Set(),
    each: (visit) =>
      selection.each(
        () => visit({ place: cursor.recno, cells: readers.map((read) => read()), types }),
        columns.map(({ expression }) => expression),
      ),
  };
}
