import { grouped } from '../../base/wording.ts';
import { fullName, type Field } from '../../data/field.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handler, Handlers, Layer } from '../../widgets/layer.ts';
import { widthOf } from '../../widgets/text-width.ts';
import type { Desk } from '../desk/desk.ts';
import { RecordDraft } from './record-draft.ts';
import { RecordEntry } from './record-entry.ts';

const HELP = `Typing replaces the value; press Left, Right, Home or End first to change only part of it. Enter saves it. Tab, Up and Down save it and move on.`;

/** Lets the user type one field where it stands in the browse window. */
class CellEntry extends RecordEntry implements Layer {
  readonly help = { title: 'Changing a cell', text: HELP };

  constructor(
    desk: Desk,
    draft: RecordDraft,
    private readonly own: number,
    private readonly close: () => void,
  ) {
    super(desk, draft, own);
  }

  get landmark(): string {
    return `${fullName(this.current.field)}, record`;
  }

  override handlers(): Handlers {
    const saveAnd = (rows: number, columns: number, hint?: string): Handler => ({
      run: () => this.desk.session.start(() => this.saveAndMove(rows, columns)),
      hint,
    });
    return {
      'dialog.accept': saveAnd(0, 0, 'Save'),
      'dialog.cancel': { run: this.close, hint: 'Back' },
      ...super.handlers(),
      'dialog.finish': saveAnd(0, 0),
      'field.next': saveAnd(0, 1),
      'field.previous': saveAnd(0, -1),
      'move.down': saveAnd(1, 0),
      'move.up': saveAnd(-1, 0),
    };
  }

  draw(canvas: Canvas): void {
    const { current, draft, desk } = this;
    const { grid } = desk.open;
    const { cell } = grid;
    const wanted = desk.area.layout.isOneRecord
      ? current.width
      : grid.wholeColumns(widthOf(current.shown) + 1);
    const width = Math.min(wanted, canvas.width - 4);
    this.drawTyping(canvas, { x: Math.min(cell.x, canvas.width - 1 - width), y: cell.y }, width);
    const title = `${fullName(current.field)}, record ${grouped(draft.seen!.record.recno)}`;
    this.drawTopLines(canvas, title);
  }

  private async saveAndMove(rows: number, columns: number): Promise<void> {
    const { desk, draft } = this;
    const isSaved = await this.save();
    // A constraint may blame another field, but only this one can be typed here.
    this.index = this.own;
    if (!isSaved) return;
    this.close();
    if (rows < 0 || desk.shown.editedRecno === draft.seen?.record.recno) await desk.open.move(rows);
    desk.open.moveSideways(columns);
  }
}

/** Edits a field of the record under the cursor: in its cell, or in the memo editor. */
export function editCell(desk: Desk, field: Field): Promise<void> {
  desk.changes.checkRepaired();
  const draft = new RecordDraft(desk.shown.editedArea, desk.workspace, desk.shown.editedRecno!);
  const index = draft.table.fields.indexOf(field);
  if (!field.kind.isMemo) return desk.session.show((close) => new CellEntry(desk, draft, index, close));
  const entry = new RecordEntry(desk, draft, index);
  return entry.openMemo('', () => entry.save());
}
