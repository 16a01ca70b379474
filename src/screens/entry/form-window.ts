import { grouped } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handler, Handlers, Layer, Places } from '../../widgets/layer.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { fitted, widthOf } from '../../widgets/text-width.ts';
import type { Desk, FormStart } from '../desk/desk.ts';
import { whyNotTyped } from './field-entry.ts';
import { lookupsOf } from './lookup.ts';
import { RecordDraft } from './record-draft.ts';
import { RecordEntry } from './record-entry.ts';

const WIDEST_NAME = 30;
const HELP = `The form shows every field of one record. Typing replaces a value; press an arrow key, Home or End first to change only part of it.

Enter, Tab and the arrow keys go from field to field, and Enter on the last one saves. PgUp and PgDn save, and go to the row before or after.

Nothing is locked while you type. If someone else changes the record meanwhile, you are shown both values.`;

/** Is the generated form, which shows one record with a line for each field. */
class FormWindow extends RecordEntry implements Layer {
  readonly isFull = true;
  readonly help = { title: 'The form', text: HELP };
  private readonly scroller = new Scroller(() => this.draft.entries.length);

  constructor(
    desk: Desk,
    private readonly start: FormStart,
    private readonly close: () => void,
  ) {
    const { table } = desk.shown.editedArea;
    const underCursor = desk.shown.editedField;
    const first =
      typeof start === 'number' && underCursor
        ? table.fields.indexOf(underCursor)
        : table.fields.findIndex((field) => !whyNotTyped(field));
    super(desk, new RecordDraft(table, desk.workspace, start), Math.max(0, first));
  }

  get landmark(): string {
    return this.draft.seen ? 'Record' : 'A new record';
  }

  override handlers(): Handlers {
    const { desk } = this;
    const flow = (run: () => Promise<void>, hint?: string): Handler => ({
      run: () => desk.session.start(run),
      hint,
    });
    const by = (fields: number): Handler => ({ run: () => this.moveTo(this.index + fields) });
    const save = flow(() => this.saveAndClose(), 'Save');
    return {
      'dialog.finish': save,
      'dialog.cancel': flow(() => this.leave(), 'Back'),
      ...super.handlers(),
      'dialog.accept': this.index === this.draft.entries.length - 1 ? { run: save.run } : by(1),
      'field.next': by(1),
      'field.previous': by(-1),
      'move.down': by(1),
      'move.up': by(-1),
      'move.top': by(-Infinity),
      'move.bottom': by(Infinity),
      'move.pageup': flow(() => this.turn(-1)),
      'move.pagedown': flow(() => this.turn(1), 'Next'),
    };
  }

  places(): Places {
    const { draft, index } = this;
    return {
      names: draft.entries.map(({ field }) => fullName(field)),
      index,
      moveTo: (to) => this.moveTo(to),
    };
  }

  status(): readonly string[] {
    const { seen, table } = this.draft;
    return [seen ? `Rec ${grouped(seen.record.recno)}/${grouped(table.recordCount)}` : 'New record'];
  }

  draw(canvas: Canvas): void {
    const { scroller } = this;
    const { entries, seen, validator } = this.draft;
    const { x, y, width, height } = canvas.box(canvas.body, 'frame', this.desk.shown.editedArea.alias);
    const nameWidth = Math.min(
      WIDEST_NAME,
      Math.max(...entries.map(({ field }) => widthOf(fullName(field)))),
    );
    scroller.moveTo(this.index);
    for (const [line, index] of scroller.visible(height).entries()) {
      const one = entries[index]!;
      const mark = one.isChanged ? '>' : validator.required.has(one.field) ? '*' : ' ';
      const left =
        canvas.write(x + 1, y + line, `${fitted(fullName(one.field), nameWidth)} ${mark}`, 'heading') + 1;
      const room = Math.min(one.width, x + width - 1 - left);
      if (index === this.index) this.drawTyping(canvas, { x: left, y: y + line }, room);
      else canvas.write(left, y + line, one.shown, 'normal', x + width - 1 - left);
    }
    if (seen?.isDeleted) canvas.write(canvas.width - 12, y - 1, ' Deleted ', 'error');
    drawMoreArrows(canvas, { x, y, width, height }, scroller);
    this.drawTopLines(canvas, seen ? `Record ${grouped(seen.record.recno)}` : 'A new record');
  }

  /** Shows another record, or a new one, with the cursor on the field at `index`. */
  private startOn(start: FormStart, index: number): void {
    const { workspace, shown } = this.desk;
    this.draft = new RecordDraft(shown.editedArea.table, workspace, start);
    [this.index, this.problem, this.lookups] = [index, undefined, lookupsOf(shown)];
  }

  private moveTo(index: number): void {
    if (index !== this.index && !this.check()) return;
    this.index = Math.max(0, Math.min(index, this.draft.entries.length - 1));
    if (!this.current.isNull) this.current.propose(this.current.line.text);
  }

  private async saveAndClose(): Promise<void> {
    if (await this.save()) this.close();
  }

  /**
   * Saves, and moves by one row. While adding, the next record is another new one, and an untouched new record is
   * not added.
   */
  private async turn(by: number): Promise<void> {
    const { desk, start } = this;
    const { seen, hasChanges } = this.draft;
    if ((seen ?? hasChanges) && !(await this.save())) return;
    if (typeof start !== 'number') return by > 0 ? this.startOn(start, 0) : this.close();
    // A record that has left the query leaves the cursor on the next one.
    if (by < 0 || desk.shown.editedRecno === seen?.record.recno) await desk.open.move(by);
    if (desk.open.recno === undefined) return this.close();
    if (desk.shown.editedRecno === seen?.record.recno)
      desk.session.notify(`This is the ${by > 0 ? 'last' : 'first'} row.`);
    this.startOn(await desk.shown.recnoToEdit(), this.index);
  }

  private leave(): Promise<void> {
    const loss = Boolean(this.unsaved) && 'What you have typed in it will be lost.';
    return this.desk.session.closeIfAgreed('form', loss, this.close);
  }
}

/** Shows the generated form for the current table until the user closes it. */
export function showForm(desk: Desk, start: FormStart): Promise<void> {
  desk.changes.checkRepaired();
  return desk.session.show((close) => new FormWindow(desk, start, close));
}
