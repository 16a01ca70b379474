import type { Canvas, Rectangle, Style } from './canvas.ts';
import type { Handlers } from './layer.ts';
import { drawMoreArrows } from './more-arrows.ts';
import { columnMoves } from './moves.ts';
import { Scroller } from './scroller.ts';
import { cellsOf, fitted, widthOf } from './text-width.ts';

/** Holds one line of a page of output, with its style. */
export interface PageLine {
  readonly text: string;
  readonly style: Style;
}

/** Left and Right scroll a wide page by this many cells. */
const SIDE_STEP = 20;

/** Shows a page of output that may be longer and wider than its window. */
export class PageView {
  lines: readonly PageLine[] = [];
  /** This counts the cells that are scrolled off to the left. */
  left = 0;
  readonly scroller = new Scroller(() => this.lines.length);

  /** Returns the handlers that scroll the page sideways in a window of this width. */
  sideMoves(width: number): Handlers {
    return columnMoves((steps) => ({
      run: () =>
        void (this.left = Math.max(0, Math.min(this.left + steps * SIDE_STEP, this.overhang(width)))),
    }));
  }

  /** Draws the page inside a frame, with arrows where there is more. */
  draw(canvas: Canvas, area: Rectangle, hasBar = true): void {
    const { lines, scroller, left } = this;
    const { x, y, width, height } = area;
    for (const [row, index] of scroller.visible(height).entries()) {
      const cells = cellsOf(lines[index]!.text).slice(left, left + width);
      const style = hasBar && index === scroller.index ? 'selected' : lines[index]!.style;
      canvas.write(x, y + row, fitted((cells[0] === '' ? ' ' : '') + cells.join(''), width), style);
    }
    drawMoreArrows(canvas, area, scroller);
    if (left > 0) canvas.write(x - 1, y, '◄', 'heading');
    if (left < this.overhang(width)) canvas.write(x + width, y, '►', 'heading');
  }

  /** Gives the number of cells by which the longest line is wider than the window. */
  private overhang(width: number): number {
    return Math.max(0, ...this.lines.map(({ text }) => widthOf(text) - width));
  }
}
