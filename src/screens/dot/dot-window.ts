import { grouped } from '../../base/wording.ts';
import type { Machine } from '../../language/machine.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handler, Handlers, Layer } from '../../widgets/layer.ts';
import { LineEditor } from '../../widgets/line-editor.ts';
import type { CommandHistory } from '../desk/command-history.ts';
import type { Session } from '../session/session.ts';
import { completionsOf, sharedStart } from './completion.ts';
import type { Transcript } from './transcript.ts';

const HELP = `Type an xBase command, such as LIST NEXT 5 or COUNT FOR AMOUNT > 1000, and press Enter. The tables are those of the browse window.

HELP lists the commands, and HELP with a name explains one. Tab completes a command, a field or a function. Up brings back earlier commands, and with them the commands for what you did in the menus. MODIFY COMMAND opens the source editor.`;

/** Says what the user did: typed a command, asked for the next page, or went back. */
export type DotAnswer = { readonly command: string } | 'more' | 'back';

/** Shows the transcript and the command line of the dot prompt. */
export class DotWindow implements Layer {
  readonly screen = 'dot';
  readonly isFull = true;
  readonly takesText = true;
  readonly landmark = 'Dot prompt';
  readonly help = { title: 'The dot prompt', text: HELP };
  readonly line = new LineEditor();
  problem: string | undefined;
  /** This receives what the user does. It is undefined while a command runs. */
  answer: ((answer: DotAnswer) => void) | undefined;
  /** These are further actions, which the owner of the window carries out. */
  ownerHandlers: Handlers = {};
  /** This counts the lines by which the transcript is scrolled back. */
  private back = 0;
  /** This counts how far back in the history the command on the line is. */
  private recalled = 0;
  private offered: readonly string[] = [];

  constructor(
    private readonly session: Session,
    private readonly commands: CommandHistory,
    private readonly machine: Machine,
    private readonly transcript: Transcript,
  ) {}

  get pageLines(): number {
    return Math.max(1, this.session.size.height - 3);
  }

  /** Takes typed text. At the end of a page, Space shows more, and anything else starts the next command. */
  type(text: string): void {
    if (this.isPaging && text === ' ') return this.answer?.('more');
    if (this.isPaging) this.answer?.('back');
    this.edited();
    this.line.insert(text);
  }

  handlers(): Handlers {
    const say = (answer: DotAnswer, hint?: string): Handler => ({ run: () => this.answer?.(answer), hint });
    if (this.isPaging)
      return {
        'dialog.accept': say('more', 'More'),
        'move.pagedown': say('more'),
        'dialog.cancel': say('back', 'Stop'),
      };
    const scroll = (by: number, hint?: string): Handler => ({
      run: () =>
        (this.back = Math.max(0, Math.min(this.back + by, this.transcript.lines.length - this.pageLines))),
      hint,
    });
    return {
      'dialog.cancel':
        this.line.text === '' ? say('back', 'Browse') : { run: () => this.line.set(''), hint: 'Clear' },
      'dot.complete': { run: () => this.complete(), hint: 'Complete' },
      'move.up': { run: () => this.recall(1), hint: 'Earlier' },
      'move.down': { run: () => this.recall(-1) },
      'move.pageup': scroll(this.pageLines),
      'move.pagedown': scroll(-this.pageLines),
      'dialog.accept': { run: () => this.submit() },
      ...this.ownerHandlers,
      ...this.line.handlers(),
    };
  }

  status(): readonly string[] {
    const { current, selected } = this.machine.areas;
    if (!this.answer) return ['Running; Esc stops it'];
    if (!current) return [`Area ${selected}: no table`];
    const { recno } = current.locate();
    return [current.alias, `Rec ${current.isAtEnd ? 'EOF' : grouped(recno)}/${grouped(current.recordCount)}`];
  }

  draw(canvas: Canvas): void {
    const { lines, unseen } = this.transcript;
    const height = this.pageLines;
    const end = lines.length - (this.isPaging ? unseen - height : this.back);
    const shown = lines.slice(Math.max(0, end - height), end);
    canvas.write(1, 0, 'Dot prompt', 'heading');
    canvas.write(13, 0, this.offered.length > 0 ? this.offered.join(' ') : 'HELP lists the commands');
    canvas.write(canvas.width - 4, 0, ' DOT', 'selected');
    for (const [row, text] of shown.entries())
      canvas.write(0, 1 + row, text, text.startsWith('. ') ? 'heading' : 'normal');
    const y = 1 + shown.length;
    if (this.isPaging) canvas.write(0, y, '-- More --', 'selected');
    else if (this.answer)
      this.line.draw(canvas, { x: canvas.write(0, y, '. ', 'heading'), y }, canvas.width - 2, 'normal');
  }

  private get isPaging(): boolean {
    return this.answer !== undefined && this.transcript.unseen > this.pageLines;
  }

  private edited(): void {
    [this.back, this.offered, this.problem] = [0, [], undefined];
  }

  private submit(): void {
    const command = this.line.text.trim();
    this.edited();
    this.recalled = 0;
    this.line.set('');
    this.answer?.({ command });
  }

  private recall(by: number): void {
    const commands = this.commands.lines;
    this.edited();
    this.recalled = Math.max(0, Math.min(this.recalled + by, commands.length));
    this.line.set(commands[commands.length - this.recalled] ?? '');
  }

  private complete(): void {
    const { before, words } = completionsOf(this.machine, this.line.text);
    if (!this.line.isAtEnd) return;
    this.offered = words.length === 1 ? [] : words.length === 0 ? ['Nothing starts so.'] : words;
    const ending = words.length === 1 && /\w$/.test(words[0]!) ? ' ' : '';
    if (words.length > 0) this.line.set(before + sharedStart(words) + ending);
  }
}
