import { counted } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { captionsOf, outputName } from '../../engine/field-names.ts';
import type { Link } from '../../engine/relations/link.ts';
import { fieldColumn } from '../../engine/rows/columns.ts';
import type { Rules } from '../../query/rules.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { Grid } from '../../widgets/grid.ts';
import type { Handlers } from '../../widgets/layer.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { drawRows } from './draw-rows.ts';
import { fitToSample, SheetColumn } from './sheet-column.ts';

/** The lower window of a split: every child record of the parent under the cursor. */
export class ChildRows {
  hasFocus = false;
  private recnos: readonly number[] = [];
  private parentRecno: number | undefined;
  private readonly cursor: Cursor;
  private readonly columns: readonly SheetColumn[];
  private readonly grid = new Grid();
  private readonly scroller = new Scroller(() => this.recnos.length);

  constructor(
    private readonly link: Link,
    rules: Rules,
  ) {
    const { alias, table } = link;
    this.cursor = new Cursor(table);
    const area = { alias, table, locate: (): Cursor => this.cursor };
    const captions = captionsOf(table);
    this.columns = table.fields.map(
      (field) =>
        new SheetColumn(fieldColumn(area, field), captions.get(field) ?? outputName(table, field), rules),
    );
    fitToSample(this.columns, this.cursor);
  }

  handlers(): Handlers {
    const by = (columns: number): { run: () => void } => ({
      run: () => (this.grid.column = Math.max(0, this.grid.column + columns)),
    });
    return { ...this.scroller.handlers(), 'move.left': by(-1), 'move.right': by(1) };
  }

  /** The parent's cursor must stand on `parentRecno`. */
  draw(canvas: Canvas, area: Rectangle, parentRecno: number | undefined): void {
    if (parentRecno !== this.parentRecno) {
      this.recnos = parentRecno === undefined ? [] : this.link.children();
      this.parentRecno = parentRecno;
      this.scroller.moveTo(0);
    }
    const title = `${this.link.alias}: ${counted(this.recnos.length, 'record')} with this ${this.link.relation.on}`;
    const inside = canvas.box(area, 'frame', title);
    const recnos = this.scroller.visible(inside.height - 1).map((index) => this.recnos[index]!);
    this.cursor.forget();
    const current = this.hasFocus ? this.recnos[this.scroller.index] : undefined;
    drawRows(canvas, inside, {
      grid: this.grid,
      columns: this.columns,
      cursor: this.cursor,
      recnos,
      current,
      frozen: 0,
    });
    drawMoreArrows(canvas, inside, this.scroller);
  }
}
