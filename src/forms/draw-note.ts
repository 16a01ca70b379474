import type { Canvas } from '../widgets/canvas.ts';
import { fitted, wrapped } from '../widgets/text-width.ts';

const MOST_PROBLEM_LINES = 3;

/** A long problem takes the first line too. */
export function drawEntryNote(canvas: Canvas, note: string, problem: string | undefined): void {
  if (!problem) return void canvas.write(1, 1, note);
  const lines = wrapped(problem, canvas.width - 2, MOST_PROBLEM_LINES);
  const top = lines.length > 1 ? 0 : 1;
  for (const [row, line] of lines.entries())
    canvas.write(0, top + row, ` ${fitted(line, canvas.width - 1)}`, 'error');
}
