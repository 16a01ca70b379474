import { UserError } from '../../base/user-error.ts';
import { LimitError } from '../../query/limits.ts';
import { ProgramFile, type Routine } from '../source/program-file.ts';
import { Halt, type Steps } from '../steps.ts';
import { FALSE, type Box, type Datum } from '../values/datum.ts';
import { Frame } from './frame.ts';
import { Memory, type Slot } from './memory.ts';

const CALL_LIMIT = 256;
const NO_CALLS = "Reading this would run the program's own code. Use Dot for that.";
/** The name that the routine of a code block goes by in errors. */
export const BLOCK_NAME = 'a code block';

/** Makes the error for a program whose calls are nested too deeply. */
export function tooManyCalls(): UserError {
  return new LimitError(
    `Calls are nested past the limit of ${CALL_LIMIT} levels. A routine may be calling itself without end.`,
  );
}

/** The routines that are running, and the variables that they see. All names are given in upper case. */
export class CallStack {
  readonly memory = new Memory();
  /** The dot prompt's own frame, whose variables are public. */
  readonly root = new Frame(new ProgramFile(undefined, []).main, undefined, [], undefined);
  /** The frame in which typed commands run. It is `root`, except while a program is suspended. */
  prompt = this.root;
  /** The innermost call. */
  frame = this.root;
  /** Clipper's EXIT procedures in the files that have been called, which run when the program ends. */
  readonly exitRoutines: Routine[] = [];

  /** A call that would be nested deeper than this fails. */
  private deepest = CALL_LIMIT;

  /** The file of the running routine. */
  get file(): ProgramFile {
    return this.frame.routine.file;
  }

  /** True if the running statement was typed at the dot prompt. */
  get isAtPrompt(): boolean {
    return this.frame === this.prompt;
  }

  /** Gives the value of a local, private or public variable, or undefined if there is none. */
  variable(name: string): Datum | undefined {
    const local = this.frame.locals?.get(name);
    return local ? local.value : this.memory.valueOf(name);
  }

  /** Gives the box of a variable. If there is no such variable, it is made private to the running routine. */
  boxOf(slot: Slot): Box {
    return (
      this.frame.locals?.get(slot.name) ?? slot.binding?.box ?? this.memory.makePrivate(slot, this.frame)
    );
  }

  boxNamed(name: string): Box {
    return this.boxOf(this.memory.slot(name));
  }

  /** Gives names to the arguments of the running routine. A parameter with no argument is false, or in Clipper NIL. */
  bindParameters(names: readonly string[], areLocal: boolean): void {
    const { frame, memory } = this;
    for (const [index, name] of names.entries()) {
      const box = frame.args[index] ?? { value: this.file.isClipper ? null : FALSE };
      if (areLocal) frame.makeLocal(name, box);
      else memory.makePrivate(memory.slot(name), frame, box);
    }
  }

  /** Runs `work`, during which any call of the program's code fails, even one that an event or a relation makes. */
  withoutCalls<T>(work: () => T): T {
    const { deepest } = this;
    this.deepest = 0;
    try {
      return work();
    } finally {
      this.deepest = deepest;
    }
  }

  /** Pushes a frame, binds its parameters, runs `work`, and pops the frame again. Gives the routine's result. */
  *inFrame(frame: Frame, work: () => Steps): Steps<Datum> {
    const { routine, caller, depth } = frame;
    if (depth > this.deepest) throw this.deepest === 0 ? new UserError(NO_CALLS) : tooManyCalls();
    this.frame = frame;
    try {
      this.bindParameters(
        routine.parameters,
        routine.file.isModern || routine.file.isClipper || routine.name === BLOCK_NAME,
      );
      yield* work();
    } catch (error) {
      if (!(error instanceof Halt && error.kind === 'master' && depth === 2)) throw error;
    } finally {
      this.memory.leave(frame);
      this.frame = caller!;
    }
    return frame.result;
  }
}
