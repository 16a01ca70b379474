// What is drawn over every screen: the bottom line, notices, and the progress of a long step.
import type { Canvas } from '../../widgets/canvas.ts';
import { drawProgressBar } from '../../widgets/gauge.ts';
import { widthOf, wrapped } from '../../widgets/text-width.ts';
import type { RunningTask } from './task.ts';

const GAP = 3;
const MOST_NOTICE_LINES = 6;
const PROGRESS_WIDTH = 40;

/** Hints are dropped from the end when room is short, but the status never pushes out the first two. */
export function drawBottomLine(canvas: Canvas, status: readonly string[], hints: readonly string[]): void {
  const y = canvas.height - 1;
  const textOf = (count: number): string => hints.slice(0, count).join('  ');
  const statusOf = (count: number): string => status.slice(0, count).join(' '.repeat(GAP));
  const fits = (statusCount: number, hintCount: number): boolean =>
    widthOf(statusOf(statusCount)) + widthOf(textOf(hintCount)) + 4 <= canvas.width;
  let [statusCount, hintCount] = [status.length, hints.length];
  while (hintCount > 3 && !fits(statusCount, hintCount)) hintCount--;
  while (statusCount > 3 && !fits(statusCount, hintCount)) statusCount--;
  if (hintCount > 2 && !fits(statusCount, hintCount)) hintCount--;
  const keys = textOf(hintCount);
  const keysAt = status.length === 0 ? 1 : canvas.width - 1 - widthOf(keys);
  canvas.fill({ x: 0, y, width: canvas.width, height: 1 }, 'selected');
  canvas.write(1, y, statusOf(statusCount), 'selected', keysAt - 2);
  canvas.write(keysAt, y, keys, 'selected');
}

/** One short notice takes the menu's second line. More than that gets a box, until the next key. */
export function drawNotices(canvas: Canvas, notices: readonly string[]): void {
  const [first] = notices;
  if (first === undefined) return;
  if (notices.length === 1 && widthOf(first) <= canvas.width - 2) {
    canvas.fill({ x: 0, y: 1, width: canvas.width, height: 1 }, 'popup');
    canvas.write(1, 1, first, 'popup');
    return;
  }
  const lines = wrapped(notices.join('\n'), canvas.width - 4, MOST_NOTICE_LINES);
  const { x, y } = canvas.box(
    { x: 0, y: canvas.height - 3 - lines.length, width: canvas.width, height: lines.length + 2 },
    'popup',
    'Note',
    'popupHeading',
  );
  for (const [row, line] of lines.entries()) canvas.write(x + 1, y + row, line, 'popup');
}

export function drawProgress(canvas: Canvas, title: string, { progress }: RunningTask): void {
  const { x, y } = canvas.box(
    canvas.centred({ width: PROGRESS_WIDTH + 9, height: 3 }),
    'popup',
    title,
    'popupHeading',
  );
  drawProgressBar(canvas, { x: x + 1, y, width: PROGRESS_WIDTH + 5, height: 1 }, progress, 'popup');
  canvas.cursor = undefined;
}
