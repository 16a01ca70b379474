// A program needs three things of its host: a place for its output, a keyboard, and dbfdesk's own screens.
import { UserError } from '../../base/user-error.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import type { ReportRequest } from '../../reports/run-report.ts';
import type { Settings } from '../../workspace/settings.ts';
import type { Desktop } from './desktop.ts';

/** A key that was pressed, with the text that it types, if any. */
export interface Keystroke {
  /** The key's name, as keymaps write it. */
  readonly key: string;
  readonly text?: string | undefined;
  /** True if the key must not run a command that is bound to it. */
  readonly isPlain?: boolean;
}

/** What a BROWSE, EDIT or APPEND asks the screens to show and to allow. */
export interface BrowseRequest {
  readonly kind: 'browse' | 'edit' | 'append';
  readonly columns?: readonly string[] | undefined;
  /** A condition that the rows must meet as well as the area's own filter. */
  readonly condition?: string | undefined;
  readonly forbids: { readonly edit: boolean; readonly append: boolean; readonly delete: boolean };
}

/** What DO QQUERY asks of the query manager. */
export interface QueryRequest {
  readonly isReadOnly: boolean;
  /** The settings that hold while the query manager is open. */
  readonly settings: Partial<Settings>;
}

/** Says which project CREATE PROJECT or MODIFY PROJECT names. Without a path, the user names one in `folder`. */
export interface ProjectRequest {
  readonly folder: string;
  readonly path: string | undefined;
  readonly isNew: boolean;
}

/** The screens that commands open. They work on the workspace's current area. */
export interface Screens {
  browse(request: BrowseRequest): Promise<void>;
  /** Opens the query manager. Gives the query that was put to use, with its answers written into its condition. */
  manageQueries(request: QueryRequest): Promise<SavedQuery | undefined>;
  /** Designs a new table at the path, or with none changes the current one. */
  design(path: string | undefined): Promise<void>;
  /** Opens the source editor on a file, or with no path on a new program. `message` is the error to mend there. */
  editText(path: string | undefined, line: number, message?: string): Promise<void>;
  /** Gives a machine its debugger. This file lies below the machine's own, and so names only a part of its type. */
  attachDebugger(machine: { readonly stage: Stage }): Promise<void>;
  project(request: ProjectRequest): Promise<void>;
  showReport(request: ReportRequest): Promise<void>;
  /** Opens the SQL designer on a file, which need not exist yet. */
  designQuery(path: string): Promise<void>;
  /** Opens the report designer on a file, which need not exist yet. */
  designReport(path: string, kind: 'report' | 'label'): Promise<void>;
  /** Lets the user change the field popup of the current table. */
  designFieldPopup(): Promise<void>;
  /** Gives the index of the answer, or -1 for none. The cursor starts on `first`. */
  choose(title: string, text: string, answers: readonly string[], first?: number): Promise<number>;
}

/** The host that a program runs in, which is the console of `dbfdesk do` or the full screen. */
export interface Stage {
  /** Takes the stream of ?, LIST and the like. */
  print(text: string): void;
  /** Takes what was printed when no printer is set up. */
  printOut(text: string): Promise<void>;
  /** Shows the program's screen. Gives false if there is nowhere to show it. */
  draw(desktop: Desktop): boolean;
  /** Waits for a key, for so many seconds at most. Throws if there is no keyboard and it would wait for ever. */
  key(desktop: Desktop, seconds: number): Promise<Keystroke | undefined>;
  /** Takes a key that has been pressed already, without waiting. */
  pendingKey(): Keystroke | undefined;
  /** Reads the next line of input. It is set only where answers come from a pipe and not from a keyboard. */
  readonly pipedLine?: (() => string) | undefined;
  /** Reads the next bytes of input, and gives none at its end. Like `pipedLine`, it is set only for a pipe. */
  readonly pipedBytes?: (() => Buffer) | undefined;
  /** Gives dbfdesk's own screens, or throws if there is no terminal. `purpose` is the command that needs them. */
  screens(purpose: string): Promise<Screens>;
  /** Lets keys and signals be handled while the program is busy. Throws if the user has stopped the program. */
  turn(heedsEscape: boolean): Promise<void>;
}

const refuse = (): never => {
  throw new UserError(
    'A function that is used here cannot ask or show anything. Use it in a program, with "dbfdesk do".',
  );
};

/** Gives a stage for functions that run outside a program. They cannot ask anything, and what they print goes to `show`. */
export function stageWithoutUser(show: (text: string) => void): Stage {
  const print = (text: string): void => (text.trim() === '' ? undefined : show(text));
  return {
    print,
    printOut: refuse,
    draw: () => false,
    key: refuse,
    pendingKey: () => undefined,
    screens: refuse,
    turn: () => Promise.resolve(),
  };
}
