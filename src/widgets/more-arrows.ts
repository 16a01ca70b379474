import type { Canvas, Rectangle, Style } from './canvas.ts';

export interface More {
  readonly hasMoreAbove: boolean;
  readonly hasMoreBelow: boolean;
}

/** For a list in a frame, on whose right edge arrows tell that there is more. */
export function drawMoreArrows(
  canvas: Canvas,
  { x, y, width, height }: Rectangle,
  { hasMoreAbove, hasMoreBelow }: More,
  style: Style = 'heading',
): void {
  if (hasMoreAbove) canvas.write(x + width, y, '▲', style);
  if (hasMoreBelow) canvas.write(x + width, y + height - 1, '▼', style);
}
