import { comparisonInWords } from '../../query/conditions/in-words.ts';
import type { OutlineRow } from '../../query/conditions/outline.ts';
import type { Term } from '../../query/conditions/read-term.ts';
import type { Scope } from '../../query/scope.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { fitted, widthOf } from '../../widgets/text-width.ts';
import { EditedLines } from './edited-lines.ts';

interface Row {
  readonly number: string;
  readonly opens: string;
  /** These are the field, the comparison and the value, or else one text that spans all three columns. */
  readonly parts: readonly string[];
  readonly closes: string;
  readonly connector: string;
}

const WIDTHS = { number: 4, parentheses: 3, field: 18, comparison: 21, connector: 6 };
/** While a line is being built it stays within this many rows of the top, to leave room for the popups under it. */
const PENDING_ROWS = 4;
const HEADINGS: Row = {
  number: '',
  opens: '(',
  parts: ['Field', 'Comparison', 'Value'],
  closes: ')',
  connector: 'Then',
};

interface Widths {
  /** This is the width of the field, the comparison and the value together. */
  readonly middle: number;
  readonly field: number;
  readonly comparison: number;
}

/** Shares out the width. A long left side takes the room that the values leave. */
function widthsOf(rows: readonly Row[], width: number): Widths {
  const middle = width - WIDTHS.number - 2 * WIDTHS.parentheses - WIDTHS.connector - 1;
  const widest = (part: number): number =>
    Math.max(...rows.map(({ parts }) => (parts.length > 1 ? widthOf(parts[part] ?? '') + 1 : 0)));
  const isTight = Math.max(WIDTHS.field, widest(0)) + WIDTHS.comparison + widest(2) > middle;
  const comparison = Math.min(isTight ? widest(1) : WIDTHS.comparison, Math.floor(middle / 2.5));
  const rest = middle - comparison;
  return {
    middle,
    comparison,
    field: Math.max(
      Math.min(WIDTHS.field, rest >> 1),
      Math.min(widest(0), Math.max(rest >> 1, rest - widest(2))),
    ),
  };
}

function rowText({ number, opens, parts, closes, connector }: Row, widths: Widths): string {
  const [left = '', comparison, value = ''] = parts;
  const middle =
    comparison === undefined
      ? left
      : `${fitted(left, widths.field - 1)} ${fitted(comparison, widths.comparison - 1)} ${value}`;
  const before = fitted(number, WIDTHS.number, 'right') + fitted(opens, WIDTHS.parentheses, 'right');
  return `${before} ${fitted(middle, widths.middle)}${fitted(closes, WIDTHS.parentheses)}${fitted(connector, WIDTHS.connector)}`;
}

/** Says how a window shows the rows of its condition. */
export interface LineLooks {
  /** This gives the term of a line, if the line is one comparison. */
  readonly termOf: (text: string) => Term | undefined;
  /** The values are shown under the settings of this scope. */
  readonly scope: Scope;
  readonly isFaulty?: (row: OutlineRow) => boolean;
  /** These words follow the left side. */
  readonly remarkOn?: (row: OutlineRow) => string | undefined;
}

function partsOf(row: OutlineRow, { termOf, scope, remarkOn }: LineLooks): string[] {
  const { text, group, path } = row;
  const lead =
    path.length === 1 ? '' : ' '.repeat(2 * path.length - 3) + (path.at(-1) === 0 ? 'where ' : '      ');
  const remark = remarkOn?.(row) ?? '';
  const term = group?.heading ? undefined : termOf(text);
  if (!term) return [lead + (group?.heading ?? text.replace(/\s*\n\s*/g, ' ')) + remark];
  return [lead + (group?.left ?? term.left) + remark, ...comparisonInWords(term, scope)];
}

function rowAt({ pending, rows, lines, notation }: EditedLines, index: number, looks: LineLooks): Row {
  const shift = pending?.isNew && index > pending.row ? 1 : 0;
  const row = pending?.isNew && index === pending.row ? undefined : rows[index - shift];
  const isBeforeNewLast = pending?.isNew && pending.row === rows.length && index === rows.length - 1;
  const connector = isBeforeNewLast ? lines.at(-1)?.connector : row?.end?.connector;
  const isRetyped = index === pending?.row && (pending.left !== undefined || !row);
  return {
    number: `${row && looks.isFaulty?.(row) ? '!' : ''}${index + 1}`,
    opens: '('.repeat(row?.opens ?? 0),
    parts: isRetyped || !row ? [pending?.left ?? '', pending?.comparison ?? ''] : partsOf(row, looks),
    closes: ')'.repeat(row?.closes ?? 0),
    connector: connector ? notation.connectors[connector] : '',
  };
}

function isMarked({ marked, rows, scroller, row }: EditedLines, index: number): boolean {
  if (!marked || !row) return index === scroller.index;
  const depth = row.path.length - 1;
  const { path } = rows[index]!;
  const isBeside = row.path.slice(0, depth).every((step, at) => step === path[at]);
  return isBeside && path[depth]! >= marked[0] && path[depth]! <= marked[1];
}

/** Draws the headings and the lines, and notes where popups should open. */
export function drawLines(
  canvas: Canvas,
  { x, y, width, height }: Rectangle,
  edited: EditedLines,
  looks: LineLooks,
): void {
  const { scroller } = edited;
  const indexes = scroller.visible(edited.pending ? Math.min(height - 1, PENDING_ROWS) : height - 1);
  const rows = indexes.map((index) => rowAt(edited, index, looks));
  const widths = widthsOf([HEADINGS, ...rows], width);
  canvas.write(x, y, rowText(HEADINGS, widths), 'heading');
  for (const [line, index] of indexes.entries())
    canvas.write(
      x,
      y + 1 + line,
      rowText(rows[line]!, widths),
      isMarked(edited, index) ? 'selected' : 'normal',
    );
  if (indexes.length === 0) canvas.write(x + 8, y + 2, 'This query has no lines yet. Press A to add one.');
  if (scroller.hasMoreAbove) canvas.write(x, y + 1, '▲', 'heading');
  if (scroller.hasMoreBelow) canvas.write(x, y + indexes.length, '▼', 'heading');
  edited.anchor = { x: x + 6, y: y + 2 + Math.max(0, indexes.indexOf(scroller.index)), bottom: y + height };
}
