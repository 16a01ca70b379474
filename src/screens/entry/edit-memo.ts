import { UserError } from '../../base/user-error.ts';
import { LONGEST_EDITED } from '../../forms/text-limit.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handlers, Help, Layer } from '../../widgets/layer.ts';
import { TextArea } from '../../widgets/text-area.ts';
import type { Session } from '../session/session.ts';

const HELP = `Type as in any editor. Long lines are wrapped on the screen only; Enter starts a new paragraph.`;

/** Says what the memo editor edits, and how the result is kept. */
export interface MemoOptions {
  readonly title: string;
  readonly text: string;
  /** This is what messages call the text, if it is not a memo. */
  readonly kind?: string;
  /** The cursor starts on this line. */
  readonly line?: number;
  /** This receives the changed text. Unless it resolves to true, the editor stays open, so nothing typed is lost. */
  readonly keep: (text: string) => Promise<boolean>;
}

class MemoWindow implements Layer {
  readonly screen = 'form';
  readonly takesText = true;
  private readonly area: TextArea;
  private readonly start: string;

  constructor(
    private readonly session: Session,
    private readonly options: MemoOptions,
    private readonly close: () => void,
  ) {
    this.start = options.text.replaceAll('\r\n', '\n');
    this.area = new TextArea(this.start);
    this.area.goToLine(options.line ?? 1);
  }

  get landmark(): string {
    return this.options.title;
  }

  private get kind(): string {
    return this.options.kind ?? 'memo';
  }

  get unsaved(): string | undefined {
    return this.area.text === this.start ? undefined : `the ${this.kind} ${this.options.title}`;
  }

  type(text: string): void {
    this.area.insert(text);
  }

  handlers(): Handlers {
    return {
      'dialog.finish': { run: () => this.session.start(() => this.save()), hint: 'Done' },
      'dialog.cancel': { run: () => this.session.start(() => this.leave()), hint: 'Back' },
      ...this.area.handlers(),
    };
  }

  status(): readonly string[] {
    return [this.area.position];
  }

  get help(): Help {
    return { title: `The ${this.kind} editor`, text: HELP };
  }

  draw(canvas: Canvas): void {
    const frame = { x: 2, y: 3, width: canvas.width - 4, height: canvas.height - 5 };
    const inside = canvas.box(frame, 'popup', this.options.title);
    this.area.draw(canvas, { ...inside, x: inside.x + 1, width: inside.width - 1 }, 'popup');
  }

  /** Lines are saved with CR and LF, as the old applications write them. A text that had only LFs keeps those. */
  private async save(): Promise<void> {
    const { text: before, keep } = this.options;
    const lineEnd = before.includes('\n') && !before.includes('\r\n') ? '\n' : '\r\n';
    if (!this.unsaved || (await keep(this.area.text.replaceAll('\n', lineEnd)))) this.close();
  }

  private leave(): Promise<void> {
    const loss = Boolean(this.unsaved) && 'What you have typed in it will be lost.';
    return this.session.closeIfAgreed(this.kind, loss, this.close);
  }
}

/** Shows the memo editor. `typed` is the character that opened it, and is added at the end of the text. */
export function editMemo(session: Session, options: MemoOptions, typed = ''): Promise<void> {
  if (options.text.length > LONGEST_EDITED)
    throw new UserError(
      `This ${options.kind ?? 'memo'} is longer than the editor's limit of 1 MB.${options.kind ? '' : ' View, Memo shows it.'}`,
    );
  return session.show((close) => {
    const window = new MemoWindow(session, options, close);
    if (typed !== '') window.handlers()['move.bottom']!.run();
    window.type(typed);
    return window;
  });
}
