// @ GET and @ PROMPT leave their entries here for READ and MENU TO, beside the state of the keyboard.
import type { Tagged } from '../../query/operands.ts';
import type { Steps } from '../steps.ts';
import type { Evaluable, Holder } from '../values/evaluable.ts';
import type { Pane } from './desktop.ts';
import type { Choice } from './menus.ts';
import type { Screen } from './screen.ts';
import type { Keystroke } from './stage.ts';
import { TextMerge } from './text-merge.ts';

/** What a GET has in addition when it is one of FoxPro's buttons. */
export interface Button {
  readonly kind: 'push' | 'radio' | 'check' | 'popup' | 'invisible';
  text: string;
  /** The button's place among `choices`, counted from 1. */
  readonly number: number;
  readonly choices: readonly string[];
  readonly width: number;
  /** True if pressing the button ends the READ. */
  readonly ends: boolean;
}

/** What a GET has in addition when it is a list. */
export interface ListBox {
  /** Reads the list's items as they are now. */
  readonly read: () => Steps<Choice[]>;
  items: Choice[];
  /** The indexes of the highlighted item and of the first in sight. */
  index: number;
  first: number;
  /** True if picking an item ends the READ. */
  readonly ends: boolean;
  readonly isMultiple: boolean;
  /** True if the items are records, so that the record pointer says which is highlighted. */
  readonly isOfRecords: boolean;
}

/** A READ that is running. */
export interface ActiveRead {
  readonly gets: readonly Get[];
  readonly show: Evaluable | undefined;
  /** The READ from which this one was started. */
  readonly outer: ActiveRead | undefined;
  /** True if the system menu is out of reach. */
  readonly isModal: boolean;
  /** True after CLEAR READ ALL, which ends the READ whatever its VALID says. */
  isAbandoned?: boolean;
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
  readonly message: string | Evaluable | undefined;
  readonly button?: Button;
  readonly list?: ListBox;
  /** The rows and columns of a list or an edit box, or the columns of a field that has a SIZE. */
  readonly size?: { readonly height: number; readonly width: number } | undefined;
  /** Set for the box of @ EDIT. `limit` is the most characters that it takes. */
  readonly editBox?: { readonly isReadOnly: boolean; readonly limit: number };
  /** Set for a memo field, which opens in a window: the one that the GET names, if any. */
  readonly memo?: { readonly window: Pane | undefined };
  /** The amount that Up and Down change a spinner by. */
  readonly step?: number | undefined;
  /** The values that Space steps through, under the picture function @M. */
  readonly values?: readonly string[] | undefined;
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
  /** Under SET DELIMITERS ON, the first of these characters stands before an entry field, and the second after it. */
  delimiters = '::';
  gets: Get[] = [];
  /** The READ that is running. */
  activeRead: ActiveRead | undefined;
  /** The window that SHOW GETS is redrawing, or * for all, as SYS(2016) gives it. */
  showing = '*';
  /** Says why the last READ ended, as READKEY(1) gives it. */
  exitReason = 1;
  prompts: MenuPrompt[] = [];
  /** Draws the format file that SET FORMAT named. */
  format: (() => Steps<unknown>) | undefined;
  /** The keys that KEYBOARD has typed and nothing has read yet. */
  typedAhead: Keystroke[] = [];
  /** The code that ON KEY LABEL and SET KEY bound, by the key's name. */
  hotKeys = new Map<string, (() => Steps) & { readonly command?: string }>();
  /** The keys that SET FUNCTION has each function key type. */
  readonly functionKeys = new Map<string, readonly Keystroke[]>();
  /** The command of dBASE III's ON KEY, which any key sets off while the program is busy. */
  anyKeyCommand: string | undefined;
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
  /** The files that SYS(2000) has found and not yet gone past. */
  filesFound: readonly string[] = [];
  readonly textMerge = new TextMerge();
  /** Counts the looks at the keyboard that found no key, since the last key press or SKIP. */
  idleLooks = 0;

  /** The READs that are running, with the outermost first. */
  get reads(): ActiveRead[] {
    const reads: ActiveRead[] = [];
    for (let read = this.activeRead; read; read = read.outer) reads.unshift(read);
    return reads;
  }

  /** The GETs of the running READ, or else those that wait for one. */
  get activeGets(): readonly Get[] {
    return this.activeRead?.gets ?? this.gets;
  }
}
