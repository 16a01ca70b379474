import type { Canvas } from './canvas.ts';
import type { Handlers, Help, Layer } from './layer.ts';
import { rowMoves } from './moves.ts';
import { widthOf, wrapped } from './text-width.ts';

/** These options give a viewer its title and its text. */
export interface ViewerOptions extends Help {
  /** True if the text is an error, which is drawn as one and stops a macro. */
  readonly isProblem?: boolean;
}

const LEAST_WIDTH = 36;

/** Shows wrapped text in a window as large as the text needs, which scrolls when the screen is too small for it. */
export class TextViewer implements Layer {
  readonly screen = 'viewer';
  readonly help = {
    title: 'Reading',
    text: 'This window only shows text. The arrow and page keys scroll it.',
  };
  private top = 0;
  private height = 1;
  private layout = { room: 0, width: 0, lines: [] as string[] };

  constructor(
    private readonly options: ViewerOptions,
    private readonly done: () => void,
  ) {}

  get problem(): string | undefined {
    return this.options.isProblem ? this.options.text : undefined;
  }

  handlers(): Handlers {
    const scroll = (rows: number, hint?: string): Handlers[string] => ({
      run: () => (this.top += rows),
      hint,
    });
    const far = this.layout.lines.length;
    return {
      ...rowMoves((rows) => scroll(Math.max(-far, Math.min(rows, far))), this.height),
      'move.down': scroll(1, far > this.height ? 'Scroll' : undefined),
      'move.start': scroll(-far),
      'move.end': scroll(far),
      'dialog.accept': { run: this.done, hint: 'Close' },
      'dialog.cancel': { run: this.done },
    };
  }

  draw(canvas: Canvas): void {
    const { title, isProblem } = this.options;
    const { width, lines } = this.laidOut(canvas.width - 8);
    const style = isProblem ? 'error' : 'popup';
    const area = canvas.centred({ width: width + 4, height: Math.min(lines.length + 2, canvas.height - 3) });
    const inside = canvas.box(area, style, title);
    this.height = inside.height;
    this.top = Math.max(0, Math.min(this.top, lines.length - this.height));
    canvas.writeLines(inside.x + 1, inside.y, lines.slice(this.top, this.top + this.height), style);
    if (lines.length <= this.height) return;
    canvas.write(
      area.x + 2,
      area.y + area.height - 1,
      ` lines ${this.top + 1} to ${this.top + this.height} of ${lines.length} `,
      style,
    );
  }

  private laidOut(room: number): { width: number; lines: string[] } {
    if (this.layout.room !== room) {
      const lines = wrapped(this.options.text.replaceAll('\t', '    '), room);
      const width = lines.reduce(
        (widest, line) => Math.max(widest, widthOf(line)),
        Math.max(LEAST_WIDTH, widthOf(this.options.title) + 4),
      );
      this.layout = { room, width, lines };
    }
    return this.layout;
  }
}
