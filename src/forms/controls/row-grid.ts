import type { Direction } from '../../engine/navigation/sequence.ts';
import type { RowField } from '../../language/rowsets/row-field.ts';
import { asRowset, type Rowset } from '../../language/rowsets/rowset.ts';
import type { Steps } from '../../language/steps.ts';
import { Collection } from '../../language/values/collection.ts';
import { asWhole, datumOf, needs } from '../../language/values/datum.ts';
import type { Members } from '../../language/values/instance.ts';
import { List } from '../../language/values/list.ts';
import type { Canvas, Rectangle } from '../../widgets/canvas.ts';
import { Grid, type GridColumn } from '../../widgets/grid.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import { columnMoves, rowMoves } from '../../widgets/moves.ts';
import { Control, stepsOf, type Host, type Shape } from '../control.ts';
import { Refusal, type KeyAction, type KeyActions } from '../part.ts';
import { stepWithin } from '../row-moves.ts';
import { ComboBox } from './combo-box.ts';
import type { EntryField } from './entry-field.ts';
import { FormColumn } from './grid-column.ts';

/** A grid needs room for its frame, its heading and two rows. */
const LEAST_ROWS = 5;

/**
 * Implements GRID, which shows a rowset's rows under a heading. The rowset's current row is the one under the
 * cursor.
 */
export class RowGrid extends Control {
  override readonly takesFocus = true;
  protected rows: Rowset | undefined;
  private readonly given = new Collection('column', (value) => {
    if (value instanceof FormColumn) return value;
    throw needs('A GridColumn', value);
  });
  private usual: FormColumn[] = [];
  private readonly grid = new Grid();
  /** These are the visible records and the texts of their cells. Record 0 is a new one. */
  private sight: { readonly recno: number; readonly cells: readonly string[] }[] = [];
  private shapes: readonly GridColumn[] = [];
  private current = -1;
  /** These are the records that the user has marked, under multiSelect. */
  private readonly marked = new Set<number>();
  private more = { hasMoreAbove: false, hasMoreBelow: false };
  /** This edits the cell that the user is typing in. */
  private editor: EntryField | undefined;

  constructor(baseClassName: string, host: Host) {
    super(baseClassName, host);
    this.put({ columns: this.given });
  }

  readonly usualSize = { width: 40, height: 8 };

  override get rowset(): Rowset | undefined {
    return this.rows?.isOpen ? this.rows : undefined;
  }

  override get takesText(): boolean {
    return this.flag('allowEditing');
  }

  override get isTyping(): boolean {
    return this.editor?.isTyping ?? false;
  }

  /** A grid may be wider than the screen, so the form scrolls to its current cell. */
  override get focusArea(): Rectangle {
    return this.current < 0 ? this.area : this.grid.cell;
  }

  protected get columns(): FormColumn[] {
    if (this.given.items.length > 0) return this.given.items;
    const fields = this.shownFields();
    if (
      fields.length !== this.usual.length ||
      fields.some((field, index) => field !== this.usual[index]!.rowField)
    )
      this.usual = fields.map((field) => new FormColumn(this.host).put({ parent: this }).linkTo(field));
    return this.usual;
  }

  /** Returns the marked records that are still among the rows, or else the current one. */
  private get selectedRows(): number[] {
    const { rowset, marked } = this;
    if (!rowset) return [];
    return [...(marked.size > 0 ? marked : [rowset.recno])].filter(
      (recno) => recno > 0 && rowset.hasRow(recno),
    );
  }

  /** Returns the number of rows that fit between the heading and the frame. */
  private get rowCount(): number {
    return Math.max(1, Math.max(this.area.height, Math.round(this.box.height), LEAST_ROWS) - 3);
  }

  shape(): Shape {
    return { least: { width: Math.min(Math.floor(this.box.width), 12), height: LEAST_ROWS } };
  }

  draw(canvas: Canvas, area: Rectangle): void {
    const { grid, hasFocus, current } = this;
    const inside = canvas.box(area, 'frame');
    const rows = this.sight.slice(0, inside.height - 1).map(({ cells, recno }, index) => ({
      cell: (column: number) => cells[column]!,
      isCurrent: index === current,
      mark: this.marked.has(recno) ? '*' : index === current ? '>' : undefined,
    }));
    grid.draw(canvas, inside, this.shapes, rows, this.number('lockedColumns'), hasFocus);
    if (this.editor && hasFocus) this.editor.draw(canvas, grid.cell, true);
    drawMoreArrows(canvas, { ...inside, y: inside.y + 1, height: inside.height - 1 }, this.more);
  }

  override *refresh(): Steps {
    const { rowset, columns } = this;
    if (rowset) yield* rowset.prepare();
    const recnos = rowset ? this.inSight(rowset) : [];
    const cellsOf = (): string[] => columns.map(({ cell }) => cell);
    this.sight = recnos.map((recno) => ({ recno, cells: rowset!.peek(recno, cellsOf) }));
    this.current = rowset?.isAtEnd ? -1 : recnos.indexOf(rowset?.recno ?? -1);
    this.shapes = columns.map((column, index) =>
      column.shapeFor(this.sight.map(({ cells }) => cells[index]!)),
    );
    this.grid.column = Math.max(0, this.grid.column);
    if (this.editor) yield* this.editor.refresh(true);
  }

  override actions(): KeyActions {
    const { rowset, editor, rowCount } = this;
    if (!rowset) return {};
    const down = (by: number): KeyAction => ({ run: () => this.moveRow(rowset, by) });
    const across = (by: number): KeyAction => ({ run: () => this.moveColumn(by) });
    const isLive = this.flag('allowEditing');
    const choices = isLive && this.columns[this.grid.column]?.rowField?.lookup;
    return {
      ...rowMoves(down, rowCount),
      ...columnMoves(across),
      ...(isLive && { 'dialog.accept': { run: () => this.enter(), hint: editor ? 'Accept' : 'Edit' } }),
      ...(!isLive &&
        this.get('ONLEFTDBLCLICK') && {
          'dialog.accept': { run: () => this.fire('onLeftDblClick'), hint: 'Pick' },
        }),
      ...(choices && { 'value.choices': { run: () => this.enter(), hint: 'List' } }),
      ...(isLive && this.flag('allowAddRows') && { 'text.delete': { run: () => this.deleteRow(rowset) } }),
      ...(this.flag('multiSelect') && { 'form.insert': { run: () => this.mark(rowset), hint: 'Mark' } }),
      ...(editor && !choices && editor.actions()),
    };
  }

  override *enterText(text: string, isPasted: boolean): Steps {
    if (!this.flag('allowEditing')) return;
    yield* (yield* this.openCell()).enterText(text, isPasted);
  }

  override *commit(): Steps {
    const { editor, isTyping } = this;
    if (editor) yield* editor.commit(false);
    this.revert();
    if (isTyping) yield* this.fire('onChange');
  }

  override revert(): void {
    this.editor?.revert();
    this.editor = undefined;
  }

  protected shownFields(): RowField[] {
    return this.rowset?.fields.items ?? [];
  }

  protected override members(): Members {
    return {
      ...super.members(),
      dataLink: {
        get: () => this.rows,
        set: (rowset) => {
          this.rows = rowset ? asRowset(rowset) : undefined;
          this.marked.clear();
        },
      },
      selected: () => new List(this.selectedRows.map(datumOf)),
      columnCount: { get: () => this.columns.length },
      currentColumn: {
        get: () => this.grid.column + 1,
        set: (number) => void (this.grid.column = Math.max(0, asWhole(number) - 1)),
      },
    };
  }

  protected *moveRow(rowset: Rowset, by: number): Steps {
    yield* this.commit();
    const { recno, isNew } = rowset;
    const isPastLast = by === 1 && (isNew ? rowset.isModified : rowset.neighbour(recno, 1) === 0);
    if (isPastLast && this.flag('allowAddRows') && this.flag('allowEditing')) {
      if (yield* rowset.beginAppend()) this.grid.column = 0;
    } else if (!(yield* stepWithin(rowset, by))) return;
    yield* this.fire('onSelChange');
  }

  /** Returns the records to show. The current row keeps its line where it can, and a new row comes last. */
  private inSight(rowset: Rowset): number[] {
    const { rowCount } = this;
    const { recno, isNew } = rowset;
    const run = (from: number, direction: Direction, most: number): number[] => {
      const recnos = [];
      for (let at = from; recnos.length < most && (at = rowset.neighbour(at, direction)) > 0;)
        recnos.push(at);
      return recnos;
    };
    const own = rowset.isAtEnd ? [] : [recno];
    const [above, below] = [
      own.length > 0 ? run(recno, -1, rowCount) : [],
      isNew ? [] : run(recno, 1, rowCount + 1),
    ];
    const wasAt = this.sight.findIndex((row) => row.recno === recno);
    const wanted = wasAt >= 0 ? wasAt : above[0] === this.sight.at(-1)?.recno ? rowCount : 0;
    const line = Math.min(above.length, rowCount - 1, Math.max(wanted, rowCount - 1 - below.length));
    this.more = {
      hasMoreAbove: above.length > line,
      hasMoreBelow: below.length > rowCount - own.length - line,
    };
    return [...above.slice(0, line).reverse(), ...own, ...below].slice(0, rowCount);
  }

  private *mark({ recno }: Rowset): Steps {
    if (recno > 0 && !this.marked.delete(recno)) this.marked.add(recno);
    yield* this.fire('onSelChange');
  }

  private *moveColumn(by: number): Steps {
    yield* this.commit();
    this.grid.column = Math.max(0, Math.min(this.grid.column + by, this.columns.length - 1));
  }

  private *openCell(): Steps<EntryField> {
    const column = this.columns[this.grid.column];
    if (!column?.editor.link) throw new Refusal('There is nothing here to change.');
    if (column.editor.link.field?.kind.isMemo)
      throw new Refusal('A memo is changed in an editor, and not in a grid.');
    if (this.editor) return this.editor;
    if (this.rowset!.isAtEnd && !this.flag('allowAddRows'))
      throw new Refusal('There is no row here to change.');
    const { editor } = column.linkTo(column.rowField!);
    yield* stepsOf(editor.link!.begin());
    yield* editor.refresh(false);
    yield* editor.refresh(true);
    return (this.editor = editor);
  }

  private *enter(): Steps {
    if (this.editor) return yield* this.moveColumn(1);
    const editor = yield* this.openCell();
    if (!(editor instanceof ComboBox)) return;
    yield* editor.dropDown();
    yield* this.commit();
  }

  private *deleteRow(rowset: Rowset): Steps {
    const { machine, screen } = this.host;
    if (
      rowset.isAtEnd ||
      !(yield* machine.user.wait(() => screen.confirm('Delete this row?', 'It is marked as deleted.')))
    )
      return;
    if ((yield* rowset.delete()) && rowset.isAtEnd) yield* rowset.toEdge(-1);
  }
}
