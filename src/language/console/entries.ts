// What @ GET and @ PROMPT leave for READ and MENU TO.
import type { Tagged } from '../../query/operands.ts';
import type { Steps } from '../steps.ts';
import type { Evaluable, Holder } from '../values/evaluable.ts';
import type { Screen } from './screen.ts';
import type { Keystroke } from './stage.ts';

export interface Button {
  readonly kind: 'push' | 'radio' | 'check' | 'popup';
  text: string;
  /** Its place among `choices`, from 1. */
  readonly number: number;
  readonly choices: readonly string[];
  readonly width: number;
  /** Whether pressing it ends the READ. */
  readonly ends: boolean;
}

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

export interface MenuPrompt {
  readonly row: number;
  readonly column: number;
  readonly text: string;
  readonly message: string | undefined;
}

export class Entries {
  gets: Get[] = [];
  /** The READ that is running. */
  activeRead: { readonly gets: readonly Get[]; readonly show: Evaluable | undefined } | undefined;
  prompts: MenuPrompt[] = [];
  /** From SET FORMAT. */
  format: (() => Steps<unknown>) | undefined;
  /** From KEYBOARD. */
  typedAhead: Keystroke[] = [];
  /** From ON KEY LABEL and SET KEY, by the key's name. */
  hotKeys = new Map<string, (() => Steps) & { readonly command?: string }>();
  /** From PUSH KEY. */
  readonly keptKeys: Map<string, () => Steps>[] = [];
  lastKey = 0;
  /** What READKEY(), UPDATED() and VARREAD() tell. */
  exitCode = 0;
  isUpdated = false;
  reading = '';
  /** Set by CLEAR GETS and CLEAR READ, to end the READ in hand. */
  isCleared = false;
  messageRow = 24;
  /** Looks at the keyboard that found no key, since a key was last pressed or a record left. */
  idleLooks = 0;
}
