// This file shows a run on a terminal, slowly enough to follow.
import { UserError } from '../base/user-error.ts';
import type { Desk } from '../screens/desk/desk.ts';
import type { Driver } from '../screens/session/session.ts';
import { runOnTerminal, type Terminal } from '../screens/terminal/on-terminal.ts';
import type { Input } from '../widgets/keys.ts';
import { clipped } from '../widgets/text-width.ts';
import type { Macro, Step } from './parse-macro.ts';
import { playMacro } from './play-macro.ts';

/** These are the pauses in milliseconds: before a line, before a typed character, and on the last screen. */
const PAUSE = { line: 700, character: 90, end: 1500 };
const LINE_WIDTH = 44;

class WatchedRun implements Driver {
  readonly stopper = new AbortController();
  private shown = '';
  private place = '';
  /** This counts the steps that the user has asked for and that have not been played yet. */
  private requestedSteps = 0;
  private wake: () => void = () => undefined;

  constructor(
    private readonly desk: Desk,
    private isStepping: boolean,
  ) {}

  readonly line: Driver['line'] = () => ({
    status: clipped(this.shown, LINE_WIDTH),
    hints: [this.isStepping ? 'Space Step  Enter Run' : 'Space Pause', 'Esc Stop'],
  });

  readonly onInput = (input: Input): void => {
    if (this.desk.session.isStopKey(input)) this.stop();
    if (input.key === 'Space' && this.isStepping) this.requestedSteps++;
    if (input.key === 'Space' || input.key === 'Enter') this.isStepping = input.key === 'Space';
    this.wake();
    this.desk.session.onChange();
  };

  stop(): void {
    this.stopper.abort(new UserError('The run was stopped here.'));
    this.wake();
  }

  /** Pauses before a step. The user steps through whole lines, and the keys within a line go by at typing speed. */
  async before({ place, source, ...step }: Step): Promise<void> {
    if (place === this.place)
      return this.pause(step.kind === 'input' && step.input.text ? PAUSE.character : PAUSE.line / 2);
    this.place = place;
    await this.hold(`Next, ${place.slice(place.lastIndexOf(':') + 1)}: ${source}`, PAUSE.line);
  }

  async hold(text: string, milliseconds: number): Promise<void> {
    this.shown = text;
    this.desk.session.onChange();
    if (!this.isStepping) await this.pause(milliseconds);
    while (this.isStepping && this.requestedSteps === 0 && !this.stopper.signal.aborted) await this.pause();
    this.requestedSteps = Math.max(0, this.requestedSteps - 1);
  }

  private pause(milliseconds?: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = milliseconds === undefined ? undefined : setTimeout(resolve, milliseconds);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

/** Plays a macro on a terminal. With `isStepping`, it waits for Space before each line. */
export async function watchMacro(
  macro: Macro,
  desk: Desk,
  terminal: Terminal,
  isStepping: boolean,
): Promise<void> {
  const run = new WatchedRun(desk, isStepping);
  desk.session.drive(run);
  // The terminal is given back when the session ends, for whatever reason.
  const shown = runOnTerminal(desk, terminal).then((isCutOff) => isCutOff && run.stop());
  await playMacro(macro, desk, {
    signal: run.stopper.signal,
    before: (step) => run.before(step),
    after: () => (desk.session.isEnded ? undefined : run.hold('The macro has ended.', PAUSE.end)),
  }).finally(() => shown);
}
