import { stage, type Job } from '../../base/job.ts';
import { counted } from '../../base/wording.ts';
import type { RecordBytes } from '../../data/field.ts';
import { openIndexesOf } from '../../data/indexes/index-file.ts';
import { copyOf } from '../../data/writing/records.ts';
import { captionsOf } from '../../engine/field-names.ts';
import { rowsOf, shownRowsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { columnsOf } from '../../engine/rows/columns.ts';
import { rowListOf, type RowList } from '../../engine/rows/row-list.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Layout, ViewColumn, WorkArea } from '../../engine/work-area.ts';
import { Grid } from '../../widgets/grid.ts';
import { lookOfChildTotal } from '../../workspace/totals/figure-text.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import type { Session } from '../session/session.ts';
import type { RunningTask } from '../session/task.ts';
import { ChildRows } from './child-rows.ts';
import { totalsHeight } from './draw-rows.ts';
import { fitToSample, SheetColumn } from './sheet-column.ts';

/** One work area in the browse window: its rows, its columns, and where the cursor stands among them. */
export class Sheet {
  grid = new Grid();
  /** For drawing. The search for rows has cursors of its own. */
  readonly row: RowScope;
  columns: readonly SheetColumn[] = [];
  children: ChildRows | undefined;
  /** The rows that fit the window when it was last drawn. */
  pageRows = 1;

  private place: number | undefined;
  private top: number | undefined;
  private search: RunningTask | undefined;
  private hasFailed = false;
  /** How many rows stood above the cursor when the window was last drawn. */
  private line = 0;
  private shown: RecordBytes | undefined;
  private stamps: string;

  private constructor(
    private readonly session: Session,
    private readonly workspace: Workspace,
    readonly area: WorkArea,
    readonly rows: RowList,
    private readonly isFiltered: boolean,
  ) {
    this.row = new RowScope(workspace, area);
    this.stamps = this.presentStamps();
  }

  /** Ordering is waited for here. Rows in record order are found later, between keys. */
  static async open(
    session: Session,
    workspace: Workspace,
    area: WorkArea,
    { filter, order, recno }: Pick<WorkArea, 'filter' | 'order' | 'recno'>,
  ): Promise<Sheet> {
    const selection = execute(workspace, rowsOf(area, { filters: [filter], order }));
    const sheet = new Sheet(session, workspace, area, rowListOf(workspace, selection), filter !== undefined);
    if (!selection.isInScanOrder) await session.wait('Putting the rows in order', sheet.rows.load());
    await sheet.arrange(area.layout);
    if (recno > 0) await sheet.goToRecord(recno);
    return sheet;
  }

  /** The cursor's place in `rows`. */
  get here(): number | undefined {
    return this.place ?? this.rows.first;
  }

  get recno(): number | undefined {
    return this.here === undefined ? undefined : this.rows.recnoAt(this.here);
  }

  get column(): SheetColumn | undefined {
    return this.columns[this.grid.column];
  }

  get isSearching(): boolean {
    return this.search?.isRunning ?? false;
  }

  /** The columns as a view saves them. */
  get viewColumns(): ViewColumn[] {
    return this.columns.map(({ column, setWidth }) => ({
      expression: column.listedAs ?? column.expression.text,
      width: setWidth,
    }));
  }

  /** A count is only ever given once it is whole. */
  get countText(): string | undefined {
    if (this.rows.count !== undefined) return counted(this.rows.count, 'row');
    if (this.search?.isRunning) return `Counting ${this.search.percent}`;
    if (this.hasFailed) return 'Search failed';
    return this.search && this.area.filter ? `Stopped at ${this.search.percent}` : undefined;
  }

  /** The current record as the user last saw it, which another program may have changed since. */
  get shownRecord(): RecordBytes | undefined {
    return this.shown?.recno === this.recno ? this.shown : undefined;
  }

  /** Whether one of its tables has been written to since its rows were found. */
  get isStale(): boolean {
    for (const { table } of this.row.reachable) table.refresh();
    return this.presentStamps() !== this.stamps;
  }

  /** For a change of our own that cannot have touched which rows there are. */
  acceptChange(): void {
    if (this.isStale) this.stamps = this.presentStamps();
  }

  noteShown(): void {
    const { cursor } = this.row;
    this.shown = cursor.isPastEnd ? undefined : copyOf(cursor, cursor.table.header);
  }

  /** The same query, order and columns on the table as it is now. With `recno`, rows are found only that far. */
  *renewed(workspace: Workspace, recno?: number): Job<Sheet> {
    const { session, area } = this;
    const rows = rowListOf(workspace, execute(workspace, shownRowsOf(area)));
    const sheet = new Sheet(session, workspace, area, rows, area.filter !== undefined);
    yield* rows.load(() => recno !== undefined && rows.hasPassed(recno));
    yield* stage(1, 1, sheet.arranged(area.layout));
    return sheet;
  }

  /** Stands on the record, or where the older sheet stood if it has gone, and moves nothing on screen needlessly. */
  takeOver(older: Sheet, recno = older.recno): void {
    const { rows } = this;
    const place =
      [recno, older.recno]
        .map((one) => (one === undefined ? undefined : rows.placeOf(one)))
        .find((one) => one !== undefined) ?? rows.nearest(older.here ?? 0);
    this.grid = older.grid;
    for (const [index, column] of this.columns.entries())
      column.width = Math.max(column.width, older.columns[index]?.width ?? 0);
    if (place === undefined) return;
    this.moveTo(place);
    this.top = rows.step(place, -older.line);
  }

  arrange(layout: Layout): Promise<void> {
    return this.session.wait('Reading the related tables', this.arranged(layout));
  }

  private presentStamps(): string {
    // A program writes its index a moment after its table.
    const indexes = this.area.order.tag === undefined ? [] : openIndexesOf(this.area.table);
    return [
      ...this.row.reachable.map(({ table }) => table.stamp),
      ...indexes.map((path) => this.workspace.access.files.stats(path)?.mtimeMs),
    ].join();
  }

  private *arranged({ columns: wanted, split }: Layout): Job {
    const { row } = this;
    const columns = columnsOf(
      row,
      wanted?.map(({ expression }) => expression),
    );
    const link = row.links.find(({ alias }) => alias === split);
    yield* row.prepare(
      columns.map(({ expression }) => expression),
      true,
    );
    if (link) yield* link.prepare();
    const { table, details } = this.area;
    const captions = captionsOf(table);
    this.columns = columns.map((column, index) => {
      const { source, text } = column.expression;
      const field = source?.area === row.current ? source.field : undefined;
      const place = field && details ? table.fields.indexOf(field) : -1;
      const ofChildren = lookOfChildTotal(column.expression, row);
      const heading = field ? captions.get(field) : ofChildren?.heading;
      return new SheetColumn(column, field || column.listedAs ? column.name : text, row.rules, {
        width: wanted?.[index]?.width,
        heading: column.listedAs ? undefined : heading,
        format: details?.formats?.[place] ?? ofChildren?.format,
        // The row of totals is of all the rows, so it would mislead under a query.
        total: this.isFiltered ? undefined : details?.totalsRow?.[place],
      });
    });
    fitToSample(this.columns, row.cursor);
    this.children = link && new ChildRows(link, row.rules);
    this.moveSideways(0);
  }

  searchOn(): void {
    const onError = (error: unknown): void => {
      this.hasFailed = true;
      this.session.start(() => this.session.showError(error));
    };
    this.search = this.session.background(this.rows.load(), () => undefined, onError);
  }

  stopSearch(): void {
    this.search?.stop();
  }

  /** Puts the drawing cursor on the current row, with its bytes read anew. */
  standOnRow(): void {
    this.row.forget();
    this.row.cursor.goTo(this.recno ?? 0);
  }

  moveTo(place: number): void {
    this.place = place;
    this.area.recno = this.rows.recnoAt(place);
  }

  /** With the rows that follow it in sight. */
  moveNearTop(place: number): void {
    this.moveTo(place);
    this.top = this.rows.step(place, -2);
  }

  moveSideways(by: number): void {
    this.grid.column = Math.max(0, Math.min(this.grid.column + by, this.columns.length - 1));
  }

  /** Waits for the search if it has not come that far. With `scrolls`, the window moves as far as the cursor. */
  async move(by: number, scrolls = false): Promise<void> {
    const { rows } = this;
    const isFound = (): boolean =>
      this.here !== undefined && rows.step(this.here, by) !== rows.step(this.here, by - 1);
    if (by > 0 && !this.hasFailed && !isFound())
      await this.session.wait('Looking for rows', rows.load(isFound));
    if (this.here === undefined) return;
    if (scrolls && this.top !== undefined) this.top = rows.step(this.top, by);
    this.moveTo(rows.step(this.here, by));
  }

  /** False if the record is not among the rows. */
  async goToRecord(recno: number): Promise<boolean> {
    await this.session.wait(
      'Looking for the record',
      this.rows.load(() => this.rows.hasPassed(recno)),
    );
    const place = this.rows.placeOf(recno);
    if (place !== undefined) this.moveTo(place);
    return place !== undefined;
  }

  /** Gives the records to draw in so many lines, scrolled no further than the cursor needs. */
  visible(lines: number): number[] {
    const { rows, here } = this;
    const height = Math.max(1, lines - totalsHeight(this.columns));
    this.pageRows = Math.max(1, height);
    if (here === undefined) return [];
    const top = Math.min(
      here,
      Math.max(this.top ?? rows.step(here, -(height >> 1)), rows.step(here, 1 - height)),
    );
    const places = [rows.step(rows.step(top, height - 1), 1 - height)];
    for (
      let next = rows.step(places[0]!, 1);
      places.length < height && next !== places.at(-1);
      next = rows.step(next, 1)
    )
      places.push(next);
    [this.top, this.line] = [places[0], places.indexOf(here)];
    return places.map((place) => rows.recnoAt(place));
  }
}
