// This file stores the rows of a job on a folder, and shows them so that Enter opens the record behind each.
import { GrowingList } from '../../base/growing-list.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import type { ResultColumn, ResultTable, ResultValue } from '../../data/result-table.ts';
import type { UnreadTable } from '../../folder/folder-tables.ts';
import { tableOfRows } from '../../workspace/results.ts';
import type { Desk } from '../desk/desk.ts';
import type { ResultToShow } from '../desk/shown-results.ts';

/** The table that a row is about, and perhaps a record and a field of it. */
export interface RowTarget {
  readonly path: string;
  readonly recno?: number | undefined;
  readonly field?: string | undefined;
}

/** Describes a column of text. */
export function textColumn(name: string): ResultColumn {
  return { name, type: 'C' };
}

/** Describes a column of whole numbers. */
export function numberColumn(name: string): ResultColumn {
  return { name, type: 'N', decimals: 0 };
}

/** Opens a table from a result, with the cursor on a record and a field. Esc comes back. */
export async function openTarget(desk: Desk, { path, recno, field }: RowTarget): Promise<void> {
  const { workspace, session } = desk;
  const area = workspace.areaOfFile(path) ?? workspace.open(path);
  await desk.results.showRecords(area, { recno });
  const sheet = desk.open;
  const wanted = area.table.fields.find(({ label, longName }) => field === label || field === longName);
  const column = sheet.columns.findIndex(({ column }) => column.expression.source?.field === wanted);
  if (wanted && column >= 0) sheet.grid.column = column;
  if (recno && sheet.recno !== recno)
    session.notify(`Record ${recno} is not shown. It is deleted or gone, or the order leaves it out.`);
}

/** The rows of a job, each with the place that it leads to. */
export class RecordRows {
  private readonly table: ResultTable;
  /** Many rows share a table and a field, so each row keeps only a number for those. */
  private readonly places: Omit<RowTarget, 'recno'>[] = [];
  private readonly numbersOfPlaces = new Map<string, number>();
  private readonly placeNumbers = new GrowingList();
  private readonly recnos = new GrowingList();

  constructor(
    private readonly desk: Desk,
    columns: readonly ResultColumn[],
  ) {
    this.table = tableOfRows(columns, []);
  }

  get count(): number {
    return this.table.recordCount;
  }

  add(values: readonly ResultValue[], { path, recno = 0, field }: RowTarget): void {
    values.forEach((value, index) => this.table.set(index, value));
    this.table.addRow();
    const name = `${path}\0${field}`;
    if (!this.numbersOfPlaces.has(name))
      this.numbersOfPlaces.set(name, this.places.push({ path, field }) - 1);
    this.placeNumbers.push(this.numbersOfPlaces.get(name)!);
    this.recnos.push(recno);
  }

  /** Gives the place that a row leads to. Rows are counted from 1. */
  targetOf(row: number): RowTarget {
    return { ...this.places[this.placeNumbers.items[row - 1]!]!, recno: this.recnos.items[row - 1]! };
  }

  /** Runs the job that adds the rows. If it is stopped or fails, they are dropped. */
  async fill<T>(title: string, job: Job<T>): Promise<T> {
    try {
      return await this.desk.session.wait(title, job);
    } catch (error) {
      this.table.close();
      throw error;
    }
  }

  /** Shows the rows in the browse window. Unless `onEnter` is given, Enter opens the record of a row. */
  async show(result: Omit<ResultToShow, 'table'>): Promise<void> {
    const onEnter = { hint: 'Open', run: (row: number) => openTarget(this.desk, this.targetOf(row)) };
    await this.desk.results.show({ onEnter, ...result, table: this.table });
  }
}

/** Tells the user which tables a job could not read to their end. That stops a macro, whose rows would be incomplete. */
export async function tellOfUnread({ session }: Desk, unread: readonly UnreadTable[]): Promise<void> {
  if (unread.length === 0) return;
  const lead = `The rows are not complete, because ${counted(unread.length, 'table')} could not be read in full. Areas, Folder, Health says what to do.`;
  await session.showError(
    new UserError([lead, '', ...unread.map(({ name, reason }) => `${name}: ${reason}`)].join('\n')),
  );
}
