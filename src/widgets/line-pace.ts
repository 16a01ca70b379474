// Writing does not show how slow a connection is, since SSH buffers megabytes. So the terminal is asked for its status
// now and then, and its answer tells how far it has got.

const QUESTION = '\x1b[5n';
/**
 * The terminal is asked after the first of these many bytes, and frames are held back after the second. Typing stays
 * far below the second, so it never waits for an answer.
 */
const [ASKS_AFTER, HOLDS_AFTER] = [1000, 3000];
/** Says how many milliseconds to wait for a terminal that has answered before, and for one that never has. */
const PATIENCE = { known: 10_000, unknown: 500 };

/** Keeps frames from piling up on a slow connection, by counting the bytes that the terminal has not yet confirmed. */
export class LinePace {
  private unconfirmed = 0;
  private asked: { readonly bytes: number; readonly timer: NodeJS.Timeout } | undefined;
  private answers: boolean | undefined;
  private waiters: (() => void)[] = [];

  /** `onClear` is called when more may be sent. */
  constructor(
    private readonly write: (text: string) => void,
    private readonly onClear: () => void,
  ) {}

  get isBackedUp(): boolean {
    return this.asked !== undefined && this.unconfirmed > HOLDS_AFTER;
  }

  sent(bytes: number): void {
    this.unconfirmed += bytes;
    if (this.asked || this.answers === false || this.unconfirmed < ASKS_AFTER) return;
    const timer = setTimeout(() => this.endWait(false), this.answers ? PATIENCE.known : PATIENCE.unknown);
    this.asked = { bytes: this.unconfirmed, timer: timer.unref() };
    this.write(QUESTION);
  }

  answered(): void {
    this.endWait(true);
  }

  /** Resolves once no answer is on its way. One that came after the program's end would show at the shell's prompt. */
  quiet(): Promise<void> {
    return new Promise((resolve) => (this.asked ? this.waiters.push(resolve) : resolve()));
  }

  private endWait(answers: boolean): void {
    clearTimeout(this.asked?.timer);
    this.unconfirmed = this.asked ? this.unconfirmed - this.asked.bytes : 0;
    [this.asked, this.answers] = [undefined, answers];
    for (const resolve of this.waiters.splice(0)) resolve();
    this.onClear();
  }
}
