// A TBrowse shows rows of any source in columns. It moves the source only through its three blocks.
import type { Steps } from '../../steps.ts';
import { asWhole, type Datum, type Plain } from '../../values/datum.ts';
import { asInstance, Callable, Instance, type Members } from '../../values/instance.ts';
import { colorList, colorsIn } from '../colors.ts';
import type { Runtime } from '../runtime.ts';
import { itemsOf, listOf, textOr, transformed, wholeOr } from '../values.ts';

/** One value as it is shown, with the numbers of its usual and its highlighted colour. */
interface Shown {
  readonly text: string;
  readonly colors: readonly number[];
}

/** A column in sight, with the screen columns of its separator and of its values. */
interface Placed {
  readonly index: number;
  readonly start: number;
  readonly left: number;
  readonly width: number;
}

/** Makes the object of TBCOLUMNNEW. */
export function newColumn(heading: Plain, block: Plain): Instance {
  return new Instance('TBCOLUMN')
    .declare('cargo colorBlock colSep footing footSep headSep picture width preBlock postBlock')
    .put({ heading, block, defColor: listOf([1, 2]) });
}

/** The object that TBROWSENEW and TBROWSEDB make. */
export class Browser extends Instance {
  columns: Instance[] = [];
  /** The cursor's row and column, counted from 0. */
  row = 0;
  column = 0;
  isStable = false;
  /** The row that the source stands on. */
  private sourceRow = 0;
  /** The rows that the cursor is yet to move by. */
  private pending = 0;
  /** The values of the rows in sight. A row that is missing must be read, and null is one past the end. */
  private rows: (readonly Shown[] | null | undefined)[] = [];
  private widths: number[] = [];
  /** The first column in sight after the frozen ones. */
  private first = 0;
  private placed: Placed[] = [];
  private readonly colored = new Map<string, number[]>();

  constructor(private readonly runtime: Runtime) {
    super('TBROWSE');
    this.declare('cargo goTopBlock goBottomBlock skipBlock');
    this.put({
      autoLite: true,
      colSep: ' ',
      headSep: '',
      footSep: '',
      freeze: 0,
      hitTop: false,
      hitBottom: false,
      colorSpec: colorList(runtime),
    });
  }

  get rowCount(): number {
    return Math.max(
      1,
      this.number('nBottom') - this.number('nTop') + 1 - this.heightOf('head') - this.heightOf('foot'),
    );
  }

  refreshAll(): void {
    [this.rows, this.isStable] = [[], false];
    this.colored.clear();
  }

  /** Moves the source to the cursor's row, reads the rows that are missing, and draws everything. */
  *stabilize(): Steps<true> {
    if (this.isStable) return (this.highlight(this.flag('autoLite')), true);
    const { rowCount, pending } = this;
    if (this.rows.length === 0) {
      // The current record stays current, and moves up if there are too few before it.
      const above = -(yield* this.skip(-this.sourceRow));
      this.row -= this.sourceRow - above;
      this.sourceRow = 0;
    }
    const wanted = Math.max(0, Math.min(this.row, rowCount - 1)) + pending;
    const moved = this.sourceRow + (yield* this.skip(wanted - this.sourceRow));
    if (pending !== 0 && moved === wanted - pending)
      this.put({ hitTop: pending < 0, hitBottom: pending > 0 });
    const isPaged = Math.abs(pending) >= rowCount && moved === wanted;
    this.row = isPaged ? wanted - pending : Math.max(0, Math.min(moved, rowCount - 1));
    [this.sourceRow, this.pending] = [this.row, 0];
    if (this.row !== moved) {
      this.refreshAll();
      return yield* this.stabilize();
    }
    yield* this.readRows(rowCount);
    this.isStable = true;
    this.draw();
    return true;
  }

  /** Runs the message that moves the cursor for a key, and tells whether there is one. */
  *applyKey(key: string): Steps<boolean> {
    const message = KEY_MESSAGES[key];
    if (message) yield* this.fire(message);
    return message !== undefined;
  }

  protected override members(): Members {
    const acting =
      (act: (...args: Datum[]) => unknown) =>
      (...args: Datum[]): Plain => {
        act(...args);
        return this;
      };
    const moving = (move: () => unknown): Members[string] => acting(() => this.startMove() && move());
    const changing =
      (change: (...args: Datum[]) => Plain) =>
      (...args: Datum[]): Plain => {
        this.widths = [];
        this.refreshAll();
        return change(...args);
      };
    const goTo = (index: number): number =>
      (this.column = Math.max(0, Math.min(index, this.columns.length - 1)));
    const scrolling = (): Placed[] => this.placed.filter(({ index }) => index >= this.number('freeze'));
    const pan = (by: number): void => {
      this.first = Math.max(this.number('freeze'), Math.min(this.first + by, this.columns.length - 1));
      goTo(
        by > 0
          ? Math.max(this.column, this.first)
          : Math.min(this.column, this.place(this.first).at(-1)?.index ?? 0),
      );
    };
    return {
      ...super.members(),
      stable: { get: () => this.isStable, set: (state) => void (this.isStable &&= state?.value === true) },
      rowPos: {
        get: () => this.row + 1,
        set: (row) =>
          void ([this.row, this.isStable] = [Math.max(0, Math.min(asWhole(row), this.rowCount) - 1), false]),
      },
      colPos: {
        get: () => this.column + 1,
        set: (column) => void ([this.column, this.isStable] = [asWhole(column) - 1, false]),
      },
      rowCount: { get: () => this.rowCount },
      colCount: { get: () => this.columns.length },
      leftVisible: { get: () => (scrolling()[0]?.index ?? -1) + 1 },
      rightVisible: { get: () => (this.placed.at(-1)?.index ?? -1) + 1 },
      addColumn: changing((column) => (this.columns.push(asInstance(column)), this)),
      insColumn: changing(
        (at, column) => (this.columns.splice(asWhole(at) - 1, 0, asInstance(column)), column),
      ),
      setColumn: changing((at, column) => this.columns.splice(asWhole(at) - 1, 1, asInstance(column))[0]),
      delColumn: changing((at) => this.columns.splice(asWhole(at) - 1, 1)[0]),
      configure: changing(() => this),
      getColumn: (at) => this.columns[asWhole(at) - 1],
      colWidth: (at) => this.widths[asWhole(at) - 1] ?? 0,
      up: moving(() => this.pending--),
      down: moving(() => this.pending++),
      pageUp: moving(() => (this.pending -= this.rowCount)),
      pageDown: moving(() => (this.pending += this.rowCount)),
      left: moving(() => goTo(this.column - 1)),
      right: moving(() => goTo(this.column + 1)),
      home: moving(() => goTo(scrolling()[0]?.index ?? 0)),
      end: moving(() => goTo(this.placed.at(-1)?.index ?? 0)),
      panHome: moving(() => goTo(0)),
      panEnd: moving(() => goTo(Infinity)),
      panLeft: moving(() => pan(-1)),
      panRight: moving(() => this.placed.at(-1)?.index !== this.columns.length - 1 && pan(1)),
      goTop: () => this.goToEdge('GOTOPBLOCK', 0),
      goBottom: () => this.goToEdge('GOBOTTOMBLOCK', this.rowCount - 1),
      refreshAll: acting(() => this.refreshAll()),
      refreshCurrent: acting(() => ([this.rows[this.row], this.isStable] = [undefined, false])),
      invalidate: acting(() => (this.isStable = false)),
      stabilize: () => this.stabilize(),
      forceStable: () => this.stabilize(),
      hilite: acting(() => this.highlight(true)),
      deHilite: acting(() => this.highlight(false)),
      colorRect: acting((corners, colors) =>
        this.colorCells(itemsOf(corners).map(asWhole), itemsOf(colors).map(asWhole)),
      ),
    };
  }

  private startMove(): true {
    this.put({ hitTop: false, hitBottom: false }).isStable = false;
    this.colored.clear();
    return true;
  }

  private *goToEdge(block: string, row: number): Steps<Plain> {
    this.startMove();
    if (this.get(block)) yield* this.runtime.invoke(this.get(block));
    [this.row, this.sourceRow, this.pending] = [row, row, 0];
    this.refreshAll();
    return this;
  }

  private *skip(count: number): Steps<number> {
    const block = this.get('SKIPBLOCK');
    return block instanceof Callable && count !== 0
      ? wholeOr(yield* this.runtime.invoke(block, count), 0)
      : 0;
  }

  private *readRows(rowCount: number): Steps {
    for (let row = 0; row < rowCount; row++) {
      if (this.rows[row] !== undefined) continue;
      if (this.rows[row - 1] !== null) this.sourceRow += yield* this.skip(row - this.sourceRow);
      this.rows[row] = this.sourceRow === row ? yield* this.readRow() : null;
    }
    this.sourceRow += yield* this.skip(this.row - this.sourceRow);
  }

  /** A column that states no width takes that of its first value, or of its heading if that is wider. */
  private *readRow(): Steps<Shown[]> {
    const { runtime } = this;
    const cells: Shown[] = [];
    for (const [index, column] of this.columns.entries()) {
      const value = yield* runtime.invoke(column.get('BLOCK'));
      const colors = column.get('COLORBLOCK') ? yield* runtime.invoke(column.get('COLORBLOCK'), value) : null;
      const text = transformed(value, column.text('picture'), runtime.machine.settings);
      const titles = [...this.linesOf(column, 'head'), ...this.linesOf(column, 'foot')];
      const width = (this.widths[index] ??=
        column.number('width') || Math.max(text.length, ...titles.map(({ length }) => length)));
      const padded =
        value?.type === 'N'
          ? text.padStart(width)
          : value?.type === 'L'
            ? text.padStart((width + 1) >> 1)
            : text;
      cells.push({ text: padded, colors: itemsOf(colors ?? column.get('DEFCOLOR')).map(asWhole) });
    }
    return cells;
  }

  private linesOf(column: Instance, part: 'head' | 'foot'): string[] {
    const text = column.text(`${part}ing`);
    return text === '' ? [] : text.split(';');
  }

  private separatorOf(column: Instance, part: 'head' | 'foot' | 'col'): string {
    return textOr(column.get(`${part.toUpperCase()}SEP`), this.text(`${part}Sep`));
  }

  private hasRule(part: 'head' | 'foot'): boolean {
    return this.columns.some((column) => this.separatorOf(column, part) !== '');
  }

  private heightOf(part: 'head' | 'foot'): number {
    return (
      Math.max(0, ...this.columns.map((column) => this.linesOf(column, part).length)) +
      Number(this.hasRule(part))
    );
  }

  /** Lays out the frozen columns and those from `first` on, as far as they fit, in the middle of the window. */
  private place(first: number): Placed[] {
    const [left, right, frozen] = [this.number('nLeft'), this.number('nRight') + 1, this.number('freeze')];
    const placed: Placed[] = [];
    let start = left;
    for (const [index, column] of this.columns.entries()) {
      if (index >= frozen && index < first) continue;
      const at = start + (placed.length > 0 ? this.separatorOf(column, 'col').length : 0);
      const width = this.widths[index] ?? 0;
      if (at + width > right && index > Math.max(first, frozen)) break;
      placed.push({ index, start, left: at, width: Math.max(0, Math.min(width, right - at)) });
      start = at + placed.at(-1)!.width;
    }
    const margin = Math.max(0, right - start) >> 1;
    return placed.map((one) => ({ ...one, start: one.start + margin, left: one.left + margin }));
  }

  private color(number: number | undefined): string {
    return (
      colorsIn(this.text('colorSpec'))[(number ?? 1) - 1] ??
      this.runtime.machine.output.screen[number === 2 ? 'enhanced' : 'standard']
    );
  }

  private draw(): void {
    const screen = this.runtime.machine.output.drawn();
    const [top, left, bottom, right] = ['nTop', 'nLeft', 'nBottom', 'nRight'].map((name) =>
      this.number(name),
    ) as [number, number, number, number];
    const [color, frozen] = [this.color(1), this.number('freeze')];
    this.column = Math.max(0, Math.min(this.column, this.columns.length - 1));
    this.first = Math.max(frozen, this.column < frozen ? this.first : Math.min(this.first, this.column));
    while (this.first < this.column && this.place(this.first).at(-1)!.index < this.column) this.first++;
    this.placed = this.place(this.first);
    screen.paint({ top, left, bottom, right }, () => ({ glyph: ' ', color }));
    const [body, end] = [top + this.heightOf('head'), bottom - this.heightOf('foot')];
    for (const place of this.placed) {
      const column = this.columns[place.index]!;
      const [isFirst, isLast] = [place === this.placed[0], place === this.placed.at(-1)];
      for (const [part, rule, text] of [
        ['head', body - 1, body - Number(this.hasRule('head')) - this.linesOf(column, 'head').length],
        ['foot', end + 1, end + 1 + Number(this.hasRule('foot'))],
      ] as const) {
        for (const [line, title] of this.linesOf(column, part).entries())
          screen.sayAt(text + line, place.left, title.slice(0, place.width), color);
        const separator = this.separatorOf(column, part);
        const [from, to] = [isFirst ? left : place.start, isLast ? right + 1 : place.left + place.width];
        if (separator)
          screen.sayAt(
            rule,
            from,
            (isFirst ? '' : separator).padEnd(to - from, separator.at(-1)).slice(0, to - from),
            color,
          );
      }
      for (let row = 0; row < this.rowCount; row++) {
        if (!isFirst) screen.sayAt(body + row, place.start, this.separatorOf(column, 'col'), color);
        this.drawCell(row, place, false);
      }
    }
    this.highlight(this.flag('autoLite'));
  }

  private drawCell(row: number, { index, left, width }: Placed, isLit: boolean): void {
    const { screen } = this.runtime.machine.output;
    const cell = this.rows[row]?.[index];
    const [y, colors] = [
      this.number('nTop') + this.heightOf('head') + row,
      this.colored.get(`${row} ${index}`) ?? cell?.colors,
    ];
    if (cell)
      screen.sayAt(y, left, cell.text.padEnd(width).slice(0, width), this.color(colors?.[Number(isLit)]));
    screen.moveTo(y, left);
  }

  /** Draws the cursor's cell, and leaves the screen's cursor at its start, where programs put a GET. */
  private highlight(isLit: boolean): void {
    const place = this.placed.find(({ index }) => index === this.column);
    if (place) this.drawCell(this.row, place, isLit);
  }

  private colorCells([top = 1, left = 1, bottom = 0, right = 0]: readonly number[], colors: number[]): void {
    for (let row = top - 1; row < Math.min(bottom, this.rowCount); row++)
      for (const place of this.placed.filter(({ index }) => index >= left - 1 && index < right)) {
        this.colored.set(`${row} ${place.index}`, colors);
        this.drawCell(row, place, false);
      }
  }
}

const KEY_MESSAGES: Readonly<Record<string, string>> = {
  Up: 'up', Down: 'down', Left: 'left', Right: 'right', PgUp: 'pageUp', PgDn: 'pageDown', Home: 'home', End: 'end',
  'Ctrl+PgUp': 'goTop', 'Ctrl+PgDn': 'goBottom', 'Ctrl+Left': 'panLeft', 'Ctrl+Right': 'panRight',
  'Ctrl+Home': 'panHome', 'Ctrl+W': 'panEnd',
}; // prettier-ignore
