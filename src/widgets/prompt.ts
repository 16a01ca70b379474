import type { Canvas } from './canvas.ts';
import { mapHandlers, type Handlers, type Help, type Layer } from './layer.ts';
import { LineEditor } from './line-editor.ts';
import { place, type Placement } from './placement.ts';
import { wrapped } from './text-width.ts';

/** These options say what a prompt asks, and what its line starts with. */
export interface PromptOptions {
  readonly title: string;
  readonly help: string;
  readonly proposed?: string | undefined;
  /** This text has been typed already, as by the key that opened the prompt. */
  readonly typed?: string | undefined;
  /** This is called with the text after each key that changes it. */
  readonly onEdit?: ((text: string) => void) | undefined;
  readonly placement?: Placement | undefined;
  /** Gives a note to show under the line. It is called again after every key. */
  readonly note?: string | ((text: string) => string) | undefined;
  /** This variable answers the prompt when a macro runs. */
  readonly variable?: string | undefined;
  readonly commands?: ((line: LineEditor) => Handlers) | undefined;
}

const WIDTH = 66;
const MOST_NOTE_LINES = 4;

/** Asks for a line of text. Input that is refused stays there to be corrected. */
export class Prompt implements Layer {
  readonly screen = 'input';
  readonly takesText = true;
  readonly line: LineEditor;
  private refusal: { readonly text: string; readonly problem: string } | undefined;

  /** `submit` returns why the text will not do, or else closes the prompt. */
  constructor(
    private readonly options: PromptOptions,
    private readonly submit: (text: string) => string | undefined,
    private readonly cancel: () => void,
  ) {
    this.line = new LineEditor(options.proposed);
    if (options.typed) this.line.set(options.typed);
  }

  get variable(): string | undefined {
    return this.options.variable;
  }

  get problem(): string | undefined {
    return this.refusal?.text === this.line.text ? this.refusal.problem : undefined;
  }

  type(text: string): void {
    this.editing(() => this.line.insert(text));
  }

  handlers(): Handlers {
    return {
      ...mapHandlers(this.line.handlers(), (edit) => () => this.editing(edit)),
      'dialog.accept': { run: () => this.accept(), hint: 'Accept' },
      ...this.options.commands?.(this.line),
      'dialog.cancel': { run: this.cancel, hint: 'Back' },
    };
  }

  get help(): Help {
    return { title: this.options.title, text: this.options.help };
  }

  draw(canvas: Canvas): void {
    const { title, note, placement } = this.options;
    const lines = wrapped(
      this.problem ?? (typeof note === 'function' ? note(this.line.text) : note) ?? '',
      Math.min(WIDTH, canvas.width - 2) - 4,
      MOST_NOTE_LINES,
    );
    const area = place(canvas, { width: WIDTH, height: 5 }, placement);
    const { x, y, width } = canvas.box({ ...area, height: Math.max(lines.length, 2) + 3 }, 'popup', title);
    this.line.draw(canvas, { x: x + 1, y }, width - 2, 'popupSelected');
    canvas.writeLines(x + 1, y + 1, lines, this.problem ? 'error' : 'popup');
  }

  private editing(edit: () => void): void {
    const before = this.line.text;
    edit();
    if (this.line.text !== before) this.options.onEdit?.(this.line.text);
  }

  private accept(): void {
    const { text } = this.line;
    const problem = this.submit(text);
    this.line.accept();
    this.refusal = problem === undefined ? undefined : { text, problem };
  }
}
