import type { Canvas, Rectangle } from './canvas.ts';
import { fitted, widthOf } from './text-width.ts';

/** Describes one column of a grid. */
export interface GridColumn {
  readonly title: string;
  readonly width: number;
  /** Numbers stand to the right, and are never cut: one that does not fit shows as asterisks. */
  readonly isNumber: boolean;
}

/** Supplies the text of one row of a grid. */
export interface GridRow {
  /** Gives a cell's text. It is called only for the columns that are in sight. */
  readonly cell: (column: number) => string;
  readonly isCurrent?: boolean;
  /** This one character is shown in the left margin. */
  readonly mark?: string | undefined;
}

interface Slot {
  readonly index: number;
  readonly x: number;
  readonly width: number;
}

/** A text column is shown in part if this much of it fits. */
const LEAST_PART = 8;

function cellText(text: string, { isNumber }: GridColumn, width: number): string {
  return isNumber && widthOf(text) > width
    ? '*'.repeat(width)
    : fitted(text, width, isNumber ? 'right' : 'left');
}

/** Draws columns under a heading, scrolled sideways to keep the current one in sight. The caller supplies the rows. */
export class Grid {
  /** This is the current column, or -1 for a grid with no cursor. */
  column = 0;
  /** The current cell was last drawn here. */
  cell: Rectangle = { x: 0, y: 0, width: 0, height: 1 };
  private left = 0;
  private slots: readonly Slot[] = [];

  /** Draws the heading and the rows. The first `frozen` columns stay at the left. */
  draw(
    canvas: Canvas,
    area: Rectangle,
    columns: readonly GridColumn[],
    rows: readonly GridRow[],
    frozen = 0,
    hasFocus = true,
  ): void {
    const slots = (this.slots = this.slotsIn(area, columns, frozen));
    for (const { index, x, width } of slots) {
      const column = columns[index]!;
      canvas.write(x, area.y, fitted(column.title, width, column.isNumber ? 'right' : 'left'), 'heading');
      for (const [line, row] of rows.entries()) {
        const style = !row.isCurrent ? 'normal' : index === this.column && hasFocus ? 'selected' : 'heading';
        if (style === 'selected') this.cell = { x, y: area.y + 1 + line, width, height: 1 };
        canvas.write(x, area.y + 1 + line, cellText(row.cell(index), column, width), style);
      }
    }
    for (const [line, { mark }] of rows.entries())
      if (mark) canvas.write(area.x, area.y + 1 + line, mark, 'heading');
    const last = slots.at(-1);
    if (slots.some(({ index }, place) => index !== place)) canvas.write(area.x, area.y, '◄', 'heading');
    if (last && (last.index < columns.length - 1 || last.width < columns[last.index]!.width))
      canvas.write(area.x + area.width - 1, area.y, '►', 'heading');
  }

  /**
   * Gives a width of at least `least`, from the current cell on, that covers no column in part. Half a value would read
   * as another.
   */
  wholeColumns(least: number): number {
    const end = this.cell.x + least;
    const cut = this.slots.find(({ x, width }) => x < end && end < x + width);
    return cut ? cut.x + cut.width - this.cell.x : least;
  }

  private slotsIn(area: Rectangle, columns: readonly GridColumn[], wanted: number): Slot[] {
    const room = area.width - 2;
    const widthBefore = (count: number): number =>
      columns.slice(0, count).reduce((sum, { width }) => sum + width + 1, 0);
    let frozen = Math.min(wanted, columns.length);
    // Frozen columns must leave room for the current one.
    while (
      frozen > 0 &&
      widthBefore(frozen) + Math.min(columns[Math.max(frozen, this.column)]?.width ?? 0, room / 2) > room
    )
      frozen--;
    this.column = Math.min(this.column, columns.length - 1);
    this.left = Math.max(frozen, this.column < frozen ? this.left : Math.min(this.left, this.column));
    const spanTo = (last: number): number =>
      widthBefore(frozen) + widthBefore(last + 1) - widthBefore(this.left) - 1;
    while (this.left < this.column && spanTo(this.column) > room) this.left++;
    while (this.left > frozen && spanTo(columns.length - 1) + columns[this.left - 1]!.width < room)
      this.left--;

    const slots: Slot[] = [];
    let used = 0;
    for (const [index, column] of columns.entries()) {
      if (index >= frozen && index < this.left) continue;
      const width = Math.min(column.width, room - used);
      if (width < column.width && index !== this.column && (column.isNumber || width < LEAST_PART)) break;
      slots.push({ index, x: area.x + 1 + used, width });
      used += width + 1;
    }
    return slots;
  }
}
