import { dirname } from 'node:path';
import type { Job } from '../base/job.ts';
import { attempt, messageOf, UserError } from '../base/user-error.ts';
import type { Field } from '../data/field.ts';
import { isSameFile, READ_ONLY } from '../engine/connection.ts';
import { columnsOf } from '../engine/rows/columns.ts';
import { fieldsIn } from '../engine/rows/record-scope.ts';
import { RowScope } from '../engine/rows/row-scope.ts';
import { Selection } from '../engine/rows/selection.ts';
import { NATURAL_ORDER, type Filter, type Layout, type Order, type WorkArea } from '../engine/work-area.ts';
import { reasonOf } from '../query/expression-error.ts';
import type { SavedQuery } from '../query/library/saved-query.ts';
import type { Handlers } from '../widgets/layer.ts';
import type { GivenValues } from '../workspace/variables.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { Sheet } from './browse/sheet.ts';
import { filterCommand, orderCommand } from './echoes.ts';
import { askAboutLooseIndexes } from './loose-index-question.ts';
import { Stopped, type Session } from './session.ts';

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

/** What a change touched, as far as that is known. */
export interface Effect {
  /** The only fields that changed, in records that were there before. */
  readonly fields?: readonly Field[] | undefined;
  /** Where the cursor should go. */
  readonly recno?: number | undefined;
}

/** The workspace as it is on screen. Actions of the browse window work on it. */
export class Desk {
  /** The current area's rows and cursor. Absent when no table is open. */
  sheet: Sheet | undefined;
  /** Every warning so far, since a notice is gone with the next key. */
  readonly warnings: string[] = [];
  /** Loads the keymap that a setting names. */
  applyKeymap: (setting: string) => void = () => undefined;
  /** Runs a form file for a record. Programs use the screens, so the screens know them only by this. */
  showFormFile!: (path: string, start: FormStart) => Promise<void>;
  /** Absent where nobody is at the keyboard. */
  macros: MacroDeck | undefined;
  /** The actions that need a terminal, once there is one. */
  terminalHandlers: Handlers = {};
  /** The query in the editor, while that is open. */
  draft: { readonly unsavedQuery: SavedQuery | undefined } | undefined;
  /** The history of the dot prompt, which has the commands for what was done in the menus too. */
  readonly commands: string[] = [];
  /** What Search, Next looks for. */
  search: { readonly text: string; readonly column?: string | undefined } | undefined;

  constructor(
    readonly session: Session,
    public workspace: Workspace,
    public options: DeskOptions,
  ) {}

  /** For actions that have made sure that a table is open. */
  get open(): Sheet {
    if (!this.sheet) throw new UserError(NO_TABLE);
    return this.sheet;
  }

  get area(): WorkArea {
    return this.open.area;
  }

  get folder(): string {
    return this.workspace.current ? dirname(this.workspace.current.table.path) : this.options.folder;
  }

  /** Shows other rows, from the top. If that fails or is stopped, all stays as it was. */
  async showRows(change: { readonly filter?: Filter | undefined; readonly order?: Order }): Promise<void> {
    const { area } = this;
    const { filter, order } = { filter: area.filter, order: area.order, ...change };
    const sheet = await Sheet.open(this.session, this.workspace, area, { filter, order, recno: 0 });
    if (filter !== area.filter) this.echo(filterCommand(filter, area.table));
    if (order !== area.order) this.echo(orderCommand(order));
    Object.assign(area, { filter, order, recno: 0 });
    this.replaceSheet(sheet);
  }

  /** Shows the current area just as a program has set it up, or throws why it cannot be. */
  async showStrictly(): Promise<void> {
    const area = this.workspace.current!;
    this.replaceSheet(await Sheet.open(this.session, this.workspace, area, area));
  }

  /** Lets go of the rows, while a program or the dot prompt has the tables. */
  putAway(): void {
    this.replaceSheet(undefined);
  }

  /** Adds to the dot prompt's history. */
  echo(...commands: readonly string[]): void {
    for (const command of commands)
      if (command !== '' && command !== this.commands.at(-1)) this.commands.push(command);
  }

  /** Puts a saved query to use. */
  async useFilter(filter: Filter): Promise<void> {
    if (!this.options.onUse) return this.showRows({ filter });
    this.options.onUse(filter, this.area, this);
  }

  /** Shows the same rows in other columns or windows. */
  async showLayout(change: Partial<Layout>): Promise<void> {
    const layout = { ...this.area.layout, ...change };
    await this.open.arrange(layout);
    this.area.layout = layout;
  }

  get undoAdvice(): string {
    return `${this.session.keymap.keysFor('browse', 'record.undo')[0] ?? 'Record, Undo'} takes that back.`;
  }

  /** Makes a change to records, and shows the rows as they then are. `effect` can say which it touched. */
  async change<T>(title: string, job: Job<T>, effect: (result: T) => Effect = () => ({})): Promise<T> {
    if (this.sheet) await askAboutLooseIndexes(this.session, this.workspace, this.area);
    const wasStale = this.sheet?.isStale;
    const result = await this.session.wait(title, job);
    const { sheet } = this;
    const { fields, recno = sheet?.recno ?? 0 } = effect(result);
    if (!sheet) return result;
    if (fields && !wasStale && !this.rowsRestOn(fields)) sheet.acceptChange();
    else await this.renew(sheet, recno);
    return result;
  }

  /** For a pack or the like, after which record numbers and fields may mean something else. */
  async rearrange<T>(title: string, job: Job<T>): Promise<T> {
    await askAboutLooseIndexes(this.session, this.workspace, this.area);
    this.sheet?.stopSearch();
    try {
      return await this.session.wait(title, job);
    } finally {
      if (!this.session.isEnded) await this.refresh();
    }
  }

  showRenewed(sheet: Sheet, recno?: number): void {
    sheet.takeOver(this.open, recno);
    this.replaceSheet(sheet);
  }

  /** The change is made, so neither Esc nor a failure here may look as if it were not. */
  private async renew(sheet: Sheet, recno: number): Promise<void> {
    try {
      this.showRenewed(
        await this.session.wait('Finding the rows again', sheet.renewed(this.workspace, recno)),
        recno,
      );
    } catch (error) {
      const cause = error instanceof Stopped ? '' : ` ${messageOf(error)}`;
      this.session.notify(`The change is made, but the rows on screen may be out of date.${cause}`);
    }
  }

  private rowsRestOn(fields: readonly Field[]): boolean {
    const { table, filter, order } = this.area;
    if (order.tag !== undefined) return true;
    const keys = this.workspace
      .routesFrom(this.area)
      .flatMap(({ key, on, child }) =>
        ((filter ?? order.key) ? [key] : []).concat(isSameFile(child.table.path, table.path) ? on : []),
      );
    return [filter?.query.condition, order.key, ...keys].some(
      (text) => text && fieldsIn(text, table).some((field) => fields.includes(field)),
    );
  }

  /** Shows the current area anew, after a change to the tables, relations or settings. */
  async refresh(): Promise<void> {
    const { workspace, session } = this;
    const area = workspace.current;
    const column = this.sheet?.area === area ? this.sheet?.grid.column : undefined;
    this.replaceSheet(undefined);
    if (!area) return;
    const losses = this.dropWhatFails(area);
    const open = (): Promise<Sheet> => Sheet.open(session, workspace, area, area);
    const sheet = await open().catch((error: unknown) => {
      if (!(error instanceof Stopped || error instanceof UserError)) throw error;
      losses.push(
        `${error instanceof Stopped ? 'Stopped.' : error.message} The rows are in natural order, with the table's own columns.`,
      );
      Object.assign(area, {
        order: NATURAL_ORDER,
        recno: 0,
        layout: { ...area.layout, columns: undefined, split: undefined },
      });
      return open();
    });
    sheet.grid.column = column ?? 0;
    this.replaceSheet(sheet);
    if (losses.length > 0) await session.showError(new UserError(losses.join('\n')));
  }

  /** Closing or unrelating a table can leave a query, an order or a column with nothing to read. */
  private dropWhatFails(area: WorkArea): string[] {
    const losses: string[] = [];
    const fails = (what: string, check: () => unknown): boolean => {
      const outcome = attempt(check);
      if (outcome instanceof UserError) losses.push(`${what} ${reasonOf(outcome)}`);
      return outcome instanceof UserError;
    };
    const { workspace } = this;
    if (fails('The query is off.', () => new Selection(workspace, area, { filters: [area.filter] })))
      area.filter = undefined;
    if (fails('The order is off.', () => new Selection(workspace, area, { order: area.order })))
      area.order = NATURAL_ORDER;
    const row = new RowScope(workspace, area);
    const columns = area.layout.columns?.filter(
      ({ expression }) => !fails(`The column ${expression} is gone.`, () => columnsOf(row, [expression])),
    );
    const split = row.links.find(({ alias }) => alias === area.layout.split)?.alias;
    area.layout = { ...area.layout, columns: columns?.length ? columns : undefined, split };
    return losses;
  }

  private replaceSheet(sheet: Sheet | undefined): void {
    if (sheet && this.sheet?.area === sheet.area) sheet.grid.column = this.sheet.grid.column;
    this.sheet?.stopSearch();
    this.sheet = sheet;
    sheet?.searchOn();
  }
}

const NO_TABLE = 'No table is open. Open one with Areas, Open.';

export function needsTable(desk: Desk): string | undefined {
  return desk.sheet ? undefined : NO_TABLE;
}

export function needsWriting({ workspace }: Desk): string | undefined {
  return workspace.isReadOnly ? READ_ONLY : undefined;
}

export function needsColumn(desk: Desk): string | undefined {
  return needsTable(desk) ?? (desk.open.column ? undefined : 'This table has no fields.');
}

export function needsRow(desk: Desk): string | undefined {
  return needsColumn(desk) ?? (desk.open.recno === undefined ? 'There is no row here.' : undefined);
}
