import type { Canvas, Rectangle, Style } from './canvas.ts';
import { drawMoreArrows } from './more-arrows.ts';
import type { Scroller } from './scroller.ts';
import { fitted } from './text-width.ts';

/** Gives the styles of a list's ordinary lines, its current line and its arrows. */
export interface ListStyles {
  readonly line: Style;
  readonly current: Style;
  readonly arrows: Style;
}

/** These are the styles of a list inside a popup. */
export const POPUP_LIST: ListStyles = { line: 'popup', current: 'popupSelected', arrows: 'popupHeading' };

/** Draws the lines of a list that are in sight, with arrows if there are more. */
export function drawList(
  canvas: Canvas,
  area: Rectangle,
  scroller: Scroller,
  textOf: (index: number) => string,
  styles: ListStyles,
): void {
  for (const [row, index] of scroller.visible(area.height).entries())
    canvas.write(
      area.x,
      area.y + row,
      ` ${fitted(textOf(index), area.width - 2)} `,
      index === scroller.index ? styles.current : styles.line,
    );
  drawMoreArrows(canvas, area, scroller, styles.arrows);
}

/** Finds an item as its first letters are typed. The same letter again goes on to the next that starts so. */
export class TypeAhead {
  private typed = '';

  reset(): void {
    this.typed = '';
  }

  /** Adds `text` to the typed letters, and gives the index of the label that starts with them, or -1 if none does. */
  find(labels: readonly string[], current: number, text: string): number {
    const starting = (start: string, from: number): number =>
      labels.findIndex((label, index) => index >= from && label.trimStart().toUpperCase().startsWith(start));
    const more = text.toUpperCase();
    const longer = starting(this.typed + more, 0);
    const isRepeat = longer < 0 && this.typed === more;
    if (longer >= 0) this.typed += more;
    if (!isRepeat) return longer;
    const next = starting(more, current + 1);
    return next >= 0 ? next : starting(more, 0);
  }
}
