// This file draws the lines of a program, with their numbers and in colour. The editor and the debugger share it.
import type { Canvas, Rectangle, Style } from '../../widgets/canvas.ts';
import { withoutTabs, type Block } from '../../widgets/code-area.ts';
import { cellsOf } from '../../widgets/text-width.ts';
import { LineContexts, scanLine, type Span } from './syntax.ts';

/** Says which part of a text is in sight, and what stands out in it. Lines and columns count from 0. */
export interface SourceView {
  readonly top: number;
  readonly left?: number | undefined;
  readonly block?: Block | undefined;
  readonly tabWidth?: number | undefined;
  /** A line is drawn after this many columns. */
  readonly rightMargin?: number | undefined;
  /** Gives one character to show between a line's number and its text, such as the sign of a breakpoint. */
  readonly signOf?: ((line: number) => string | undefined) | undefined;
  /** Gives a style that a whole line has in place of its colours. */
  readonly styleOf?: ((line: number) => Style | undefined) | undefined;
}

/** Gives the number of columns that the line numbers and signs take at the left of a text. */
export function marginOf(lines: readonly string[]): number {
  return Math.max(3, String(lines.length).length) + 1;
}

/** Draws one line from the column `left` on. Later spans lie over earlier ones. */
function drawLine(
  canvas: Canvas,
  { x, y, width }: Rectangle,
  text: string,
  { left = 0, tabWidth, rightMargin }: SourceView,
  spans: readonly (Omit<Span, 'role'> & { readonly role: Style })[],
): void {
  const edges = [...new Set([0, text.length, ...spans.flatMap(({ start, end }) => [start, end])])];
  edges.sort((a, b) => a - b);
  if (rightMargin !== undefined && rightMargin >= left && rightMargin < left + width)
    canvas.write(x + rightMargin - left, y, '│', 'comment');
  let column = 0;
  for (const [at, start] of edges.slice(0, -1).entries()) {
    // No character that has a width takes more than four places in a string, short of a pile of accents.
    const piece = text.slice(start, Math.min(edges[at + 1]!, start + 4 * (left + width + 1)));
    const cells = cellsOf(withoutTabs(piece, column, tabWidth));
    const [skipped, room] = [Math.max(0, left - column), left + width - column];
    const shown = cells.slice(skipped, Math.max(0, room));
    const style = spans.findLast((span) => span.start <= start && start < span.end)?.role ?? 'normal';
    if (shown[0] === '') shown[0] = ' ';
    canvas.write(x + column + skipped - left, y, shown.join(''), style, shown.length);
    column += cells.length;
    if (column > left + width) return void canvas.write(x + width - 1, y, '►', 'heading');
  }
}

/** Draws one text. Keep it for as long as the text is shown, since it remembers what it has learnt of the lines. */
export class SourcePainter {
  readonly contexts = new LineContexts();

  /** A text that is not a program gets no colours. */
  constructor(public isProgram = true) {}

  draw(canvas: Canvas, area: Rectangle, lines: readonly string[], view: SourceView): void {
    const { top, left = 0, block } = view;
    const margin = marginOf(lines);
    let context = this.isProgram ? this.contexts.of(lines, top) : undefined;
    for (const [row, text] of lines.slice(top, top + area.height).entries()) {
      const line = top + row;
      const room = { x: area.x + margin, y: area.y + row, width: area.width - margin, height: 1 };
      const [scanned, style] = [context && scanLine(text, context), view.styleOf?.(line)];
      context = scanned?.next;
      canvas.write(area.x, room.y, String(line + 1).padStart(margin - 1), style ?? 'comment');
      canvas.write(room.x - 1, room.y, view.signOf?.(line) ?? (left > 0 ? '◄' : ' '), style ?? 'heading', 1);
      if (style) canvas.fill(room, style);
      const spans = style ? [{ start: 0, end: text.length, role: style }] : (scanned?.spans ?? []);
      if (!block || line < block.from.line || line > block.to.line) {
        drawLine(canvas, room, text, view, spans);
        continue;
      }
      // A marked line end is shown as a blank.
      const start = line === block.from.line ? block.from.index : 0;
      const end = line === block.to.line ? block.to.index : text.length + 1;
      drawLine(canvas, room, `${text} `, view, [...spans, { start, end, role: 'selected' }]);
    }
  }
}
