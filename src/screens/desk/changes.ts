import type { Job } from '../../base/job.ts';
import { messageOf, UserError } from '../../base/user-error.ts';
import type { Field } from '../../data/field.ts';
import { recover } from '../../data/journal/recover.ts';
import { isSameFile } from '../../engine/connection.ts';
import { fieldsIn } from '../../engine/rows/record-scope.ts';
import { Stopped, type Session } from '../session/session.ts';
import { Sheet } from '../sheet/sheet.ts';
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
  constructor(
    private readonly session: Session,
    private readonly shown: ShownArea,
  ) {}

  /** Throws if the current table cannot be changed until it is repaired. Call it before the user types anything. */
  checkRepaired(): void {
    const { workspace, editedArea: area } = this.shown;
    const { outcome, message } = recover(area.table.path, {
      mayWrite: workspace.access.allows('changeTables'),
    });
    if (outcome === 'stuck') throw new UserError(`${area.table.fileName}: ${message}`);
    if (outcome === 'recovered') workspace.onWarning(`${area.table.fileName}: ${message}`);
  }

  get undoAdvice(): string {
    return `${this.session.keymap.keysFor('browse', 'record.undo')[0] ?? 'Record, Undo'} takes that back.`;
  }

  /** Makes a change to records, and shows the rows as they then are. `effect` can say which it touched. */
  async make<T>(title: string, job: Job<T>, effect: (result: T) => Effect = () => ({})): Promise<T> {
    if (this.shown.sheet)
      await askAboutUnopenedIndexes(this.session, this.shown.workspace, this.shown.editedArea);
    const wasStale = this.shown.sheet?.isStale;
    const result = await this.session.wait(title, job);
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
