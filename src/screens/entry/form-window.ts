import { grouped } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handler, Handlers, Layer, Places } from '../../widgets/layer.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { fitted, widthOf } from '../../widgets/text-width.ts';
import type { Desk, FormStart } from '../desk/desk.ts';
import { closeIfAgreed } from '../session/dialogs.ts';
import { drawEntryLines, drawTyping } from './draw-entry.ts';
import { whyNotTyped } from './field-entry.ts';
import { RecordDraft } from './record-draft.ts';
import { RecordEntry } from './record-entry.ts';

const WIDEST_NAME = 30;
const HELP = `The form shows every field of one record. Typing replaces a value; press an arrow key, Home or End first to change only part of it.

Enter, Tab and the arrow keys go from field to field, and Enter on the last one saves. PgUp and PgDn save, and go to the row before or after.

Nothing is locked while you type. If someone else changes the record meanwhile, you are shown both values.`;

/** Is the generated form, which shows one record with a line for each field. */
class FormWindow implements Layer {
  readonly screen = 'form';
  readonly isFull = true;
  readonly takesText = true;
  private entry: RecordEntry;
  private readonly scroller = new Scroller(() => this.entry.draft.entries.length);

  constructor(
    private readonly desk: Desk,
    private readonly start: FormStart,
    private readonly close: () => void,
  ) {
    const { table } = desk.area;
    const underCursor = desk.open.column?.column.expression.source?.field;
    const first =
      typeof start === 'number' && underCursor
        ? table.fields.indexOf(underCursor)
        : table.fields.findIndex((field) => !whyNotTyped(field));
    this.entry = this.entryOn(start, Math.max(0, first));
  }

  get landmark(): string {
    return this.entry.draft.seen ? 'Record' : 'A new record';
  }

  get problem(): string | undefined {
    return this.entry.problem;
  }

  get unsaved(): string | undefined {
    return this.entry.unsaved;
  }

  type(text: string): void {
    this.entry.type(text);
  }

  handlers(): Handlers {
    const { entry, desk } = this;
    const flow = (run: () => Promise<void>, hint?: string): Handler => ({
      run: () => desk.session.start(run),
      hint,
    });
    const by = (fields: number): Handler => ({ run: () => this.moveTo(entry.index + fields) });
    const save = flow(() => this.save(), 'Save');
    return {
      'dialog.finish': save,
      'dialog.cancel': flow(() => this.leave(), 'Back'),
      ...entry.handlers(),
      'dialog.accept': entry.index === entry.draft.entries.length - 1 ? { run: save.run } : by(1),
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
    const { draft, index } = this.entry;
    return {
      names: draft.entries.map(({ field }) => fullName(field)),
      index,
      moveTo: (to) => this.moveTo(to),
    };
  }

  status(): readonly string[] {
    const { seen, table } = this.entry.draft;
    return [seen ? `Rec ${grouped(seen.record.recno)}/${grouped(table.recordCount)}` : 'New record'];
  }

  readonly help = { title: 'The form', text: HELP };

  draw(canvas: Canvas): void {
    const { entry, scroller } = this;
    const { entries, seen, validator } = entry.draft;
    const { x, y, width, height } = canvas.box(canvas.body, 'frame', this.desk.area.alias);
    const nameWidth = Math.min(
      WIDEST_NAME,
      Math.max(...entries.map(({ field }) => widthOf(fullName(field)))),
    );
    scroller.moveTo(entry.index);
    for (const [line, index] of scroller.visible(height).entries()) {
      const one = entries[index]!;
      const mark = one.isChanged ? '>' : validator.required.has(one.field) ? '*' : ' ';
      const left =
        canvas.write(x + 1, y + line, `${fitted(fullName(one.field), nameWidth)} ${mark}`, 'heading') + 1;
      const room = Math.min(one.width, x + width - 1 - left);
      if (index === entry.index) drawTyping(canvas, one, { x: left, y: y + line }, room);
      else canvas.write(left, y + line, one.shown, 'normal', x + width - 1 - left);
    }
    if (seen?.isDeleted) canvas.write(canvas.width - 12, y - 1, ' Deleted ', 'error');
    drawMoreArrows(canvas, { x, y, width, height }, scroller);
    drawEntryLines(canvas, seen ? `Record ${grouped(seen.record.recno)}` : 'A new record', entry);
  }

  private entryOn(start: FormStart, index: number): RecordEntry {
    const { desk } = this;
    return new RecordEntry(desk, new RecordDraft(desk.area.table, desk.workspace.settings, start), index);
  }

  private moveTo(index: number): void {
    const { entry } = this;
    if (index !== entry.index && !entry.check()) return;
    entry.index = Math.max(0, Math.min(index, entry.draft.entries.length - 1));
    if (!entry.current.isNull) entry.current.propose(entry.current.line.text);
  }

  private async save(): Promise<void> {
    if (await this.entry.save()) this.close();
  }

  /**
   * Saves, and moves by one row. While adding, the next record is another new one, and an untouched new record is
   * not added.
   */
  private async turn(by: number): Promise<void> {
    const { desk, entry, start } = this;
    const { seen, hasChanges } = entry.draft;
    if ((seen ?? hasChanges) && !(await entry.save())) return;
    if (typeof start !== 'number') return by > 0 ? void (this.entry = this.entryOn(start, 0)) : this.close();
    // A record that has left the query leaves the cursor on the next one.
    if (by < 0 || desk.open.recno === seen?.record.recno) await desk.open.move(by);
    if (desk.open.recno === undefined) return this.close();
    if (desk.open.recno === seen?.record.recno)
      desk.session.notify(`This is the ${by > 0 ? 'last' : 'first'} row.`);
    this.entry = this.entryOn(desk.open.recno, entry.index);
  }

  private leave(): Promise<void> {
    const loss = Boolean(this.unsaved) && 'What you have typed in it will be lost.';
    return closeIfAgreed(this.desk.session, 'form', loss, this.close);
  }
}

/** Shows the generated form for the current table until the user closes it. */
export function showForm(desk: Desk, start: FormStart): Promise<void> {
  desk.changes.checkRepaired();
  return desk.session.show((close) => new FormWindow(desk, start, close));
}
