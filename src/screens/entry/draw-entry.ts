import { drawEntryNote } from '../../forms/draw-note.ts';
import type { Canvas, Point } from '../../widgets/canvas.ts';
import { fitted } from '../../widgets/text-width.ts';
import type { FieldEntry } from './field-entry.ts';
import type { RecordEntry } from './record-entry.ts';

/** Draws the field that the user is typing in. */
export function drawTyping(canvas: Canvas, entry: FieldEntry, place: Point, width: number): void {
  if (!entry.isNull && !entry.field.kind.isMemo) entry.line.draw(canvas, place, width, 'selected');
  else canvas.write(place.x, place.y, fitted(entry.shown, width), 'selected');
}

/** Draws over the menu's two lines: what is being edited, and what may be typed or why it was refused. */
export function drawEntryLines(canvas: Canvas, title: string, { problem, note }: RecordEntry): void {
  canvas.fill({ x: 0, y: 0, width: canvas.width, height: 2 }, 'normal');
  canvas.write(1, 0, title, 'heading', canvas.width - 7);
  canvas.write(canvas.width - 4, 0, 'EDIT', 'selected');
  drawEntryNote(canvas, note, problem);
}
