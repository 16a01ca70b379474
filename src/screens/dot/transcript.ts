import { cellsOf, wrapped } from '../../widgets/text-width.ts';

const MOST_LINES = 5000;

/** Holds what has been typed and printed at the dot prompt. */
export class Transcript {
  lines: string[] = [];
  /** This counts the lines at the end that the user has not seen yet. */
  unseen = 0;
  private isLineOpen = false;

  /** Adds a program's output, in which each line starts with its line end. Lines wrap at `width`. */
  print(text: string, width: number): void {
    for (const [index, part] of text.split(/\r\n|[\n\f]/).entries()) {
      if (index === 0 && part === '') continue;
      const isContinued = index === 0 && this.isLineOpen && this.unseen > 0;
      const cells = cellsOf((isContinued ? this.lines.pop()! : '') + part.replaceAll('\x07', ''));
      this.unseen -= Number(isContinued);
      for (let at = 0; at === 0 || at < cells.length; at += width)
        this.add(cells.slice(at, at + width).join(''));
      this.isLineOpen = true;
    }
  }

  /** Adds text on lines of its own, which later output does not continue. */
  note(text: string, width: number): void {
    for (const line of wrapped(text, width)) this.add(line);
    this.isLineOpen = false;
  }

  /** Drops the oldest lines. With `keepsUnseen`, no line that is waiting to be paged through is dropped. */
  trim(keepsUnseen: boolean): void {
    const kept = MOST_LINES + (keepsUnseen ? this.unseen : 0);
    if (this.lines.length > kept) this.lines = this.lines.slice(-kept);
    this.unseen = Math.min(this.unseen, this.lines.length);
  }

  private add(line: string): void {
    this.lines.push(line);
    this.unseen++;
  }
}
