// Gives `dbfdesk do` standard output to print on, and the whole terminal once the program draws or asks.
import { readSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { sleep } from '../../base/job.ts';
import { errorCode, UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { Desktop } from '../../language/console/desktop.ts';
import type { Keystroke, Screens, Stage } from '../../language/console/stage.ts';
import { Interrupted } from '../../language/errors.ts';
import { IDLE_SECONDS } from '../../language/input/keyboard.ts';
import { openDesk } from '../../screens/open-desk.ts';
import { DeskStage } from '../../screens/program/desk-stage.ts';
import { runOnTerminal } from '../../screens/terminal/on-terminal.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { findTerminal } from '../full-screen.ts';
import type { Opened } from '../open-tables.ts';
import { flush, isTerminal, print, printWarning, STDIN, STDOUT } from '../output.ts';
import { EscapeWatch } from './escape-watch.ts';
import { ProgramOutput } from './program-output.ts';

/** With no keyboard, a program may wait this many times in a row for a key, and for this many milliseconds at most. */
const [MOST_IDLE_WAITS, LONGEST_PAUSE] = [25, 2 ** 31 - 1];
const LONGEST_ANSWER = 1_000_000;
const INPUT_BLOCK = 65_536;

function needsTerminal(purpose: string): UserError {
  return new UserError(
    `${purpose} needs a terminal. Run the program in one, or drive it with "dbfdesk run MACRO --do PROGRAM".`,
  );
}

/** Connects a program that `dbfdesk do` runs to standard input and output, or to the terminal. */
export class ConsoleStage implements Stage {
  showsCursor: () => boolean = () => true;
  readonly pipedLine = isTerminal(STDIN) ? undefined : (): string => this.nextLine();
  readonly pipedBytes = isTerminal(STDIN) ? undefined : nextInput;
  private readonly output = new ProgramOutput();
  private readonly watch = new EscapeWatch();
  private readonly isOnTerminal = isTerminal(STDOUT);
  private full:
    { readonly stage: DeskStage; readonly shown: Promise<boolean>; readonly release: () => void } | undefined;
  private idleWaits = 0;
  private signal: AbortSignal | undefined;
  private drop: (error: Error) => void = () => undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly opened: Omit<Opened, 'workspace'>,
  ) {}

  /** Runs the program, and then gives the terminal back. Its last screen is printed, since it would otherwise vanish. */
  async play(run: () => Promise<unknown>, signal: AbortSignal, desktop: Desktop): Promise<void> {
    this.signal = signal;
    try {
      await Promise.race([run(), new Promise((_, reject) => (this.drop = reject))]);
    } finally {
      this.watch.stop();
      this.full?.release();
      await this.full?.shown;
      const last = desktop.picture().text.replace(/^\n+/, '').trimEnd();
      if (this.full && this.isOnTerminal && last !== '') print(last);
      this.output.end();
      this.full?.stage.unseenWarnings.forEach(printWarning);
    }
  }

  print(text: string): void {
    if (!this.full || !this.isOnTerminal) this.output.print(text);
  }

  printOut(text: string): Promise<void> {
    return this.full && this.isOnTerminal
      ? this.full.stage.printOut(text)
      : Promise.resolve(this.output.print(text));
  }

  draw(desktop: Desktop): boolean {
    return (this.full?.stage ?? (this.isOnTerminal ? this.onTerminal() : undefined))?.draw(desktop) ?? false;
  }

  async key(desktop: Desktop, seconds: number): Promise<Keystroke | undefined> {
    const stage =
      this.full?.stage ?? (seconds === Infinity || this.isOnTerminal ? this.onTerminal() : undefined);
    if (stage) return stage.key(desktop, seconds);
    // A loop that only looks for a key would otherwise never end.
    if (seconds === Infinity || (seconds === IDLE_SECONDS && ++this.idleWaits > MOST_IDLE_WAITS))
      throw needsTerminal('Waiting for a key');
    flush();
    await pause(Math.min(1000 * seconds, LONGEST_PAUSE), undefined, { signal: this.signal }).catch(() =>
      Promise.reject(new Interrupted(false)),
    );
    return undefined;
  }

  pendingKey(): Keystroke | undefined {
    return this.full?.stage.pendingKey();
  }

  screens(purpose: string): Promise<Screens> {
    return this.onTerminal()?.screens() ?? Promise.reject(needsTerminal(purpose));
  }

  async turn(heedsEscape: boolean): Promise<void> {
    const { watch } = this;
    // Listening starts first, so that a key pressed on seeing the output is heard.
    if (!this.full) watch.start();
    flush();
    await (this.full?.stage.turn(heedsEscape) ?? new Promise(setImmediate));
    const { heard } = watch;
    watch.heard = undefined;
    if (this.signal?.aborted || heard === 'Ctrl+C') throw new Interrupted(false);
    if (heard && heedsEscape) throw new Interrupted(true);
  }

  forForms(): DeskStage {
    const stage = this.onTerminal();
    if (stage) return stage;
    throw needsTerminal('A form');
  }

  /** Opens the full screen, unless it is open already. Gives undefined if there is no terminal. */
  private onTerminal(): DeskStage | undefined {
    if (this.full) return this.full.stage;
    this.watch.stop();
    const terminal = isTerminal(STDIN) ? findTerminal(true) : undefined;
    if (!terminal) return undefined;
    this.output.end();
    let finish = (): void => undefined;
    const program = (): Promise<void> => new Promise((resolve) => (finish = resolve));
    const size = { width: terminal.output.columns, height: terminal.output.rows };
    this.workspace.onWarning = () => undefined;
    const desk = openDesk(this.workspace, { ...this.opened, size, isUnattended: false, program });
    const stage = Object.assign(new DeskStage(desk), { showsCursor: this.showsCursor });
    const shown = runOnTerminal(desk, terminal);
    // A busy program notices by itself that the terminal is gone, and commits its changes first.
    void shown.then(
      (isCutOff) =>
        isCutOff &&
        !desk.session.isBusy &&
        this.drop(new UserError('The program was cut off while it waited for a key.')),
    );
    const release = (): void => {
      desk.session.end();
      finish();
    };
    this.full = { stage, shown, release };
    return stage;
  }

  /** Reads a line of standard input byte by byte, so that nothing is taken that is meant for a later command. */
  private nextLine(): string {
    const [bytes, byte] = [[] as number[], Buffer.alloc(1)];
    flush();
    for (;;) {
      const count = readInput(byte);
      if (count === 0 && bytes.length === 0)
        throw needsTerminal('With no more lines of input, this question');
      if (count === 0 || byte[0] === 0x0a) return Buffer.from(bytes).toString().replace(/\r$/, '');
      if (bytes.push(byte[0]!) > LONGEST_ANSWER)
        throw new UserError(`A line of input is past the limit of ${grouped(LONGEST_ANSWER)} bytes.`);
    }
  }
}

function nextInput(): Buffer {
  const bytes = Buffer.alloc(INPUT_BLOCK);
  flush();
  return bytes.subarray(0, readInput(bytes));
}

function readInput(target: Buffer): number {
  for (;;) {
    try {
      return readSync(STDIN, target);
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') return 0;
      sleep(10);
    }
  }
}
