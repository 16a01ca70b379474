// A text box edits or shows several lines of text on a part of a program's screen.
import { Canvas } from '../../widgets/canvas.ts';
import { TextArea } from '../../widgets/text-area.ts';
import type { Region, Screen } from './screen.ts';
import type { Keystroke } from './stage.ts';

const MOVES: Readonly<Record<string, string>> = {
  Left: 'move.left', Right: 'move.right', Up: 'move.up', Down: 'move.down', PgUp: 'move.pageup', PgDn: 'move.pagedown',
  Home: 'move.start', End: 'move.end', 'Ctrl+Home': 'move.top', 'Ctrl+End': 'move.bottom',
}; // prettier-ignore
const EDITS: Readonly<Record<string, string>> = {
  Backspace: 'text.backspace',
  Delete: 'text.delete',
  Enter: 'dialog.accept',
};

/** Text that is wrapped to a region, with a caret. */
export class TextBox {
  private readonly area: TextArea;
  private readonly start: string;

  /** The box takes no more characters once it has `limit` of them. */
  constructor(
    text: string,
    private readonly isReadOnly: boolean,
    private readonly limit = Infinity,
  ) {
    this.start = text.replace(/\r\n?/g, '\n');
    this.area = new TextArea(this.start);
    this.area.goTo(0);
  }

  /** The text, with the line ends of DOS. */
  get text(): string {
    return this.area.text.replaceAll('\n', '\r\n');
  }

  get isChanged(): boolean {
    return this.area.text !== this.start;
  }

  /** Applies a key that moves or edits, and ignores any other. */
  take({ key, text }: Keystroke): void {
    const adds = text !== undefined || key === 'Enter';
    const mayEdit = !this.isReadOnly && !(adds && this.text.length + (text?.length ?? 2) > this.limit);
    const action = MOVES[key] ?? (mayEdit ? EDITS[key] : undefined);
    if (action) void this.area.handlers()[action]?.run();
    else if (mayEdit && text !== undefined) this.area.insert(text);
  }

  /** Draws the part of the text that holds the caret, and puts the screen's cursor there. */
  draw(screen: Screen, { top, left, bottom, right }: Region, color: string): void {
    const size = { width: Math.max(2, right - left + 1), height: Math.max(1, bottom - top + 1) };
    const canvas = new Canvas(size);
    this.area.draw(canvas, { x: 0, y: 0, ...size }, 'normal');
    for (const [row, glyphs] of canvas.glyphs.entries())
      screen.sayAt(top + row, left, glyphs.join(''), color);
    screen.moveTo(top + (canvas.cursor?.y ?? 0), left + (canvas.cursor?.x ?? 0));
  }
}
