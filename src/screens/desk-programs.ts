import type { Desk, FormStart, Programs } from './desk/desk.ts';
import { DotPrompt } from './dot/dot-prompt.ts';
import { Transcript } from './dot/transcript.ts';
import { newDeskProgram, type DeskProgram } from './program/desk-program.ts';
import { showFormFile } from './program/record-form.ts';

/** Keeps the variables and the transcript from one use of the dot prompt or of a form file to the next. */
export class DeskPrograms implements Programs {
  private last: DeskProgram | undefined;
  private readonly transcript = new Transcript();
  /** This counts the commands of the history that the transcript already has. */
  private transcribed = 0;

  constructor(private readonly desk: Desk) {}

  /** Opening a view replaces the workspace, and a new workspace needs a new machine. */
  private get program(): DeskProgram {
    if (this.last?.machine.workspace !== this.desk.workspace) this.last = newDeskProgram(this.desk);
    return this.last;
  }

  async showDotPrompt(): Promise<void> {
    const { desk, transcript } = this;
    for (const command of desk.commands.lines.slice(this.transcribed))
      transcript.note(`. ${command}`, desk.session.size.width);
    transcript.unseen = 0;
    await new DotPrompt(desk, this.program, transcript).run();
    this.transcribed = desk.commands.lines.length;
  }

  showFormFile(path: string, start: FormStart): Promise<void> {
    return showFormFile(this.desk, this.program, path, start);
  }
}
