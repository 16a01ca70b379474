// This file gives a machine's debugger its screens.
import { RefusedValue } from '../../engine/changes/assignment.ts';
import { Refusal } from '../../forms/part.ts';
import type { Breakpoints } from '../../language/debug/breakpoints.ts';
import {
  Debugger,
  type DebugHost,
  type ErrorChoice,
  type LineToFix,
  type Resumption,
  type SuspensionEnd,
} from '../../language/debug/debugger.ts';
import { ProgramError } from '../../language/errors.ts';
import type { Machine } from '../../language/machine.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { DebuggerWindow } from '../debugger/debugger-window.ts';
import type { Pane } from '../debugger/pane.ts';
import { SourceView } from '../debugger/source-view.ts';
import { StoppedProgram } from '../debugger/stopped-program.ts';
import type { Desk } from '../desk/desk.ts';
import type { Transcript } from '../dot/transcript.ts';
import { ProgramWindow } from '../program/program-window.ts';
import { drawLayers } from '../session/draw-frame.ts';
import { SuspendedPrompt } from './suspended-prompt.ts';

const CHOICES: readonly Item<ErrorChoice>[] = [
  { label: 'Cancel', detail: 'Give up, as a program does at an error', value: 'cancel' },
  { label: 'Suspend', detail: "Type commands, with the program's variables", value: 'suspend' },
  { label: 'Ignore', detail: 'Leave this line out, and go on', value: 'ignore' },
  { label: 'Fix', detail: 'End the program, and edit this line', value: 'fix' },
  { label: 'Debug', detail: 'Open the debugger on this line', value: 'debug' },
];

/** Holds what the debuggers of all of a desk's runs have in common. */
export interface DebugState {
  readonly breakpoints: Breakpoints;
  readonly pane: Pane;
  readonly transcript: Transcript;
}

/** Says what a debugger is to call as its program goes on. */
export interface DebugHooks {
  /** This is called whenever the program, or a command that was typed while it stood still, starts to run. */
  readonly onResume: () => void;
  /** This is called once a program has ended for a line to be edited. */
  readonly onFix: (path: string, line: number, message?: string) => void | Promise<void>;
}

/** Shows one machine's stops, errors and suspensions on a desk. Making it attaches a debugger to the machine. */
export class DeskHost implements DebugHost {
  readonly debug: Debugger;
  /** While this is set, the machine serves somebody who enters data, and who is asked nothing about its errors. */
  isForDataEntry = false;
  /** The last error to which the user answered Cancel, and which need not be shown again. */
  seen: ProgramError | undefined;
  private stopped: StoppedProgram | undefined;

  constructor(
    private readonly desk: Desk,
    machine: Machine,
    private readonly state: DebugState,
    private readonly hooks: DebugHooks,
  ) {
    machine.debugging = this.debug = new Debugger(machine, state.breakpoints, this);
  }

  /** A recording counts as a macro, since it must meet the same screens when it is played. */
  get isAttended(): boolean {
    const { options, session, macros, workspace } = this.desk;
    const isMacro = options.isUnattended || session.isDriven || macros?.isRecording;
    return !isMacro && !this.isForDataEntry && !session.isEnded && workspace.access.allows('debugPrograms');
  }

  async showStop(note: string): Promise<Resumption> {
    const { desk, debug } = this;
    const stopped = (this.stopped ??= new StoppedProgram(
      desk,
      debug,
      new SourceView(debug.machine.loader.sources, debug.breakpoints),
      this.state.pane,
      { showDotPrompt: () => this.prompt().run('', true), showProgramScreen: () => this.showProgramScreen() },
    ));
    stopped.showCall();
    const way = await desk.session.show<Resumption>(
      (resume) => new DebuggerWindow(Object.assign(stopped, { resume }), note),
    );
    this.hooks.onResume();
    return way;
  }

  showSuspended(note: string): Promise<SuspensionEnd> {
    return this.prompt().run(note, false).finally(this.hooks.onResume);
  }

  async askAboutError(failure: ProgramError): Promise<ErrorChoice | undefined> {
    const { session } = this.desk;
    const { fault } = failure;
    if (this.debug.machine.windows && (fault instanceof Refusal || fault instanceof RefusedValue))
      return undefined;
    session.dropQueued();
    const choice = await session.pickFrom('Error in the program', CHOICES, {
      lead: failure.message,
      help: 'The program stands still on the line that failed, and its variables and tables are as they were. After Suspend or Debug, that line runs again. Esc is the same as Cancel.',
    });
    this.hooks.onResume();
    return choice ?? 'cancel';
  }

  /** A form shows a refusal on one line, where it would put any other error into a second window. */
  cancelled(failure: ProgramError): ProgramError {
    const { fault, reason, place, calls } = failure;
    const isInForm = this.debug.machine.windows !== undefined;
    return (this.seen = isInForm ? new ProgramError(new Refusal(reason, fault.kind), place, calls) : failure);
  }

  async endRun(fix: LineToFix | undefined): Promise<void> {
    this.stopped = undefined;
    if (fix && !this.desk.session.isEnded) await this.hooks.onFix(fix.path, fix.number, fix.reason);
  }

  /** Open forms are drawn by the layers under the debugger's window, and all else by the program's console. */
  private showProgramScreen(): Promise<void> {
    const { session } = this.desk;
    const under = session.layers.slice(
      0,
      session.layers.findLastIndex(({ screen }) => screen === 'debugger'),
    );
    return session.show<void>((close) => {
      const window = new ProgramWindow(
        this.debug.machine.output.desktop,
        () => false,
        () => close(),
      );
      window.hint = 'Any key goes back';
      if (under.findLast(({ isFull }) => isFull)?.screen === 'form')
        window.draw = (canvas) => {
          const whole = { x: 0, y: 0, width: canvas.width, height: canvas.height };
          canvas.paste(
            drawLayers(under, whole, () => undefined),
            whole,
            whole,
          );
        };
      return window;
    });
  }

  private prompt(): SuspendedPrompt {
    return new SuspendedPrompt(this.desk, this.debug.machine, this.state.transcript, this.hooks.onResume);
  }
}
