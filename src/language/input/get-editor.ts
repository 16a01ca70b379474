// This file handles one GET of a READ, from when the cursor enters it until it leaves.
import { attempt, UserError } from '../../base/user-error.ts';
import { RefusedValue } from '../../engine/changes/assignment.ts';
import { parsePicture } from '../../query/values/picture.ts';
import { upper } from '../../query/values/text.ts';
import { widthOf } from '../../widgets/text-width.ts';
import { buttonFace, buttonText, chosenBy, valueOfChoice } from '../console/buttons.ts';
import type { Button, Get, ListBox } from '../console/entries.ts';
import { editEntry, entryOf, rangeFault } from '../console/entry-keys.ts';
import { drawList } from '../console/list-box.ts';
import type { MaskedEntry } from '../console/masked-entry.ts';
import { shownText, type Choice } from '../console/menus.ts';
import { letterOf } from '../console/prompt-text.ts';
import type { Region } from '../console/screen.ts';
import type { Keystroke } from '../console/stage.ts';
import { TextBox } from '../console/text-box.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import { runNow, type Steps } from '../steps.ts';
import {
  asNumber,
  asText,
  asWhole,
  datumOf,
  isTrue,
  numberDatum,
  plainText,
  TRUE,
  type Datum,
} from '../values/datum.ts';
import type { Holder } from '../values/evaluable.ts';
import { keyFor, showMessage } from './keyboard.ts';
import { pickOne } from './run-menu.ts';
import { keyOrMenu } from './system-menu.ts';
import { editMemoInWindow } from './text-windows.ts';

/** Says which key left a GET, and where the cursor goes next. */
export interface Leaving {
  readonly key: string;
  /** The number of GETs to move on, or back if it is negative. 0 ends the READ. */
  readonly way: number;
  /** True if a button or a list that ends the READ was used. */
  readonly isByControl?: boolean;
}

/** The keys that leave a field, each with where it leads: 1 is on, -1 is back, and 0 ends the READ. */
const WAYS: Readonly<Record<string, number>> = {
  Enter: 1,
  Tab: 1,
  Down: 1,
  Up: -1,
  'Shift+Tab': -1,
  PgUp: 0,
  PgDn: 0,
  'Ctrl+W': 0,
  'Ctrl+End': 0,
  Timeout: 0,
};
const EDIT_BOX_WAYS: Readonly<Record<string, number>> = {
  Tab: 1,
  'Ctrl+Tab': 1,
  'Shift+Tab': -1,
  'Ctrl+W': 0,
  Timeout: 0,
};
/** Stands in place of a number of GETs to move, when the cursor is to enter the same one again. */
export const STAY = Infinity;
/** The key that turns from a READ to a BROWSE that is open beside it, and back. */
export const NEXT_WINDOW = 'Ctrl+F1';
const INVALID = 'That is not a valid entry here.';

function textOf(value: Datum): string | undefined {
  return value?.type === 'C' ? asText(value) : undefined;
}

const BUTTON_WAYS: Readonly<Record<string, number>> = { ...WAYS, Left: -1, Right: 1 };

/** Draws a GET while it is edited. @S in its picture shows only so many columns, which scroll. */
function drawGet({ screen, row, column, color, picture, size }: Get, text: string, caret = 0): void {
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
function textBoxOf({ holder, editBox }: Get): TextBox {
  return new TextBox(
    asText(holder.get() ?? datumOf('')).replace(/ +$/, ''),
    editBox!.isReadOnly,
    editBox!.limit,
  );
}

function regionOfGet({ row, column, size }: Get): Region {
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

/** Lets the user edit the GETs of one READ, one at a time, and notes whether any value was changed. */
export class GetEditor {
  isUpdated = false;
  /** The message of the GET that has the cursor. */
  private message: string | undefined;

  constructor(
    private readonly machine: Machine,
    readonly gets: readonly Get[],
    private readonly seconds: number,
  ) {}

  /** Takes keys in one GET until the cursor leaves it. `isMoved` tells whether the program has sent the cursor elsewhere. */
  *visit(get: Get, isMoved: () => boolean): Steps<Leaving> {
    this.machine.output.desktop.directOutputTo(get.screen);
    this.message = typeof get.message === 'object' ? textOf(yield* get.message.steps()) : get.message;
    const leaving = yield* this.stepsIn(get, isMoved);
    drawGets(this.machine, this.gets);
    return leaving;
  }

  private stepsIn(get: Get, isMoved: () => boolean): Steps<Leaving> {
    if (get.button) return this.onButton(get, get.button, isMoved);
    if (get.memo) return this.onMemo(get, isMoved);
    if (get.list) return this.inList(get, get.list, isMoved);
    return get.editBox ? this.inEditBox(get, isMoved) : this.inField(get, isMoved);
  }

  private *keyIn(get: Get): Steps<Keystroke> {
    const { machine } = this;
    const { desktop } = machine.output;
    const hide = showMessage(machine, desktop.problem ?? this.message);
    const wait = machine.entries.activeRead?.isModal ? keyFor : keyOrMenu;
    const stroke = yield* wait(machine, `the entry of ${get.holder.name}`, this.seconds);
    hide();
    if (stroke.key === NEXT_WINDOW && this.gets.length > 0) yield* desktop.browses.at(-1)?.run() ?? [];
    if (machine.dialect.readsAsFoxPro) desktop.directOutputTo(get.screen);
    return stroke;
  }

  /** Finds the button that a key presses from elsewhere: Esc for the one marked \\?, or the marked letter of another. */
  private buttonFor(key: string, letter: string | undefined): Get | undefined {
    const sought = letter ?? /^Alt\+(.)$/.exec(key)?.[1];
    return this.gets.find(({ button, isDisabled }) => {
      const written = isDisabled ? undefined : button?.text;
      return key === 'Esc'
        ? written?.includes('\\?')
        : sought && written?.includes('\\<') && letterOf(written) === upper(sought);
    });
  }

  /** Handles the keys that end the READ or press a button, from a GET that is no button. */
  private *shortcut(key: string): Steps<Leaving | undefined> {
    const pressed = this.machine.dialect.readsAsFoxPro && this.buttonFor(key, undefined);
    if (pressed) return yield* this.pressed(key, pressed);
    return this.isCancelled(key) ? { key, way: 0 } : undefined;
  }

  private *pressed(key: string, get: Get): Steps<Leaving> {
    const way = yield* this.press(get, get.button!);
    return { key, way, isByControl: way === 0 };
  }

  /** Runs the VALID of a control, and gives the number of GETs to move on, or STAY. */
  private *wayAfter(valid: Get['valid']): Steps<number> {
    const verdict = valid && (yield* valid.steps());
    if (verdict?.type !== 'N') return 1;
    return asWhole(verdict) || (this.machine.dialect.readsAsFoxPro ? STAY : 1);
  }

  /** Stores the highlighted item of a list, as its text or its number, and moves to its record. */
  private *choose({ holder }: Get, list: ListBox): Steps {
    const item = list.items[list.index];
    if (!item) return;
    item.onPick?.();
    Object.assign(this.machine.menus, { bar: item.id, prompt: shownText(item) });
    yield* store(holder, holder.get()?.type === 'C' ? shownText(item) : list.index + 1);
  }

  /** Takes keys in a list. As in FoxPro, WHEN runs on each move of the highlight, and VALID when an item is picked. */
  private *inList(get: Get, list: ListBox, isMoved: () => boolean): Steps<Leaving> {
    for (;;) {
      drawList(get, list, true);
      const { key, text } = yield* this.keyIn(get);
      const leaving = yield* this.shortcut(key);
      if (leaving) return leaving;
      const [{ items, index }, page] = [list, get.size!.height - 2];
      if (key === 'Space' && list.isMultiple && items[index]) items[index].isMarked = !items[index].isMarked;
      else if (key === 'Enter' || key === 'Space') {
        yield* this.choose(get, list);
        this.isUpdated = true;
        const way = yield* this.wayAfter(get.valid);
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
      yield* this.choose(get, list);
      if (get.when) yield* get.when.steps();
    }
  }

  /** Takes keys on a memo's marker. Ctrl+Home and Ctrl+PgDn open it, as they did, and so does Space. */
  private *onMemo(get: Get, isMoved: () => boolean): Steps<Leaving> {
    this.message ??= 'Space opens the memo.';
    for (;;) {
      drawGets(this.machine, [get]);
      get.screen.moveTo(get.row, get.column);
      const { key } = yield* this.keyIn(get);
      if (/^(Space|Ctrl\+(Home|PgDn))$/.test(key))
        yield* editMemoInWindow(this.machine, get.holder, get.memo!.window, false);
      const way = this.isCancelled(key) ? 0 : isMoved() ? 1 : BUTTON_WAYS[key];
      if (way !== undefined) return { key, way };
    }
  }

  /** Takes keys in the box of an @ EDIT, where Enter starts a line and Tab leaves. */
  private *inEditBox(get: Get, isMoved: () => boolean): Steps<Leaving> {
    const { holder, valid, error } = get;
    const box = textBoxOf(get);
    for (let seen = holder.get(); ;) {
      box.draw(get.screen, regionOfGet(get), get.color);
      const stroke = yield* this.keyIn(get);
      const { key } = stroke;
      const leaving = this.isCancelled(key) && (yield* this.shortcut(key));
      if (leaving) return leaving;
      const way = isMoved() ? 1 : EDIT_BOX_WAYS[key];
      if (way === undefined) box.take(stroke);
      if (way === undefined) continue;
      const conflict = box.isChanged ? this.conflictMessage(holder, seen) : undefined;
      if (box.isChanged && !conflict) yield* store(holder, box.text);
      if (!conflict) seen = holder.get();
      this.isUpdated ||= box.isChanged;
      const verdict = valid && !conflict ? yield* valid.steps() : TRUE;
      if (!conflict && verdict?.value !== false && verdict?.value !== 0) return { key, way };
      this.machine.output.desktop.problem = conflict ?? (error ? asText(yield* error.steps()) : INVALID);
    }
  }

  private isCancelled(key: string): boolean {
    return key === 'Esc' || key === 'Ctrl+Q' || this.machine.entries.isCleared;
  }

  private *onButton(get: Get, button: Button, isMoved: () => boolean): Steps<Leaving> {
    for (;;) {
      get.screen.sayAt(get.row, get.column, buttonFace(button, get.holder.get()), get.screen.enhanced);
      get.screen.moveTo(get.row, get.column + 1);
      const { key, text } = yield* this.keyIn(get);
      const pressed = key === 'Enter' || key === 'Space' ? get : this.buttonFor(key, text);
      if (pressed) return yield* this.pressed(key, pressed);
      const way = this.isCancelled(key) ? 0 : isMoved() ? 1 : BUTTON_WAYS[key];
      if (way !== undefined) return { key, way };
    }
  }

  /** Presses a button, and gives the number of GETs to move on, or 0 to end the READ. */
  private *press({ holder, valid, screen, row, column }: Get, button: Button): Steps<number> {
    const old = holder.get();
    const number =
      button.kind === 'popup'
        ? yield* pickOne(
            this.machine,
            button.choices.map(buttonText),
            chosenBy(button, old),
            this.machine.output.desktop.placeOf(screen, row, column),
          )
        : button.number;
    if (number === 0) return 1;
    yield* store(holder, valueOfChoice(button, number, old));
    this.isUpdated = true;
    const way = yield* this.wayAfter(valid);
    return button.ends ? 0 : way;
  }

  private *inField(get: Get, isMoved: () => boolean): Steps<Leaving> {
    const { machine } = this;
    let entry = entryOf(get, machine.settings);
    for (let seen = get.holder.get(); ;) {
      drawGet(get, entry.text, entry.caret);
      const stroke = yield* this.keyIn(get);
      const { key } = stroke;
      // A hot key may have given the variable another value.
      if (key === '' && get.holder.get()?.value !== seen?.value)
        [seen, entry] = [get.holder.get(), entryOf(get, machine.settings)];
      if (yield* this.stepValue(get, entry, stroke)) {
        [seen, entry] = [get.holder.get(), entryOf(get, machine.settings)];
        continue;
      }
      const isFilled =
        !get.values &&
        editEntry(entry, stroke) &&
        stroke.text !== undefined &&
        entry.isFull &&
        !machine.switches.get('CONFIRM');
      if (this.isCancelled(key)) return (yield* this.shortcut(key))!;
      const pressed = machine.dialect.readsAsFoxPro ? this.buttonFor(key, undefined) : undefined;
      const way = isFilled || isMoved() || pressed ? 1 : WAYS[key];
      const outcome = way === undefined ? false : yield* this.leave(get, entry, seen);
      if (way !== undefined && outcome === false && machine.onReadError) {
        machine.output.desktop.problem = undefined;
        yield* machine.onReadError();
      }
      if (pressed && outcome !== false) return yield* this.pressed(key, pressed);
      if (outcome !== false || isMoved()) return { key, way: typeof outcome === 'number' ? outcome : way! };
    }
  }

  /** Changes a spinner by Up and Down, or an @M field by Space or a letter. Gives false for any other key. */
  private *stepValue(
    { holder, values, step, range }: Get,
    entry: MaskedEntry,
    { key, text }: Keystroke,
  ): Steps<boolean> {
    if (values && text !== undefined) {
      const at = values.findIndex((one) => one.trim() === entry.text.trim());
      const later = [...values.slice(at + 1), ...values];
      const next = later.find((one) => text === ' ' || upper(one).startsWith(upper(text)));
      if (next !== undefined) yield* store(holder, next);
    } else if (step !== undefined && (key === 'Up' || key === 'Down')) {
      const [least = -Infinity, most = Infinity] = range.map((end) => end && asNumber(end));
      const { value } = entry;
      const next = Math.max(least, Math.min(asNumber(value) + (key === 'Up' ? step : -step), most));
      yield* store(holder, numberDatum(Number(next.toFixed(10)), value.decimals));
    } else return false;
    return (this.isUpdated = true);
  }

  /**
   * Validates and stores an entry. False keeps the user in the field, and a number from VALID is how many fields
   * to move.
   */
  private *leave(get: Get, entry: MaskedEntry, seen: Datum): Steps<boolean | number> {
    const { machine } = this;
    const { holder, valid, error } = get;
    const refuse = (problem: string): false => {
      [machine.output.desktop.problem, entry.isFull, entry.clearsFirst] = [problem, false, true];
      return false;
    };
    const value = attempt(() => entry.value);
    if (value instanceof UserError) return refuse(value.message);
    const fault = entry.isChanged
      ? (rangeFault(get.range, value, machine.settings) ?? this.conflictMessage(holder, seen))
      : undefined;
    if (fault) return refuse(fault);
    const failure = entry.isChanged ? attempt(() => runNow(store(holder, value))) : undefined;
    if (failure) return refuse(failure instanceof RefusedValue ? failure.reason : failure.message);
    const verdict = valid ? yield* valid.steps() : TRUE;
    machine.entries.reading = holder.name;
    if (verdict?.type === 'N' ? verdict.value !== 0 : isTrue(verdict)) {
      this.isUpdated ||= entry.isChanged;
      return verdict?.type === 'N' ? asWhole(verdict) : true;
    }
    if (verdict?.type === 'N' && machine.dialect.readsAsFoxPro) {
      this.isUpdated ||= entry.isChanged;
      return STAY;
    }
    if (entry.isChanged) yield* store(holder, seen);
    return refuse(error ? asText(yield* error.steps()) : INVALID);
  }

  /**
   * Gives a message if another user has changed the field. No lock is held while the user types, so it is read
   * again under one.
   */
  private conflictMessage(holder: Holder, seen: Datum): string | undefined {
    const locked = holder.source && attempt(() => holder.source!.pointer.beginChange());
    if (locked instanceof UserError) return locked.message;
    const now = holder.get();
    if (!locked || now?.value === seen?.value) return undefined;
    return `Someone else has changed this to ${plainText(now, this.machine.settings).trim()}. Press Esc, and start again.`;
  }
}
