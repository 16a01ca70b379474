// A program on a desk gets its keys through the session, so macros can drive it.
import { counted } from '../../base/wording.ts';
import type { FormStage } from '../../forms/form-screen.ts';
import type { Desktop } from '../../language/console/desktop.ts';
import { keystrokeOf } from '../../language/console/key-codes.ts';
import type { Keystroke, Screens, Stage } from '../../language/console/stage.ts';
import { Interrupted } from '../../language/errors.ts';
import { Halt } from '../../language/steps.ts';
import type { Input } from '../../widgets/keys.ts';
import { printable } from '../../widgets/text-width.ts';
import type { Desk } from '../desk/desk.ts';
import { deskScreens } from './desk-screens.ts';
import { ProgramWindow } from './program-window.ts';

/**
 * A program must be busy for this many milliseconds before Esc stops it. An earlier Esc counts as typed ahead for
 * its next question.
 */
const BUSY = 300;
/** While a program waits for a key, its clock is drawn anew after so many milliseconds. */
const TICK = 1000;

/** These are the keys that a program gets for actions, which is how recordings and other keymaps name them. */
const KEYS_OF_ACTIONS: Readonly<Record<string, string>> = {
  'dialog.accept': 'Enter',
  'dialog.cancel': 'Esc',
  'dialog.finish': 'Ctrl+W',
};

/** These keys show the warnings. While there are none, the program gets them like any other. */
const WARNING_KEYS = ['F12', 'Alt+?'];

/** Shows a program's screen on a desk, and gives the program its keys. */
export class DeskStage implements Stage {
  print: (text: string) => void = () => undefined;
  /** This is awaited whenever a busy program lets the screens have a turn. */
  onTurn: () => Promise<void> = () => Promise.resolve();
  showsCursor: () => boolean = () => true;
  private backdrop: ProgramWindow | undefined;
  /** These are the keys still to come from text that was pasted. */
  private pasted: Keystroke[] = [];
  /** The number of warnings that the user has already been shown. */
  private warningsSeen = 0;
  private busySince = performance.now();

  constructor(private readonly desk: Desk) {}

  /** Returns the screen on which the program's forms appear. */
  get formScreen(): FormStage {
    return { screen: this.desk.session, resume: () => this.resume() };
  }

  get isDrawn(): boolean {
    return this.backdrop !== undefined;
  }

  /** Notes that the program starts to run. Call it before each command of the dot prompt, and after any wait. */
  resume(): void {
    this.busySince = performance.now();
  }

  printOut(text: string): Promise<void> {
    return this.desk.session.tell({
      title: 'Printed here, as no printer is set up',
      text: text.replace(/^\n+/, '').replaceAll('\f', '\n'),
    });
  }

  draw(desktop: Desktop): boolean {
    if (!this.backdrop)
      this.desk.session.layers.push((this.backdrop = new ProgramWindow(desktop, this.showsCursor)));
    this.backdrop.showsClock = this.isWatched;
    return true;
  }

  /** Takes the program's screen away. */
  hide(): void {
    if (this.backdrop) this.desk.session.remove(this.backdrop);
    [this.backdrop, this.pasted] = [undefined, []];
  }

  async key(desktop: Desktop, seconds: number): Promise<Keystroke | undefined> {
    const { session, options } = this.desk;
    if (this.pasted.length > 0) return this.pasted.shift();
    this.draw(desktop);
    let timer: NodeJS.Timeout | undefined;
    const ticks =
      desktop.clock.isOn && this.isWatched ? setInterval(() => session.onChange(), TICK).unref() : undefined;
    const input = await session.show<Input | undefined>((done) => {
      const window = new ProgramWindow(desktop, this.showsCursor, done);
      window.hint = this.warningHint;
      window.showsClock = this.isWatched;
      if (seconds !== Infinity) window.timeOut = () => done(undefined);
      // A macro never waits on a timer. It lets the time run out when it has no key to give.
      if (window.timeOut && !options.isUnattended)
        timer = setTimeout(window.timeOut, Math.min(1000 * seconds, 2 ** 31 - 1));
      return window;
    });
    clearTimeout(timer);
    clearInterval(ticks);
    if (input && this.asksForWarnings(input)) {
      await this.showWarnings();
      return this.key(desktop, seconds);
    }
    this.resume();
    return input && this.keystrokeOf(input);
  }

  /** The warnings that have come since the user last read them. */
  get unseenWarnings(): string[] {
    return this.desk.warnings.slice(this.warningsSeen);
  }

  pendingKey(): Keystroke | undefined {
    const input =
      this.pasted.length > 0 ? undefined : this.desk.session.takeQueued((one) => !this.asksForWarnings(one));
    return input ? this.keystrokeOf(input) : this.pasted.shift();
  }

  screens(): Promise<Screens> {
    return Promise.resolve(deskScreens(this.desk, () => this.resume()));
  }

  async turn(heedsEscape: boolean): Promise<void> {
    const { session } = this.desk;
    session.onChange();
    await new Promise(setImmediate);
    if (session.isEnded) throw new Halt('quit');
    const isEscapeHeard = heedsEscape && performance.now() > this.busySince + BUSY;
    const stop = session.takeQueued(({ key }) => key === 'Ctrl+C' || (isEscapeHeard && key === 'Esc'));
    if (stop) throw new Interrupted(stop.key === 'Esc');
    await this.onTurn();
  }

  /** A macro must meet the same screens each time that it is played, so only a person is shown the clock. */
  private get isWatched(): boolean {
    return !this.desk.options.isUnattended && !this.desk.session.isDriven;
  }

  private get warningHint(): string | undefined {
    const { length } = this.unseenWarnings;
    return length > 0 ? `F12: ${counted(length, 'warning')}` : undefined;
  }

  private asksForWarnings({ key = '', action }: Input): boolean {
    return action === 'help.warnings' || (this.desk.warnings.length > 0 && WARNING_KEYS.includes(key));
  }

  private showWarnings(): Promise<void> {
    const { session, warnings } = this.desk;
    this.warningsSeen = warnings.length;
    return session.tell({ title: 'Warnings', text: warnings.join('\n\n') || 'There have been none.' });
  }

  private keystrokeOf({ key, text, action }: Input): Keystroke | undefined {
    const named = key ?? (action && KEYS_OF_ACTIONS[action]);
    if (named) return keystrokeOf(named);
    this.pasted = Array.from(printable(text ?? ''), (character) =>
      keystrokeOf(character === ' ' ? 'Space' : character),
    );
    return this.pasted.shift();
  }
}
