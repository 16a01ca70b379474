import { cellsOf, clipped } from './text-width.ts';

/** Says what a cell is for. The colour scheme decides how that looks. */
export type Role =
  | 'normal'
  | 'field'
  | 'heading'
  | 'selected'
  | 'frame'
  | 'popup'
  | 'popupHeading'
  | 'popupSelected'
  | 'error'
  | 'keyword'
  | 'literal'
  | 'comment';

/** A cell's style is a role, or else colours that a program names, as SET COLOR does. */
export type Style = Role | `color ${string}`;

/** Holds a width and a height, in cells. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Holds a column and a row, counted from 0 at the top left. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Holds an area of the screen, as its top left cell and its size. */
export interface Rectangle extends Point, Size {}

/** Screens are laid out for at least this much room. */
export const LEAST_SIZE: Size = { width: 50, height: 14 };

/** Gives the style of a box's title, where it differs from that of the box. */
const TITLE_STYLES: Partial<Record<Style, Style>> = { frame: 'heading', popup: 'popupHeading' };

/** Holds one frame of the screen. Widgets draw on it, and the terminal and macros read from it. */
export class Canvas implements Size {
  readonly width: number;
  readonly height: number;
  readonly glyphs: string[][];
  readonly styles: Style[][];
  /** The terminal's cursor shows here. It is hidden if this is undefined. */
  cursor: Point | undefined;

  constructor({ width, height }: Size) {
    this.width = width;
    this.height = height;
    this.glyphs = Array.from({ length: height }, () => Array<string>(width).fill(' '));
    this.styles = Array.from({ length: height }, () => Array<Style>(width).fill('normal'));
  }

  /** Writes text, made safe and cut to `room` cells. Returns the column after it. */
  write(x: number, y: number, text: string, style: Style = 'normal', room = this.width - x): number {
    const [glyphs, styles] = [this.glyphs[y], this.styles[y]];
    const cells = cellsOf(clipped(text, Math.min(room, this.width - x)));
    if (!glyphs || !styles || x < 0 || cells.length === 0) return x;
    // Half of a wide character cannot be shown.
    if (glyphs[x] === '') glyphs[x - 1] = ' ';
    if (glyphs[x + cells.length] === '') glyphs[x + cells.length] = ' ';
    glyphs.splice(x, cells.length, ...cells);
    styles.fill(style, x, x + cells.length);
    return x + cells.length;
  }

  /** Writes lines of text one below the other. */
  writeLines(x: number, y: number, lines: readonly string[], style?: Style): void {
    for (const [row, line] of lines.entries()) this.write(x, y + row, line, style);
  }

  /** Gives the room for a window between the two lines of the menu and the bottom line. */
  get body(): Rectangle {
    return { x: 0, y: 2, width: this.width, height: this.height - 3 };
  }

  fill({ x, y, width, height }: Rectangle, style: Style): void {
    for (let row = y; row < y + height; row++) this.write(x, row, ' '.repeat(Math.max(0, width)), style);
  }

  /** Draws a cleared box with a title in its top edge, and gives the area inside it. */
  box(area: Rectangle, style: Style, title = '', titleStyle = TITLE_STYLES[style] ?? style): Rectangle {
    const { x, y, width, height } = area;
    const line = '─'.repeat(Math.max(0, width - 2));
    this.write(x, y, `┌${line}┐`, style);
    for (let row = y + 1; row < y + height - 1; row++)
      this.write(x, row, `│${' '.repeat(line.length)}│`, style);
    this.write(x, y + height - 1, `└${line}┘`, style);
    if (title !== '') this.write(x + 2, y, ` ${clipped(title, width - 6)} `, titleStyle);
    return { x: x + 1, y: y + 1, width: width - 2, height: height - 2 };
  }

  /** Shows a part of another canvas, from its point `from` on. */
  paste(source: Canvas, from: Point, { x, y, width, height }: Rectangle): void {
    for (let row = 0; row < Math.min(height, source.height - from.y); row++) {
      const [glyphs, styles] = [source.glyphs[from.y + row]!, source.styles[from.y + row]!];
      for (let column = 0; column < Math.min(width, source.width - from.x); column++) {
        const at = from.x + column;
        const isHalf = column === 0 ? glyphs[at] === '' : column === width - 1 && glyphs[at + 1] === '';
        this.glyphs[y + row]![x + column] = isHalf ? ' ' : glyphs[at]!;
        this.styles[y + row]![x + column] = styles[at]!;
      }
    }
    const cursor = source.cursor && { x: source.cursor.x - from.x, y: source.cursor.y - from.y };
    const isShown = cursor && cursor.x >= 0 && cursor.x < width && cursor.y >= 0 && cursor.y < height;
    this.cursor = isShown ? { x: x + cursor.x, y: y + cursor.y } : undefined;
  }

  /** Gives a rectangle of this size, or as near as fits, in the middle of the screen above the bottom line. */
  centred(size: Size): Rectangle {
    const [width, height] = [Math.min(size.width, this.width), Math.min(size.height, this.height - 1)];
    return { x: (this.width - width) >> 1, y: (this.height - 1 - height) >> 1, width, height };
  }

  lines(): string[] {
    return this.glyphs.map((row) => row.join('').trimEnd());
  }
}
