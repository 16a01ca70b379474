import type { Canvas, Rectangle, Style } from './canvas.ts';

/** Says whether a list has lines out of sight above and below. */
export interface More {
  readonly hasMoreAbove: boolean;
  readonly hasMoreBelow: boolean;
}

/** Draws arrows on the right edge of a list's frame, to show that it has more lines above or below. */
export function drawMoreArrows(
  canvas: Canvas,
  { x, y, width, height }: Rectangle,
  { hasMoreAbove, hasMoreBelow }: More,
  style: Style = 'heading',
): void {
  if (hasMoreAbove) canvas.write(x + width, y, '▲', style);
  if (hasMoreBelow) canvas.write(x + width, y + height - 1, '▼', style);
}
