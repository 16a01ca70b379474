import { attempt, UserError } from '../../base/user-error.ts';
import type { Cursor } from '../../data/cursor.ts';
import { shownCell, type Column } from '../../engine/rows/columns.ts';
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

/** Is a column on screen. Unless the user has set its width, it grows to fit the values that come into sight. */
export class SheetColumn implements GridColumn {
  readonly isNumber: boolean;
  width: number;

  constructor(
    readonly column: Column,
    readonly title: string,
    private readonly rules: Rules,
    readonly setWidth?: number,
  ) {
    this.isNumber = column.type === 'N';
    this.width = setWidth ?? Math.min(WIDEST, Math.max(widthOf(title), this.isMemo ? MEMO_WIDTH : 1));
  }

  get isMemo(): boolean {
    return this.column.expression.source?.field.kind.isMemo ?? false;
  }

  text(): string {
    return shownText(this.column, this.rules).slice(0, LONGEST_SHOWN);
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
