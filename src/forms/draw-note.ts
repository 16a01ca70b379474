import type { Canvas } from '../widgets/canvas.ts';
import { fitted, wrapped } from '../widgets/text-width.ts';

const MOST_PROBLEM_LINES = 3;

/**
 * Draws a note on the second line of the screen, or the problem in its place. A long problem starts on the first
 * line.
 */
export function drawEntryNote(canvas: Canvas, note: string, problem: string | undefined): void {
  if (!problem) return void canvas.write(1, 1, note);
  const lines = wrapped(problem, canvas.width - 2, MOST_PROBLEM_LINES);
  const padded = lines.map((line) => ` ${fitted(line, canvas.width - 1)}`);
  canvas.writeLines(0, lines.length > 1 ? 0 : 1, padded, 'error');
}
