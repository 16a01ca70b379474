// What @ GET and @ PROMPT leave for READ and MENU TO.
import type { Field } from '../../data/field.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Keystroke } from '../stage.ts';
import type { Steps } from '../steps.ts';
import type { Pointer } from '../tables/pointer.ts';
import type { Datum } from '../values/datum.ts';

export interface Evaluable {
  steps(): Steps<Datum>;
  /** For where nothing can wait. */
  now(): Datum;
}

/** A variable, an element, a property or a field. */
export interface Holder {
  readonly name: string;
  get(): Datum;
  set(value: Datum): void | Steps;
  /** Set for a field. */
  readonly source?: { readonly pointer: Pointer; readonly field: Field };
}

export interface Get {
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
}

export interface MenuPrompt {
  readonly row: number;
  readonly column: number;
  readonly text: string;
  readonly message: string | undefined;
}

export class Entries {
  gets: Get[] = [];
  prompts: MenuPrompt[] = [];
  /** From SET FORMAT. */
  format: (() => Steps<unknown>) | undefined;
  /** From KEYBOARD. */
  typedAhead: Keystroke[] = [];
  /** From ON KEY LABEL and SET KEY, by the key's name. */
  readonly hotKeys = new Map<string, () => Steps>();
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
