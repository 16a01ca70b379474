// This file draws the list that a GET with the picture @& makes.
import { fitted } from '../../widgets/text-width.ts';
import type { Get, ListBox } from './entries.ts';
import { isSeparator, shownText } from './menus.ts';
import { EDGES } from './screen.ts';

/** Draws a list in its border, scrolled so that the highlighted item is in sight. */
export function drawList({ screen, row, column, size, color }: Get, list: ListBox, hasCursor: boolean): void {
  const [height, width] = [Math.max(1, size!.height - 2), Math.max(2, size!.width - 2)];
  const { items, index } = list;
  list.first = Math.max(0, Math.min(list.first, index), index - height + 1);
  screen.box({ top: row, left: column, bottom: row + height + 1, right: column + width + 1 }, EDGES.single);
  for (let line = 0; line < height; line++) {
    const item = items[list.first + line];
    const isHere = item !== undefined && list.first + line === index;
    const mark = item?.isMarked ? '♦' : isHere && !hasCursor ? '►' : ' ';
    const text =
      item && isSeparator(item)
        ? '─'.repeat(width)
        : fitted(mark + (item ? shownText(item).slice(0, width - 1) : ''), width);
    screen.sayAt(row + 1 + line, column + 1, text, isHere && hasCursor ? color : screen.standard);
  }
  if (list.first > 0) screen.sayAt(row + 1, column + width + 1, '▲');
  if (list.first + height < items.length) screen.sayAt(row + height, column + width + 1, '▼');
  screen.moveTo(row + 1 + index - list.first, column + 1);
}
