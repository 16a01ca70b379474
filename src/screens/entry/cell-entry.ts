import { grouped } from '../../base/wording.ts';
import { fullName, type Field } from '../../data/field.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handler, Handlers, Layer } from '../../widgets/layer.ts';
import { widthOf } from '../../widgets/text-width.ts';
import type { Desk } from '../desk/desk.ts';
import { drawEntryLines, drawTyping } from './draw-entry.ts';
import { RecordDraft } from './record-draft.ts';
import { RecordEntry } from './record-entry.ts';

const HELP = `Typing replaces the value; press Left, Right, Home or End first to change only part of it. Enter saves it. Tab, Up and Down save it and move on.`;

/** Lets the user type one field where it stands in the browse window. */
class CellEntry implements Layer {
  readonly screen = 'form';
  readonly takesText = true;
  private readonly own: number;

  constructor(
    private readonly entry: RecordEntry,
    private readonly close: () => void,
  ) {
    this.own = entry.index;
  }

  get landmark(): string {
    return `${fullName(this.entry.current.field)}, record`;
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
    const saveAnd = (rows: number, columns: number, hint?: string): Handler => ({
      run: () => this.entry.desk.session.start(() => this.save(rows, columns)),
      hint,
    });
    return {
      'dialog.accept': saveAnd(0, 0, 'Save'),
      'dialog.cancel': { run: this.close, hint: 'Back' },
      ...this.entry.handlers(),
      'dialog.finish': saveAnd(0, 0),
      'field.next': saveAnd(0, 1),
      'field.previous': saveAnd(0, -1),
      'move.down': saveAnd(1, 0),
      'move.up': saveAnd(-1, 0),
    };
  }

  readonly help = { title: 'Changing a cell', text: HELP };

  draw(canvas: Canvas): void {
    const { current, draft, desk } = this.entry;
    const { grid } = desk.open;
    const { cell } = grid;
    const wanted = desk.area.layout.isOneRecord
      ? current.width
      : grid.wholeColumns(widthOf(current.shown) + 1);
    const width = Math.min(wanted, canvas.width - 4);
    drawTyping(canvas, current, { x: Math.min(cell.x, canvas.width - 1 - width), y: cell.y }, width);
    const title = `${fullName(current.field)}, record ${grouped(draft.seen!.record.recno)}`;
    drawEntryLines(canvas, title, this.entry);
  }

  private async save(rows: number, columns: number): Promise<void> {
    const { entry } = this;
    const { desk, draft } = entry;
    const isSaved = await entry.save();
    // A constraint may blame another field, but only this one can be typed here.
    entry.index = this.own;
    if (!isSaved) return;
    this.close();
    if (rows < 0 || desk.open.recno === draft.seen?.record.recno) await desk.open.move(rows);
    desk.open.moveSideways(columns);
  }
}

/** Edits a field of the record under the cursor: in its cell, or in the memo editor. */
export function editCell(desk: Desk, field: Field): Promise<void> {
  desk.changes.checkRepaired();
  const { table } = desk.area;
  const draft = new RecordDraft(table, desk.workspace.settings, desk.open.recno!);
  const entry = new RecordEntry(desk, draft, table.fields.indexOf(field));
  if (field.kind.isMemo) return entry.openMemo('', () => entry.save());
  return desk.session.show((close) => new CellEntry(entry, close));
}
