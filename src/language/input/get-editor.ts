// This file handles one GET of a READ, from when the cursor enters it until it leaves.
import { attempt, UserError } from '../../base/user-error.ts';
import { RefusedValue } from '../../engine/changes/assignment.ts';
import { parsePicture } from '../../query/values/picture.ts';
import { upper } from '../../query/values/text.ts';
import { widthOf } from '../../widgets/text-width.ts';
import { buttonFace, buttonText, chosenBy, valueOfChoice } from '../console/buttons.ts';
import type { Button, Get } from '../console/entries.ts';
import { editEntry, entryOf, rangeFault } from '../console/entry-keys.ts';
import type { MaskedEntry } from '../console/masked-entry.ts';
import { letterOf } from '../console/prompt-text.ts';
import type { Keystroke } from '../console/stage.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import { runNow, type Steps } from '../steps.ts';
import { asText, asWhole, isTrue, plainText, TRUE, type Datum } from '../values/datum.ts';
import type { Holder } from '../values/evaluable.ts';
import { keyFor, showMessage } from './keyboard.ts';
import { pickOne } from './run-menu.ts';

/** Says which key left a GET, and where the cursor goes next. */
export interface Leaving {
  readonly key: string;
  /** The number of GETs to move on, or back if it is negative. 0 ends the READ. */
  readonly way: number;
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
const BUTTON_WAYS: Readonly<Record<string, number>> = { ...WAYS, Left: -1, Right: 1 };

/** Draws a GET while it is edited. @S in its picture shows only so many columns, which scroll. */
function drawGet({ screen, row, column, color, picture }: Get, text: string, caret = 0): void {
  const width = Math.min(parsePicture(picture).limit, screen.whole.right + 1 - column);
  const hidden = Math.max(0, caret - width + 1);
  const characters = [...text].slice(hidden, hidden + width);
  screen.sayAt(row, column, characters.join(''), color);
  screen.moveTo(row, column + widthOf(characters.slice(0, caret - hidden).join('')));
}

/** Draws GETs with their present values. With `isNew`, they are also printed where there is no screen. */
export function drawGets({ output, settings }: Machine, gets: readonly Get[], isNew = false): void {
  for (const get of gets) {
    const { screen, row, column, button, holder, picture } = get;
    const text = button
      ? buttonFace(button, holder.get())
      : entryOf(get, settings).shown.slice(0, parsePicture(picture).limit);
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

  constructor(
    private readonly machine: Machine,
    readonly gets: readonly Get[],
    private readonly seconds: number,
  ) {}

  /** Takes keys in one GET until the cursor leaves it. `isMoved` tells whether the program has sent the cursor elsewhere. */
  *visit(get: Get, isMoved: () => boolean): Steps<Leaving> {
    this.machine.output.desktop.directOutputTo(get.screen);
    const leaving = yield* get.button ? this.onButton(get, get.button, isMoved) : this.inField(get, isMoved);
    drawGets(this.machine, this.gets);
    return leaving;
  }

  private *keyIn(get: Get): Steps<Keystroke> {
    const { machine } = this;
    const hide = showMessage(machine, machine.output.desktop.problem ?? get.message);
    const stroke = yield* keyFor(machine, `the entry of ${get.holder.name}`, this.seconds);
    hide();
    return stroke;
  }

  private isCancelled(key: string): boolean {
    return key === 'Esc' || key === 'Ctrl+Q' || this.machine.entries.isCleared;
  }

  private *onButton(get: Get, button: Button, isMoved: () => boolean): Steps<Leaving> {
    for (;;) {
      get.screen.sayAt(get.row, get.column, buttonFace(button, get.holder.get()), get.screen.enhanced);
      get.screen.moveTo(get.row, get.column + 1);
      const { key, text } = yield* this.keyIn(get);
      const marked = this.gets.find(({ button: other, isDisabled }) => {
        const written = isDisabled ? undefined : other?.text;
        return key === 'Esc'
          ? written?.includes('\\?')
          : text && written?.includes('\\<') && letterOf(written) === upper(text);
      });
      const pressed = key === 'Enter' || key === 'Space' ? get : marked;
      if (pressed) return { key, way: yield* this.press(pressed, pressed.button!) };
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
    const verdict = valid && (yield* valid.steps());
    return button.ends ? 0 : (verdict?.type === 'N' && asWhole(verdict)) || 1;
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
      const isFilled =
        editEntry(entry, stroke) &&
        stroke.text !== undefined &&
        entry.isFull &&
        !machine.switches.get('CONFIRM');
      if (this.isCancelled(key)) return { key, way: 0 };
      const way = isFilled || isMoved() ? 1 : WAYS[key];
      const outcome = way === undefined ? false : yield* this.leave(get, entry, seen);
      if (way !== undefined && outcome === false && machine.onReadError) {
        machine.output.desktop.problem = undefined;
        yield* machine.onReadError();
      }
      if (outcome !== false || isMoved()) return { key, way: typeof outcome === 'number' ? outcome : way! };
    }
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
    if (entry.isChanged) yield* store(holder, seen);
    return refuse(error ? asText(yield* error.steps()) : 'That is not a valid entry here.');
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
