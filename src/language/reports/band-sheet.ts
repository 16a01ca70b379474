// Holds the page of a FoxPro report that is being printed, and knows how much room is left on it.
import type { BandPage } from '../../reports/old/old-design.ts';
import { safeText, type Printout } from '../../reports/old/printout.ts';
import type { Line, Piece } from '../../reports/pages.ts';
import type { Mark } from './band-lines.ts';

/** For DOS each piece has its exact cells, and a later one lies over an earlier one, but for its blanks. */
function typedLine(marks: readonly Mark[]): string {
  const cells: string[] = [];
  for (const { piece } of marks) {
    const [x, width, text, align] = piece;
    const slack = Math.max(0, width - text.length);
    const [first, shown] = [text.length - text.trimStart().length, text.trim()];
    const start = x + first + (align === 'right' ? slack : align === 'center' ? slack >> 1 : 0);
    const isFrame = /^[│║█] +[│║█]$/.test(shown);
    for (let at = 0; at < shown.length; at++)
      if (!isFrame || shown[at] !== ' ') cells[start + at] = shown[at]!;
  }
  return Array.from(cells, (cell: string | undefined) => cell ?? ' ').join('');
}

function placedLine(marks: readonly Mark[]): Line {
  const texts = marks.filter(({ piece }) => piece[2] !== '');
  const pieces = (texts.length > 0 ? texts : marks).map(({ piece }) => piece).sort((a, b) => a[0] - b[0]);
  if (texts.length > 0) {
    const safe = pieces.map(([x, width, text, ...align]): Piece => [x, width, safeText(text), ...align]);
    return texts.every(({ isBold }) => isBold) ? { style: 'total', pieces: safe } : { pieces: safe };
  }
  // Rules that touch are joined, so that together they are no longer than the design has them.
  const rules: [number, number, string][] = [];
  for (const [x, width] of pieces) {
    const last = rules.at(-1);
    if (last && x <= last[0] + last[1]) last[1] = Math.max(last[1], x + width - last[0]);
    else rules.push([x, width, '']);
  }
  return rules.length > 0 ? { style: 'rule', pieces: rules } : { pieces: [] };
}

/** A place down the page: the number of a line, and the room above it in the design's unit. */
export interface Depth {
  readonly row: number;
  readonly used: number;
}

/** One page of a FoxPro report. Room is counted in the design's own unit, so pages break where FoxPro breaks them. */
export class BandSheet {
  column = 0;
  depth: Depth = { row: 0, used: 0 };
  private rows: Mark[][] = [];

  constructor(
    private readonly page: BandPage,
    private readonly printout: Printout,
  ) {}

  /** Puts lines in the current column, and moves down by them. `size` is the room that they take. */
  put(lines: readonly (readonly Mark[])[], size: number): void {
    const { row, used } = this.depth;
    const shift = this.page.leftMargin + this.column * this.page.columnStep;
    for (const [index, marks] of lines.entries())
      (this.rows[row + index] ??= []).push(
        ...marks.map(({ piece: [x, ...rest], isBold }): Mark => ({ piece: [x + shift, ...rest], isBold })),
      );
    this.depth = { row: row + lines.length, used: used + size };
  }

  /** Moves down to a place on the page, and below all that is printed already. */
  moveDownTo(used: number, isBelowAll: boolean): void {
    const row = Math.max(
      isBelowAll ? this.rows.length : this.depth.row,
      Math.floor(used / this.page.lineSize),
    );
    this.depth = { row, used };
  }

  /** Hands the page to the printout, and starts an empty one. */
  finish(): void {
    const { page, printout } = this;
    const lines = Array.from(this.rows, (marks: Mark[] | undefined) => marks ?? []);
    const length = printout.hasFormFeeds
      ? lines.findLastIndex((marks) => marks.length > 0) + 1 || 1
      : lines.length;
    for (let count = printout.hasFormFeeds ? page.topLines : 0; count > 0; count--) printout.add('');
    for (const marks of lines.slice(0, length))
      printout.add(page.sheet ? placedLine(marks) : typedLine(marks));
    printout.endPage();
    [this.rows, this.column, this.depth] = [[], 0, { row: 0, used: 0 }];
  }
}
