import { Breakpoints } from '../language/debug/breakpoints.ts';
import type { Machine } from '../language/machine.ts';
import { Pane } from './debugger/pane.ts';
import type { Desk, FormStart, Programs, RunOptions } from './desk/desk.ts';
import { DotPrompt } from './dot/dot-prompt.ts';
import { Transcript } from './dot/transcript.ts';
import { newDeskProgram, type DeskProgram } from './program/desk-program.ts';
import { deskScreens } from './program/desk-screens.ts';
import { showFormFile } from './program/record-form.ts';
import { DeskHost, type DebugState } from './running/desk-host.ts';
import { runFile } from './running/run-file.ts';

/** Keeps the variables, the transcript and the breakpoints from one use of the dot prompt or of a program to the next. */
export class DeskPrograms implements Programs {
  optionsFor: Programs['optionsFor'] = () => ({});
  private runningFiles = 0;
  private last: (DeskProgram & { readonly host: DeskHost }) | undefined;
  private readonly transcript = new Transcript();
  private readonly debugState: DebugState = {
    breakpoints: new Breakpoints(),
    pane: new Pane(),
    transcript: this.transcript,
  };
  /** This counts the commands of the history that the transcript already has. */
  private transcribed = 0;

  constructor(private readonly desk: Desk) {}

  get runningCount(): number {
    const machine = this.last?.machine;
    return this.runningFiles + (machine?.isRunning && !machine.calls.isAtPrompt ? 1 : 0);
  }

  /** Opening a view replaces the workspace, and a new workspace needs a new machine. */
  private get program(): DeskProgram & { readonly host: DeskHost } {
    if (this.last?.machine.workspace === this.desk.workspace) return this.last;
    const { machine, stage } = newDeskProgram(this.desk);
    return (this.last = { machine, stage, host: this.hostFor(machine, () => stage.resume()) });
  }

  async showDotPrompt(): Promise<void> {
    const { desk, transcript } = this;
    for (const command of desk.commands.lines.slice(this.transcribed))
      transcript.note(`. ${command}`, desk.session.size.width);
    transcript.unseen = 0;
    await new DotPrompt(desk, this.program, transcript).run();
    this.transcribed = desk.commands.lines.length;
  }

  async showFormFile(path: string, start: FormStart): Promise<void> {
    const { program } = this;
    program.host.isForDataEntry = true;
    await showFormFile(this.desk, program, path, start).finally(() => (program.host.isForDataEntry = false));
  }

  async runFile(path: string, options: RunOptions = {}): Promise<void> {
    const all = { ...this.optionsFor(path), ...options };
    this.runningFiles++;
    const fix = await runFile(this.desk, this.debugState, path, all).finally(() => this.runningFiles--);
    if (fix) await (options.onFix ? options.onFix(...fix) : this.edit(...fix));
  }

  attachDebugger(machine: Machine, onResume: () => void): void {
    this.hostFor(machine, onResume);
  }

  private hostFor(machine: Machine, onResume: () => void): DeskHost {
    const onFix = this.edit.bind(this);
    return new DeskHost(this.desk, machine, this.debugState, { onResume, onFix });
  }

  private edit(path: string, line: number, message?: string): Promise<void> {
    return deskScreens(this.desk, () => undefined).editText(path, line, message);
  }
}
