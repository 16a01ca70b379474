// This file draws GETs, both at rest and while one is edited.
import { parsePicture } from '../../query/values/picture.ts';
import { widthOf } from '../../widgets/text-width.ts';
import { buttonFace } from '../console/buttons.ts';
import type { Get } from '../console/entries.ts';
import { entryOf } from '../console/entry-keys.ts';
import { drawList } from '../console/list-box.ts';
import { shownText } from '../console/menus.ts';
import type { Region } from '../console/screen.ts';
import { TextBox } from '../console/text-box.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asText, asWhole, datumOf } from '../values/datum.ts';

/** Draws a GET while it is edited. @S in its picture shows only so many columns, which scroll. */
export function drawGet({ screen, row, column, color, picture, size }: Get, text: string, caret = 0): void {
  const width = Math.min(
    parsePicture(picture).limit,
    size?.width ?? Infinity,
    screen.whole.right + 1 - column,
  );
  const hidden = Math.max(0, caret - width + 1);
  const characters = [...text].slice(hidden, hidden + width);
  screen.sayAt(row, column, characters.join(''), color);
  screen.moveTo(row, column + widthOf(characters.slice(0, caret - hidden).join('')));
}

/** Makes the box of an @ EDIT, on the text that it has now. */
export function textBoxOf({ holder, editBox }: Get): TextBox {
  return new TextBox(
    asText(holder.get() ?? datumOf('')).replace(/ +$/, ''),
    editBox!.isReadOnly,
    editBox!.limit,
  );
}

/** Gives the cells that a GET with a size covers. */
export function regionOfGet({ row, column, size }: Get): Region {
  return { top: row, left: column, bottom: row + size!.height - 1, right: column + size!.width - 1 };
}

/** Reads a list's items again, and highlights the one that its variable names. */
export function* refreshList({ list, holder }: Get): Steps {
  if (!list) return;
  const value = holder.get();
  list.items = yield* list.read();
  const text = value?.type === 'C' ? asText(value).trim() : undefined;
  const current = list.isOfRecords ? list.items.findIndex(({ isCurrent }) => isCurrent) : -1;
  const named =
    text === undefined
      ? value?.type === 'N'
        ? asWhole(value) - 1
        : 0
      : list.items.findIndex((item) => shownText(item).trim() === text);
  list.index = Math.max(0, Math.min(current >= 0 ? current : named, list.items.length - 1));
}

/** Draws GETs with their present values. With `isNew`, they are also printed where there is no screen. */
export function drawGets({ output, settings }: Machine, gets: readonly Get[], isNew = false): void {
  for (const get of gets) {
    const { screen, row, column, button, holder, picture } = get;
    if (get.list) drawList(get, get.list, false);
    if (get.editBox)
      textBoxOf(get).draw(screen, regionOfGet(get), get.isDisabled ? screen.standard : get.color);
    if (get.memo) screen.sayAt(row, column, holder.get()?.value ? 'Memo' : 'memo', get.color);
    if (get.list ?? get.editBox ?? get.memo) continue;
    const isText = holder.get()?.type === 'C';
    const width = Math.min(parsePicture(picture).limit, (isText && get.size?.width) || Infinity);
    const text = button ? buttonFace(button, holder.get()) : entryOf(get, settings).shown.slice(0, width);
    (isNew ? output : screen).sayAt(
      row,
      column,
      text,
      button || get.isDisabled ? screen.standard : get.color,
    );
  }
}
