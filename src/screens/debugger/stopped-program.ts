import type { Debugger, Resumption, SuspensionEnd } from '../../language/debug/debugger.ts';
import { checkSyntax, compileWatch } from '../../language/debug/watch.ts';
import type { Place } from '../../language/errors.ts';
import type { Frame } from '../../language/runtime/frame.ts';
import { PROGRAM_EXTENSIONS } from '../../language/runtime/loader.ts';
import type { Datum } from '../../language/values/datum.ts';
import type { Desk } from '../desk/desk.ts';
import type { PageName, Pane } from './pane.ts';
import type { SourceView } from './source-view.ts';

/** Opens the screens that lie above the debugger in the import order. */
export interface OtherScreens {
  /** Opens the dot prompt with the variables of the stopped routine. */
  showDotPrompt(): Promise<SuspensionEnd>;
  /** Shows the program's own screen until a key is pressed. */
  showProgramScreen(): Promise<void>;
}

/** Holds what the debugger's actions work on: a program that stands still, and the two parts of the window. */
export class StoppedProgram {
  /** True if the cursor keys move in the pane, and not in the source. */
  isInPane = false;
  /** Find, Next looks for this. */
  sought = '';
  /** This closes the window, and lets the program go on or ends it. */
  resume: (way: Resumption) => void = () => undefined;
  /** The call whose variables are shown. */
  private frame: Frame;

  constructor(
    readonly desk: Desk,
    readonly debug: Debugger,
    readonly source: SourceView,
    readonly pane: Pane,
    readonly others: OtherScreens,
  ) {
    this.frame = debug.machine.calls.frame;
  }

  /** The name of the routine whose variables are shown. */
  get routineName(): string {
    return this.frame.routine.name;
  }

  /** Shows the line and the variables of a call, which by default is the one that has stopped. */
  showCall(frame = this.debug.machine.calls.frame): void {
    this.frame = frame;
    this.source.goTo(frame.line!);
    this.renew();
  }

  showPage(page: PageName): void {
    if (page !== this.pane.page) this.pane.scroller.index = 0;
    this.pane.page = page;
    this.renew();
  }

  /** Gives typed text without the blanks around it, or throws if it is no expression. */
  expressionIn(text: string): string {
    checkSyntax(this.debug.machine, text);
    return text.trim();
  }

  /** Evaluates an expression that only reads, and throws for any other. */
  evaluate(text: string): Datum {
    return compileWatch(this.debug.machine, text)();
  }

  /** Gives the first line of the routine or the file that has a name. */
  startOf(name: string): Omit<Place, 'text'> {
    const { loader } = this.debug.machine;
    const routines = loader.loadedFiles.flatMap(({ parts }) => parts);
    const routine =
      routines.find((one) => one.name === name.toUpperCase()) ?? loader.findRoutine(name.toUpperCase());
    return routine?.lines[0] ?? { path: loader.load(name, PROGRAM_EXTENSIONS).path, number: 1 };
  }

  /** Reads the pane's values anew. */
  renew(): void {
    this.pane.renew(this.debug, this.frame);
  }
}
