import { attempt, UserError } from '../../base/user-error.ts';
import { compileCondition } from '../../query/compile.ts';
import type { Line } from '../../query/conditions/lines.ts';
import { readTerm } from '../../query/conditions/read-term.ts';
import { shownValue } from '../../query/conditions/typed-value.ts';
import type { Scope } from '../../query/scope.ts';
import type { Canvas, Rectangle, Style } from '../../widgets/canvas.ts';
import { fitted, widthOf } from '../../widgets/text-width.ts';
import type { Draft } from './draft.ts';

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
  const comparison = Math.min(WIDTHS.comparison, Math.floor(middle / 2.5));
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

function partsOf({ text }: Line, scope: Scope): string[] {
  const term = readTerm(text);
  if (!term) return [text];
  const values = term.values.map((value) => shownValue(value, scope));
  return [term.left, term.comparison.label, values.join(term.comparison.values === 2 ? ' and ' : ', ')];
}

function rowAt(draft: Draft, index: number, scope: Scope): Row {
  const { pending, lines } = draft;
  const shift = pending?.isNew && index > pending.index ? 1 : 0;
  const line = pending?.isNew && index === pending.index ? undefined : lines[index - shift];
  const isLast = index === lines.length - (pending?.isNew ? 0 : 1);
  const isFaulty =
    line && draft.fault && attempt(() => compileCondition(line.text, scope)) instanceof UserError;
  const isRetyped = index === pending?.index && (pending.left !== undefined || !line);
  return {
    number: `${isFaulty ? '!' : ''}${index + 1}`,
    opens: '('.repeat(line?.opens ?? 0),
    parts: isRetyped || !line ? [pending?.left ?? '', pending?.comparison ?? ''] : partsOf(line, scope),
    closes: ')'.repeat(line?.closes ?? 0),
    connector: line && !isLast ? line.connector : '',
  };
}

/** Draws the headings and the lines, and notes where popups should open. */
export function drawLines(canvas: Canvas, { x, y, width, height }: Rectangle, draft: Draft): void {
  const { scroller, marked, index: current } = draft;
  const scope = draft.scope();
  const indexes = scroller.visible(draft.pending ? Math.min(height - 1, PENDING_ROWS) : height - 1);
  const rows = indexes.map((index) => rowAt(draft, index, scope));
  const widths = widthsOf([HEADINGS, ...rows], width);
  canvas.write(x, y, rowText(HEADINGS, widths), 'heading');
  for (const [line, index] of indexes.entries()) {
    const isMarked = marked ? index >= marked[0] && index <= marked[1] : index === current;
    const style: Style = isMarked ? 'selected' : 'normal';
    canvas.write(x, y + 1 + line, rowText(rows[line]!, widths), style);
  }
  if (indexes.length === 0) canvas.write(x + 8, y + 2, 'This query has no lines yet. Press A to add one.');
  if (scroller.hasMoreAbove) canvas.write(x, y + 1, '▲', 'heading');
  if (scroller.hasMoreBelow) canvas.write(x, y + indexes.length, '▼', 'heading');
  draft.anchor = { x: x + 6, y: y + 2 + Math.max(0, indexes.indexOf(scroller.index)), bottom: y + height };
}
