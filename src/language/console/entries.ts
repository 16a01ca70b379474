// @ GET and @ PROMPT leave their entries here for READ and MENU TO, beside the state of the keyboard.
import type { Tagged } from '../../query/operands.ts';
import type { Steps } from '../steps.ts';
import type { Evaluable, Holder } from '../values/evaluable.ts';
import type { Screen } from './screen.ts';
import type { Keystroke } from './stage.ts';

/** What a GET has in addition when it is one of FoxPro's buttons. */
export interface Button {
  readonly kind: 'push' | 'radio' | 'check' | 'popup';
  text: string;
  /** The button's place among `choices`, counted from 1. */
  readonly number: number;
  readonly choices: readonly string[];
  readonly width: number;
  /** True if pressing the button ends the READ. */
  readonly ends: boolean;
}

/** One entry field that @ GET made, with its clauses. */
export interface Get {
  readonly screen: Screen;
  readonly row: number;
  readonly column: number;
  readonly holder: Holder;
  readonly picture: string;
  readonly color: string;
  readonly range: readonly (Tagged | undefined)[];
  readonly valid: Evaluable | undefined;
  readonly when: Evaluable | undefined;
  readonly error: Evaluable | undefined;
  readonly message: string | undefined;
  readonly button?: Button;
  isDisabled: boolean;
}

/** One choice that @ PROMPT drew for MENU TO. */
export interface MenuPrompt {
  readonly row: number;
  readonly column: number;
  readonly text: string;
  readonly message: string | undefined;
}

/** The pending GETs and PROMPTs of a program, its hot keys, and what it knows of the keys that were pressed. */
export class Entries {
  gets: Get[] = [];
  /** The READ that is running. */
  activeRead: { readonly gets: readonly Get[]; readonly show: Evaluable | undefined } | undefined;
  prompts: MenuPrompt[] = [];
  /** Draws the format file that SET FORMAT named. */
  format: (() => Steps<unknown>) | undefined;
  /** The keys that KEYBOARD has typed and nothing has read yet. */
  typedAhead: Keystroke[] = [];
  /** The code that ON KEY LABEL and SET KEY bound, by the key's name. */
  hotKeys = new Map<string, (() => Steps) & { readonly command?: string }>();
  /** The stack of hot keys that PUSH KEY saved. */
  readonly keptKeys: Map<string, () => Steps>[] = [];
  lastKey = 0;
  /** This and the next two are the answers of READKEY(), UPDATED() and VARREAD(). */
  exitCode = 0;
  isUpdated = false;
  reading = '';
  /** CLEAR GETS and CLEAR READ set this, to end the running READ. */
  isCleared = false;
  messageRow = 24;
  /** Counts the looks at the keyboard that found no key, since the last key press or SKIP. */
  idleLooks = 0;

  /** The GETs of the running READ, or else those that wait for one. */
  get activeGets(): readonly Get[] {
    return this.activeRead?.gets ?? this.gets;
  }
}
