import { columnsOf } from '../engine/rows/columns.ts';
import type { RowScope } from '../engine/rows/row-scope.ts';
import type { Part } from './design.ts';

/** The expressions for a report that has no saved design. */
export interface QuickChoices {
  readonly fields?: readonly string[] | undefined;
  readonly groups?: readonly string[] | undefined;
  readonly totals?: readonly string[] | undefined;
}

/**
 * Gives the design of a quick report. With no totals named, it counts the rows and sums the columns that have decimals,
 * since whole numbers are as often codes.
 */
export function quickParts(row: RowScope, { fields, groups = [], totals }: QuickChoices): Part[] {
  const columns = columnsOf(row, fields ?? row.area.layout.columns?.map(({ expression }) => expression));
  const sums = columns
    .filter(({ type, decimals = 0 }) => type === 'N' && decimals > 0)
    .map(({ expression }) => `SUM(${expression.text})`);
  return [
    { name: 'report', values: {} },
    ...columns.map(({ expression }): Part => ({ name: 'column', values: { expression: expression.text } })),
    ...groups.map((key): Part => ({ name: 'group', values: { key } })),
    ...(totals ?? [...sums, 'COUNT()']).map((expression): Part => ({
      name: 'total',
      values: { expression },
    })),
  ];
}
