// This file has the layer that takes the keys while the cursor is in a form's lines. The form itself draws them.
import { grouped } from '../../base/wording.ts';
import { Snapshot } from '../../engine/changes/snapshot.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handler, Handlers, Layer } from '../../widgets/layer.ts';
import type { Desk } from '../desk/desk.ts';
import { showLineForm } from './line-form.ts';
import type { LineSource, RecordLines } from './record-lines.ts';
import { saveEdit } from './save-record.ts';

const HELP = `The lines are the records of another table that belong to the record above, such as the items of an order.

Insert adds a line with its key filled in, Enter changes the line under the cursor, and Delete deletes it. Each is written at once. After the form is closed, Record, Undo takes them back one by one.

Tab and Esc go back to the fields. If several tables have records for this one, F4 picks another.`;

/** Gives the lines' window what it needs of the form. */
export interface LinesOwner {
  lines: RecordLines;
  readonly sources: readonly LineSource[];
  /** This finds the lines again, from another table if one is given, and puts the cursor on the record `line`. */
  reload(line?: number, source?: LineSource): Promise<void>;
}

/** Says whether the user goes back to the form's fields, or is done with the form. */
export type LinesEnd = 'fields' | 'done';

/** Adds, changes and deletes lines, with the keys that do so in the browse window. */
export class LinesWindow implements Layer {
  readonly screen = 'browse';
  readonly help = { title: 'The lines', text: HELP };
  readonly landmark = 'Lines of record';

  constructor(
    private readonly desk: Desk,
    private readonly owner: LinesOwner,
    private readonly recno: number,
    private readonly close: (end: LinesEnd) => void,
  ) {}

  /** The key that led here from the form leads back too. */
  ownKey(key: string): (() => void) | undefined {
    const { keymap } = this.desk.session;
    const isFree = keymap.actionsFor(this.screen, key).length === 0;
    return isFree && keymap.keysFor('form', 'window.next').includes(key)
      ? () => this.close('fields')
      : undefined;
  }

  handlers(): Handlers {
    const { lines, sources } = this.owner;
    const { recno, grid } = lines;
    const flow = (run: () => Promise<void>, hint?: string): Handler => ({
      run: () => this.desk.session.start(run),
      hint,
    });
    const sideways = (by: number): Handler => ({ run: () => (grid.column = Math.max(0, grid.column + by)) });
    return {
      'record.append': flow(() => this.edit(undefined), 'Add'),
      'record.edit': flow(() => this.edit(recno), recno === undefined ? undefined : 'Change'),
      'record.form': flow(() => this.edit(recno)),
      'record.delete': recno === undefined ? undefined : flow(() => this.delete(recno), 'Delete'),
      'dialog.cancel': { run: () => this.close('fields'), hint: 'Back' },
      'view.record': sources.length > 1 ? flow(() => this.pickTable(), 'Table') : undefined,
      'dialog.finish': { run: () => this.close('done'), hint: 'Done' },
      'window.next': { run: () => this.close('fields') },
      ...lines.scroller.handlers(),
      'move.left': sideways(-1),
      'move.right': sideways(1),
    };
  }

  status(): readonly string[] {
    const { count, scroller } = this.owner.lines;
    return [count === 0 ? 'No lines' : `Line ${grouped(scroller.index + 1)}/${grouped(count)}`];
  }

  draw(canvas: Canvas): void {
    const { alias, reason } = this.owner.lines.source;
    canvas.fill({ x: 0, y: 0, width: canvas.width, height: 2 }, 'normal');
    canvas.write(1, 0, `${this.landmark} ${grouped(this.recno)}`, 'heading');
    canvas.write(1, 1, `Its records in ${alias} (${reason})`);
  }

  private edit(recno: number | undefined): Promise<void> {
    const { lines } = this.owner;
    return showLineForm(this.desk, {
      area: lines.area,
      recno,
      key: () => lines.newKey,
      onSaved: (line) => this.owner.reload(line),
    });
  }

  private async delete(recno: number): Promise<void> {
    const { desk, owner } = this;
    const { area } = owner.lines;
    const before = desk.workspace.history?.next('undo');
    desk.changes.checkRepaired(area);
    await saveEdit(desk, Snapshot.read(area.table, recno), 'delete', undefined, area);
    await owner.reload();
    if (desk.workspace.history?.next('undo') !== before)
      desk.session.notify(`The line is deleted. After you leave the form, ${desk.changes.undoAdvice}`);
  }

  private async pickTable(): Promise<void> {
    const { sources, lines } = this.owner;
    const items = sources.map((value) => {
      const isRepeated = sources.some((other) => other !== value && other.alias === value.alias);
      return {
        label: isRepeated ? `${value.alias} by ${value.on}` : value.alias,
        detail: value.reason,
        value,
      };
    });
    const help = 'Each of these tables can have several records for the one in the form.';
    const source = await this.desk.session.pickUnderMenu('Show the lines of', items, {
      help,
      current: lines.source,
    });
    if (source) await this.owner.reload(undefined, source);
  }
}
