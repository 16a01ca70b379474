import type { Canvas, Rectangle, Style } from './canvas.ts';
import { drawMoreArrows } from './more-arrows.ts';
import type { Scroller } from './scroller.ts';
import { cellsOf, fitted, widthOf } from './text-width.ts';

export interface PageLine {
  readonly text: string;
  readonly style: Style;
}

export const SIDE_STEP = 20;

/** By how many cells the longest line is wider than the window. */
export function overhangOf(lines: readonly PageLine[], width: number): number {
  return Math.max(0, ...lines.map(({ text }) => widthOf(text) - width));
}

/** A page in a frame, from its cell `left` on. */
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
