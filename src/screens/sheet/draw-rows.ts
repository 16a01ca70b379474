import type { Cursor } from '../../data/cursor.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import type { Grid, GridRow } from '../../widgets/grid.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import type { Scroller } from '../../widgets/scroller.ts';
import { fitted, widthOf } from '../../widgets/text-width.ts';
import type { SheetColumn } from './sheet-column.ts';

/** Describes the rows and columns that a grid is to show. */
export interface RowsInSight {
  readonly grid: Grid;
  readonly columns: readonly SheetColumn[];
  /** The columns read their values through this cursor. */
  readonly cursor: Cursor;
  readonly recnos: readonly number[];
  readonly current: number | undefined;
  readonly frozen: number;
}

const WIDEST_NAME = 30;

/** Gives the number of lines that the row of totals takes, with the rule above it. */
export function totalsHeight(columns: readonly SheetColumn[]): number {
  return columns.some(({ totalText }) => totalText !== undefined) ? 2 : 0;
}

function totalsRows(columns: readonly SheetColumn[], rowCount: number): GridRow[] {
  if (rowCount === 0 || totalsHeight(columns) === 0) return [];
  const label = (index: number): string => (index === 0 && columns[0]!.width >= 3 ? 'All' : '');
  return [
    { cell: (index) => '─'.repeat(columns[index]!.width) },
    { cell: (index) => columns[index]!.totalText ?? label(index) },
  ];
}

/** Draws records as a grid. A deleted record is marked with an asterisk, as in the old applications. */
export function drawRows(
  canvas: Canvas,
  area: Rectangle,
  { grid, columns, cursor, recnos, current, frozen }: RowsInSight,
): void {
  const rows = recnos.map((recno) => {
    cursor.goTo(recno);
    for (const column of columns) column.fitRow();
    const cell = (index: number): string => {
      cursor.goTo(recno);
      return columns[index]!.text();
    };
    return { cell, isCurrent: recno === current, mark: cursor.isDeleted ? '*' : undefined };
  });
  const headed = columns.map(({ heading, width, isNumber }) => ({ title: heading, width, isNumber }));
  grid.draw(canvas, area, headed, [...rows, ...totalsRows(columns, rows.length)], frozen);
}

/** Draws the current record with one column to a line. Returns the place of the value under the cursor. */
export function drawRecord(
  canvas: Canvas,
  { x, y, width, height }: Rectangle,
  columns: readonly SheetColumn[],
  scroller: Scroller,
): Rectangle {
  const nameWidth = Math.min(WIDEST_NAME, Math.max(...columns.map(({ heading }) => widthOf(heading))));
  for (const [line, index] of scroller.visible(height).entries()) {
    const column = columns[index]!;
    const start = canvas.write(x + 1, y + line, fitted(column.heading, nameWidth), 'heading') + 2;
    canvas.write(
      start,
      y + line,
      column.text() || ' ',
      index === scroller.index ? 'selected' : 'normal',
      x + width - 1 - start,
    );
  }
  drawMoreArrows(canvas, { x, y, width, height }, scroller);
  return { x: x + nameWidth + 3, y: y + scroller.index - scroller.top, width: 1, height: 1 };
}
