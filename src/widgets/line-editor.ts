import type { Canvas, Point, Style } from './canvas.ts';
import { withTyped } from './keys.ts';
import type { Handlers } from './layer.ts';
import { columnMoves } from './moves.ts';
import { cellsOf, printable, widthOf } from './text-width.ts';

/** Edits one line of text. */
export class LineEditor {
  private characters: string[] = [];
  private caret = 0;
  /**
   * True while the text was proposed and not typed. The first character typed replaces it, and any other key keeps it.
   */
  private isProposed = false;

  constructor(proposed = '') {
    this.set(proposed);
    this.isProposed = proposed !== '';
  }

  get text(): string {
    return this.characters.join('');
  }

  get isAtEnd(): boolean {
    return this.caret === this.characters.length;
  }

  /** Gives the caret's place, counted from 0. */
  get position(): number {
    return this.caret;
  }

  /** Gives the text as it would be if `text` were typed now. */
  with(text: string): string {
    if (this.isProposed) return text;
    return [
      ...withTyped(this.characters.slice(0, this.caret), text),
      ...this.characters.slice(this.caret),
    ].join('');
  }

  set(text: string): void {
    this.characters = [...text];
    this.moveTo(Infinity);
  }

  insert(text: string): void {
    if (this.isProposed) this.set('');
    const upToCaret = withTyped(
      this.characters.slice(0, this.caret),
      printable(text.replace(/[\r\n]+$/, '')),
    );
    this.characters = [...upToCaret, ...this.characters.slice(this.caret)];
    this.caret = upToCaret.length;
  }

  /** Keeps the proposed text, as if it had been typed. */
  accept(): void {
    this.isProposed = false;
  }

  handlers(): Handlers {
    return {
      ...columnMoves((by) => ({ run: () => this.moveTo(this.caret + by) })),
      'text.backspace': { run: () => this.remove(this.caret - 1) },
      'text.delete': { run: () => this.remove(this.caret) },
      'text.clear': { run: () => this.set('') },
    };
  }

  /** Draws the line, scrolled sideways as far as the caret needs. */
  draw(canvas: Canvas, { x, y }: Point, width: number, style: Style): void {
    const before = widthOf(this.characters.slice(Math.max(0, this.caret - width), this.caret).join(''));
    const cells = cellsOf(
      this.characters.slice(Math.max(0, this.caret - width), this.caret + width).join(''),
    );
    const hidden = Math.max(0, before - width + 1);
    const start = cells[hidden] === '' ? hidden + 1 : hidden;
    canvas.fill({ x, y, width, height: 1 }, style);
    canvas.write(x, y, cells.slice(start).join(''), style, width);
    canvas.cursor = { x: x + before - start, y };
  }

  /** Puts the cursor before a character, and keeps the proposed text to be edited. */
  moveTo(caret: number): void {
    this.caret = Math.max(0, Math.min(caret, this.characters.length));
    this.isProposed = false;
  }

  private remove(index: number): void {
    if (index >= 0) this.characters.splice(index, 1);
    this.moveTo(index);
  }
}
