import { attempt, UserError } from '../../base/user-error.ts';
import type { Field } from '../../data/field.ts';
import { isOutdated } from '../../data/writing/check-writable.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { NATURAL_ORDER, type Order } from '../../engine/plans/order.ts';
import { columnsOf } from '../../engine/rows/columns.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Filter, Layout, WorkArea } from '../../engine/work-area.ts';
import { reasonOf } from '../../query/expression-error.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { Stopped, type Session } from '../session/session.ts';
import { Sheet } from '../sheet/sheet.ts';
import { filterCommand, orderCommand, type CommandHistory } from './command-history.ts';
import { isStillSame } from './origin.ts';

/** This is the message for an action that needs a table when none is open. */
export const NO_TABLE = 'No table is open. Open one with Areas, Open.';

/** Holds the current work area as the browse window shows it, and applies changes of its filter, order and layout. */
export class ShownArea {
  /** This holds the rows and the cursor. It is undefined when no table is open, or while a program has the tables. */
  sheet: Sheet | undefined;

  constructor(
    private readonly session: Session,
    private readonly commands: CommandHistory,
    public workspace: Workspace,
  ) {}

  /** Returns the sheet, and throws if no table is open. */
  get open(): Sheet {
    if (!this.sheet) throw new UserError(NO_TABLE);
    return this.sheet;
  }

  get area(): WorkArea {
    return this.open.area;
  }

  /** Returns the field under the cursor, if that column is a field of the current table itself. */
  get field(): Field | undefined {
    const { sheet } = this;
    const source = sheet?.column?.column.expression.source;
    return source?.area === sheet?.row.current ? source?.field : undefined;
  }

  /**
   * Returns the area that a change to a row on screen goes to. For a result from one table it is that table's, which
   * is opened if need be.
   */
  get editedArea(): WorkArea {
    const { area, workspace } = this;
    const path = area.source?.origin?.path;
    return path === undefined ? area : (workspace.areaOfFile(path) ?? workspace.open(path));
  }

  /** Returns the number in `editedArea` of the record under the cursor. */
  get editedRecno(): number | undefined {
    const [{ recno }, origin] = [this.open, this.area.source?.origin];
    return origin && recno !== undefined ? origin.recnos[recno - 1] : recno;
  }

  /** Returns the field of `editedArea` that the column under the cursor shows, if it shows one. */
  get editedField(): Field | undefined {
    const { field, area } = this;
    if (!field || !area.isResult) return field;
    const name = area.source?.origin?.fields[area.table.fields.indexOf(field)];
    return name === undefined ? undefined : this.editedArea.table.fieldNamed(name);
  }

  /**
   * Returns `editedRecno` for a change that is about to be typed. A result is a copy, so its row may by now stand for
   * a record with other values, or after a pack for another record. The result is then renewed, and this throws.
   */
  async recnoToEdit(): Promise<number> {
    const [recno, origin] = [this.editedRecno!, this.area.source?.origin];
    if (!origin) return recno;
    const { editedArea } = this;
    if (isOutdated(editedArea.table)) this.workspace.reopen(editedArea);
    if (isStillSame(origin, this.open.recno!, editedArea.table)) return recno;
    await this.renewResult();
    throw new UserError(
      'This record has changed since the statement ran, so it was run again. Check the row, and try again.',
    );
  }

  /** Runs the statement of the result on screen again. The cursor stays on its record if that is still among the rows. */
  async renewResult(): Promise<void> {
    const { area, open: older, editedRecno, session } = this;
    const fresh = await session.wait('Running the statement again', area.source!.run());
    const { table } = area;
    const recno = (fresh.source.origin?.recnos.indexOf(editedRecno ?? 0) ?? -1) + 1;
    older.stopSearch();
    Object.assign(area, fresh);
    try {
      const sheet = await session.wait('Finding the rows again', older.renewed(this.workspace));
      this.showRenewed(sheet, recno || older.recno);
    } catch {
      // The older sheet must not stay, since its rows no longer match the origin.
      await this.refresh();
    } finally {
      table.close();
    }
  }

  /** Applies another filter or order, and goes to the top. If that fails or is stopped, everything stays as it was. */
  async showRows(change: { readonly filter?: Filter | undefined; readonly order?: Order }): Promise<void> {
    const { area } = this;
    const { filter, order } = { filter: area.filter, order: area.order, ...change };
    const sheet = await Sheet.open(this.session, this.workspace, area, { filter, order, recno: 0 });
    if (filter !== area.filter) this.commands.add(filterCommand(filter, area.table));
    if (order !== area.order) this.commands.add(orderCommand(order));
    Object.assign(area, { filter, order, recno: 0 });
    this.replaceSheet(sheet);
  }

  /** Shows the current area exactly as a program has set it up. Unlike `refresh`, it throws if any part fails. */
  async showStrictly(): Promise<void> {
    const area = this.workspace.current!;
    this.replaceSheet(await Sheet.open(this.session, this.workspace, area, area));
  }

  /** Stops showing the rows, so that a program or the dot prompt can have the tables. */
  release(): void {
    this.replaceSheet(undefined);
  }

  /** Shows the same rows in other columns or windows. */
  async showLayout(change: Partial<Layout>): Promise<void> {
    const layout = { ...this.area.layout, ...change };
    await this.open.arrange(layout);
    this.area.layout = layout;
  }

  showRenewed(sheet: Sheet, recno?: number): void {
    sheet.takeOver(this.open, recno);
    this.replaceSheet(sheet);
  }

  /** Closes the tables of the present workspace and goes on with another, which takes over the undo history. */
  switchTo(workspace: Workspace): void {
    this.release();
    workspace.history = this.workspace.history;
    this.workspace.closeAll();
    this.workspace = workspace;
  }

  /**
   * Shows the current area afresh, after a change to the tables, relations or settings. What no longer works is
   * dropped, and the user is told.
   */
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

  /**
   * Drops a query, an order or a column that cannot be read since a table was closed or unrelated. Returns a message
   * for each.
   */
  private dropWhatFails(area: WorkArea): string[] {
    const losses: string[] = [];
    const fails = (what: string, check: () => unknown): boolean => {
      const outcome = attempt(check);
      if (outcome instanceof UserError) losses.push(`${what} ${reasonOf(outcome)}`);
      return outcome instanceof UserError;
    };
    const { workspace } = this;
    if (fails('The query is off.', () => execute(workspace, rowsOf(area, { filters: [area.filter] }))))
      area.filter = undefined;
    if (fails('The order is off.', () => execute(workspace, rowsOf(area, { order: area.order }))))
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
