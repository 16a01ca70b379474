import { repeated } from '../../query/values/text.ts';

/** A device that can only go forwards: a printer, or standard output in place of a screen. */
export class LinePrinter {
  row = 0;
  column = 0;
  margin = 0;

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
    this.send(indented.join('\n'));
    this.row += lines.length - 1;
    this.column = (lines.length > 1 ? 0 : this.column) + lines.at(-1)!.length;
  }

  eject(): void {
    this.send(this.column > 0 ? `\n${this.pageBreak}` : this.pageBreak);
    this.row = this.column = 0;
  }

  sayAt(row: number, column: number, text: string): void {
    if (row < this.row) this.eject();
    // Blanks that would be printed over earlier text leave no mark, so the rest can stay on the line.
    const overlap = row === this.row ? this.column - column : 0;
    if (overlap > 0 && this.pageBreak !== '' && text.slice(0, overlap).trim() === '') return this.print(text.slice(overlap));
    // A printer would print over the line. Here the text gets a line of its own, so that none is lost.
    const isBehind = row === this.row && column < this.column;
    this.print(repeated('\n', isBehind ? 1 : row - this.row));
    this.print(repeated(' ', column - this.column) + text);
    if (isBehind) this.row = row;
  }
}
