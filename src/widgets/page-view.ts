import type { Canvas, Rectangle, Style } from './canvas.ts';
import { drawMoreArrows } from './more-arrows.ts';
import type { Scroller } from './scroller.ts';
import { cellsOf, fitted, widthOf } from './text-width.ts';

/** Holds one line of a page of output, with its style. */
export interface PageLine {
  readonly text: string;
  readonly style: Style;
}

/** Left and Right scroll a wide page by this many cells. */
export const SIDE_STEP = 20;

/** Gives the number of cells by which the longest line is wider than the window. */
export function overhangOf(lines: readonly PageLine[], width: number): number {
  return Math.max(0, ...lines.map(({ text }) => widthOf(text) - width));
}

/** Draws a page inside a frame, from its column `left` on, with arrows where there is more. */
export function drawPage(
  canvas: Canvas,
  area: Rectangle,
  lines: readonly PageLine[],
  scroller: Scroller,
  left: number,
  hasBar = true,
): void {
  const { x, y, width, height } = area;
  for (const [row, index] of scroller.visible(height).entries()) {
    const { text, style } = lines[index]!;
    const cells = cellsOf(text).slice(left, left + width);
    canvas.write(
      x,
      y + row,
      fitted((cells[0] === '' ? ' ' : '') + cells.join(''), width),
      hasBar && index === scroller.index ? 'selected' : style,
    );
  }
  drawMoreArrows(canvas, area, scroller);
  if (left > 0) canvas.write(x - 1, y, '◄', 'heading');
  if (left < overhangOf(lines, width)) canvas.write(x + width, y, '►', 'heading');
}
