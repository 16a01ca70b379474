import { stage, type Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { fullName, type Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { checkNumbers, matchColumns, notesOnMatches } from '../../exchange/import/append-rows.ts';
import type { Match } from '../../exchange/import/record-filler.ts';
import {
  planTable,
  shapeText,
  type ColumnChoice,
  type TableChoices,
  type TablePlan,
} from '../../exchange/import/table-plan.ts';
import { checkPlan } from '../../exchange/import/write-table.ts';
import { cellReader, survey, type Survey } from '../../exchange/reading/survey.ts';
import { openSource, type OpenSource } from '../../exchange/sources/open-source.ts';
import type { ReadingChoices } from '../../exchange/sources/source.ts';
import type { Desk } from '../desk/desk.ts';

/** Holds a file that is being imported: how it was read, and what the user has corrected. */
export class ImportDraft {
  choices: ReadingChoices = {};
  dialect: Omit<TableChoices, 'columns'> = {};
  source: OpenSource | undefined;
  survey: Survey | undefined;
  /**
   * These are the corrections by column. `columns` shapes the fields of a new table, and `targets` picks those of an
   * existing one.
   */
  readonly columns = new Map<number, ColumnChoice>();
  readonly targets = new Map<number, Field | undefined>();
  private unreadable: UserError | undefined;

  /** `table` is the table to append to, or undefined for a new one. */
  constructor(
    readonly desk: Desk,
    readonly path: string,
    readonly table: Table | undefined,
  ) {}

  /** Returns the reason why the rows cannot be imported as things stand. */
  get fault(): UserError | undefined {
    const outcome = this.unreadable ?? attempt(() => this.check());
    return outcome instanceof UserError ? outcome : undefined;
  }

  get plan(): TablePlan {
    return planTable(this.survey!, { ...this.dialect, columns: this.columns });
  }

  get matches(): Match[] {
    const chosen = [...this.targets].flatMap(([column, field]) => (field ? { column, field } : []));
    const found = matchColumns(this.survey!, this.table!).filter(
      ({ column, field }) => !this.targets.has(column) && !chosen.some((one) => one.field === field),
    );
    return [...chosen, ...found];
  }

  get notes(): string[] {
    const { survey: all, table } = this;
    return [...all!.source.notes, ...(table ? notesOnMatches(all!, table, this.matches) : this.plan.notes)];
  }

  /** Returns the field that each column goes to, or undefined while no table can be planned. */
  outcomes(): ReadonlyMap<number, string> | undefined {
    if (this.table)
      return new Map(
        this.matches.map(({ column, field }) => [
          column,
          `${fullName(field).padEnd(10)} ${shapeText(field)}`,
        ]),
      );
    const plan = attempt(() => this.plan);
    return plan instanceof UserError
      ? undefined
      : new Map(plan.fields.map((field) => [field.column, `${field.name.padEnd(10)} ${shapeText(field)}`]));
  }

  /**
   * Reads the file, with any further choices. An error is kept as the draft's fault, since another choice may cure
   * it.
   */
  async read(choices: ReadingChoices = {}): Promise<void> {
    this.choices = { ...this.choices, ...choices };
    const before = this.source?.headings.join();
    this.close();
    [this.source, this.survey, this.unreadable] = [undefined, undefined, undefined];
    try {
      this.survey = await this.desk.session.wait('Reading the file', this.reading());
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.unreadable = error;
    }
    if (this.survey?.source.headings.join() !== before)
      for (const corrections of [this.columns, this.targets]) corrections.clear();
  }

  close(): void {
    this.source?.close?.();
  }

  private *reading(): Job<Survey> {
    const { workspace } = this.desk;
    this.source = yield* stage(0, 0.1, openSource(this.path, this.choices, workspace, this.table));
    return yield* stage(0.1, 1, survey(this.source, workspace.settings.epoch, this.dialect.codePage));
  }

  private check(): void {
    if (!this.table) return checkPlan(this.survey!, this.plan);
    notesOnMatches(this.survey!, this.table, this.matches);
    checkNumbers(this.survey!, this.matches, (column) => this.columns.get(column)?.type === 'N');
    for (const { column, field } of this.matches) cellReader(this.survey!, column, field);
  }
}
