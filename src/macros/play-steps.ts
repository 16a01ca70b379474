// This file plays a macro's steps on a desk, whether or not anyone is watching.
import { extname } from 'node:path';
import { messageOf, UserError } from '../base/user-error.ts';
import { ACTIONS } from '../screens/actions/index.ts';
import type { Desk } from '../screens/desk/desk.ts';
import { asksToReplace } from '../screens/desk/replace-file.ts';
import { loadKeymap } from '../screens/session/keymap.ts';
import type { Session } from '../screens/session/session.ts';
import type { Input } from '../widgets/keys.ts';
import { giveLink } from './macro-links.ts';
import type { Macro, Step } from './parse-macro.ts';
import { goToPlace } from './place-names.ts';

/** Holds the hooks by which a caller follows or stops a playing macro. */
export interface Playing {
  /** This is awaited before each step, and is given the step's index. */
  readonly before?: ((step: Step, index: number) => void | Promise<void>) | undefined;
  /** This is awaited after the last step, if all has gone well. */
  readonly after?: (() => void | Promise<void>) | undefined;
  /** Aborting this stops the macro with the signal's reason. A write under way is rolled back. */
  readonly signal?: AbortSignal | undefined;
  /** This throws if the macro may not end with the screens as they are. */
  readonly checkEnd?: ((session: Session, last: Step | undefined) => void) | undefined;
}

/** A screen is never saved under these extensions, so that a slip in a macro cannot overwrite live data. */
const DATA_FILES = /^\.(dbf|dbt|fpt|dbc|dct|qdb|[cmni]dx|ntx|cpg|keys|view|popup|rules|ini)$/i;
/** A run of quick steps may keep signals and the keyboard waiting for this many milliseconds. */
const TURN = 20;

const MOST_TIME_OUTS = 100;

/** Returns the text of the screen. */
export function screenOf(session: Session): string {
  return `${session.draw().lines().join('\n')}\n`;
}

/** Returns true if the screen has the text. A count does not match the end of a larger one: 23 rows is not 223 rows. */
function shows(screen: string, text: string): boolean {
  for (let at = screen.indexOf(text); at >= 0; at = screen.indexOf(text, at + 1)) {
    const isInsideNumber = /^\d.* rows?$/.test(text) && /\d,?$/.test(screen.slice(Math.max(0, at - 2), at));
    if (!isInsideNumber) return true;
  }
  return false;
}

function saveScreen(file: string, { session, workspace }: Desk): void {
  workspace.access.check('writeFiles');
  if (DATA_FILES.test(extname(file)))
    throw new UserError(`A screen may not be saved as ${file}. Use a name that ends in .txt.`);
  workspace.access.files.writeText(file, screenOf(session));
}

class Player {
  private keymap: string | undefined;
  private lastTurn = performance.now();

  constructor(
    private readonly desk: Desk,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async waitUntilIdle(): Promise<void> {
    const { session } = this.desk;
    await session.idle();
    if (performance.now() > this.lastTurn + TURN) {
      await new Promise(setImmediate);
      this.lastTurn = performance.now();
    }
    this.signal?.throwIfAborted();
    if (session.problem !== undefined) throw new UserError(session.problem);
  }

  async play(step: Step): Promise<void> {
    const { desk } = this;
    const { session } = desk;
    this.signal?.throwIfAborted();
    if (session.isEnded)
      throw new UserError('The program was left before this line. Remove the line, or the keys that leave.');
    if (step.keymap !== this.keymap) session.keymap = loadKeymap((this.keymap = step.keymap), ACTIONS);
    switch (step.kind) {
      case 'input':
        for (let left = step.times; left > 0; left--) await this.press(step.input);
        return;
      case 'goto':
      case 'pick':
        if (step.kind === 'pick' && session.top!.screen !== 'list')
          throw new UserError(`No list is open from which to pick ${step.text}.`);
        goToPlace(session.top!, step.text);
        return step.kind === 'pick' ? this.press({ action: 'dialog.accept' }) : this.waitUntilIdle();
      case 'overwrite':
        if (asksToReplace(session.top, step.text)) await this.play({ ...step, kind: 'pick', text: 'Yes' });
        return;
      case 'link':
        return giveLink(desk.workspace, desk.folder, step.link);
      case 'give':
        desk.options = { ...desk.options, given: new Map([...desk.options.given, ...step.given]) };
        return;
      case 'screen':
        return saveScreen(step.text, desk);
      default:
        if (await this.comesTrue(() => shows(screenOf(session), step.text) === (step.kind === 'expect')))
          return;
        throw new UserError(
          `The screen ${step.kind === 'expect' ? 'does not show' : 'shows'} "${step.text}".`,
        );
    }
  }

  /**
   * Returns whether a test holds. A program's timed waits for a key are ended until it does, or until the program
   * waits with no limit.
   */
  async comesTrue(holds: () => boolean): Promise<boolean> {
    const { session } = this.desk;
    for (let left = MOST_TIME_OUTS; left > 0 && session.top?.timeOut && !holds(); left--) {
      session.top.timeOut();
      await this.waitUntilIdle();
    }
    return holds();
  }

  private press(input: Input): Promise<void> {
    // A person would see the screen before each key. Drawing it also marks the notices as seen, so that the key clears
    // them.
    this.desk.session.draw();
    this.desk.session.feed(input);
    return this.waitUntilIdle();
  }
}

/** Plays the steps. An error gives FILE:LINE and the cause, and the screens stay as they were at that moment. */
export async function playSteps(
  macro: Macro,
  desk: Desk,
  { before, after, signal, checkEnd }: Playing,
): Promise<void> {
  const player = new Player(desk, signal);
  const stop = (): void => desk.session.interrupt();
  let place = macro.steps[0]?.place ?? `${macro.path}:1`;
  signal?.addEventListener('abort', stop);
  try {
    await player.waitUntilIdle();
    for (const [index, step] of macro.steps.entries()) {
      place = step.place;
      await before?.(step, index);
      await player.play(step);
    }
    if (checkEnd) await player.comesTrue(() => false);
    checkEnd?.(desk.session, macro.steps.at(-1));
    await after?.();
  } catch (error) {
    throw new UserError(`${place}: ${messageOf(error)}`);
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}
