import { isSameDatum } from '../../language/rowsets/row-field.ts';
import type { Steps } from '../../language/steps.ts';
import type { Datum } from '../../language/values/datum.ts';
import type { Members } from '../../language/values/instance.ts';
import { stepsOf, type OwnCommand } from '../control.ts';
import { LinkedControl } from './linked-control.ts';

/** These are the methods that the Edit menu calls, in its order. */
export const TEXT_COMMANDS = ['Undo', 'Cut', 'Copy', 'Paste'] as const;
/** Names one of the methods that the Edit menu calls. */
export type TextCommand = (typeof TEXT_COMMANDS)[number];

/** Is the base class of controls that text is typed into. It has their cut(), copy(), paste() and undo(). */
export abstract class TypedControl extends LinkedControl {
  /** This is the last change that was stored, with the row that it was made to. */
  private lastChange:
    { readonly before: Datum; readonly after: Datum; readonly stamp: string | undefined } | undefined;

  override get takesText(): boolean {
    return true;
  }

  abstract override enterText(text: string, isPasted: boolean): Steps;

  abstract override commit(isLeaving: boolean): Steps;

  /** Tells whether a command has anything to do at this moment. */
  can(command: TextCommand): boolean {
    switch (command) {
      case 'Undo':
        return this.isTyping || this.canRestore;
      case 'Cut':
        return !this.isFixed && this.textToCopy !== '';
      case 'Copy':
        return this.textToCopy !== '';
      case 'Paste':
        return !this.isFixed && this.host.clipboard.text !== '';
    }
  }

  override ownCommands(): OwnCommand[] {
    return TEXT_COMMANDS.filter((command) => this.can(command)).map((label) => ({
      label,
      value: () => this.fire(label),
    }));
  }

  /** Is true if the control refuses typing. */
  protected abstract get isFixed(): boolean;

  /** Returns the text that copy() and cut() take. */
  protected abstract get textToCopy(): string;

  /** Removes that text, as the user's keys would. */
  protected abstract removeCopied(): Steps;

  protected override *store(value: Datum, seen = this.stored): Steps {
    const before = this.stored;
    yield* super.store(value, seen);
    this.lastChange = { before, after: this.stored, stamp: this.link?.stamp };
  }

  /** What the program sets is not the user's to take back. */
  protected override *assign(value: Datum): Steps {
    yield* super.assign(value);
    this.lastChange = undefined;
  }

  protected override members(): Members {
    const methods = TEXT_COMMANDS.map((command) => [command, () => this.carryOut(command)] as const);
    return { ...super.members(), ...Object.fromEntries(methods) };
  }

  /** A change is taken back only in the row that it was made to, and only if nothing has changed the value since. */
  private get canRestore(): boolean {
    const { lastChange, link } = this;
    return (
      lastChange !== undefined &&
      !this.isFixed &&
      lastChange.stamp === link?.stamp &&
      isSameDatum(lastChange.after, this.stored)
    );
  }

  private *carryOut(command: TextCommand): Steps {
    const { clipboard } = this.host;
    yield* stepsOf(this.refresh());
    if (!this.can(command)) return;
    if (command === 'Undo') return yield* this.undo();
    if (command !== 'Paste') clipboard.text = this.textToCopy;
    if (command === 'Copy') return;
    try {
      yield* command === 'Cut' ? this.removeCopied() : this.enterText(this.textToPaste, true);
      // The user will not leave a control that has no focus, so its change is stored or dropped at once.
      if (!this.hasFocus) yield* this.commit(false);
    } finally {
      if (!this.hasFocus) this.revert();
    }
  }

  /** Returns the clipboard's text as this control takes it. */
  protected get textToPaste(): string {
    return this.host.clipboard.text;
  }

  private *undo(): Steps {
    const { isTyping, lastChange } = this;
    this.revert();
    if (!isTyping) yield* this.choose(lastChange!.before);
  }
}
