import { whyZipForbids } from '../../base/files/zip-file.ts';
import type { Filter, WorkArea } from '../../engine/work-area.ts';
import type { ProjectRequest } from '../../language/console/stage.ts';
import type { Machine } from '../../language/machine.ts';
import type { GivenValues } from '../../workspace/variables.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import type { Session } from '../session/session.ts';
import { Sheet } from '../sheet/sheet.ts';
import { Changes } from './changes.ts';
import { CommandHistory } from './command-history.ts';
import { NO_TABLE, ShownArea } from './shown-area.ts';
import { ShownResults } from './shown-results.ts';
import { SqlText } from './sql-text.ts';

/**
 * Describes what the Macro menu works with. Macros drive the screens, so the screens reach them only through this
 * interface.
 */
export interface Macros {
  readonly isRecording: boolean;
  record(): void;
  /** Returns the text of the recording so far, for a file of this name. */
  recorded(fileName: string): string;
  /** Tells a recording that the job writes this file, which a later run will find there already. */
  noteWrite(name: string, wasAsked: boolean): void;
  stop(): void;
  /** Throws if the text is not a valid macro. */
  check(path: string, text: string): void;
  /** Plays a macro. Call it from within a flow; the macro starts once that flow has ended. */
  play(path: string): Promise<void>;
}

/** Holds the options that a desk is opened with. A playing macro or a program may replace them for a time. */
export interface DeskOptions {
  /** The table picker starts in this folder when no table is open. */
  readonly folder: string;
  /** These are the values given with --var. */
  readonly given: GivenValues;
  /** This is true while a macro plays. Nobody can then be asked, and nothing is remembered for the user. */
  readonly isUnattended: boolean;
  /** If this is given, it receives a query that the user puts to use, and the browse window does not. */
  readonly onUse?: ((filter: Filter, area: WorkArea, desk: Desk) => void) | undefined;
}

/**
 * Says where a form starts: on a record by its number, on a blank new record, or on a new one with the last record's
 * values.
 */
export type FormStart = number | 'blank' | 'carry';

/** Says how a screen wants a program file to be run. */
export interface RunOptions {
  /** True if the debugger is to stop the program before its first line. */
  readonly isDebugged?: boolean | undefined;
  readonly args?: readonly string[] | undefined;
  /** The program starts in this folder. Without it, it starts in its own. */
  readonly folder?: string | undefined;
  /** This is given the program's machine before the program is loaded. */
  readonly prepare?: ((machine: Machine) => void) | undefined;
  /** This is called once the program has ended for a line to be edited. Without it, the editor is opened there. */
  readonly onFix?: ((path: string, line: number, message?: string) => void | Promise<void>) | undefined;
}

/**
 * Runs the dot prompt and form files. Programs use the screens, so the screens reach them only through this
 * interface.
 */
export interface Programs {
  /** This counts the programs that are running. A command that was typed at the dot prompt is none. */
  readonly runningCount: number;
  /** This gives the options that `runFile` starts from. The navigator sets it, so that a project's files run within it. */
  optionsFor: (path: string) => RunOptions;
  showDotPrompt(): Promise<void>;
  /** Runs a form file on a record of the current table. */
  showFormFile(path: string, start: FormStart): Promise<void>;
  /** Runs a program file in a workspace of its own, and comes back to the present screen. */
  runFile(path: string, options?: RunOptions): Promise<void>;
  /** Gives a debugger to a machine that was made elsewhere. `onResume` is called whenever its program goes on. */
  attachDebugger(machine: Machine, onResume: () => void): void;
}

/** Shows the navigator. It uses the actions and the programs, so those reach it only through this interface. */
export interface Navigation {
  /** Shows the files of a folder, or of a project in it. With neither, it goes on where it was left. */
  show(folder?: string, project?: string): Promise<void>;
  /** Carries out CREATE PROJECT or MODIFY PROJECT. */
  showProject(request: ProjectRequest): Promise<void>;
}

/** Makes the parts of a desk whose code lies above it in the import order. */
export interface DeskFactories {
  readonly macros: ((desk: Desk) => Macros) | undefined;
  readonly programs: (desk: Desk) => Promise<Programs>;
  readonly navigator: (desk: Desk) => Promise<Navigation>;
}

/**
 * Gives the actions of the browse window what they work on: the session, the open tables, and the services that join
 * them.
 */
export class Desk {
  readonly commands = new CommandHistory();
  readonly sql = new SqlText();
  readonly shown: ShownArea;
  readonly changes: Changes;
  readonly results: ShownResults;
  /** This is undefined when nobody is at the keyboard. */
  readonly macros: Macros | undefined;
  /** These are all warnings so far. They are kept because a notice disappears at the next key. */
  readonly warnings: string[] = [];
  /** Search, Next looks for this. */
  search: { readonly text: string; readonly column?: string | undefined } | undefined;
  /** This is the text that was last cut or copied in the source editor. */
  clipboard = '';
  private loadedNavigator: Promise<Navigation> | undefined;
  private loadedPrograms: Promise<Programs> | undefined;

  constructor(
    readonly session: Session,
    workspace: Workspace,
    public options: DeskOptions,
    private readonly factories: DeskFactories,
  ) {
    this.shown = new ShownArea(session, this.commands, workspace);
    this.changes = new Changes(
      session,
      this.shown,
      () => !this.options.isUnattended && !session.isDriven && !this.macros?.isRecording,
    );
    this.results = new ShownResults(this.shown, () => this.folder);
    this.macros = factories.macros?.(this);
  }

  get workspace(): Workspace {
    return this.shown.workspace;
  }

  get sheet(): Sheet | undefined {
    return this.shown.sheet;
  }

  /** Returns the sheet, and throws if no table is open. */
  get open(): Sheet {
    return this.shown.open;
  }

  get area(): WorkArea {
    return this.shown.area;
  }

  get folder(): string {
    const { workspace } = this;
    const area = [workspace.current, ...workspace.areas].find(
      (one) => one && (one.source || one.details || !workspace.isTemporary(one)),
    );
    return area?.folder ?? this.options.folder;
  }

  /** Loads the language on first use, since most sessions never need it. */
  programs(): Promise<Programs> {
    return (this.loadedPrograms ??= this.factories.programs(this));
  }

  /** Loads the navigator on first use. */
  navigator(): Promise<Navigation> {
    return (this.loadedNavigator ??= this.factories.navigator(this));
  }

  /** Puts a saved query to use. */
  async useFilter(filter: Filter): Promise<void> {
    if (!this.options.onUse) return this.shown.showRows({ filter });
    this.options.onUse(filter, this.area, this);
  }
}

/** Returns the reason why an action cannot run if no table is open. */
export function needsTable(desk: Desk): string | undefined {
  return desk.sheet ? undefined : NO_TABLE;
}

/** Returns the reason why an action cannot run if tables may not be changed. */
export function needsWriting({ workspace }: Desk): string | undefined {
  return workspace.access.whyNot('changeTables');
}

/** Returns the reason why the table on screen cannot be changed, which may be that it lies in a zip file. */
export function needsChangeable(desk: Desk): string | undefined {
  return needsWriting(desk) ?? (desk.sheet && whyZipForbids(desk.area.table.path));
}

/** Returns the reason why an action cannot run unless the current table is in a file, which a result is not. */
export function needsFile(desk: Desk): string | undefined {
  return (
    needsTable(desk) ??
    (desk.area.isResult ? 'A result has no file. Table, Export can make a table of it.' : undefined)
  );
}

/** Returns the reason why the records behind the rows on screen cannot be changed one by one. */
export function needsRecords(desk: Desk): string | undefined {
  const { isResult, source } = desk.area;
  return (
    needsChangeable(desk) ??
    (isResult && !source?.origin
      ? 'Only a result whose rows are records of one table can be changed.'
      : undefined)
  );
}

/** Returns the reason why an action cannot run if there is no column under the cursor. */
export function needsColumn(desk: Desk): string | undefined {
  return needsTable(desk) ?? (desk.open.column ? undefined : 'This table has no fields.');
}

/** Returns the reason why an action cannot run if there is no row under the cursor. */
export function needsRow(desk: Desk): string | undefined {
  return needsColumn(desk) ?? (desk.open.recno === undefined ? 'There is no row here.' : undefined);
}

/** Returns the reason why an action cannot run unless a table is open and may be changed. */
export function needsWritableTable(desk: Desk): string | undefined {
  return needsFile(desk) ?? needsChangeable(desk);
}
