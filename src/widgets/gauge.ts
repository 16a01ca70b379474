// This file draws a share of a whole, from 0 to 1.
import type { Canvas, Rectangle, Style } from './canvas.ts';

function within(share: number): number {
  return Number.isFinite(share) ? Math.max(0, Math.min(1, share)) : 0;
}

/** Draws a bar that is filled up to `share`, followed by the percentage. */
export function drawProgressBar(
  canvas: Canvas,
  { x, y, width }: Rectangle,
  share: number,
  style: Style,
): void {
  const percent = ` ${Math.floor(100 * within(share))}%`.padStart(5);
  const room = Math.max(1, width - percent.length);
  canvas.write(x, y, '█'.repeat(Math.floor(room * within(share))).padEnd(room, '.') + percent, style);
}

/**
 * Draws a slider or a scroll bar along the area's longer side. `parts` holds the characters of its start, its track and
 * its end.
 */
export function drawTrack(
  canvas: Canvas,
  { x, y, width, height }: Rectangle,
  share: number,
  parts: string,
  style: Style,
): void {
  const isUpright = height > width;
  const length = Math.max(3, isUpright ? height : width);
  const cells = [parts.charAt(0), ...parts.charAt(1).repeat(length - 2), parts.charAt(2)];
  cells[1 + Math.round((length - 3) * within(share))] = '█';
  for (const [index, cell] of cells.entries())
    canvas.write(isUpright ? x : x + index, isUpright ? y + index : y, cell, style);
}
