import type { Canvas, Rectangle, Style } from './canvas.ts';
import { withTyped } from './keys.ts';
import type { Handlers } from './layer.ts';
import { widthOf } from './text-width.ts';

/** Holds a place in the text, as a paragraph and a count of characters into it. */
export interface Place {
  readonly paragraph: number;
  readonly at: number;
}

/**
 * Gives the index at which each screen row of a paragraph starts. A row ends after a blank where it can, and keeps a
 * cell for the caret.
 */
function rowStarts(characters: readonly string[], width: number): number[] {
  const starts = [0];
  let [used, afterBlank, usedAtBlank] = [0, 0, 0];
  for (const [at, character] of characters.entries()) {
    const cells = widthOf(character);
    if (used + cells > width - 1 && at > starts.at(-1)!) {
      const breaksAtBlank = afterBlank > starts.at(-1)!;
      starts.push(breaksAtBlank ? afterBlank : at);
      used = breaksAtBlank ? used - usedAtBlank : 0;
    }
    used += cells;
    if (character === ' ') [afterBlank, usedAtBlank] = [at + 1, used];
  }
  return starts;
}

/** Edits text of many lines. It is wrapped at blanks for the screen only, so the text gains no line ends. */
export class TextArea {
  protected paragraphs: string[];
  protected caret: Place = { paragraph: 0, at: 0 };
  protected top: Place = this.caret;
  protected size = { width: 80, height: 1 };
  private laidOut = { text: '', width: 0, characters: [] as string[], starts: [0] };

  /** Lines are ended by \n. */
  constructor(text: string) {
    this.paragraphs = text.split('\n');
  }

  get text(): string {
    return this.paragraphs.join('\n');
  }

  get position(): string {
    return `Line ${this.lineNumber} of ${this.paragraphs.length}`;
  }

  get lineNumber(): number {
    return this.caret.paragraph + 1;
  }

  /** Moves the caret to the start of a line, counted from 1. */
  goToLine(line: number): void {
    this.caret = { paragraph: Math.max(0, Math.min(line, this.paragraphs.length) - 1), at: 0 };
    this.top = { paragraph: Math.max(0, this.caret.paragraph - 5), at: 0 };
  }

  /** Gives the caret's place as an index into `text`. */
  get offset(): number {
    const { paragraph, at } = this.caret;
    const above = this.paragraphs.slice(0, paragraph).reduce((sum, line) => sum + line.length + 1, 0);
    return above + this.layout(paragraph).characters.slice(0, at).join('').length;
  }

  /** Moves the caret to an index into `text`. */
  goTo(offset: number): void {
    this.caret = this.placeAt(offset);
  }

  /** Puts other text in place of that from the index `start` up to the caret. */
  replaceFrom(start: number, text: string): void {
    this.remove(this.placeAt(start), this.caret);
    this.insert(text);
  }

  insert(text: string): void {
    const { paragraph, at } = this.caret;
    const { characters } = this.layout(paragraph);
    const lines = withTyped(characters.slice(0, at), text.replace(/\r\n?/g, '\n')).join('').split('\n');
    const caret = { paragraph: paragraph + lines.length - 1, at: [...lines.at(-1)!].length };
    lines[lines.length - 1] += characters.slice(at).join('');
    this.splice(paragraph, 1, lines, caret);
  }

  handlers(): Handlers {
    const to = (place: () => Place): Handlers[string] => ({ run: () => (this.caret = place()) });
    const last = this.paragraphs.length - 1;
    return {
      'move.left': to(() => this.beside(-1)),
      'move.right': to(() => this.beside(1)),
      'move.up': to(() => this.rowsAway(-1)),
      'move.down': to(() => this.rowsAway(1)),
      'move.pageup': to(() => this.rowsAway(-this.size.height)),
      'move.pagedown': to(() => this.rowsAway(this.size.height)),
      'move.start': to(() => this.rowOf(this.caret)),
      'move.end': to(() => this.inRow(this.rowOf(this.caret), Infinity)),
      'move.top': to(() => ({ paragraph: 0, at: 0 })),
      'move.bottom': to(() => ({ paragraph: last, at: this.layout(last).characters.length })),
      'text.backspace': { run: () => this.remove(this.beside(-1), this.caret) },
      'text.delete': { run: () => this.remove(this.caret, this.beside(1)) },
      'text.clear': { run: () => this.remove({ ...this.caret, at: 0 }, { ...this.caret, at: Infinity }) },
      'dialog.accept': { run: () => this.insert('\n') },
    };
  }

  draw(canvas: Canvas, { x, y, width, height }: Rectangle, style: Style): void {
    this.size = { width, height };
    const here = this.rowOf(this.caret);
    const isBefore = (a: Place, b: Place): boolean => (a.paragraph - b.paragraph || a.at - b.at) < 0;
    const earliest = this.stepped(here, 1 - height);
    this.top = isBefore(here, this.top)
      ? here
      : isBefore(this.top, earliest)
        ? earliest
        : this.rowOf(this.top);
    for (
      let row: Place | undefined = this.top, line = 0;
      row && line < height;
      row = this.nextRow(row, 1), line++
    ) {
      canvas.write(x, y + line, this.charactersOf(row).join(''), style, width);
      if (row.paragraph === here.paragraph && row.at === here.at)
        canvas.cursor = { x: x + this.column, y: y + line };
    }
  }

  /** Puts other paragraphs in place of `count` of them, and moves the caret. Every change to the text comes here. */
  protected splice(first: number, count: number, paragraphs: readonly string[], caret: Place): void {
    if (paragraphs.length === 1) this.paragraphs.splice(first, count, paragraphs[0]!);
    else
      this.paragraphs = this.paragraphs
        .slice(0, first)
        .concat(paragraphs, this.paragraphs.slice(first + count));
    this.caret = caret;
  }

  /** Gives the index at which each screen row of a paragraph starts. */
  protected rowStarts(characters: readonly string[]): number[] {
    return rowStarts(characters, this.size.width);
  }

  private placeAt(offset: number): Place {
    const lines = this.text.slice(0, offset).split('\n');
    return { paragraph: lines.length - 1, at: [...lines.at(-1)!].length };
  }

  private get column(): number {
    const { paragraph, at } = this.caret;
    return widthOf(this.layout(paragraph).characters.slice(this.rowOf(this.caret).at, at).join(''));
  }

  private layout(paragraph: number): { characters: string[]; starts: number[] } {
    const [text, { width }] = [this.paragraphs[paragraph]!, this.size];
    if (text !== this.laidOut.text || width !== this.laidOut.width) {
      const characters = [...text];
      this.laidOut = { text, width, characters, starts: this.rowStarts(characters) };
    }
    return this.laidOut;
  }

  private rowOf({ paragraph, at }: Place): Place {
    return { paragraph, at: this.layout(paragraph).starts.findLast((start) => start <= at)! };
  }

  private charactersOf({ paragraph, at }: Place): string[] {
    const { characters, starts } = this.layout(paragraph);
    return characters.slice(at, starts[starts.indexOf(at) + 1]);
  }

  private nextRow({ paragraph, at }: Place, direction: number): Place | undefined {
    const { starts } = this.layout(paragraph);
    const start = starts[starts.indexOf(at) + direction];
    if (start !== undefined) return { paragraph, at: start };
    const next = paragraph + direction;
    if (this.paragraphs[next] === undefined) return undefined;
    return { paragraph: next, at: direction > 0 ? 0 : this.layout(next).starts.at(-1)! };
  }

  private stepped(start: Place, rows: number): Place {
    let row = start;
    for (let left = Math.abs(rows); left > 0; left--) row = this.nextRow(row, Math.sign(rows)) ?? row;
    return row;
  }

  /**
   * Gives the place in a row that is nearest to a column. The end of a wrapped row is the start of the next, so it
   * stops short of that.
   */
  private inRow(row: Place, column: number): Place {
    const characters = this.charactersOf(row);
    const isWrapped = this.nextRow(row, 1)?.paragraph === row.paragraph;
    let [count, used] = [0, 0];
    while (count < characters.length - Number(isWrapped) && (used += widthOf(characters[count]!)) <= column)
      count++;
    return { paragraph: row.paragraph, at: row.at + count };
  }

  protected rowsAway(rows: number): Place {
    return this.inRow(this.stepped(this.rowOf(this.caret), rows), this.column);
  }

  private beside(direction: number): Place {
    const { paragraph, at } = this.caret;
    if (at + direction >= 0 && at + direction <= this.layout(paragraph).characters.length)
      return { paragraph, at: at + direction };
    const next = paragraph + direction;
    if (this.paragraphs[next] === undefined) return this.caret;
    return { paragraph: next, at: direction > 0 ? 0 : this.layout(next).characters.length };
  }

  protected remove(from: Place, to: Place): void {
    const joined = [
      ...this.layout(from.paragraph).characters.slice(0, from.at),
      ...this.layout(to.paragraph).characters.slice(to.at),
    ];
    this.splice(from.paragraph, to.paragraph - from.paragraph + 1, [joined.join('')], from);
  }
}
