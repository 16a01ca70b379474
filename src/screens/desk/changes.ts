import { stepless, type Job } from '../../base/job.ts';
import { messageOf, UserError } from '../../base/user-error.ts';
import type { Field } from '../../data/field.ts';
import { recover } from '../../data/journal/recover.ts';
import { isSameFile } from '../../engine/connection.ts';
import { fieldsIn } from '../../engine/rows/record-scope.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { Stopped, type Session } from '../session/session.ts';
import { Sheet } from '../sheet/sheet.ts';
import { OmissionQuestion } from './omission-question.ts';
import type { ShownArea } from './shown-area.ts';
import { askAboutUnopenedIndexes } from './unopened-index-question.ts';

/** Says what a change touched, as far as that is known. */
export interface Effect {
  /** Only these fields changed, and no record was added or deleted. */
  readonly fields?: readonly Field[] | undefined;
  /** The cursor should go to this record. */
  readonly recno?: number | undefined;
}

/** Runs the changes that the user makes on screen, and brings the shown rows up to date after each. */
export class Changes {
  private readonly omissions: OmissionQuestion;

  /** `mayAsk` is false while a macro is recorded or played, since its steps must not depend on a database's triggers. */
  constructor(
    private readonly session: Session,
    private readonly shown: ShownArea,
    readonly mayAsk: () => boolean,
  ) {
    this.omissions = new OmissionQuestion(session);
  }

  /** Throws if a table cannot be changed until it is repaired. Call it before the user types anything. */
  checkRepaired(area = this.shown.editedArea): void {
    const { workspace } = this.shown;
    const { outcome, message } = recover(area.table.path, {
      mayWrite: workspace.access.allows('changeTables'),
    });
    if (outcome === 'stuck') throw new UserError(`${area.table.fileName}: ${message}`);
    if (outcome === 'recovered') workspace.onWarning(`${area.table.fileName}: ${message}`);
  }

  get undoAdvice(): string {
    return `${this.session.keymap.keysFor('browse', 'record.undo')[0] ?? 'Record, Undo'} takes that back.`;
  }

  /** Waits for a change. If it would leave out a database's trigger, the user is asked first, and a macro is warned. */
  run<T>(title: string, job: Job<T>): Promise<T> {
    return this.mayAsk()
      ? this.omissions.run(this.shown.workspace, title, job)
      : this.session.wait(title, job);
  }

  /** Waits for the trial of a change. What it would leave out goes to `omitted`, and is not warned of. */
  async tryOut<T>(title: string, trial: Job<T>, omitted = new Set<string>()): Promise<T> {
    const { workspace } = this.shown;
    workspace.onOmissions = (texts) => stepless(() => texts.forEach((text) => omitted.add(text)));
    try {
      return await this.session.wait(title, trial);
    } finally {
      workspace.onOmissions = undefined;
    }
  }

  /**
   * Makes a change to records, and shows the rows as they then are. `effect` can say which it touched, and `area` is
   * given if they are not those on screen.
   */
  async make<T>(
    title: string,
    job: Job<T>,
    effect: (result: T) => Effect = () => ({}),
    area?: WorkArea,
  ): Promise<T> {
    if (this.shown.sheet)
      await askAboutUnopenedIndexes(this.session, this.shown.workspace, area ?? this.shown.editedArea);
    const wasStale = this.shown.sheet?.isStale;
    const result = await this.run(title, job);
    const { sheet } = this.shown;
    const { fields, recno = sheet?.recno ?? 0 } = effect(result);
    if (!sheet) return result;
    if (fields && !wasStale && !sheet.area.isResult && !this.rowsDependOn(fields)) sheet.acceptChange();
    else await this.renew(sheet, recno);
    return result;
  }

  /**
   * Runs a job such as a pack, after which record numbers and fields may mean something else, and shows the area
   * afresh.
   */
  async rearrange<T>(title: string, job: Job<T>): Promise<T> {
    await askAboutUnopenedIndexes(this.session, this.shown.workspace, this.shown.area);
    this.shown.sheet?.stopSearch();
    try {
      return await this.session.wait(title, job);
    } finally {
      if (!this.session.isEnded) await this.shown.refresh();
    }
  }

  /** Finds the rows again. The change is made by now, so neither Esc nor a failure here may suggest that it was not. */
  private async renew(sheet: Sheet, recno: number): Promise<void> {
    try {
      if (sheet.area.source?.origin) return await this.shown.renewResult();
      this.shown.showRenewed(
        await this.session.wait('Finding the rows again', sheet.renewed(this.shown.workspace, recno)),
        recno,
      );
    } catch (error) {
      const cause = error instanceof Stopped ? '' : ` ${messageOf(error)}`;
      this.session.notify(`The change is made, but the rows on screen may be out of date.${cause}`);
    }
  }

  private rowsDependOn(fields: readonly Field[]): boolean {
    const { table, filter, order } = this.shown.area;
    if (order.tag !== undefined) return true;
    const keys = this.shown.workspace
      .routesFrom(this.shown.area)
      .flatMap(({ key, on, child }) =>
        (filter || order.keys.length > 0 ? [key] : []).concat(
          isSameFile(child.table.path, table.path) ? on : [],
        ),
      );
    return [filter?.query.condition, ...order.keys, ...keys].some(
      (text) => text && fieldsIn(text, table).some((field) => fields.includes(field)),
    );
  }
}
