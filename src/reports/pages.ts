// What the one layout step makes, and every output shows: pages of lines, in which text has its place on a grid.
import { cellCount } from './simple-text.ts';

export type Piece = readonly [x: number, width: number, text: string, align?: 'right' | 'center'];

export interface Line {
  /** A rule is drawn under each of its pieces, which have no text. */
  readonly style?: 'title' | 'heading' | 'group' | 'total' | 'faint' | 'rule';
  readonly pieces: readonly Piece[];
  /** For a total: its rows, as a stretch of the report's. */
  readonly rows?: readonly [from: number, to: number] | undefined;
}

/** The sheet, and where the grid lies on it, in millimetres. */
export interface Geometry {
  readonly width: number;
  readonly height: number;
  readonly left: number;
  readonly top: number;
  readonly cellWidth: number;
  readonly lineHeight: number;
}

export interface Pages {
  readonly title: string;
  readonly geometry: Geometry;
  readonly count: number;
  readonly page: (index: number) => readonly Line[];
}

export const BLANK_LINE: Line = { pieces: [] };

const BLANKS = Array.from({ length: 64 }, (_, count) => ' '.repeat(count));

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
