// This file holds what all the GETs of a READ share: waiting for a key, the keys that leave, and pressing buttons.
import { attempt, UserError } from '../../base/user-error.ts';
import { upper } from '../../query/values/text.ts';
import { buttonText, chosenBy, valueOfChoice } from '../console/buttons.ts';
import type { Button, Get } from '../console/entries.ts';
import { letterOf } from '../console/prompt-text.ts';
import type { Keystroke } from '../console/stage.ts';
import { store } from '../expressions/target.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asWhole, plainText, type Datum } from '../values/datum.ts';
import type { Holder } from '../values/evaluable.ts';
import { keyFor, showMessage } from './keyboard.ts';
import { pickOne } from './run-menu.ts';
import { keyOrMenu } from './system-menu.ts';

/** Says which key left a GET, and where the cursor goes next. */
export interface Leaving {
  readonly key: string;
  /** The number of GETs to move on, or back if it is negative. 0 ends the READ. */
  readonly way: number;
  /** True if a button or a list that ends the READ was used. */
  readonly isByControl?: boolean;
}

/** The keys that leave a field, each with where it leads: 1 is on, -1 is back, and 0 ends the READ. */
export const WAYS: Readonly<Record<string, number>> = {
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
/** Stands in place of a number of GETs to move, when the cursor is to enter the same one again. */
export const STAY = Infinity;
/** The key that turns from a READ to a BROWSE that is open beside it, and back. */
export const NEXT_WINDOW = 'Ctrl+F1';
/** The message for an entry that VALID refuses, where the GET has no ERROR clause. */
export const INVALID = 'That is not a valid entry here.';

/** The state of one READ while the user edits its GETs. It notes whether any value was changed. */
export class GetEditor {
  isUpdated = false;
  /** The message of the GET that has the cursor. */
  message: string | undefined;

  constructor(
    readonly machine: Machine,
    readonly gets: readonly Get[],
    private readonly seconds: number,
  ) {}

  /** Shows the message of the GET, and waits for a key. */
  *keyIn(get: Get): Steps<Keystroke> {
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
  buttonFor(key: string, letter: string | undefined): Get | undefined {
    const sought = letter ?? /^Alt\+(.)$/.exec(key)?.[1];
    return this.gets.find(({ button, isDisabled }) => {
      const written = isDisabled ? undefined : button?.text;
      return key === 'Esc'
        ? written?.includes('\\?')
        : sought && written?.includes('\\<') && letterOf(written) === upper(sought);
    });
  }

  /** Handles the keys that end the READ or press a button, from a GET that is no button. */
  *shortcut(key: string): Steps<Leaving | undefined> {
    const pressed = this.machine.dialect.readsAsFoxPro && this.buttonFor(key, undefined);
    if (pressed) return yield* this.pressed(key, pressed);
    return this.isCancelled(key) ? { key, way: 0 } : undefined;
  }

  /** Presses the button of a GET, and says where the cursor goes. */
  *pressed(key: string, get: Get): Steps<Leaving> {
    const way = yield* this.press(get, get.button!);
    return { key, way, isByControl: way === 0 };
  }

  /** Runs the VALID of a control, and gives the number of GETs to move on, or STAY. */
  *wayAfter(valid: Get['valid']): Steps<number> {
    const verdict = valid && (yield* valid.steps());
    if (verdict?.type !== 'N') return 1;
    return asWhole(verdict) || (this.machine.dialect.readsAsFoxPro ? STAY : 1);
  }

  /** Tells whether the key, or the program, has given up the READ. */
  isCancelled(key: string): boolean {
    return key === 'Esc' || key === 'Ctrl+Q' || this.machine.entries.isCleared;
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

  /**
   * Gives a message if another user has changed the field. No lock is held while the user types, so it is read
   * again under one.
   */
  conflictMessage(holder: Holder, seen: Datum): string | undefined {
    const locked = holder.source && attempt(() => holder.source!.pointer.beginChange());
    if (locked instanceof UserError) return locked.message;
    const now = holder.get();
    if (!locked || now?.value === seen?.value) return undefined;
    return `Someone else has changed this to ${plainText(now, this.machine.settings).trim()}. Press Esc, and start again.`;
  }
}
