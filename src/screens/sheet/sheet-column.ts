import { attempt, UserError } from '../../base/user-error.ts';
import type { Cursor } from '../../data/cursor.ts';
import { shownCell, type Cell, type Column } from '../../engine/rows/columns.ts';
import type { Rules } from '../../query/rules.ts';
import type { GridColumn } from '../../widgets/grid.ts';
import { widthOf } from '../../widgets/text-width.ts';

const WIDEST = 40;
const MEMO_WIDTH = 24;
const LONGEST_SHOWN = 500;
const SAMPLE_ROWS = 200;

/**
 * Returns a column's value in the current row as text. NULL is told from blank, and an error gives "(error)" so that
 * drawing goes on.
 */
export function shownText(column: Column, rules: Rules): string {
  const cell = attempt(column.cell);
  if (cell instanceof UserError) return '(error)';
  if (cell === null && column.expression.value() === null) return '.NULL.';
  return shownCell(cell, column, rules);
}

/** Holds what may set a column apart from a plain field's. */
export interface ColumnLook {
  /** This is the width that the user has set. */
  readonly width?: number | undefined;
  /** This is drawn above the column in place of its title. */
  readonly heading?: string | undefined;
  /** This words the column's cells, as for the figures of totals. */
  readonly format?: ((cell: Cell) => string | undefined) | undefined;
  /** This is the column's cell in the row of totals, if it has one. */
  readonly total?: Cell | undefined;
}

/** Is a column on screen. Unless the user has set its width, it grows to fit the values that come into sight. */
export class SheetColumn implements GridColumn {
  readonly isNumber: boolean;
  readonly heading: string;
  readonly setWidth: number | undefined;
  /** This is the column's text in the row of totals. */
  readonly totalText: string | undefined;
  width: number;

  /** Macros name the column by its `title`. */
  constructor(
    readonly column: Column,
    readonly title: string,
    private readonly rules: Rules,
    private readonly look: ColumnLook = {},
  ) {
    const { width, heading = title, format, total } = look;
    this.isNumber = column.type === 'N';
    this.heading = heading;
    this.setWidth = width;
    this.totalText = total === undefined ? undefined : (format?.(total) ?? shownCell(total, column, rules));
    const least = Math.max(widthOf(heading), widthOf(this.totalText ?? ''), this.isMemo ? MEMO_WIDTH : 1);
    this.width = width ?? Math.min(WIDEST, least);
  }

  get isMemo(): boolean {
    return this.column.expression.source?.field.kind.isMemo ?? false;
  }

  text(): string {
    const { column, rules, look } = this;
    const cell = look.format && attempt(column.cell);
    const formatted = cell === undefined || cell instanceof UserError ? undefined : look.format!(cell);
    return (formatted ?? shownText(column, rules)).slice(0, LONGEST_SHOWN);
  }

  /** Widens the column to fit the current row. A memo keeps its width, so that no memo is read before it is shown. */
  fitRow(): void {
    if (this.setWidth === undefined && !this.isMemo)
      this.width = Math.max(this.width, Math.min(WIDEST, widthOf(this.text())));
  }
}

/** Fits the columns to the first records, so that their widths will seldom have to change. */
export function fitToSample(columns: readonly SheetColumn[], cursor: Cursor): void {
  for (let recno = 1; recno <= Math.min(SAMPLE_ROWS, cursor.table.recordCount); recno++) {
    cursor.goTo(recno);
    for (const column of columns) column.fitRow();
  }
}
