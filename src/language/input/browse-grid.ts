// FoxPro's BROWSE is a grid in one of the program's windows. The program's keys and checks go on working in it.
import { fitted } from '../../widgets/text-width.ts';
import type { OpenBrowse, Pane } from '../console/desktop.ts';
import type { Get } from '../console/entries.ts';
import type { Keystroke } from '../console/stage.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asText, datumOf, TRUE, type Datum } from '../values/datum.ts';
import type { Evaluable, Holder } from '../values/evaluable.ts';
import type { BrowseRows, RowPlace } from './browse-rows.ts';
import { GetEditor, NEXT_WINDOW } from './get-editor.ts';
import { keyFor } from './keyboard.ts';
import { keyOrMenu } from './system-menu.ts';
import { editMemoInWindow } from './text-windows.ts';
import { visitGet } from './visit-get.ts';

/** One column of a BROWSE, with the checks of its :V, :E, :W and :B options. */
export interface BrowseColumn extends Pick<Get, 'picture' | 'range' | 'valid' | 'when' | 'error'> {
  readonly name: string;
  readonly heading: string;
  readonly width: number;
  /** Gives the column's text for the current record. */
  readonly text: () => Steps<string>;
  /** The field, if the column is one. */
  readonly holder: Holder | undefined;
  readonly isReadOnly: boolean;
  /** True if `valid` runs on leaving the column even when nothing was changed. */
  readonly isForced: boolean;
}

/** What a BROWSE shows and allows. */
export interface BrowseOptions {
  readonly columns: readonly BrowseColumn[];
  readonly forbids: { readonly append: boolean; readonly delete: boolean };
  /** The number of columns that stay in sight at the left. */
  readonly locked: number;
  /** The index of the only column that the cursor may stand in, or -1. */
  readonly frozen: number;
  /** These run on entering and on leaving a record. */
  readonly when: Evaluable | undefined;
  readonly valid: Evaluable | undefined;
  readonly error: Evaluable | undefined;
  readonly isForced: boolean;
  readonly seconds: number;
}

interface Row extends RowPlace {
  readonly cells: readonly string[];
  readonly isDeleted: boolean;
}

/** The headings and the line under them take this many rows. */
const HEAD = 2;
/** The number that READKEY() gives for each key that closes the window. */
const CLOSING: Readonly<Record<string, number>> = {
  Esc: 12,
  'Ctrl+Q': 12,
  'Ctrl+W': 14,
  'Ctrl+End': 14,
  Timeout: 20,
};
const SIDEWAYS: Readonly<Record<string, number>> = { Right: 1, Tab: 1, Enter: 1, Left: -1, 'Shift+Tab': -1 };

/** The window of one BROWSE. */
export class BrowseGrid implements OpenBrowse {
  private shown: Row[] = [];
  /** The index of the current row among those in sight. */
  private line = 0;
  private column: number;
  private firstColumn = 0;
  private isChanged = false;
  private isLocked = false;
  /** The row that WHEN last ran for. */
  private entered: string | undefined;

  constructor(
    private readonly machine: Machine,
    readonly pane: Pane,
    readonly names: readonly string[],
    private readonly rows: BrowseRows,
    private readonly options: BrowseOptions,
  ) {
    this.column = Math.max(0, options.frozen);
  }

  private get height(): number {
    return Math.max(1, this.pane.inside.whole.bottom + 1 - HEAD);
  }

  private get isOpen(): boolean {
    const { output, areas } = this.machine;
    return output.desktop.browses.includes(this) && areas.open.includes(this.rows.pointer);
  }

  *refresh(): Steps {
    const { areas } = this.machine;
    if (!this.isOpen) return;
    const { selected } = areas;
    areas.select(this.rows.pointer.number);
    try {
      yield* this.load();
    } finally {
      areas.select(selected);
    }
    this.draw();
  }

  *run(): Steps {
    const {
      areas,
      entries,
      output: { desktop },
    } = this.machine;
    const { current } = desktop;
    const { reading } = entries;
    let isKept = false;
    try {
      while (this.isOpen) {
        yield* this.arrive();
        if (!this.isOpen) break;
        const wait = entries.activeRead?.isModal ? keyFor : keyOrMenu;
        const stroke = yield* wait(this.machine, undefined, this.options.seconds);
        if (!this.isOpen) break;
        areas.select(this.rows.pointer.number);
        isKept = stroke.key === NEXT_WINDOW && entries.activeRead !== undefined;
        if (isKept || (yield* this.take(stroke))) break;
      }
    } finally {
      if (!isKept) desktop.closeBrowse(this);
      if (current === desktop.base || desktop.windowOf(current)) desktop.current = current;
      entries.reading = reading;
    }
  }

  /** Draws the rows round the record pointer, and runs WHEN if that is on another row than before. */
  private *arrive(): Steps {
    const {
      machine: { areas, entries, output },
      rows,
      options,
    } = this;
    areas.select(rows.pointer.number);
    yield* rows.settle();
    const place = Object.values(rows.place).join();
    if (place !== this.entered) {
      [this.entered, this.isChanged] = [place, false];
      this.isLocked = options.when !== undefined && (yield* options.when.steps())?.value === false;
    }
    yield* this.refresh();
    if (!this.isOpen) return;
    entries.reading = options.columns[this.column]!.name;
    output.desktop.directOutputTo(this.pane.inside);
  }

  /** Reads the rows in sight. Near the end of the table it goes further back, so that the window stays full. */
  private *load(): Steps {
    const { place } = this.rows;
    const known = this.shown.findIndex(({ recno, child }) => recno === place.recno && child === place.child);
    const wanted = Math.min(known >= 0 ? known : this.line, this.height - 1);
    yield* this.loadAround(place, wanted);
    const spare = this.height - this.shown.length;
    if (spare > 0 && this.line === wanted) yield* this.loadAround(place, wanted + spare);
  }

  /** Reads the rows in sight, starting up to `wanted` rows before the current one. */
  private *loadAround(place: RowPlace, wanted: number): Steps {
    const { rows } = this;
    const shown: Row[] = [];
    try {
      for (this.line = 0; this.line < wanted && (yield* rows.step(-1));) this.line++;
      for (
        let hasRow = place.recno !== 0;
        hasRow;
        hasRow = shown.length < this.height && (yield* rows.step(1))
      ) {
        const cells: string[] = [];
        for (const { text } of this.options.columns) cells.push(yield* text());
        shown.push({ ...rows.place, cells, isDeleted: rows.pointer.locate().isDeleted });
      }
    } finally {
      rows.goTo(place);
    }
    this.shown = shown;
  }

  /** Gives the columns in sight, each with where it starts. The cursor's column is always among them. */
  private layout(): { index: number; left: number }[] {
    const { columns, locked } = this.options;
    const room = this.pane.inside.whole.right + 1;
    for (this.firstColumn = Math.max(locked, Math.min(this.firstColumn, this.column)); ; this.firstColumn++) {
      let left = 1;
      const placed = columns.flatMap(({ width }, index) =>
        index >= locked && index < this.firstColumn ? [] : { index, left: (left += width + 1) - width - 1 },
      );
      const end = placed.find(({ index }) => index === this.column)!.left + columns[this.column]!.width;
      if (end <= room || this.firstColumn >= this.column) return placed.filter((one) => one.left < room);
    }
  }

  private draw(): void {
    const {
      pane: { inside },
      options: { columns },
    } = this;
    const layout = this.layout();
    inside.clear();
    inside.sayAt(1, 0, '─'.repeat(inside.whole.right + 1));
    for (const { index, left } of layout) {
      const { heading, width } = columns[index]!;
      inside.sayAt(0, left, `${fitted(heading.slice(0, width), width)}│`);
      inside.sayAt(1, left + width, '┼');
      for (const [line, { cells }] of this.shown.entries()) {
        const isHere = line === this.line && index === this.column;
        inside.sayAt(
          HEAD + line,
          left,
          fitted(cells[index]!.slice(0, width), width),
          isHere ? inside.enhanced : inside.standard,
        );
        inside.say('│');
      }
    }
    for (const [line, { isDeleted }] of this.shown.entries())
      inside.sayAt(HEAD + line, 0, isDeleted ? '•' : line === this.line ? '►' : ' ');
    inside.moveTo(HEAD + this.line, layout.find(({ index }) => index === this.column)?.left ?? 1);
  }

  /** Acts on a key, and gives true if it closes the window. */
  private *take(stroke: Keystroke): Steps<boolean> {
    const { machine, rows, options } = this;
    const { key, text } = stroke;
    const { holder, isReadOnly } = options.columns[this.column]!;
    const hasRow = !rows.pointer.isAtEnd;
    const down = { Up: -1, Down: 1, PgUp: -this.height, PgDn: this.height }[key];
    const isMemo = holder?.source?.field.kind.isMemo;
    if (key in CLOSING) {
      machine.entries.exitCode = CLOSING[key]!;
      return CLOSING[key] !== CLOSING['Ctrl+W'] || (yield* this.mayLeaveRow());
    }
    if (isMemo && hasRow && /^(Space|Ctrl\+(Home|PgDn|PgUp))$/.test(key))
      yield* editMemoInWindow(machine, holder, undefined, isReadOnly || this.isLocked);
    else if (down !== undefined) yield* this.moveDown(down);
    else if (key in SIDEWAYS) yield* this.moveAcross(SIDEWAYS[key]!, true);
    else if ((key === 'Home' || key === 'End') && (yield* this.mayLeaveRow())) {
      yield* rows.goToEdge(key === 'Home' ? 1 : -1);
      this.line = key === 'Home' ? 0 : this.height - 1;
    } else if (key === 'Ctrl+N' && !options.forbids.append && (yield* this.mayLeaveRow())) {
      rows.pointer.append();
      [this.line, this.column] = [this.height - 1, Math.max(0, options.frozen)];
    } else if (key === 'Ctrl+T' && !options.forbids.delete && hasRow)
      rows.pointer.mark(!rows.pointer.locate().isDeleted);
    else if (
      (text !== undefined || key === 'Backspace' || key === 'Delete') &&
      hasRow &&
      holder &&
      !isMemo &&
      !isReadOnly &&
      !this.isLocked
    )
      yield* this.edit(holder, stroke);
    return false;
  }

  /** Edits the current cell, starting with the key that was typed in it. */
  private *edit(holder: Holder, first: Keystroke): Steps {
    const {
      machine,
      pane: { inside },
    } = this;
    const column = this.options.columns[this.column]!;
    if (column.when && (yield* column.when.steps())?.value === false) return;
    this.draw();
    const size = { height: 1, width: column.width };
    const get = {
      ...column,
      holder,
      size,
      screen: inside,
      row: inside.row,
      column: inside.column,
      color: inside.enhanced,
      message: undefined,
      isDisabled: false,
    };
    const editor = new GetEditor(machine, [], this.options.seconds);
    machine.entries.typedAhead.unshift({ ...first, isPlain: true });
    machine.entries.isCleared = false;
    const { key } = yield* visitGet(editor, get, () => false);
    this.isChanged ||= editor.isUpdated;
    if (/^(Up|Down|Pg..|Ctrl\+(W|End))$/.test(key))
      machine.entries.typedAhead.unshift({ key, isPlain: true });
    else if (key !== 'Esc') yield* this.moveAcross(SIDEWAYS[key] ?? 1, false);
  }

  private *passes(valid: Evaluable | undefined, error: Evaluable | undefined): Steps<boolean> {
    const verdict: Datum = valid ? yield* valid.steps() : TRUE;
    if (verdict?.value === false)
      this.machine.output.desktop.problem = asText(
        error ? yield* error.steps() : datumOf('That is not a valid entry here.'),
      );
    return verdict?.value !== false && verdict?.value !== 0;
  }

  private *mayLeaveRow(): Steps<boolean> {
    const { valid, error, isForced } = this.options;
    return this.rows.pointer.isAtEnd || !(this.isChanged || isForced) || (yield* this.passes(valid, error));
  }

  private *moveDown(count: number): Steps {
    if (!(yield* this.mayLeaveRow())) return;
    const direction = count < 0 ? -1 : 1;
    for (let left = Math.abs(count); left > 0 && (yield* this.rows.step(direction)); left--)
      this.line = Math.max(0, Math.min(this.line + direction, this.height - 1));
  }

  /** Moves to the next column whose :W lets the cursor in. Past the last column, it moves to the next row. */
  private *moveAcross(direction: number, checks: boolean): Steps {
    const { columns, frozen } = this.options;
    const { isForced, valid, error } = columns[this.column]!;
    if (checks && isForced && !(yield* this.passes(valid, error))) return;
    if (frozen >= 0) return yield* this.moveDown(direction);
    for (let left = columns.length; left > 0; left--) {
      const next = this.column + direction;
      if (next >= columns.length) yield* this.moveDown(1);
      this.column = (next + columns.length) % columns.length;
      const { when, name } = columns[this.column]!;
      this.machine.entries.reading = name;
      if (!when || (yield* when.steps())?.value !== false) return;
    }
  }
}
