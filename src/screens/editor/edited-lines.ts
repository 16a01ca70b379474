import { conditionOf, linesOf, type Lines, type Nest } from '../../query/conditions/lines.ts';
import {
  linesUnder,
  outlineOf,
  withLinesUnder,
  type OutlineNotation,
  type OutlineRow,
} from '../../query/conditions/outline.ts';
import type { Anchor } from '../../widgets/placement.ts';
import { Scroller } from '../../widgets/scroller.ts';

/** Describes a line that is being built, which the editor shows in its row as far as it has come. */
export interface PendingLine {
  readonly row: number;
  readonly isNew: boolean;
  readonly left?: string | undefined;
  readonly comparison?: string | undefined;
}

/** Holds the lines that stand together under one line, or outermost, and the index of one among them. */
export interface Level {
  /** This is the path of the line that holds them. */
  readonly under: readonly number[];
  readonly lines: Lines;
  readonly index: number;
}

/** Holds a condition as the rows of an editor, with a cursor. */
export class EditedLines {
  readonly scroller = new Scroller(() => this.rows.length + (this.pending?.isNew ? 1 : 0));
  pending: PendingLine | undefined;
  /** These lines of the cursor's level are marked for nesting. */
  marked: Nest | undefined;
  /** This is where the window drew the cursor's row. Popups open under it. */
  anchor: Anchor = { x: 0, y: 0, bottom: 0 };
  /** These are the outermost lines. */
  lines: Lines;
  rows: readonly OutlineRow[];

  constructor(
    condition: string,
    readonly notation: OutlineNotation,
    private readonly onChange: () => void,
  ) {
    this.lines = linesOf(condition, notation);
    this.rows = outlineOf(this.lines, notation);
  }

  readonly placement = (): Anchor => this.anchor;

  get condition(): string {
    return conditionOf(this.lines, this.notation);
  }

  /** Gives the row under the cursor. */
  get row(): OutlineRow | undefined {
    return this.rows[this.scroller.index];
  }

  /** Gives the line under the cursor among its neighbours. */
  get level(): Level {
    return this.levelOf(this.row?.path ?? [0]);
  }

  levelOf(path: readonly number[]): Level {
    const under = path.slice(0, -1);
    return { under, lines: linesUnder(this.lines, under, this.notation), index: path.at(-1)! };
  }

  /** Moves the cursor to a line, or to the nearest row before it if there is no such line. */
  goTo(path: readonly number[]): void {
    const isAfter = ({ path: own }: OutlineRow): boolean => {
      const depth = own.findIndex((index, at) => index !== path[at]);
      return depth >= 0 && own[depth]! > (path[depth] ?? -1);
    };
    this.scroller.moveTo(this.rows.findLastIndex((row) => !isAfter(row)));
  }

  /** Puts other lines in a level, and moves the cursor to the one at its index. */
  change({ under, lines, index }: Level): void {
    this.show(withLinesUnder(this.lines, under, lines, this.notation));
    this.pending = undefined;
    this.goTo([...under, index]);
    this.onChange();
  }

  /** Shows other outermost lines, which must make the same condition. */
  show(lines: Lines): void {
    this.lines = lines;
    this.rows = outlineOf(lines, this.notation);
  }

  /** Replaces the whole condition. */
  replaceAll(condition: string): void {
    this.change({ under: [], lines: linesOf(condition, this.notation), index: this.row?.path[0] ?? 0 });
  }
}
