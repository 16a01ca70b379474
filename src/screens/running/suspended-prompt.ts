// This file has the dot prompt of a program that stands still.
import { messageOf } from '../../base/user-error.ts';
import type { SuspensionEnd } from '../../language/debug/debugger.ts';
import { heldText } from '../../language/debug/entries.ts';
import { Resume, runWhileSuspended } from '../../language/debug/suspension.ts';
import { faultText, placeText, ProgramError } from '../../language/errors.ts';
import type { Machine } from '../../language/machine.ts';
import { Halt, runInTurns } from '../../language/steps.ts';
import type { Canvas } from '../../widgets/canvas.ts';
import type { Handlers } from '../../widgets/layer.ts';
import type { Desk } from '../desk/desk.ts';
import { DotWindow, type DotAnswer } from '../dot/dot-window.ts';
import type { Transcript } from '../dot/transcript.ts';

const WAYS: readonly { label: string; detail: string; value: SuspensionEnd }[] = [
  { label: 'Resume', detail: 'Let the program go on', value: 'resume' },
  { label: 'Debug', detail: 'Open the debugger', value: 'debug' },
  { label: 'Cancel', detail: 'End the program', value: 'cancel' },
];

class SuspendedWindow extends DotWindow {
  readonly question = 'The suspended program';

  override handlers(): Handlers {
    const handlers = super.handlers();
    const cancel = handlers['dialog.cancel'];
    return cancel?.hint === 'Browse'
      ? { ...handlers, 'dialog.cancel': { ...cancel, hint: 'Leave' } }
      : handlers;
  }

  override draw(canvas: Canvas): void {
    super.draw(canvas);
    canvas.write(canvas.width - 10, 0, ' SUSPENDED', 'selected');
  }
}

/** Takes commands that run with the variables of a stopped routine, until one of them lets it go on or ends it. */
export class SuspendedPrompt {
  private readonly window: SuspendedWindow;

  /** `onStart` is called before each command runs. */
  constructor(
    private readonly desk: Desk,
    private readonly machine: Machine,
    private readonly transcript: Transcript,
    private readonly onStart: () => void,
  ) {
    this.window = new SuspendedWindow(desk.session, desk.commands, machine, transcript);
  }

  /** `reason` says why the program has stopped. With `isFromDebugger`, Esc goes straight back to that. */
  async run(reason: string, isFromDebugger: boolean): Promise<SuspensionEnd> {
    const { desk, machine, transcript, window } = this;
    const { session } = desk;
    const notes = [
      `The program is suspended at ${placeText(machine.calls.frame.line!)}.`,
      reason,
      heldText(machine),
      'RESUME lets it go on, CANCEL ends it, and DEBUG opens the debugger.',
    ];
    transcript.note(notes.filter(Boolean).join('\n'), session.size.width);
    const hideBackdrop = session.showBackdrop(window);
    try {
      for (;;) {
        transcript.unseen = 0;
        const answer = await session.show<DotAnswer>((done) => Object.assign(window, { answer: done }));
        window.answer = undefined;
        const end =
          typeof answer === 'object'
            ? await this.perform(answer.command)
            : isFromDebugger
              ? 'debug'
              : await session.pickFrom('The program is suspended', WAYS, {
                  help: 'Esc stays at the dot prompt.',
                });
        if (end) return end;
      }
    } finally {
      hideBackdrop();
    }
  }

  private async perform(command: string): Promise<SuspensionEnd | undefined> {
    const { desk, machine, transcript, window } = this;
    const { stage } = machine;
    const { width } = desk.session.size;
    const print = stage.print.bind(stage);
    transcript.note(`. ${command}`, width);
    desk.commands.add(command);
    stage.print = (text) => transcript.print(text, width);
    this.onStart();
    try {
      await runInTurns(runWhileSuspended(machine, command), () => stage.turn(true));
    } catch (error) {
      if (error instanceof Resume) return error.way;
      if (error instanceof Halt) return error.kind === 'quit' ? 'quit' : 'cancel';
      const isTyped = error instanceof ProgramError && error.place.path === undefined;
      window.problem = isTyped ? faultText(error.fault, error.place) : messageOf(error);
      desk.session.dropQueued();
      transcript.note(window.problem, width);
    } finally {
      stage.print = print;
      transcript.trim(false);
    }
    return undefined;
  }
}
