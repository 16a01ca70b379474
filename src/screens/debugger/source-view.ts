import { basename, resolve } from 'node:path';
import { attempt, UserError } from '../../base/user-error.ts';
import { isSameLine, type Breakpoints } from '../../language/debug/breakpoints.ts';
import type { Place } from '../../language/errors.ts';
import type { Sources } from '../../language/source/sources.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { SourcePainter } from '../source/draw-source.ts';

/** So many lines are kept in sight above and below a line that is gone to. */
const AROUND = 3;

/** Shows the files of a running program, which cannot be changed here. It has a cursor that is a whole line. */
export class SourceView {
  path = '';
  lines: readonly string[] = [];
  /** This counts the columns by which the text is scrolled to the left. */
  left = 0;
  readonly scroller = new Scroller(() => this.lines.length);
  private isArriving = false;
  private painter = new SourcePainter();
  /** Each file is read once in a run, so that its lines stay those that are running even if it is saved meanwhile. */
  private readonly texts = new Map<string, readonly string[]>();

  /** A view lasts for one run. The files that have breakpoints are read at once, since they may have been edited. */
  constructor(
    private readonly sources: Sources,
    private readonly breakpoints: Breakpoints,
  ) {
    for (const { path } of breakpoints.all) this.linesOf(path);
  }

  /** The line under the cursor. */
  get place(): { readonly path: string; readonly number: number } {
    return { path: this.path, number: this.scroller.index + 1 };
  }

  goTo({ path = this.path, number }: Omit<Place, 'text'>): void {
    if (resolve(path) !== this.path) this.painter = new SourcePainter();
    this.path = resolve(path);
    this.lines = this.linesOf(this.path);
    this.scroller.moveTo(number - 1);
    [this.left, this.isArriving] = [0, true];
  }

  /** Moves the cursor down to the nearest line that holds a statement, and gives that. Throws if there is none. */
  goToStatement(): SourceView['place'] {
    const { path, number } = this.place;
    const numbers = this.sources
      .read(path)
      .parts.flatMap(({ lines }) => lines)
      .flatMap((line) => (line.number >= number && resolve(line.path ?? '') === path ? line.number : []));
    if (numbers.length === 0)
      throw new UserError('No statement is on this line or below it. Go up to a line that runs.');
    this.scroller.moveTo(numbers.reduce((least, one) => Math.min(least, one)) - 1);
    return this.place;
  }

  /** Moves to the next line that has the text in any letter case, going on from the top. Gives false if none has it. */
  find(text: string): boolean {
    const has = (line: string): boolean => line.toUpperCase().includes(text.toUpperCase());
    const below = this.lines.findIndex((line, index) => index > this.scroller.index && has(line));
    const index = below >= 0 ? below : this.lines.findIndex(has);
    if (index >= 0) this.goTo({ path: this.path, number: index + 1 });
    return index >= 0;
  }

  /** Draws the lines. An arrow marks `next`, a star a breakpoint, and a question mark one with a condition. */
  draw(canvas: Canvas, area: Rectangle, next: Place, hasFocus: boolean): void {
    const { scroller, lines, path, breakpoints } = this;
    const inner = canvas.box(area, 'frame', basename(path));
    const around = Math.min(AROUND, (inner.height - 1) >> 1);
    if (this.isArriving)
      scroller.top = Math.min(
        scroller.index - around,
        Math.max(scroller.top, scroller.index + around + 1 - inner.height),
      );
    this.isArriving = false;
    for (const [row, index] of scroller.visible(inner.height).entries()) {
      const breakpoint = breakpoints.at({ path, number: index + 1 });
      if (breakpoint) canvas.write(inner.x, inner.y + row, breakpoint.condition ? '?' : '*', 'error');
    }
    this.painter.draw(canvas, { ...inner, x: inner.x + 1, width: inner.width - 1 }, lines, {
      top: scroller.top,
      left: this.left,
      signOf: (index) => (isSameLine({ path, number: index + 1 }, next) ? '►' : undefined),
      styleOf: (index) => (index !== scroller.index ? undefined : hasFocus ? 'selected' : 'heading'),
    });
    drawMoreArrows(canvas, inner, scroller, 'heading');
  }

  private linesOf(path: string): readonly string[] {
    const known = this.texts.get(path);
    if (known) return known;
    const read = attempt(() => this.sources.textOf(path).text);
    const lines = (read instanceof UserError ? read.message : read).replace(/\n$/, '').split('\n');
    if (!(read instanceof UserError)) this.breakpoints.follow(path, lines);
    this.texts.set(path, lines);
    return lines;
  }
}
