// This file has the text area for programs. Its lines are not wrapped, a block can be marked, and changes can be undone.
import type { Size } from './canvas.ts';
import { mapHandlers, type Handlers } from './layer.ts';
import { TextArea, type Place } from './text-area.ts';
import { widthOf } from './text-width.ts';

/** Holds a position in the text, as a line and an index into that line's string. Both count from 0. */
export interface Position {
  readonly line: number;
  readonly index: number;
}

/** Holds the text from one position up to a later one. */
export interface Block {
  readonly from: Position;
  readonly to: Position;
}

interface Splice {
  readonly first: number;
  readonly removed: readonly string[];
  added: readonly string[];
}

/** Holds the changes that one undo takes back, and the caret's places before and after them. */
interface UndoStep {
  readonly splices: Splice[];
  readonly before: Place;
  after: Place;
  /** Steps of the same kind that follow each other in one place become one, as the letters of a word do. */
  readonly kind: string | undefined;
}

/** A tab is shown this many columns wide, unless the user has chosen otherwise. */
export const USUAL_TAB_WIDTH = 4;
const MOST_STEPS = 10_000;
/** The view moves sideways by this many columns more than it must, so that it does not move at every key. */
const SIDE_STEP = 16;
const MARKING_MOVES = ['left', 'right', 'up', 'down', 'start', 'end', 'pageup', 'pagedown'];

/** Replaces the tabs of a text with blanks. `column` is the one at which the text starts. */
export function withoutTabs(text: string, column = 0, tabWidth = USUAL_TAB_WIDTH): string {
  if (!text.includes('\t')) return text;
  const parts = text.split('\t');
  const padded = parts.slice(0, -1).map((part) => {
    const end = column + widthOf(part);
    column = end + tabWidth - (end % tabWidth);
    return part + ' '.repeat(column - end);
  });
  return padded.join('') + parts.at(-1)!;
}

/** Edits the text of a program. The caller draws the lines that `scrolled` names. */
export class CodeArea extends TextArea {
  tabWidth = USUAL_TAB_WIDTH;
  protected override size = { width: Infinity, height: 1 };
  /** This is the other end of the marked block. A held mark stays while the caret moves; any other is dropped. */
  private mark: { readonly place: Place; readonly isHeld: boolean } | undefined;
  private readonly done: UndoStep[] = [];
  private undone: UndoStep[] = [];
  private openStep: UndoStep | undefined;
  /** Moves up and down aim for this column for as long as the caret stays where the last of them left it. */
  private aim: { readonly caret: Place; readonly column: number } | undefined;
  private left = 0;

  get lines(): readonly string[] {
    return this.paragraphs;
  }

  get cursor(): Position {
    return this.positionOf(this.caret);
  }

  /** Gives the caret's column on screen, counted from 0. */
  get cursorColumn(): number {
    const { line, index } = this.cursor;
    return widthOf(withoutTabs(this.paragraphs[line]!.slice(0, index), 0, this.tabWidth));
  }

  /** Gives the caret's row in the window, as it was last drawn. */
  get cursorRow(): number {
    return this.caret.paragraph - this.top.paragraph;
  }

  get isMarking(): boolean {
    return this.mark?.isHeld === true || this.block !== undefined;
  }

  /** Gives the marked block, unless it is empty. */
  get block(): Block | undefined {
    if (!this.mark) return undefined;
    const [mark, caret] = [this.positionOf(this.mark.place), this.cursor];
    const order = mark.line - caret.line || mark.index - caret.index;
    if (order === 0) return undefined;
    return order < 0 ? { from: mark, to: caret } : { from: caret, to: mark };
  }

  private get isWrapped(): boolean {
    return this.size.width < Infinity;
  }

  /** Makes the caret move by the rows of a text that is wrapped in a window of this size. With no size, it moves by lines. */
  wrapIn(size: Size | undefined): void {
    this.size = size ?? { width: Infinity, height: this.size.height };
  }

  get canUndo(): boolean {
    return this.done.length > 0;
  }

  get canRedo(): boolean {
    return this.undone.length > 0;
  }

  textOf({ from, to }: Block): string {
    const lines = this.paragraphs.slice(from.line, to.line + 1);
    lines[lines.length - 1] = lines.at(-1)!.slice(0, to.index);
    return lines.join('\n').slice(from.index);
  }

  override goToLine(line: number): void {
    this.mark = this.mark?.isHeld ? this.mark : undefined;
    super.goToLine(line);
  }

  /** Starts a block at the caret. It grows as the caret moves, until it is used or `unmark` is called. */
  startMark(): void {
    this.mark = { place: this.caret, isHeld: true };
  }

  unmark(): void {
    this.mark = undefined;
  }

  /** Marks a block, and puts the caret at its end. */
  select({ from, to }: Block): void {
    this.mark = { place: this.placeOf(from), isHeld: false };
    this.caret = this.placeOf(to);
  }

  /** Makes all the changes of `work` one step of undo. It joins a step of the same `kind` just before it, unless `isApart`. */
  change(work: () => void, kind?: string, isApart = false): void {
    if (this.openStep) return work();
    const last = this.done.at(-1);
    const goesOn =
      !isApart && kind !== undefined && last?.kind === kind && last.after === this.caret && !this.mark;
    const step = (this.openStep = goesOn
      ? last
      : { splices: [], before: this.caret, after: this.caret, kind });
    try {
      work();
    } finally {
      [step.after, this.openStep] = [this.caret, undefined];
      if (!goesOn && step.splices.length > 0 && this.done.push(step) > MOST_STEPS) this.done.shift();
    }
  }

  /** Inserts text in place of the marked block, if there is one. */
  override insert(text: string): void {
    this.change(() => {
      this.removeBlock();
      super.insert(text);
    });
  }

  /** Puts other lines in place of `count` lines, and moves the caret. */
  replaceLines(first: number, count: number, lines: readonly string[], { line, index }: Position): void {
    this.change(() => {
      this.splice(first, count, lines, this.caret);
      this.caret = this.placeOf({ line: Math.min(line, this.paragraphs.length - 1), index });
    });
  }

  undo(): void {
    const step = this.done.pop();
    if (!step) return;
    for (const { first, removed, added } of step.splices.toReversed())
      super.splice(first, added.length, removed, { ...step.before });
    this.undone.push(step);
    this.unmark();
  }

  redo(): void {
    const step = this.undone.pop();
    if (!step) return;
    for (const { first, removed, added } of step.splices)
      super.splice(first, removed.length, added, { ...step.after });
    this.done.push(step);
    this.unmark();
  }

  override handlers(): Handlers {
    const plain: Handlers = {
      ...super.handlers(),
      'move.wordleft': { run: () => this.moveByWord(-1) },
      'move.wordright': { run: () => this.moveByWord(1) },
    };
    const marking = MARKING_MOVES.map((name): [string, Handlers[string]] => {
      const run = (): void => {
        this.mark ??= { place: this.caret, isHeld: false };
        plain[`move.${name}`]!.run();
      };
      return [`move.mark${name}`, { run }];
    });
    const others = mapHandlers(plain, (run, id) => () => {
      if (!id.startsWith('move.'))
        return this.change(() => (id.startsWith('text.') && this.removeBlock()) || run(), id);
      if (!this.mark?.isHeld) this.unmark();
      run();
    });
    return { ...others, ...Object.fromEntries(marking) };
  }

  /** Scrolls so that the caret is in a window of this size, and gives the first line and column in sight. */
  scrolled({ width, height }: Size): { top: number; left: number } {
    if (!this.isWrapped) this.size = { width: Infinity, height };
    const [line, column, before] = [this.caret.paragraph, this.cursorColumn, this.top.paragraph];
    const isFar = line < before - height || line >= before + 2 * height;
    const top = isFar ? line - (height >> 2) : Math.min(line, Math.max(before, line - height + 1));
    this.top = { paragraph: Math.max(0, Math.min(top, this.paragraphs.length - height)), at: 0 };
    if (column < width - 1) this.left = 0;
    else if (column <= this.left) this.left = Math.max(0, column - SIDE_STEP);
    else if (column >= this.left + width - 1) this.left = column - width + SIDE_STEP;
    return { top: this.top.paragraph, left: this.left };
  }

  protected override splice(first: number, count: number, added: readonly string[], caret: Place): void {
    const removed = this.paragraphs.slice(first, first + count);
    this.change(() => {
      this.unmark();
      super.splice(first, count, added, caret);
      if (count === added.length && removed.every((line, at) => line === added[at])) return;
      const { splices } = this.openStep!;
      const last = splices.at(-1);
      if (last?.first === first && last.added.length === count) last.added = added;
      else splices.push({ first, removed, added });
      this.undone = [];
    });
  }

  protected override rowStarts(characters: readonly string[]): number[] {
    return this.isWrapped ? super.rowStarts(characters) : [0];
  }

  protected override rowsAway(rows: number): Place {
    if (this.isWrapped) return super.rowsAway(rows);
    const column = this.aim?.caret === this.caret ? this.aim.column : this.cursorColumn;
    const paragraph = Math.max(0, Math.min(this.caret.paragraph + rows, this.paragraphs.length - 1));
    let [at, used] = [0, 0];
    for (const character of this.paragraphs[paragraph]!) {
      if ((used += widthOf(withoutTabs(character, used, this.tabWidth))) > column) break;
      at++;
    }
    // A page key moves the view with the caret.
    if (Math.abs(rows) > 1) this.top = { paragraph: Math.max(0, this.top.paragraph + rows), at: 0 };
    this.aim = { caret: { paragraph, at }, column };
    return this.aim.caret;
  }

  /** Removes the marked block. Returns false if there is none. */
  private removeBlock(): boolean {
    const { block } = this;
    if (block) this.remove(this.placeOf(block.from), this.placeOf(block.to));
    return block !== undefined;
  }

  private moveByWord(direction: number): void {
    const { line, index } = this.cursor;
    const text = this.paragraphs[line]!;
    if (index === (direction < 0 ? 0 : text.length))
      return super.handlers()[direction < 0 ? 'move.left' : 'move.right']!.run();
    const starts = Array.from(text.matchAll(/[\p{L}\p{N}\p{M}_]+/gu), (word) => word.index);
    const next =
      direction < 0
        ? (starts.findLast((start) => start < index) ?? 0)
        : (starts.find((start) => start > index) ?? text.length);
    this.caret = this.placeOf({ line, index: next });
  }

  private positionOf({ paragraph, at }: Place): Position {
    return { line: paragraph, index: [...this.paragraphs[paragraph]!].slice(0, at).join('').length };
  }

  private placeOf({ line, index }: Position): Place {
    return { paragraph: line, at: [...this.paragraphs[line]!.slice(0, index)].length };
  }
}
