// This file has the base class of the generated form and the cell editor.
import { attempt, UserError } from '../../base/user-error.ts';
import { fullName, type Field } from '../../data/field.ts';
import { RefusedValue } from '../../engine/changes/assignment.ts';
import { drawEntryNote } from '../../forms/draw-note.ts';
import type { Canvas, Point } from '../../widgets/canvas.ts';
import { mapHandlers, type Handlers } from '../../widgets/layer.ts';
import { fitted } from '../../widgets/text-width.ts';
import type { Desk } from '../desk/desk.ts';
import { editMemo } from './edit-memo.ts';
import { whyNotTyped, type FieldEntry } from './field-entry.ts';
import { lookUp, lookupsOf, type Lookup } from './lookup.ts';
import type { RecordDraft } from './record-draft.ts';
import { saveDraft } from './save-record.ts';

/** Takes typing for one field of a record at a time, checks it, and saves the record. */
export class RecordEntry {
  readonly screen = 'form';
  readonly takesText = true;
  /** This is the reason why the last key was refused. */
  problem: string | undefined;
  private lookups: ReadonlyMap<Field | undefined, Lookup> | undefined;

  constructor(
    readonly desk: Desk,
    public draft: RecordDraft,
    public index: number,
  ) {}

  get current(): FieldEntry {
    return this.draft.entries[this.index]!;
  }

  get unsaved(): string | undefined {
    return this.draft.hasChanges ? 'the record' : undefined;
  }

  type(text: string): void {
    const { current } = this;
    this.problem = whyNotTyped(current.field);
    if (this.problem) return;
    if (current.field.kind.isMemo) this.desk.session.start(() => this.openMemo(text));
    else current.type(text);
  }

  handlers(): Handlers {
    const { current, desk } = this;
    const { field } = current;
    if (whyNotTyped(field)) return {};
    const lookup = (this.lookups ??= lookupsOf(desk.workspace, this.draft.area)).get(field);
    const choose = async (): Promise<void> => {
      const value = await lookUp(desk, lookup!, current.text);
      if (value !== undefined) current.propose(value);
    };
    const handlers: Handlers = {
      ...(!field.kind.isMemo && current.line.handlers()),
      ...(field.kind.isMemo && {
        'value.choices': { run: () => desk.session.start(() => this.openMemo()), hint: 'Edit memo' },
      }),
      ...(lookup && { 'value.choices': { run: () => desk.session.start(choose), hint: 'Look up' } }),
      ...(field.isNull && { 'value.null': { run: () => current.switchNull(), hint: 'NULL' } }),
    };
    return mapHandlers(handlers, (run) => () => {
      this.problem = undefined;
      run();
    });
  }

  /** Returns true if the field's value is acceptable. If it is not, `problem` says why. */
  check(entry = this.current): boolean {
    const fault = attempt(() => this.draft.check(entry));
    this.problem = undefined;
    if (fault) this.show(fault);
    return !fault;
  }

  /** Saves the record. Returns false if it is still unsaved, in which case the typing stays to be corrected. */
  async save(): Promise<boolean> {
    if (!this.draft.entries.every((entry) => this.check(entry))) return false;
    try {
      return await saveDraft(this.desk, this.draft);
    } catch (error) {
      if (!(error instanceof RefusedValue) || !this.draft.entryOf(error.field)) throw error;
      this.show(error);
      return false;
    }
  }

  /** Opens the memo editor on the current field. By default the text is only checked; `keep` can save it at once. */
  openMemo(typed = '', keep = (): Promise<boolean> => Promise.resolve(this.check())): Promise<void> {
    const { current, desk } = this;
    const [memo, isNull] = [current.memo, current.isNull];
    const keepText = async (text: string): Promise<boolean> => {
      Object.assign(current, { memo: text, isNull: false });
      let isKept = false;
      try {
        isKept = await keep();
        if (this.problem) throw new UserError(this.problem);
      } finally {
        this.problem = undefined;
        if (!isKept) Object.assign(current, { memo, isNull });
      }
      return isKept;
    };
    return editMemo(desk.session, { title: fullName(current.field), text: memo, keep: keepText }, typed);
  }

  /** Draws the value of the current field, with the cursor in it. */
  protected drawTyping(canvas: Canvas, place: Point, width: number): void {
    const { isNull, field, line, shown } = this.current;
    if (!isNull && !field.kind.isMemo) line.draw(canvas, place, width, 'selected');
    else canvas.write(place.x, place.y, fitted(shown, width), 'selected');
  }

  /** Draws a title in place of the menu, and under it the problem, or else what may be typed in the current field. */
  protected drawTopLines(canvas: Canvas, title: string): void {
    canvas.fill({ x: 0, y: 0, width: canvas.width, height: 2 }, 'normal');
    canvas.write(1, 0, title, 'heading', canvas.width - 7);
    canvas.write(canvas.width - 4, 0, 'EDIT', 'selected');
    drawEntryNote(canvas, this.draft.noteOn(this.current), this.problem);
  }

  private show(error: Error): void {
    const entry = error instanceof RefusedValue ? this.draft.entryOf(error.field) : undefined;
    if (entry) this.index = this.draft.entries.indexOf(entry);
    this.current.line.accept();
    this.problem =
      error instanceof RefusedValue && entry
        ? `${this.draft.titleOf(entry.field)}: ${error.reason}`
        : error.message;
  }
}
