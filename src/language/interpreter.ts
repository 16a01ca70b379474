// The interpreter runs lines and calls routines. What each line means is left to its command.
import { UserError } from '../base/user-error.ts';
import { Interrupted, ProgramError } from './errors.ts';
import { STATEMENTS_A_TURN, type Machine } from './machine.ts';
import type { DebugHook } from './runtime/debug-hook.ts';
import { Frame } from './runtime/frame.ts';
import type { Routine } from './source/program-file.ts';
import { isRunningNow, type Steps } from './steps.ts';
import type { Box, Datum } from './values/datum.ts';
import type { Instance } from './values/instance.ts';

/** How often a busy program looks for other users' changes, in milliseconds. */
const REFRESH_INTERVAL = 250;

/** Runs a command that a program gave as text, in the running routine. */
export function* runCommand(machine: Machine, text: string): Steps {
  const line = { path: undefined, number: 0, ...machine.calls.frame.line, text, statement: undefined };
  const steps = machine.language.statementOf(machine, line, text)();
  if (steps) yield* steps;
}

/** Goes on after a line that has failed. Nothing tells which branch was meant, so a block whose head fails is passed over whole. */
function passOver(frame: Frame, index: number): void {
  [frame.next, frame.isSeeking] = [Math.max(index, frame.routine.lines[index]!.end ?? 0) + 1, false];
}

/** Throws an error that no handler takes, unless the user chooses in the debugger to go on. */
function* giveUp(machine: Machine, frame: Frame, index: number, error: unknown): Steps {
  const { errors, debugging } = machine;
  const failure = errors.catchable(error);
  const placed = failure ?? (error instanceof UserError ? errors.placed(error) : error);
  if (!debugging || !(placed instanceof ProgramError) || (failure && errors.tryDepth > 0)) throw placed;
  if ((yield* debugging.onError(placed)) === 'retry') frame.next = index;
  else passOver(frame, index);
}

/**
 * Hands an error to ON ERROR or ON ESCAPE, or else throws it. After a handler the program goes on with the next
 * line, or after RETRY with the same.
 */
function* recover(machine: Machine, frame: Frame, index: number, error: unknown): Steps {
  const way = machine.frontEnd && (yield* machine.frontEnd.recover(error));
  if (way) return void (frame.next = way === 'retry' ? index : index + 1);
  const isEscape = error instanceof Interrupted && error.isEscape;
  const kind = isEscape ? 'ESCAPE' : 'ERROR';
  const failure = machine.errors.catchable(error);
  const command = machine.errors.handlers.get(kind);
  const isHandled =
    command !== undefined &&
    !machine.errors.isHandling &&
    frame !== machine.calls.prompt &&
    (isEscape || (failure && failure !== error && machine.errors.tryDepth === 0));
  if (failure) machine.errors.last = failure;
  if (!isHandled) return yield* giveUp(machine, frame, index, failure ?? error);
  if (failure) machine.errors.noteHandled(failure);
  if (!isEscape) passOver(frame, index);
  machine.errors.isHandling = true;
  try {
    yield* runCommand(machine, command);
  } catch (second) {
    throw second instanceof UserError ? machine.errors.placed(second) : second;
  } finally {
    machine.errors.isHandling = false;
  }
  if (machine.errors.isRetrying) frame.next = index;
  machine.errors.isRetrying = false;
}

/** Runs the command of dBASE III's ON KEY if a key was pressed. The key is left for that command to read. */
function* heedAnyKey(machine: Machine, command: string): Steps {
  const { entries, stage } = machine;
  const key = stage.pendingKey();
  if (!key) return;
  entries.typedAhead.push(key);
  yield* runCommand(machine, command);
}

/** Offers the keyboard a turn. The next one comes after so many statements. */
function* takeTurn(machine: Machine, statements: number): Steps {
  const { areas, output, turns, entries } = machine;
  turns.statementsLeft = statements;
  yield 0;
  if (entries.anyKeyCommand !== undefined && !isRunningNow())
    yield* heedAnyKey(machine, entries.anyKeyCommand);
  if (isRunningNow() || performance.now() < turns.nextRefresh) return;
  turns.nextRefresh = performance.now() + REFRESH_INTERVAL;
  areas.release();
  areas.refresh();
  output.flush();
}

/** A debugger sees every line by having a turn fall due before each, so the loop below needs no test of its own for it. */
function* turnOfDebugger(machine: Machine, frame: Frame, debugging: DebugHook): Steps {
  yield* debugging.beforeLine(frame, () => takeTurn(machine, 0));
  machine.turns.statementsLeft = debugging.isOn ? 1 : STATEMENTS_A_TURN;
}

function dueTurn(machine: Machine, frame: Frame): Steps {
  const { debugging } = machine;
  return debugging?.isOn ? turnOfDebugger(machine, frame, debugging) : takeTurn(machine, STATEMENTS_A_TURN);
}

/**
 * Runs the frame's lines for as long as the next one lies from `from` up to `to`, and none has to wait. Gives the steps
 * that must run before it can go on, or undefined at the end. It is no generator, since a loop in one is slower.
 */
function runUntilPause(machine: Machine, frame: Frame, from: number, to: number): Steps | undefined {
  const { lines } = frame.routine;
  const { turns } = machine;
  while (frame.next >= from && frame.next < to) {
    const line = (frame.line = lines[(frame.current = frame.next)]!);
    if (--turns.statementsLeft < 0) return dueTurn(machine, frame);
    frame.next++;
    const steps = (line.statement ??= machine.language.statementOf(machine, line, line.text))();
    if (steps) return steps;
  }
  return undefined;
}

/** Runs the frame's lines for as long as the next one lies from `from` up to `to`. */
export function* runLines(machine: Machine, frame: Frame, from: number, to: number): Steps {
  for (;;) {
    // The steps of a line such as TRY run further lines of the same frame, so its index is noted beforehand.
    let index: number | undefined;
    try {
      const steps = runUntilPause(machine, frame, from, to);
      if (!steps) return;
      index = frame.current;
      yield* steps;
    } catch (error) {
      yield* recover(machine, frame, index ?? frame.current, error);
    }
  }
}

/** Each call sees its file's static variables as local ones. Before a file's first call they get their values, and its INIT procedures run. */
function* callWithStatics(machine: Machine, frame: Frame): Steps<Datum> {
  const { file } = frame.routine;
  const run = (one: Frame): Steps<Datum> =>
    machine.calls.inFrame(one, () => runLines(machine, one, 0, one.routine.lines.length));
  if (!file.statics) {
    const first = new Frame(file.declarations, frame.caller, [], undefined);
    first.locals = file.statics = new Map<string, Box>();
    yield* run(first);
    machine.calls.exitRoutines.push(...file.exitRoutines);
    for (const routine of file.initRoutines) yield* call(machine, routine, frame.args);
  }
  [frame.locals, frame.result] = [new Map(file.statics), null];
  return yield* run(frame);
}

/** Calls a routine, and gives its result. `self` is the object that `this` means in it. */
export function call(
  machine: Machine,
  routine: Routine,
  args: readonly Box[],
  self?: Instance,
): Steps<Datum> {
  const frame = new Frame(routine, machine.calls.frame, args, self);
  if (routine.file.isClipper) return callWithStatics(machine, frame);
  return machine.calls.inFrame(frame, () => runLines(machine, frame, 0, routine.lines.length));
}
