import { columnsOf, type Column } from '../engine/rows/columns.ts';
import type { RowScope } from '../engine/rows/row-scope.ts';
import { summaryIn } from '../workspace/totals/summary.ts';
import type { Part } from './design.ts';

const WHOLE_PLACES = '999,999,999,999,999';

/** The expressions for a report that has no saved design. */
export interface QuickChoices {
  readonly fields?: readonly string[] | undefined;
  readonly groups?: readonly string[] | undefined;
  readonly totals?: readonly string[] | undefined;
}

/**
 * Gives the design of a quick report. With no totals named, it counts the rows and sums the columns that have decimals,
 * since whole numbers are as often codes. Of a table of totals it sums only the counts and sums, and it rounds the figures.
 */
export function quickParts(row: RowScope, { fields, groups = [], totals }: QuickChoices): Part[] {
  const columns = columnsOf(row, fields ?? row.area.layout.columns?.map(({ expression }) => expression));
  const summary = summaryIn(row.area);
  const hasDecimals = ({ type, decimals = 0 }: Column): boolean => type === 'N' && decimals > 0;
  const addsUp = (column: Column): boolean =>
    summary
      ? summary.summedColumns.includes(column.expression.text)
      : !row.area.details && hasDecimals(column);
  const sums = columns.filter(addsUp).map(({ expression }) => `SUM(${expression.text})`);
  const partOf = (column: Column): Part => ({
    name: 'column',
    values: {
      expression: column.expression.text,
      heading: column.listedAs && column.name,
      picture: summary && hasDecimals(column) ? `${WHOLE_PLACES}.${'9'.repeat(column.decimals!)}` : undefined,
    },
  });
  return [
    { name: 'report', values: {} },
    ...columns.map(partOf),
    ...groups.map((key): Part => ({ name: 'group', values: { key } })),
    ...(totals ?? [...sums, 'COUNT()']).map((expression): Part => ({
      name: 'total',
      values: { expression },
    })),
  ];
}
