import { dirname } from 'node:path';
import type { Filter, WorkArea } from '../../engine/work-area.ts';
import type { GivenValues } from '../../workspace/variables.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import type { Session } from '../session/session.ts';
import { Sheet } from '../sheet/sheet.ts';
import { Changes } from './changes.ts';
import { CommandHistory } from './command-history.ts';
import { NO_TABLE, ShownArea } from './shown-area.ts';

/** What the Macro menu works with. Macros drive the screens, so the screens know them only by this. */
export interface MacroDeck {
  readonly isRecording: boolean;
  record(): void;
  /** The text of the recording so far, for a file of this name. */
  recorded(fileName: string): string;
  /** Tells a recording that the job writes this file, which a later run will find there already. */
  noteWrite(name: string, wasAsked: boolean): void;
  stop(): void;
  /** Throws if the text is no macro. */
  check(path: string, text: string): void;
  /** From within a flow. The macro starts once that has ended. */
  play(path: string): Promise<void>;
}

export interface DeskOptions {
  /** Where the table picker starts when no table is open. */
  readonly folder: string;
  /** From --var. */
  readonly given: GivenValues;
  /** A macro is playing: nobody can be asked, and nothing of the user's own is remembered. */
  readonly isUnattended: boolean;
  /** Takes a query that the user puts to use, in place of the browse window. */
  readonly onUse?: ((filter: Filter, area: WorkArea, desk: Desk) => void) | undefined;
}

/** A record's number, or what a new one starts from. */
export type FormStart = number | 'blank' | 'carry';

/** The dot prompt and form files. Programs use the screens, so the screens reach them only through this interface. */
export interface Programs {
  showDotPrompt(): Promise<void>;
  /** Runs a form file on a record of the current table. */
  showFormFile(path: string, start: FormStart): Promise<void>;
}

/** Makes the parts of a desk whose code lies above it in the import order. */
export interface DeskFactories {
  readonly macros: ((desk: Desk) => MacroDeck) | undefined;
  readonly programs: (desk: Desk) => Promise<Programs>;
}

/** What the actions of the browse window are given: the session, the open tables, and the services that join them. */
export class Desk {
  readonly commands = new CommandHistory();
  readonly shown: ShownArea;
  readonly changes: Changes;
  /** It is undefined when nobody is at the keyboard. */
  readonly macros: MacroDeck | undefined;
  /** Every warning so far, kept because a notice disappears at the next key. */
  readonly warnings: string[] = [];
  /** What Search, Next looks for. */
  search: { readonly text: string; readonly column?: string | undefined } | undefined;
  private loadedPrograms: Promise<Programs> | undefined;

  constructor(
    readonly session: Session,
    workspace: Workspace,
    public options: DeskOptions,
    private readonly factories: DeskFactories,
  ) {
    this.shown = new ShownArea(session, this.commands, workspace);
    this.changes = new Changes(session, this.shown);
    this.macros = factories.macros?.(this);
  }

  get workspace(): Workspace {
    return this.shown.workspace;
  }

  get sheet(): Sheet | undefined {
    return this.shown.sheet;
  }

  /** The sheet, for actions that have made sure that a table is open. */
  get open(): Sheet {
    return this.shown.open;
  }

  get area(): WorkArea {
    return this.shown.area;
  }

  get folder(): string {
    return this.workspace.current ? dirname(this.workspace.current.table.path) : this.options.folder;
  }

  /** Loads the language on first use, since most sessions never need it. */
  programs(): Promise<Programs> {
    return (this.loadedPrograms ??= this.factories.programs(this));
  }

  /** Puts a saved query to use. */
  async useFilter(filter: Filter): Promise<void> {
    if (!this.options.onUse) return this.shown.showRows({ filter });
    this.options.onUse(filter, this.area, this);
  }
}

export function needsTable(desk: Desk): string | undefined {
  return desk.sheet ? undefined : NO_TABLE;
}

export function needsWriting({ workspace }: Desk): string | undefined {
  return workspace.access.whyNot('changeTables');
}

export function needsColumn(desk: Desk): string | undefined {
  return needsTable(desk) ?? (desk.open.column ? undefined : 'This table has no fields.');
}

export function needsRow(desk: Desk): string | undefined {
  return needsColumn(desk) ?? (desk.open.recno === undefined ? 'There is no row here.' : undefined);
}
