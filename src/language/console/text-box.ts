// A text box edits or shows several lines of text on a part of a program's screen.
import { fitted, widthOf } from '../../widgets/text-width.ts';
import type { Region, Screen } from './screen.ts';
import type { Keystroke } from './stage.ts';

/** Text that is wrapped to a region, with a caret. */
export class TextBox {
  private readonly characters: string[];
  private readonly start: string;
  private caret = 0;
  /** The index of the first row in sight. */
  private top = 0;
  private size = { width: 80, height: 1 };

  /** The box takes no more characters once it has `limit` of them. */
  constructor(
    text: string,
    private readonly isReadOnly: boolean,
    private readonly limit = Infinity,
  ) {
    this.start = text.replace(/\r\n?/g, '\n');
    this.characters = [...this.start];
  }

  /** The text, with the line ends of DOS. */
  get text(): string {
    return this.characters.join('').replaceAll('\n', '\r\n');
  }

  get isChanged(): boolean {
    return this.characters.join('') !== this.start;
  }

  /** Applies a key that moves or edits, and ignores any other. */
  take({ key, text }: Keystroke): void {
    const { characters, caret } = this;
    const typed = key === 'Enter' ? '\n' : text;
    const moved = this.placeAfter(key);
    if (moved !== undefined) this.caret = Math.max(0, Math.min(moved, characters.length));
    else if (this.isReadOnly) return;
    else if (key === 'Delete') characters.splice(caret, 1);
    else if (key === 'Backspace' && caret > 0) characters.splice(--this.caret, 1);
    else if (typed !== undefined && this.text.length + (text?.length ?? 2) <= this.limit)
      characters.splice(this.caret++, 0, typed);
  }

  /** Draws the part of the text that holds the caret, and puts the screen's cursor there. */
  draw(screen: Screen, { top, left, bottom, right }: Region, color: string): void {
    const { width, height } = (this.size = {
      width: Math.max(1, right - left + 1),
      height: Math.max(1, bottom - top + 1),
    });
    const starts = this.rowStarts();
    const here = starts.findLastIndex((start) => start <= this.caret);
    const textOf = (from: number, to?: number): string =>
      this.characters.slice(from, to).join('').replace(/\s/g, ' ');
    this.top = Math.max(Math.min(this.top, here), here - height + 1);
    for (let row = 0; row < height; row++) {
      const start = starts[this.top + row];
      const text = start === undefined ? '' : textOf(start, starts[this.top + row + 1]).trimEnd();
      screen.sayAt(top + row, left, fitted(text, width), color);
    }
    screen.moveTo(
      top + here - this.top,
      left + Math.min(width - 1, widthOf(textOf(starts[here]!, this.caret))),
    );
  }

  /** Gives the index of the first character of each row. A row breaks after its last blank, if it has one. */
  private rowStarts(): number[] {
    const starts = [0];
    let afterBlank = 0;
    for (const [at, character] of this.characters.entries()) {
      const start = starts.at(-1)!;
      if (character === '\n') starts.push(at + 1);
      else if (at - start >= this.size.width) starts.push(afterBlank > start ? afterBlank : at);
      if (character === ' ') afterBlank = at + 1;
    }
    return starts;
  }

  /** Gives the place that a key moves the caret to, or undefined if the key is no move. */
  private placeAfter(key: string): number | undefined {
    const { caret, size } = this;
    const starts = this.rowStarts();
    const here = starts.findLastIndex((start) => start <= caret);
    const inRow = (wanted: number, column = caret - starts[here]!): number => {
      const row = Math.max(0, Math.min(wanted, starts.length - 1));
      return Math.min(starts[row]! + column, (starts[row + 1] ?? Infinity) - 1);
    };
    return {
      Left: caret - 1, Right: caret + 1, Up: inRow(here - 1), Down: inRow(here + 1),
      PgUp: inRow(here - size.height), PgDn: inRow(here + size.height),
      Home: inRow(here, 0), End: inRow(here, Infinity), 'Ctrl+Home': 0, 'Ctrl+End': Infinity,
    }[key]; // prettier-ignore
  }
}
