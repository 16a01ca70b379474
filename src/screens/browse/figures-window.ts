import { counted } from '../../base/wording.ts';
import { shownCell } from '../../engine/rows/columns.ts';
import type { Listing } from '../../engine/rows/listing.ts';
import type { Rules } from '../../query/rules.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import { Grid, type GridColumn } from '../../widgets/grid.ts';
import type { Handlers, Help, Layer, Places } from '../../widgets/layer.ts';
import { drawMoreArrows } from '../../widgets/more-arrows.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { widthOf } from '../../widgets/text-width.ts';
import type { ColumnLook } from '../sheet/sheet-column.ts';

/** What a window of figures shows. */
export interface FiguresOptions {
  readonly title: string;
  readonly figures: Listing;
  /** The last columns of the listing are the figures, and each of them has an entry here. */
  readonly looks: readonly Pick<ColumnLook, 'heading' | 'format'>[];
  /** For a frequency table, this is the sum of its counts, which are its second column. */
  readonly total: number | undefined;
  readonly isGrouped: boolean;
  readonly rules: Rules;
}

/** Is the index of the group that the user picked, or the wish to see the figures as a table, or undefined for neither. */
export type FiguresChoice = number | 'table' | undefined;

const WIDEST = 34;
const SHARE_WIDTH = 6;

function shareAndBar(figures: Listing, total: number, line: number, width: number): string[] {
  const countAt = (at: number): number => Number(figures.at(at)[1]!.expression.value());
  return [
    `${((100 * countAt(line)) / total).toFixed(1)}%`,
    '█'.repeat(Math.ceil((width * countAt(line)) / countAt(0))),
  ];
}

/** Shows totals by group, or a frequency table. Enter gives the index of a group, whose rows the caller then shows. */
export class FiguresWindow implements Layer {
  readonly screen = 'viewer';
  private readonly grid = new Grid();
  private readonly scroller = new Scroller(() => this.options.figures.length);
  private readonly widths: number[];

  constructor(
    private readonly options: FiguresOptions,
    private readonly done: (choice: FiguresChoice) => void,
  ) {
    this.widths = options.figures.columns.map((_, column) =>
      Math.min(WIDEST, widthOf(this.headingOf(column))),
    );
  }

  type(text: string): void {
    if (text.toUpperCase() === 'T') this.done('table');
  }

  handlers(): Handlers {
    const { isGrouped, figures } = this.options;
    const close = { run: () => this.done(undefined), hint: 'Close' };
    const showRows = { run: () => this.done(this.scroller.index), hint: 'Show its rows' };
    return {
      ...this.scroller.handlers(),
      'dialog.accept': isGrouped && figures.length > 0 ? showRows : { run: close.run },
      'dialog.cancel': close,
    };
  }

  places(): Places | undefined {
    const { isGrouped, figures } = this.options;
    if (!isGrouped) return undefined;
    return this.scroller.placesNamed(
      Array.from({ length: figures.length }, (_, line) => this.textOf(line, 0)),
    );
  }

  status(): readonly string[] {
    const { isGrouped, figures } = this.options;
    return [...(isGrouped ? [counted(figures.length, 'group')] : []), 'T opens these as a table'];
  }

  get help(): Help {
    const text =
      'These figures cover the rows in the browse window. NULL is left out of them, and a blank number counts as zero.';
    return {
      title: this.options.title,
      text: `${text}\n\nEnter on a group adds a line to the query, so that only its rows show. T opens the figures as a table, which can be ordered, queried, printed, exported and kept in a view.`,
    };
  }

  draw(canvas: Canvas): void {
    const { title, figures, total } = this.options;
    const hasBars = total !== undefined;
    const inside = canvas.box(canvas.body, 'frame', title);
    const indexes = this.scroller.visible(inside.height - 1);
    const texts = indexes.map((index) => figures.columns.map((_, column) => this.textOf(index, column)));
    const columns = figures.columns.map(({ type }, column): GridColumn => {
      const widest = Math.max(this.widths[column]!, ...texts.map((row) => widthOf(row[column]!)));
      this.widths[column] = type === 'N' ? widest : Math.min(WIDEST, widest);
      return {
        title: this.headingOf(column),
        width: this.widths[column] + (column > 0 ? 1 : 0),
        isNumber: type === 'N',
      };
    });
    const barWidth = Math.max(
      1,
      inside.width - columns.reduce((sum, { width }) => sum + width + 1, SHARE_WIDTH + 4),
    );
    if (hasBars)
      columns.push(
        { title: 'Share', width: SHARE_WIDTH + 1, isNumber: true },
        { title: '', width: barWidth, isNumber: false },
      );
    const rows = indexes.map((index, line) => {
      const cells = [...texts[line]!, ...(hasBars ? shareAndBar(figures, total, index, barWidth) : [])];
      return { cell: (column: number): string => cells[column]!, isCurrent: index === this.scroller.index };
    });
    this.grid.draw(canvas, inside, columns, rows);
    drawMoreArrows(canvas, inside, this.scroller);
  }

  private lookOf(column: number): ColumnLook | undefined {
    const { figures, looks } = this.options;
    return looks[column - figures.columns.length + looks.length];
  }

  private headingOf(column: number): string {
    return this.lookOf(column)?.heading ?? this.options.figures.columns[column]!.name;
  }

  private textOf(index: number, column: number): string {
    const { figures, isGrouped, rules } = this.options;
    const shown = figures.at(index)[column]!;
    const text = this.lookOf(column)?.format?.(shown.cell()) ?? shownCell(shown.cell(), shown, rules);
    if (text !== '') return text;
    return isGrouped && column === 0 && shown.expression.value() === null ? '.NULL.' : '(blank)';
  }
}
