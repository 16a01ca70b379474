import type { ProgramError } from '../errors.ts';
import type { Steps } from '../steps.ts';
import type { Frame } from './frame.ts';

/** What the interpreter tells a debugger. A machine whose debugger is off pays nothing for it on any line. */
export interface DebugHook {
  /** True while every line is to be passed to `beforeLine`. */
  readonly isOn: boolean;
  /** Is called before the frame's current line runs. It must run `turn` now and then, to let the keyboard be heard. */
  beforeLine(frame: Frame, turn: () => Steps): Steps;
  /** Is offered an error that would end the program. Says how to go on, or throws to let the program end. */
  onError(failure: ProgramError): Steps<'retry' | 'next'>;
  /** Is called when a program or a typed command is over, and its changes are written. */
  endRun(): Promise<void>;
}
