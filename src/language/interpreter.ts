// Runs lines and calls routines. What each line means is the affair of its command.
import { UserError } from '../base/user-error.ts';
import { LimitError } from '../query/limits.ts';
import { ProgramError } from './errors.ts';
import { Frame } from './frame.ts';
import { PROGRAM_EXTENSIONS, type Machine } from './machine.ts';
import type { Routine } from './source/program-file.ts';
import { Halt, isRunningNow, type Steps } from './steps.ts';
import { FALSE, type Box, type Datum } from './values/datum.ts';
import type { Instance } from './values/instance.ts';

const CALL_LIMIT = 256;
/** Statements between offers of a turn, and milliseconds between looks at the tables. */
const [STATEMENTS_A_TURN, TABLES_LOOK] = [1024, 250];

let countdown = STATEMENTS_A_TURN;
let nextLook = 0;

/** The user has pressed Esc or Ctrl+C. No CATCH or ON ERROR can hold a program back from it. */
export class Interrupted extends UserError {
  constructor(
    readonly isEscape: boolean,
    message = 'The program was stopped here.',
  ) {
    super(message);
  }
}

export function placed({ frame }: Machine, error: UserError): ProgramError {
  if (error instanceof ProgramError) return error;
  const calls = frame.chain.flatMap(({ routine, caller }) =>
    caller?.line ? { name: routine.name, from: caller.line } : [],
  );
  return new ProgramError(
    error,
    frame.line ?? { path: undefined, number: 0, text: '' },
    calls.filter(({ from }) => from.path !== undefined),
  );
}

/** The error as a program can handle it, if it is one that it may. */
export function catchable(machine: Machine, error: unknown): ProgramError | undefined {
  const isStack = error instanceof RangeError && error.message.includes('call stack');
  const known = isStack ? tooManyCalls() : error;
  if (!(known instanceof UserError)) return undefined;
  const failure = placed(machine, known);
  return failure.fault instanceof Interrupted ? undefined : failure;
}

function tooManyCalls(): UserError {
  return new LimitError(
    `Calls are nested past the limit of ${CALL_LIMIT} levels. A routine may be calling itself without end.`,
  );
}

/** Runs a command that a program gave as text, in the running routine. */
export function* runCommand(machine: Machine, text: string): Steps {
  const line = { path: undefined, number: 0, ...machine.frame.line, text, statement: undefined };
  const steps = machine.language.statementOf(machine, line, text)();
  if (steps) yield* steps;
}

/** Throws unless a handler takes the error. Then the program goes on with the next line, or the same again. */
function* recover(machine: Machine, frame: Frame, index: number, error: unknown): Steps {
  const isEscape = error instanceof Interrupted && error.isEscape;
  const kind = isEscape ? 'ESCAPE' : 'ERROR';
  const failure = catchable(machine, error);
  const command = machine.handlers.get(kind);
  const isHandled =
    command !== undefined &&
    !machine.isHandling &&
    frame !== machine.root &&
    (isEscape || (failure && failure !== error && machine.guards === 0));
  if (failure) machine.lastError = failure;
  if (!isHandled) throw failure ?? (error instanceof UserError ? placed(machine, error) : error);
  const line = frame.routine.lines[index]!;
  // Nothing tells which branch was meant, so a block whose head fails is passed over whole.
  if (!isEscape) [frame.next, frame.isSeeking] = [Math.max(index, line.end ?? 0) + 1, false];
  machine.isHandling = true;
  try {
    yield* runCommand(machine, command);
  } catch (second) {
    throw second instanceof UserError ? placed(machine, second) : second;
  } finally {
    machine.isHandling = false;
  }
  if (machine.isRetrying) frame.next = index;
  machine.isRetrying = false;
}

function* takeTurn({ areas, output }: Machine): Steps {
  countdown = STATEMENTS_A_TURN;
  yield 0;
  if (isRunningNow() || performance.now() < nextLook) return;
  nextLook = performance.now() + TABLES_LOOK;
  areas.release();
  areas.refresh();
  output.flush();
}

/** Runs the frame's lines for as long as the next one lies from `from` up to `to`. */
export function* runLines(machine: Machine, frame: Frame, from: number, to: number): Steps {
  const { lines } = frame.routine;
  while (frame.next >= from && frame.next < to) {
    const index = frame.next;
    const line = (frame.line = lines[index]!);
    try {
      if (--countdown < 0) yield* takeTurn(machine);
      frame.next++;
      const steps = (line.statement ??= machine.language.statementOf(machine, line, line.text))();
      if (steps) yield* steps;
    } catch (error) {
      yield* recover(machine, frame, index, error);
    }
  }
}

export function bindParameters(machine: Machine, names: readonly string[], areLocal: boolean): void {
  const { frame, memory } = machine;
  for (const [index, name] of names.entries()) {
    const box = frame.args[index] ?? { value: FALSE };
    if (areLocal) frame.makeLocal(name, box);
    else memory.makePrivate(memory.slot(name), frame, box);
  }
}

/** `work` runs in the new frame, once its parameters are bound. */
export function* inFrame(machine: Machine, frame: Frame, work: () => Steps): Steps<Datum> {
  const { routine, caller, depth } = frame;
  if (depth > CALL_LIMIT) throw tooManyCalls();
  machine.frame = frame;
  try {
    bindParameters(machine, routine.parameters, routine.file.isModern || routine.name === BLOCK_NAME);
    yield* work();
  } catch (error) {
    if (!(error instanceof Halt && error.kind === 'master' && depth === 2)) throw error;
  } finally {
    machine.memory.leave(frame);
    machine.frame = caller!;
  }
  return frame.result;
}

export const BLOCK_NAME = 'a code block';

export function call(
  machine: Machine,
  routine: Routine,
  args: readonly Box[],
  self?: Instance,
): Steps<Datum> {
  const frame = new Frame(routine, machine.frame, args, self);
  return inFrame(machine, frame, () => runLines(machine, frame, 0, routine.lines.length));
}

/** A procedure that is loaded, or else the file of that name. */
export function routineNamed(machine: Machine, name: string): Routine {
  return machine.findRoutine(name.toUpperCase()) ?? machine.load(name, PROGRAM_EXTENSIONS.slice(0, 1)).entry;
}
