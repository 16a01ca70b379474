import { stage, type Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { fullName, type Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { checkNumbers, matchColumns, notesOnMatches } from '../../exchange/import/append-rows.ts';
import type { Match } from '../../exchange/import/record-filler.ts';
import {
  formText,
  planTable,
  type ColumnChoice,
  type TableChoices,
  type TablePlan,
} from '../../exchange/import/table-plan.ts';
import { checkPlan } from '../../exchange/import/write-table.ts';
import { cellReader, survey, type Survey } from '../../exchange/reading/survey.ts';
import { openSource, type OpenSource } from '../../exchange/sources/open-source.ts';
import type { ReadingChoices } from '../../exchange/sources/source.ts';
import type { Desk } from '../desk/desk.ts';

/** A file on its way in: how it was read, and what the user has corrected. */
export class ImportDraft {
  choices: ReadingChoices = {};
  dialect: Omit<TableChoices, 'columns'> = {};
  source: OpenSource | undefined;
  survey: Survey | undefined;
  /** Corrections by column: for a new table its field, and for an old one the field that takes it, if any. */
  readonly columns = new Map<number, ColumnChoice>();
  readonly targets = new Map<number, Field | undefined>();
  private unreadable: UserError | undefined;

  /** `table` is the one to add to. */
  constructor(
    readonly desk: Desk,
    readonly path: string,
    readonly table: Table | undefined,
  ) {}

  /** Why the rows cannot be brought in as things stand. */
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

  /** What becomes of each column, as far as that can be said. */
  outcomes(): ReadonlyMap<number, string> | undefined {
    if (this.table)
      return new Map(
        this.matches.map(({ column, field }) => [column, `${fullName(field).padEnd(10)} ${formText(field)}`]),
      );
    const plan = attempt(() => this.plan);
    return plan instanceof UserError
      ? undefined
      : new Map(plan.fields.map((field) => [field.column, `${field.name.padEnd(10)} ${formText(field)}`]));
  }

  /** A file that cannot be read leaves the preview open, since another choice may be the cure. */
  async read(): Promise<void> {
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
