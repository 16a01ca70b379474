// A classic program draws on a grid of cells: its 25 lines, or the inside of a window.
import { cellsOf, printable, widthOf } from '../../widgets/text-width.ts';

/** One character on the screen, with its colour. */
export interface Cell {
  readonly glyph: string;
  /** The colour in the notation of SET COLOR. It is empty for usual text, and ENHANCED for a usual entry field. */
  readonly color: string;
}

/** A rectangle of cells, counted from 0. It includes all four of its edges. */
export interface Region {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

/** Stands for the colour of entry fields when the program has not chosen one. */
export const ENHANCED = 'enhanced';
const [ROWS, COLUMNS] = [25, 80];

/** The signs that a PC shows for the character codes below 32. */
const PC_SIGNS = ' ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼';

/** The characters of the three standard borders, in the order that `Screen.box` takes them. */
export const EDGES = { single: '┌─┐│┘─└│', double: '╔═╗║╝═╚║', panel: '████████' };

/** A grid of cells, with a cursor and the colours that are drawn with next. */
export class Screen {
  whole: Region;
  row = 0;
  column = 0;
  standard = '';
  enhanced = ENHANCED;
  /** The border that SET BORDER has chosen. Only the whole screen's counts. */
  usualEdges: string = EDGES.single;
  cells: Cell[][];

  constructor(
    private rows = ROWS,
    private columns = COLUMNS,
  ) {
    this.whole = { top: 0, left: 0, bottom: rows - 1, right: columns - 1 };
    this.cells = Array.from({ length: rows }, () => this.blanks(columns));
  }

  /** The characters on the screen, as lines without trailing blanks. */
  get text(): string {
    return this.cells
      .map((row) =>
        row
          .map(({ glyph }) => glyph)
          .join('')
          .trimEnd(),
      )
      .join('\n');
  }

  /** Gives the grid another size, of one cell at least and the whole screen's at most. */
  resize(rows: number, columns: number): void {
    const before = this.cells;
    this.rows = Math.max(1, Math.min(rows, ROWS));
    this.columns = Math.max(1, Math.min(columns, COLUMNS));
    this.whole = { top: 0, left: 0, bottom: this.rows - 1, right: this.columns - 1 };
    this.cells = Array.from({ length: this.rows }, (_, row) =>
      this.blanks(this.columns).map((blank, column) => before[row]?.[column] ?? blank),
    );
  }

  moveTo(row: number, column: number): void {
    this.row = Math.max(0, row);
    this.column = Math.max(0, column);
  }

  /** Writes text at the cursor, which moves past it. What does not fit on the row is lost. */
  say(text: string, color = this.standard): void {
    const glyphs = cellsOf(
      text
        .slice(0, 4 * COLUMNS)
        .replace(/\cG/g, '')
        .replace(/[\0-\c_]/g, (code) => PC_SIGNS.charAt(code.charCodeAt(0))),
    );
    const row = this.cells[this.row];
    for (const [index, glyph] of glyphs.entries())
      if (row?.[this.column + index]) row[this.column + index] = { glyph, color };
    this.column += glyphs.length;
  }

  sayAt(row: number, column: number, text: string, color?: string): void {
    this.moveTo(row, column);
    this.say(text, color);
  }

  /** Clears a row, and writes text in its middle. */
  sayCentered(row: number, text: string): void {
    this.clear({ ...this.whole, top: row, bottom: row });
    this.sayAt(row, Math.max(0, (this.columns - widthOf(text)) >> 1), text);
  }

  /** Writes text as ? does: it wraps at the edge, and the screen scrolls at the bottom. */
  print(text: string): void {
    for (const [index, line] of text
      .split(/\r\n|\n|\r|\f/)
      .slice(-2 * this.rows)
      .entries()) {
      if (index > 0) this.newLine();
      for (let rest = line.replaceAll('\t', '    ').slice(-this.rows * this.columns); rest !== '';) {
        if (this.column >= this.columns) this.newLine();
        const room = this.columns - this.column;
        this.say(rest.slice(0, room));
        rest = rest.slice(room);
      }
    }
  }

  /** Gives each cell of the region, within the screen, what `change` makes of it. */
  paint(
    { top, left, bottom, right }: Region,
    change: (cell: Cell, row: number, column: number) => Cell,
  ): void {
    for (let row = Math.max(0, top); row <= Math.min(bottom, this.rows - 1); row++) {
      const cells = this.cells[row]!;
      for (let column = Math.max(0, left); column <= Math.min(right, this.columns - 1); column++)
        cells[column] = change(cells[column]!, row, column);
    }
  }

  clear(region = this.whole): void {
    const [blank] = this.blanks(1);
    this.paint(region, () => blank!);
    this.moveTo(region.top, region.left);
  }

  /** Draws a border. `edges` run clockwise from the top left corner, and a ninth character fills the inside. */
  box(region: Region, edges: string, color = this.standard): void {
    const { top, left, bottom, right } = region;
    this.paint(region, (cell, row, column) => {
      const band = top === bottom ? 0 : row === top ? 0 : row === bottom ? 2 : 1;
      const side = left === right ? 0 : column === left ? 0 : column === right ? 2 : 1;
      const index = top === bottom ? 1 : left === right ? 7 : Number(['012', '783', '654'][band]![side]);
      const glyph = edges[index];
      return glyph === undefined ? cell : { glyph: printable(glyph), color };
    });
    this.moveTo(top + 1, left + 1);
  }

  /** Scrolls a region upwards, or for a negative count downwards. A count of 0 clears it. */
  scroll(region: Region, rows: number): void {
    const before = this.saved();
    const [blank] = this.blanks(1);
    const isInside = (row: number): boolean => rows !== 0 && row >= region.top && row <= region.bottom;
    this.paint(
      region,
      (_, row, column) => (isInside(row + rows) ? before[row + rows]?.[column] : undefined) ?? blank!,
    );
  }

  saved(): Cell[][] {
    return this.cells.map((row) => [...row]);
  }

  private newLine(): void {
    if (this.row >= this.rows - 1) this.cells = [...this.cells.slice(1), this.blanks(this.columns)];
    this.moveTo(Math.min(this.row + 1, this.rows - 1), 0);
  }

  private blanks(count: number): Cell[] {
    return Array<Cell>(count).fill({ glyph: ' ', color: this.standard });
  }
}
