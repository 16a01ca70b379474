// This file draws the screen of a running program.
import { clockTime, now } from '../../base/calendar.ts';
import type { Desktop } from '../../language/console/desktop.ts';
import { ENHANCED, type Screen } from '../../language/console/screen.ts';
import type { Canvas, Style } from '../../widgets/canvas.ts';
import type { Input } from '../../widgets/keys.ts';
import type { Handlers, Layer } from '../../widgets/layer.ts';
import { widthOf } from '../../widgets/text-width.ts';

function styleOfColor(color: string): Style {
  return color === '' ? 'normal' : color === ENHANCED ? 'selected' : `color ${color}`;
}

/**
 * Returns the rows to draw. Programs draw on 25 lines, so a shorter terminal leaves out blank ones first, and never
 * the cursor's.
 */
function rowsShown({ cells, row: cursor }: Screen, height: number): number[] {
  const texts = cells.map((row) => row.map(({ glyph }) => glyph).join(''));
  const rows = [...texts.keys()];
  const isSpare = (row: number): boolean => row !== cursor && /^[\s│║░▒▓█]*$/.test(texts[row]!);
  while (rows.length > height) {
    const spare = rows.findLastIndex(isSpare);
    rows.splice(spare >= 0 ? spare : cursor === rows[0] ? -1 : 0, 1);
  }
  return rows;
}

function drawScreen(canvas: Canvas, screen: Screen, showsCursor: boolean): void {
  for (const [y, row] of rowsShown(screen, canvas.height).entries()) {
    for (const [x, { glyph, color }] of screen.cells[row]!.slice(0, canvas.width).entries()) {
      const isHalf =
        glyph === ''
          ? widthOf(canvas.glyphs[y]![x - 1] ?? '') < 2
          : widthOf(glyph) > 1 && screen.cells[row]![x + 1]?.glyph !== '';
      canvas.glyphs[y]![x] = isHalf ? ' ' : glyph;
      canvas.styles[y]![x] = styleOfColor(color);
    }
    if (row === screen.row && showsCursor)
      canvas.cursor = { x: Math.min(screen.column, canvas.width - 1), y };
  }
}

/** Draws the time where SET CLOCK has put it. It is moved inwards where it would pass the edge. */
function drawClock(canvas: Canvas, screen: Screen, { place }: Desktop['clock']): void {
  const text = clockTime(now());
  const y = rowsShown(screen, canvas.height).findLastIndex((row) => row <= (place?.row ?? 0));
  const last = Math.min(canvas.width, screen.whole.right + 1) - text.length;
  canvas.write(Math.max(0, Math.min(place?.column ?? last, last)), Math.max(0, y), text, 'selected');
}

function drawHint({ glyphs, width, height, cursor }: Canvas, hint: string): void {
  const [row, left] = [glyphs[height - 1]!, width - hint.length - 1];
  const isInUse = cursor?.y === height - 1 && cursor.x >= left - 1;
  if (!isInUse && row.slice(left - 1).every((glyph) => glyph === ' ')) row.splice(left, hint.length, ...hint);
}

/** Shows a program's screen, and passes it every key as it is. */
export class ProgramWindow implements Layer {
  readonly screen = 'program';
  readonly isFull = true;
  readonly isBare = true;
  readonly takesText = true;
  readonly landmark = '';
  readonly help = { title: 'The program', text: 'This screen is drawn by a program. Ctrl+C stops it.' };
  timeOut: (() => void) | undefined;
  /** Words for the bottom right corner, which are shown only if the program has left that corner blank. */
  hint: string | undefined;
  /** The clock of SET CLOCK is drawn only if this is set. */
  showsClock = false;

  /** Without `takeKey`, the window only shows the screen while the program is busy. */
  constructor(
    private readonly shown: Desktop,
    private readonly showsCursor: () => boolean,
    readonly takeKey?: (input: Input) => void,
  ) {}

  get problem(): string | undefined {
    return this.shown.problem;
  }

  get question(): string | undefined {
    return this.shown.question;
  }

  handlers(): Handlers {
    return {};
  }

  draw(canvas: Canvas): void {
    const picture = this.shown.picture();
    drawScreen(canvas, picture, this.takeKey !== undefined && this.showsCursor());
    if (this.showsClock && this.shown.clock.isOn) drawClock(canvas, picture, this.shown.clock);
    if (this.hint) drawHint(canvas, this.hint);
  }
}
