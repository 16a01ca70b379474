// This file draws a session's frame: its layers, and over them the bottom line, notices and the progress of a long
// step.
import { messageOf } from '../../base/user-error.ts';
import { Canvas, LEAST_SIZE, type Size } from '../../widgets/canvas.ts';
import { drawProgressBar } from '../../widgets/gauge.ts';
import type { Handlers, Layer, ScreenName } from '../../widgets/layer.ts';
import { widthOf, wrapped } from '../../widgets/text-width.ts';
import type { Keymap } from './keymap.ts';
import type { RunningTask } from './task.ts';

const GAP = 3;
const MOST_NOTICE_LINES = 6;
const PROGRESS_WIDTH = 40;

/** Returns true if the terminal is too small for the screens. */
export function isTooSmall({ width, height }: Size): boolean {
  return width < LEAST_SIZE.width || height < LEAST_SIZE.height;
}

/** Draws the request for a larger terminal. */
export function tooSmallFrame(size: Size): Canvas {
  const canvas = new Canvas(size);
  const text = `This window is too small. Make it at least ${LEAST_SIZE.width} by ${LEAST_SIZE.height}.`;
  canvas.writeLines(0, 0, wrapped(text, canvas.width));
  return canvas;
}

/** Draws the topmost full layer and those over it. If one fails, its error is drawn and passed to `onError`. */
export function drawLayers(layers: readonly Layer[], size: Size, onError: (message: string) => void): Canvas {
  const canvas = new Canvas({
    width: Math.max(size.width, LEAST_SIZE.width),
    height: Math.max(size.height, LEAST_SIZE.height),
  });
  const lastFull = layers.findLastIndex(({ isFull }) => isFull);
  for (const layer of layers.slice(Math.max(0, lastFull))) {
    canvas.cursor = undefined;
    try {
      layer.draw(canvas);
    } catch (error) {
      // A table can disappear while the browse window shows it. The menus must still work.
      onError(messageOf(error));
      canvas.writeLines(2, 4, wrapped(messageOf(error), canvas.width - 4), 'error');
    }
  }
  return canvas;
}

/** Lists the keys for the bottom line. On a full window Help comes second, so that it is never dropped for lack of room. */
export function hintsFor(keymap: Keymap, top: Layer | undefined, everywhere: Handlers): string[] {
  const hintsOf = (handlers: Handlers, screen: ScreenName): string[] =>
    Object.entries(handlers).flatMap(([action, handler]) => {
      const [key] = handler?.hint ? keymap.keysFor(screen, action) : [];
      return key ? `${key} ${handler?.hint}` : [];
    });
  const own = top ? hintsOf(top.handlers(), top.screen) : [];
  const common = hintsOf(everywhere, 'everywhere');
  return top?.isFull ? own.toSpliced(1, 0, ...common) : [...own, ...common];
}

/**
 * Draws the status and the key hints. Hints are dropped from the end when room is short, but the status never pushes
 * out the first two.
 */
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

/** Draws the notices. A single short one takes the menu's second line, and anything more gets a box. */
export function drawNotices(canvas: Canvas, notices: readonly { readonly text: string }[]): void {
  const first = notices[0]?.text;
  if (first === undefined) return;
  if (notices.length === 1 && widthOf(first) <= canvas.width - 2) {
    canvas.fill({ x: 0, y: 1, width: canvas.width, height: 1 }, 'popup');
    canvas.write(1, 1, first, 'popup');
    return;
  }
  const lines = wrapped(notices.map(({ text }) => text).join('\n'), canvas.width - 4, MOST_NOTICE_LINES);
  const area = { x: 0, y: canvas.height - 3 - lines.length, width: canvas.width, height: lines.length + 2 };
  const { x, y } = canvas.box(area, 'popup', 'Note');
  canvas.writeLines(x + 1, y, lines, 'popup');
}

/** Draws the progress bar of a long step in the middle of the screen. */
export function drawProgress(canvas: Canvas, title: string, { progress }: RunningTask): void {
  const { x, y } = canvas.box(canvas.centred({ width: PROGRESS_WIDTH + 9, height: 3 }), 'popup', title);
  drawProgressBar(canvas, { x: x + 1, y, width: PROGRESS_WIDTH + 5, height: 1 }, progress, 'popup');
  canvas.cursor = undefined;
}
