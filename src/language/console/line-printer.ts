import { repeated } from '../../query/values/text.ts';
import { printedCells } from '../../reports/output/printer-codes.ts';

/** No printer has a longer line than this. */
const LONGEST_HELD = 1000;

/** A device that can only go forwards: a printer, or standard output in place of a screen. */
export class LinePrinter {
  row = 0;
  column = 0;
  margin = 0;
  /** A printer holds the end of its last line back, since more text may be printed into the blanks there. */
  private held = '';

  /** `pageBreak` is the text that is sent to start a new page, which going back up the page also does. */
  constructor(
    private readonly send: (text: string) => void,
    private readonly pageBreak: string,
  ) {}

  print(text: string): void {
    const lines = text.split('\n');
    const indented = lines.map(
      (line, index) =>
        (line !== '' && (index > 0 || this.column === 0) ? ' '.repeat(this.margin) : '') + line,
    );
    this.put(indented.join('\n'));
    this.row += lines.length - 1;
    this.column = (lines.length > 1 ? 0 : this.column) + lines.at(-1)!.length;
  }

  eject(): void {
    this.release();
    this.send(this.column > 0 ? `\n${this.pageBreak}` : this.pageBreak);
    this.row = this.column = 0;
  }

  sayAt(row: number, column: number, text: string): void {
    if (row < this.row) this.eject();
    if (row === this.row && column < this.column && this.overprint(column, text)) return;
    // A printer would print over other text. Here the text gets a line of its own, so that none is lost.
    const isBehind = row === this.row && column < this.column;
    this.print(repeated('\n', isBehind ? 1 : row - this.row));
    this.print(repeated(' ', column - this.column) + text);
    if (isBehind) this.row = row;
  }

  /** Sends what is held back. Call it before the destination changes, or is read. */
  release(): void {
    if (this.held !== '') this.send(this.held);
    this.held = '';
  }

  private put(text: string): void {
    const all = this.held + text;
    const end = this.pageBreak === '' || all.length > LONGEST_HELD ? all.length : all.lastIndexOf('\n') + 1;
    this.held = all.slice(end);
    if (end > 0) this.send(all.slice(0, end));
  }

  /**
   * Lays text over the held line, and gives false if that would hide a character of either. The head goes back by way of
   * the line's start, so the printer's codes that were sent before take no room.
   */
  private overprint(column: number, text: string): boolean {
    const lineStart = this.held.length - this.column;
    const start = lineStart + column;
    if (start < 0) return false;
    const [under, over] = [printedCells(this.held), printedCells(text)];
    const length = Math.max(under.length, start + over.length) - 1;
    let merged = '';
    for (let at = 0; at <= length; at++) {
      const [old, added] = [under[at], over[at - start]];
      const characters = new Set([old?.character.trim(), added?.character.trim()].filter(Boolean));
      if (characters.size > 1) return false;
      merged += (old?.codes ?? '') + (added?.codes ?? '') + ([...characters][0] ?? (at < length ? ' ' : ''));
    }
    this.held = merged;
    this.column = merged.length - lineStart;
    return true;
  }
}
