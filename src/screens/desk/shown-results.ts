import type { Table } from '../../data/table.ts';
import type { Filter, ResultDetails, WorkArea } from '../../engine/work-area.ts';
import { addResultArea } from '../../workspace/results.ts';
import type { ShownArea } from './shown-area.ts';

/** Says what Enter does on a row of a result. */
export interface RowAction {
  /** The bottom line shows this word or two beside the key. */
  readonly hint: string;
  /** This is given the number of the row in the result's table, counted from 1. */
  readonly run: (recno: number) => Promise<void>;
  /** This brings the result up to date when the user comes back to it, having changed a record meanwhile. */
  readonly renew?: (() => Promise<void>) | undefined;
}

/** Describes stored rows that are to be shown in the browse window. The names of the table's columns are the headings. */
export interface ResultToShow extends Pick<ResultDetails, 'title' | 'whenEmpty'> {
  /** This is a word in capitals, such as TOTALS. */
  readonly alias: string;
  /** The work area takes this table over, and closes it in the end. */
  readonly table: Table;
  readonly onEnter?: RowAction | undefined;
  /** This is the number of columns that stay at the left. */
  readonly frozen?: number | undefined;
}

/** Notes a move from a result to the records behind one of its rows. */
interface Visit {
  readonly result: WorkArea;
  readonly area: WorkArea;
  /** The area had this filter before, and was given `filter` for the visit. */
  readonly earlier: Filter | undefined;
  readonly filter: Filter | undefined;
  /** The area's cursor stood on this record before. */
  readonly recno: number;
  /** This was the user's last change when the visit began. */
  readonly lastChange: unknown;
}

function isOrNarrows(filter: Filter | null | undefined, other: Filter | undefined): boolean {
  return (filter ?? undefined) === other || (filter?.wider !== undefined && isOrNarrows(filter.wider, other));
}

/** Shows the results of actions in the browse window, and keeps the way back from them and from their records. */
export class ShownResults {
  private readonly rowActions = new WeakMap<WorkArea, RowAction>();
  private visits: Visit[] = [];

  constructor(
    private readonly shown: ShownArea,
    private readonly folder: () => string,
  ) {}

  /** Gives what Enter does on a row of the current area, if that is not to edit or read the cell. */
  get onEnter(): RowAction | undefined {
    const { sheet } = this.shown;
    return sheet && this.rowActions.get(sheet.area);
  }

  /** Is true if Esc has somewhere to go back to. */
  get canGoBack(): boolean {
    return this.visit !== undefined || this.shown.sheet?.area.details !== undefined;
  }

  private get visit(): Visit | undefined {
    const { areas, current } = this.shown.workspace;
    return this.visits.findLast(({ area, result }) => area === current && areas.includes(result));
  }

  /**
   * Opens stored rows as the current work area. They take the place of an earlier result with the same alias, unless
   * the user has come here from that one or has related it.
   */
  async show(result: ResultToShow, details?: ResultDetails): Promise<WorkArea> {
    const { workspace } = this.shown;
    const { alias, table, title, whenEmpty, onEnter, frozen = 0 } = result;
    const [base, folder, earlier] = [workspace.current, this.folder(), workspace.areaNamed(alias)];
    this.shown.release();
    if (earlier?.details && !this.isNeeded(earlier)) workspace.close(earlier);
    const area = addResultArea(workspace, alias, table);
    area.details = details ?? { title, whenEmpty, folder, base };
    area.layout = { ...area.layout, frozen };
    if (onEnter) this.setRowAction(area, onEnter);
    workspace.current = area;
    await this.shown.refresh();
    return area;
  }

  /** Gives the current result other rows, with the cursor on row `recno`. Its query, order and columns stay, as far as they still apply. */
  async replace(table: Table, details: ResultDetails, recno: number): Promise<void> {
    const { area } = this.shown;
    this.shown.release();
    area.table.close();
    Object.assign(area, { table, details, recno: Math.min(recno, table.recordCount) });
    await this.shown.refresh();
  }

  /** Says what Enter does on the rows of a result that is open already. */
  setRowAction(area: WorkArea, action: RowAction): void {
    this.rowActions.set(area, action);
  }

  /**
   * Goes from the current result to an open table, where it shows the rows of `filter`, or all rows if there is none.
   * The cursor goes to the record `recno`. Esc comes back to the result, and gives the table its own filter again.
   */
  async showRecords(
    area: WorkArea,
    { filter, recno = 0 }: { readonly filter?: Filter | undefined; readonly recno?: number },
  ): Promise<void> {
    const { workspace } = this.shown;
    const result = workspace.current!;
    const unfinished = this.visits.find((one) => one.area === area && one.result === result);
    const earlier = unfinished && area.filter === unfinished.filter ? unfinished.earlier : area.filter;
    const visit = {
      result,
      area,
      earlier,
      filter,
      recno: area.recno,
      lastChange: workspace.history?.next('undo'),
    };
    this.visits = [...this.visits.filter((one) => one !== unfinished), visit];
    Object.assign(area, { filter, recno });
    workspace.current = area;
    await this.shown.refresh();
  }

  /** Goes back from records to the result that led to them, or else closes the current result. */
  async goBack(): Promise<void> {
    const { workspace, area } = this.shown;
    const { visit } = this;
    this.shown.release();
    if (visit) {
      this.visits = this.visits.filter((one) => one !== visit);
      // A query that the user has put to use since then stays in use.
      if (isOrNarrows(area.filter, visit.filter))
        Object.assign(area, { filter: visit.earlier, recno: visit.recno });
    } else workspace.close(area);
    const next = visit?.result ?? area.details?.base;
    if (next && workspace.areas.includes(next)) workspace.current = next;
    await this.shown.refresh();
    if (visit && visit.lastChange !== workspace.history?.next('undo')) await this.onEnter?.renew?.();
  }

  private isNeeded(result: WorkArea): boolean {
    const { current, relations, areas } = this.shown.workspace;
    return (
      result === current ||
      this.visit?.result === result ||
      areas.some(({ details }) => details?.base === result) ||
      relations.some(({ parent, child }) => parent === result || child === result)
    );
  }
}
