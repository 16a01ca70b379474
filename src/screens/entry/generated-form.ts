// This file has the form that dbfdesk makes for any table. Under a record it shows its lines, if another table has some.
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handlers } from '../../widgets/layer.ts';
import { folderLinks } from '../../workspace/links/folder-links.ts';
import type { TableLink } from '../../workspace/links/table-link.ts';
import type { Desk, FormStart } from '../desk/desk.ts';
import { Stopped } from '../session/session.ts';
import { FormWindow, upperHalfOf } from './form-window.ts';
import { LinesWindow, type LinesEnd, type LinesOwner } from './lines-window.ts';
import { RecordDraft } from './record-draft.ts';
import { lineSourcesOf, RecordLines, type LineSource } from './record-lines.ts';

/** These are the heights of the frame around the lines: the least that shows one, and what it takes from many fields. */
const LINES_HEIGHT = { least: 4, wanted: 7 };
const HELP = `The form shows every field of one record. Typing replaces a value; press an arrow key, Home or End first to change only part of it.

Enter, Tab and the arrow keys go from field to field, and Enter on the last one saves. PgUp and PgDn save, and go to the row before or after.

If another table has records for this one, as an order has lines, they are shown below. F6 saves the record and goes to them.

Nothing is locked while you type. If someone else changes the record meanwhile, you are shown both values.`;

class GeneratedForm extends FormWindow {
  readonly isFull = true;
  readonly help = { title: 'The form', text: HELP };
  lines: RecordLines | undefined;
  private links: readonly TableLink[] = [];
  private sources: readonly LineSource[] = [];
  private isInLines = false;

  constructor(
    desk: Desk,
    private readonly start: FormStart,
    close: () => void,
  ) {
    const draft = new RecordDraft(desk.shown.editedArea, desk.workspace, start);
    const underCursor = typeof start === 'number' && desk.shown.editedField;
    super(desk, draft, underCursor ? draft.table.fields.indexOf(underCursor) : draft.firstToType, close);
  }

  get landmark(): string {
    return this.draft.seen ? 'Record' : 'A new record';
  }

  override handlers(): Handlers {
    const { 'dialog.finish': finish, 'dialog.cancel': cancel, ...others } = super.handlers();
    const toLines = this.lines && this.flow(() => this.goToLines(), 'Lines');
    return { 'dialog.finish': finish, 'dialog.cancel': cancel, 'window.next': toLines, ...others };
  }

  draw(canvas: Canvas): void {
    const { lines, isInLines, draft } = this;
    const { body } = canvas;
    const height = this.fieldsHeight(canvas);
    this.drawFields(canvas, { ...body, height }, draft.area.alias, !isInLines);
    if (height < body.height)
      lines?.draw(
        canvas,
        { ...body, y: body.y + height, height: body.height - height },
        isInLines,
        this.adviceOnLines,
      );
    this.drawTopLines(canvas, draft.seen ? `Record ${grouped(draft.seen.record.recno)}` : 'A new record');
  }

  /** Looks for the tables that have lines for this one, and shows those of the first. */
  findLines(): Promise<void> {
    return this.withoutLinesOnFailure(this.findingLines());
  }

  /**
   * Saves, and moves by one row. While adding, the next record is another new one, and an untouched new record is
   * not added.
   */
  protected async turn(by: number): Promise<void> {
    const { desk, start } = this;
    const { seen, hasChanges } = this.draft;
    if ((seen ?? hasChanges) && !(await this.save())) return;
    if (typeof start !== 'number') return by > 0 ? this.showRecord(start, 0) : this.close();
    // A record that has left the query leaves the cursor on the next one.
    if (by < 0 || desk.shown.editedRecno === seen?.record.recno) await desk.open.move(by);
    if (desk.open.recno === undefined) return this.close();
    if (desk.shown.editedRecno === seen?.record.recno)
      desk.session.notify(`This is the ${by > 0 ? 'last' : 'first'} row.`);
    await this.showRecord(await desk.shown.recnoToEdit(), this.index);
  }

  private get adviceOnLines(): string {
    const { keymap } = this.desk.session;
    const [toLines = 'F6'] = keymap.keysFor('form', 'window.next');
    const [add = 'Insert'] = keymap.keysFor('browse', 'record.append');
    return this.isInLines
      ? `${add} adds a line.`
      : `${toLines} saves the record and comes here, to add lines.`;
  }

  /** A macro may expect any field on screen, so while one plays the lines get only the room that is spare. */
  private fieldsHeight(canvas: Canvas): number {
    const [whole, half] = [canvas.body.height, upperHalfOf(canvas).height];
    const needed = this.draft.entries.length + 2;
    if (!this.lines) return whole;
    if (this.isInLines || needed <= half) return half;
    if (!this.desk.options.isUnattended) return Math.min(needed, whole - LINES_HEIGHT.wanted);
    return whole - needed >= LINES_HEIGHT.least ? needed : whole;
  }

  private async showRecord(start: FormStart, index: number): Promise<void> {
    const draft = new RecordDraft(this.desk.shown.editedArea, this.desk.workspace, start);
    if (this.lines) await this.withoutLinesOnFailure(this.lines.show(draft.recno));
    this.startOn(draft, index);
  }

  private *findingLines(): Job {
    const { workspace } = this.desk;
    const { area, recno } = this.draft;
    this.links = yield* folderLinks(workspace, area.folder);
    this.sources = yield* lineSourcesOf(workspace, area, this.links);
    this.lines = this.sources[0] && new RecordLines(workspace, area, this.sources[0], this.links);
    if (this.lines) yield* this.lines.show(recno);
  }

  /** The record can be edited without its lines, so neither Esc nor a fault in another table stops the form. */
  private async withoutLinesOnFailure(job: Job): Promise<void> {
    const { session } = this.desk;
    try {
      await session.wait('Looking for lines', job);
    } catch (error) {
      this.lines?.close();
      this.lines = undefined;
      if (!(error instanceof UserError || error instanceof Stopped)) throw error;
      session.notify(`The lines are not shown.${error instanceof UserError ? ` ${error.message}` : ''}`);
    }
  }

  /** A line needs a stored record to belong to, so the record is saved first. */
  private async goToLines(): Promise<void> {
    const { desk, sources } = this;
    if (!(await this.save())) return;
    const recno = this.draft.recno!;
    await this.showRecord(recno, this.index);
    if (!this.lines) return;
    const owner: LinesOwner = {
      lines: this.lines,
      sources,
      reload: async (line, source = owner.lines.source) => {
        const shown = owner.lines;
        const lines =
          source === shown.source
            ? shown
            : new RecordLines(desk.workspace, this.draft.area, source, this.links);
        try {
          await desk.session.wait('Looking for lines', lines.show(recno, line));
          this.lines = owner.lines = lines;
        } finally {
          for (const one of new Set([shown, lines])) if (one !== owner.lines) one.close();
        }
      },
    };
    this.isInLines = true;
    const end = await desk.session.show<LinesEnd>((close) => new LinesWindow(desk, owner, recno, close));
    this.isInLines = false;
    if (end === 'done') this.close();
  }
}

/** Shows the generated form for the current table until the user closes it. */
export async function showForm(desk: Desk, start: FormStart): Promise<void> {
  desk.changes.checkRepaired();
  let close = (): void => undefined;
  const form = new GeneratedForm(desk, start, () => close());
  try {
    await form.findLines();
    await desk.session.show<void>((done) => {
      close = done;
      return form;
    });
  } finally {
    form.lines?.close();
  }
}
