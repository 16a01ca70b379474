// A text box edits or shows several lines of text on a part of a program's screen.
import { isSecondHalf, wrapText, type WrappedLine } from '../../query/values/wrap-text.ts';
import { fitted, widthOf } from '../../widgets/text-width.ts';
import type { Region, Screen } from './screen.ts';
import type { Keystroke } from './stage.ts';

/** Text that is wrapped to a region, with a caret. Lines and columns count from 0. */
export class TextBox {
  /** The index of the first line in sight. */
  top = 0;
  /** If this is set, a typed character takes the place of the one at the caret. */
  overwrites = false;
  /** The text has single line feeds for line ends while it is edited. */
  private content: string;
  private readonly start: string;
  private caret = 0;
  private size = { width: 80, height: 1 };
  private wrapped: WrappedLine[] | undefined;

  /**
   * The box takes no more characters once it has `limit` of them. Lines are wrapped at `lineWidth`, or without it at the
   * edge of the region.
   */
  constructor(
    text: string,
    readonly isReadOnly: boolean,
    private readonly limit = Infinity,
    private readonly lineWidth?: number,
  ) {
    this.start = this.content = text.replace(/\r\n?/g, '\n');
  }

  /** The text, with the line ends of DOS. */
  get text(): string {
    return this.content.replaceAll('\n', '\r\n');
  }

  get isChanged(): boolean {
    return this.content !== this.start;
  }

  get line(): number {
    return this.lines.findLastIndex(({ start }) => start <= this.caret);
  }

  get column(): number {
    return this.caret - this.lines[this.line]!.start;
  }

  get isOnLastLine(): boolean {
    return this.line === this.lines.length - 1;
  }

  /** Moves the caret to a place, or as near to it as the text reaches. */
  moveTo(line: number, column: number): void {
    const index = Math.max(0, Math.min(line, this.lines.length - 1));
    const { start, end } = this.lines[index]!;
    this.caret = Math.min(start + Math.max(0, column), end, (this.lines[index + 1]?.start ?? Infinity) - 1);
    if (isSecondHalf(this.content, this.caret)) this.caret--;
  }

  /** Applies a key that moves or edits, and tells whether it was one. */
  take({ key, text }: Keystroke): boolean {
    const { caret, line, column, before, after } = this;
    const { height } = this.size;
    const places: Partial<Record<string, [number, number]>> = {
      Up: [line - 1, column], Down: [line + 1, column], PgUp: [line - height, column], PgDn: [line + height, column],
      Home: [line, 0], End: [line, Infinity], 'Ctrl+Home': [0, 0], 'Ctrl+End': [Infinity, Infinity],
    }; // prettier-ignore
    const place = places[key];
    if (place) this.moveTo(...place);
    else if (key === 'Left' || key === 'Right') this.caret = key === 'Left' ? before : after;
    else if (this.isReadOnly) return false;
    else if (key === 'Delete') this.replace(caret, after, '');
    else if (key === 'Backspace') this.replace(before, caret, '');
    else if (key === 'Enter') this.insert('\n');
    else if (text === undefined) return false;
    else this.replace(caret, this.overwrites && this.content[caret] !== '\n' ? after : caret, text);
    return true;
  }

  /** Puts text in at the caret. */
  insert(text: string): void {
    this.replace(this.caret, this.caret, text);
  }

  /** Removes the line that holds the caret. */
  deleteLine(): void {
    const { lines, line } = this;
    this.replace(lines[line]!.start, lines[line + 1]?.start ?? this.content.length, '');
  }

  /** Draws the part of the text that holds the caret, and puts the screen's cursor there. */
  draw(screen: Screen, { top, left, bottom, right }: Region, color?: string): void {
    const [width, height] = [Math.max(1, right - left + 1), Math.max(1, bottom - top + 1)];
    if (width !== this.size.width) this.wrapped = undefined;
    this.size = { width, height };
    const { lines, line } = this;
    // Lines that are wider than the region move sideways with the caret.
    const hidden = (this.lineWidth ?? 0) < width ? 0 : Math.max(0, this.column - width + 1);
    const textOf = (start: number, end: number): string =>
      this.content.slice(start + hidden, end).replace(/\s/g, ' ');
    this.top = Math.max(Math.min(this.top, line), line - height + 1);
    for (let row = 0; row < height; row++) {
      const { start = 0, end = 0 } = lines[this.top + row] ?? {};
      screen.sayAt(
        top + row,
        left,
        fitted(textOf(start, Math.min(end, start + hidden + width)), width),
        color,
      );
    }
    screen.moveTo(
      top + line - this.top,
      left + Math.min(width - 1, widthOf(textOf(lines[line]!.start, this.caret))),
    );
  }

  /** A line end is added, so that the caret has a line to stand on at the end of the text. */
  private get lines(): WrappedLine[] {
    return (this.wrapped ??= [
      ...wrapText(`${this.content}\n`, this.lineWidth ?? this.size.width, { keepsIndent: true }),
    ]);
  }

  /** The offset of the character before the caret. */
  private get before(): number {
    return Math.max(0, this.caret - (isSecondHalf(this.content, this.caret - 1) ? 2 : 1));
  }

  /** The offset just past the character at the caret. */
  private get after(): number {
    return Math.min(this.content.length, this.caret + (isSecondHalf(this.content, this.caret + 1) ? 2 : 1));
  }

  private replace(from: number, to: number, text: string): void {
    const content = this.content.slice(0, from) + text + this.content.slice(to);
    if (text !== '' && content.replaceAll('\n', '\r\n').length > this.limit) return;
    [this.content, this.caret, this.wrapped] = [content, from + text.length, undefined];
  }
}
