// Every output shows the same thing: pages of lines, in which text has its place on a grid of cells.
import { cellCount } from './simple-text.ts';

/** A text on a line, with its first cell and the number of cells that it may fill. */
export type Piece = readonly [x: number, width: number, text: string, align?: 'right' | 'center'];

/** One line of a page. */
export interface Line {
  /** In the style `rule`, a horizontal line is drawn across each piece, and the pieces have no text. */
  readonly style?: 'title' | 'heading' | 'group' | 'total' | 'faint' | 'rule';
  readonly pieces: readonly Piece[];
  /** For a total, this is the range of the report's rows that it covers. */
  readonly rows?: readonly [from: number, to: number] | undefined;
}

/** Gives the size of the sheet and the place of the grid on it, in millimetres. */
export interface Geometry {
  readonly width: number;
  readonly height: number;
  readonly left: number;
  readonly top: number;
  readonly cellWidth: number;
  readonly lineHeight: number;
  /** True if every character must fill exactly one cell, as on the line printers that old reports were made for. */
  readonly isMonospaced?: boolean;
}

/** A laid-out report or set of labels. `page` counts from 0. */
export interface Pages {
  readonly title: string;
  readonly geometry: Geometry;
  readonly count: number;
  readonly page: (index: number) => readonly Line[];
}

/** An empty line, which is dropped at the top of a page. */
export const BLANK_LINE: Line = { pieces: [] };

const BLANKS = Array.from({ length: 64 }, (_, count) => ' '.repeat(count));

/** Gives a line as plain text, with at least one blank between its pieces. */
export function lineText({ style, pieces }: Line): string {
  let line = '';
  let used = 0;
  for (const { 0: x, 1: width, 2: own, 3: align } of pieces) {
    const text = style === 'rule' ? '-'.repeat(width) : own;
    const cells = cellCount(text);
    const slack = Math.max(0, width - cells);
    const start = x + (align === 'right' ? slack : align === 'center' ? slack >> 1 : 0);
    const gap = Math.max(used > 0 ? 1 : 0, start - used);
    line += (BLANKS[gap] ?? ' '.repeat(gap)) + text;
    used += gap + cells;
  }
  return line.trimEnd();
}
