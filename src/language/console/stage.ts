// What a program needs of the world outside: a place for its output, a keyboard, and dbfdesk's own screens.
import type { SavedQuery } from '../../query/library/saved-query.ts';
import type { ReportRequest } from '../../reports/run-report.ts';
import type { Settings } from '../../workspace/settings.ts';
import type { Desktop } from './desktop.ts';

export interface Keystroke {
  /** As keymaps name it. */
  readonly key: string;
  readonly text?: string | undefined;
}

export interface BrowseRequest {
  readonly kind: 'browse' | 'edit' | 'append';
  readonly columns?: readonly string[] | undefined;
  /** Narrows the area's own filter. */
  readonly condition?: string | undefined;
  readonly forbids: { readonly edit: boolean; readonly append: boolean; readonly delete: boolean };
}

export interface QueryRequest {
  readonly isReadOnly: boolean;
  /** In force while the query manager is open. */
  readonly settings: Partial<Settings>;
}

/** The screens that commands open. They work on the workspace's current area. */
export interface Screens {
  browse(request: BrowseRequest): Promise<void>;
  /** The query that was put to use, with its answers written into its condition. */
  manageQueries(request: QueryRequest): Promise<SavedQuery | undefined>;
  /** Designs a new table at the path, or with none changes the current one. */
  design(path: string | undefined): Promise<void>;
  editText(path: string, line: number): Promise<void>;
  showReport(request: ReportRequest): Promise<void>;
  /** Gives the index of the answer, or -1 for none. The cursor starts on `first`. */
  choose(title: string, text: string, answers: readonly string[], first?: number): Promise<number>;
}

export interface Stage {
  /** Takes the stream of ?, LIST and the like. */
  print(text: string): void;
  /** Takes what was printed when no printer is set up. */
  printOut(text: string): Promise<void>;
  /** Says that the program draws. False if there is no screen to show it on. */
  draw(desktop: Desktop): boolean;
  /** Waits so many seconds at most. Throws if there is no keyboard and it would wait for ever. */
  key(desktop: Desktop, seconds: number): Promise<Keystroke | undefined>;
  /** A key that has been pressed already. */
  pendingKey(): Keystroke | undefined;
  /** Where answers come from a pipe and not from a keyboard: the next line. */
  readonly pipedLine?: (() => string) | undefined;
  /** Throws if there is no terminal. `purpose` is the command that needs it. */
  screens(purpose: string): Promise<Screens>;
  /** Lets the keyboard and signals be heard. Throws if the user has stopped the program. */
  turn(heedsEscape: boolean): Promise<void>;
}
