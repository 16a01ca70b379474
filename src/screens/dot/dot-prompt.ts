// This file has the loop of the dot prompt.
import { attempt, messageOf, UserError } from '../../base/user-error.ts';
import { ProgramError } from '../../language/errors.ts';
import type { Machine } from '../../language/machine.ts';
import { runTyped } from '../../language/run.ts';
import { Halt, runNow } from '../../language/steps.ts';
import type { Desk } from '../desk/desk.ts';
import type { DeskProgram } from '../program/desk-program.ts';
import type { DeskStage } from '../program/desk-stage.ts';
import { DotWindow, type DotAnswer } from './dot-window.ts';
import { pickBlock, saveBlock } from './earlier-block.ts';
import { Transcript } from './transcript.ts';

/**
 * These commands only print, so they can be paused while the user reads. The output of others is paged once they are
 * done.
 */
const LISTING = /^(LIST|DISP\w*|TYPE|DIR|REPO\w*|LABE\w*)\b/i;
/** These commands work on a table's files, which a result does not have. */
const ON_FILES = /^(PACK|ZAP|INDEX?|RECA(LL?)?|APPE(ND?)?|SET +INDEX?)\b(?! *=)/im;

/** Takes commands, runs them and pages through what they print, until the user goes back to the browse window. */
export class DotPrompt {
  private readonly window: DotWindow;
  private readonly stage: DeskStage;
  private readonly machine: Machine;

  constructor(
    private readonly desk: Desk,
    program: DeskProgram,
    private readonly transcript: Transcript,
  ) {
    ({ stage: this.stage, machine: this.machine } = program);
    this.window = new DotWindow(desk.session, desk.commands, this.machine, transcript);
    this.window.ownerHandlers = {
      'dot.run': { run: () => desk.session.start(() => this.runBlock()) },
      'dot.save': { run: () => desk.session.start(() => saveBlock(desk, this.machine.folders.current)) },
    };
  }

  async run(): Promise<void> {
    const { desk, machine, window } = this;
    const { session, workspace } = desk;
    machine.areas.adopt();
    desk.shown.release();
    const hideBackdrop = session.showBackdrop(window);
    try {
      for (let answer = await this.ask(); typeof answer === 'object'; answer = await this.ask())
        if (await this.perform(answer.command)) return session.end();
      // No transaction may stay open unseen behind the browse window.
      const leftOpen = attempt(() => runNow(machine.transactions.endRun(true)));
      if (leftOpen) workspace.onWarning(leftOpen.message);
      machine.areas.publish();
    } finally {
      hideBackdrop();
      workspace.current ??= workspace.areas[0];
      if (!session.isEnded) await desk.shown.refresh();
    }
  }

  private async ask(): Promise<DotAnswer> {
    const { window, transcript } = this;
    if (transcript.unseen <= window.pageLines) transcript.unseen = 0;
    const answer = await this.desk.session.show<DotAnswer>((done) => Object.assign(window, { answer: done }));
    window.answer = undefined;
    return answer;
  }

  private async runBlock(): Promise<void> {
    const commands = await pickBlock(this.desk, 'Run');
    if (!commands) return;
    this.window.problem = undefined;
    this.window.answer?.({ command: commands.join('\n') });
  }

  /** Pages through the unseen lines. Returns false if the user stops before the end. */
  private async page(): Promise<boolean> {
    const { transcript, window } = this;
    while (transcript.unseen > window.pageLines) {
      const wantsMore = (await this.ask()) === 'more';
      transcript.unseen -= window.pageLines;
      if (wantsMore) continue;
      transcript.lines.length -= transcript.unseen;
      transcript.unseen = 0;
      return false;
    }
    return true;
  }

  /** Runs a command, or several lines of them as one program. Returns true after QUIT. */
  private async perform(command: string): Promise<boolean> {
    const { desk, machine, stage, transcript } = this;
    const { width } = desk.session.size;
    const commands = command.split('\n');
    const isListing = commands.every((one) => LISTING.test(one));
    for (const one of commands) transcript.note(`. ${one}`, width);
    if (commands.length === 1) desk.commands.add(command);
    if (/^CLEA?R?$|^CLS$/i.test(command)) transcript.lines = [];
    stage.print = (text) => transcript.print(text, width);
    stage.onTurn = async () => {
      transcript.trim(isListing);
      if (isListing && !(await this.page())) throw new Halt('cancel');
    };
    stage.resume();
    machine.areas.refresh();
    const outcome = await this.runChecked(command).catch((error: unknown) => ({ error }));
    const { desktop } = machine.output;
    // What was drawn stays until a key is pressed, unless the program has just taken one.
    if (stage.isDrawn && outcome === false && command.startsWith('@')) await stage.key(desktop, Infinity);
    if (stage.isDrawn) transcript.unseen = 0;
    stage.hide();
    transcript.trim(isListing);
    await this.page();
    if (typeof outcome === 'object') this.showFault(outcome.error, width);
    return outcome === true;
  }

  private async runChecked(command: string): Promise<boolean> {
    const area = this.machine.areas.current?.area;
    if (area?.isResult && ON_FILES.test(command))
      throw new UserError(`${area.alias} is a result with no file. Table, Export can make a table of it.`);
    return runTyped(this.machine, command);
  }

  private showFault(error: unknown, width: number): void {
    const { transcript, window, desk } = this;
    const isInFile = error instanceof ProgramError && error.place.path !== undefined;
    window.problem = messageOf(error);
    desk.session.onError(error);
    desk.session.dropQueued();
    transcript.note(
      window.problem + (isInFile ? '\nMODIFY COMMAND opens the program at that line.' : ''),
      width,
    );
    transcript.unseen = 0;
  }
}
