import { grouped } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { isCharacter } from '../../widgets/keys.ts';
import type { Handler, Handlers, Help, Layer, Places } from '../../widgets/layer.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { fitted, widthOf } from '../../widgets/text-width.ts';
import type { Desk } from '../desk/desk.ts';
import type { RecordDraft } from './record-draft.ts';
import { RecordEntry } from './record-entry.ts';

const WIDEST_NAME = 30;

/** Gives the upper part of the screen, which a form has while its lines have the rest. The split browse window has the same. */
export function upperHalfOf({ body }: Canvas): Rectangle {
  return { ...body, height: body.height - Math.max(5, body.height >> 1) };
}

/** Shows one record with a line for each field. The generated form and the form for one of its lines are built on it. */
export abstract class FormWindow extends RecordEntry implements Layer {
  abstract readonly help: Help;
  private readonly scroller = new Scroller(() => this.draft.entries.length);

  constructor(
    desk: Desk,
    draft: RecordDraft,
    index: number,
    protected readonly close: () => void,
  ) {
    super(desk, draft, index);
  }

  abstract draw(canvas: Canvas): void;

  /** Saves, and goes on to the record before or after. */
  protected abstract turn(by: number): Promise<void>;

  override handlers(): Handlers {
    const by = (fields: number): Handler => ({ run: () => this.moveTo(this.index + fields) });
    const save = this.flow(() => this.saveAndClose(), 'Save');
    return {
      'dialog.finish': save,
      'dialog.cancel': this.flow(() => this.leave(), 'Back'),
      ...super.handlers(),
      'dialog.accept': this.index === this.draft.entries.length - 1 ? { run: save.run } : by(1),
      'field.next': by(1),
      'field.previous': by(-1),
      'move.down': by(1),
      'move.up': by(-1),
      'move.top': by(-Infinity),
      'move.bottom': by(Infinity),
      'move.pageup': this.flow(() => this.turn(-1)),
      'move.pagedown': this.flow(() => this.turn(1), 'Next'),
    };
  }

  /** The key that adds a record does so only in the browse window. Whoever presses it here must not type on unwarned. */
  ownKey(key: string): (() => void) | undefined {
    const { session } = this.desk;
    const handlers = session.handlers();
    const isFree =
      !session.keymap.actionsFor(this.screen, key).some((id) => handlers[id]) && !isCharacter(key);
    if (!this.draft.seen || !isFree || !session.keymap.keysFor('browse', 'record.append').includes(key))
      return undefined;
    return () =>
      session.notify(`This form changes an existing record. To add one, press Esc and then ${key}.`);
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

  protected flow(run: () => Promise<void>, hint?: string): Handler {
    return { run: () => this.desk.session.start(run), hint };
  }

  /** Draws the fields in a frame. Without the focus, none of them has the cursor. */
  protected drawFields(canvas: Canvas, frame: Rectangle, title: string, hasFocus = true): void {
    const { scroller } = this;
    const { entries, seen, validator } = this.draft;
    const { x, y, width, height } = canvas.box(frame, 'frame', title);
    const names = entries.map(({ field }) => this.draft.titleOf(field));
    const nameWidth = Math.min(WIDEST_NAME, Math.max(...names.map(widthOf)));
    scroller.moveTo(hasFocus ? this.index : 0);
    for (const [line, index] of scroller.visible(height).entries()) {
      const one = entries[index]!;
      const mark = one.isChanged ? '>' : validator.required.has(one.field) ? '*' : ' ';
      const left =
        canvas.write(x + 1, y + line, `${fitted(names[index]!, nameWidth)} ${mark}`, 'heading') + 1;
      const room = Math.min(one.width, x + width - 1 - left);
      if (hasFocus && index === this.index) this.drawTyping(canvas, { x: left, y: y + line }, room);
      else canvas.write(left, y + line, one.shown, 'normal', x + width - 1 - left);
    }
    if (seen?.isDeleted) canvas.write(canvas.width - 12, y - 1, ' Deleted ', 'error');
    drawMoreArrows(canvas, { x, y, width, height }, scroller);
  }

  /** Shows another record, or a new one, with the cursor on the field at `index`. */
  protected startOn(draft: RecordDraft, index: number): void {
    [this.draft, this.index, this.problem] = [draft, index, undefined];
  }

  private moveTo(index: number): void {
    if (index !== this.index && !this.check()) return;
    this.index = Math.max(0, Math.min(index, this.draft.entries.length - 1));
    if (!this.current.isNull) this.current.propose(this.current.line.text);
  }

  private async saveAndClose(): Promise<void> {
    if (await this.save()) this.close();
  }

  private leave(): Promise<void> {
    const loss = Boolean(this.unsaved) && 'What you have typed in it will be lost.';
    return this.desk.session.closeIfAgreed('form', loss, this.close);
  }
}
