// This file takes the keys of the GETs that are not plain fields: lists, memos, edit boxes and buttons.
import { upper } from '../../query/values/text.ts';
import { buttonFace } from '../console/buttons.ts';
import type { Button, Get, ListBox } from '../console/entries.ts';
import { drawList } from '../console/list-box.ts';
import { shownText, type Choice } from '../console/menus.ts';
import { store } from '../expressions/target.ts';
import type { Steps } from '../steps.ts';
import { asText, TRUE } from '../values/datum.ts';
import { drawGets, regionOfGet, textBoxOf } from './draw-gets.ts';
import { INVALID, WAYS, type GetEditor, type Leaving } from './get-editor.ts';
import { editMemoInWindow } from './text-windows.ts';

const EDIT_BOX_WAYS: Readonly<Record<string, number>> = {
  Tab: 1,
  'Ctrl+Tab': 1,
  'Shift+Tab': -1,
  'Ctrl+W': 0,
  Timeout: 0,
};
const BUTTON_WAYS: Readonly<Record<string, number>> = { ...WAYS, Left: -1, Right: 1 };

/** Stores the highlighted item of a list, as its text or its number, and moves to its record. */
function* choose(editor: GetEditor, { holder }: Get, list: ListBox): Steps {
  const item = list.items[list.index];
  if (!item) return;
  item.onPick?.();
  Object.assign(editor.machine.menus, { bar: item.id, prompt: shownText(item) });
  yield* store(holder, holder.get()?.type === 'C' ? shownText(item) : list.index + 1);
}

/** Takes keys in a list. As in FoxPro, WHEN runs on each move of the highlight, and VALID when an item is picked. */
export function* inList(editor: GetEditor, get: Get, list: ListBox, isMoved: () => boolean): Steps<Leaving> {
  for (;;) {
    drawList(get, list, true);
    const { key, text } = yield* editor.keyIn(get);
    const leaving = yield* editor.shortcut(key);
    if (leaving) return leaving;
    const [{ items, index }, page] = [list, get.size!.height - 2];
    if (key === 'Space' && list.isMultiple && items[index]) items[index].isMarked = !items[index].isMarked;
    else if (key === 'Enter' || key === 'Space') {
      yield* choose(editor, get, list);
      editor.isUpdated = true;
      const way = yield* editor.wayAfter(get.valid);
      return list.ends ? { key, way: 0, isByControl: true } : { key, way };
    }
    const by = { Up: -1, Down: 1, PgUp: -page, PgDn: page, Home: -Infinity, End: Infinity }[key];
    const starts = (item: Choice): boolean => upper(shownText(item).trim()).startsWith(upper(text!));
    const later = text ? items.findIndex((item, at) => at > index && starts(item)) : -1;
    const lettered = later < 0 && text?.trim() ? items.findIndex(starts) : later;
    if (by === undefined && lettered < 0) {
      const way = isMoved() ? 1 : BUTTON_WAYS[key];
      if (way !== undefined) return { key, way };
      continue;
    }
    list.index = by === undefined ? lettered : Math.max(0, Math.min(index + by, items.length - 1));
    yield* choose(editor, get, list);
    if (get.when) yield* get.when.steps();
  }
}

/** Takes keys on a memo's marker. Ctrl+Home and Ctrl+PgDn open it, as they did, and so does Space. */
export function* onMemo(editor: GetEditor, get: Get, isMoved: () => boolean): Steps<Leaving> {
  editor.message ??= 'Space opens the memo.';
  for (;;) {
    drawGets(editor.machine, [get]);
    get.screen.moveTo(get.row, get.column);
    const { key } = yield* editor.keyIn(get);
    if (/^(Space|Ctrl\+(Home|PgDn))$/.test(key))
      yield* editMemoInWindow(editor.machine, get.holder, get.memo!.window, false);
    const way = editor.isCancelled(key) ? 0 : isMoved() ? 1 : BUTTON_WAYS[key];
    if (way !== undefined) return { key, way };
  }
}

/** Takes keys in the box of an @ EDIT, where Enter starts a line and Tab leaves. */
export function* inEditBox(editor: GetEditor, get: Get, isMoved: () => boolean): Steps<Leaving> {
  const { holder, valid, error } = get;
  const box = textBoxOf(get);
  for (let seen = holder.get(); ;) {
    box.draw(get.screen, regionOfGet(get), get.color);
    const stroke = yield* editor.keyIn(get);
    const { key } = stroke;
    const leaving = editor.isCancelled(key) && (yield* editor.shortcut(key));
    if (leaving) return leaving;
    const way = isMoved() ? 1 : EDIT_BOX_WAYS[key];
    if (way === undefined) box.take(stroke);
    if (way === undefined) continue;
    const conflict = box.isChanged ? editor.conflictMessage(holder, seen) : undefined;
    if (box.isChanged && !conflict) yield* store(holder, box.text);
    if (!conflict) seen = holder.get();
    editor.isUpdated ||= box.isChanged;
    const verdict = valid && !conflict ? yield* valid.steps() : TRUE;
    if (!conflict && verdict?.value !== false && verdict?.value !== 0) return { key, way };
    editor.machine.output.desktop.problem = conflict ?? (error ? asText(yield* error.steps()) : INVALID);
  }
}

/** Takes keys on a button, a check box or a popup. */
export function* onButton(
  editor: GetEditor,
  get: Get,
  button: Button,
  isMoved: () => boolean,
): Steps<Leaving> {
  for (;;) {
    get.screen.sayAt(get.row, get.column, buttonFace(button, get.holder.get()), get.screen.enhanced);
    get.screen.moveTo(get.row, get.column + 1);
    const { key, text } = yield* editor.keyIn(get);
    const pressed = key === 'Enter' || key === 'Space' ? get : editor.buttonFor(key, text);
    if (pressed) return yield* editor.pressed(key, pressed);
    const way = editor.isCancelled(key) ? 0 : isMoved() ? 1 : BUTTON_WAYS[key];
    if (way !== undefined) return { key, way };
  }
}
