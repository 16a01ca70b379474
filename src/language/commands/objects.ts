// These commands work with objects and exceptions: WITH, TRY, THROW and the like.
import { UserError } from '../../base/user-error.ts';
import { blockMark, commandTable, withoutClauses } from '../command.ts';
import type { ProgramError } from '../errors.ts';
import { runLines } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import type { Reader } from '../reader.ts';
import { missingCloser, type Line, type Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asText } from '../values/datum.ts';
import { asInstance, Instance } from '../values/instance.ts';
import { DEFINE } from './define.ts';
import { EXTERN } from './windows-calls.ts';

function* runBlock(machine: Machine, from: number, to: number): Steps {
  machine.calls.frame.next = from;
  yield* runLines(machine, machine.calls.frame, from, to);
}

function endOf(line: Line): number {
  if (line.end === undefined) throw new UserError(missingCloser(line));
  return line.end;
}

function readWith(reader: Reader, machine: Machine): Statement {
  return reader.formula().into(function* (value) {
    const { frame } = machine.calls;
    const withs = (frame.withs ??= []);
    withs.push(asInstance(value));
    try {
      yield* runBlock(machine, frame.next, endOf(reader.line));
    } finally {
      withs.pop();
    }
  });
}

/** Carries a program's own exception from THROW to a CATCH. */
class Thrown extends UserError {
  constructor(readonly exception: Instance) {
    super(exception.text('message') || `An exception of the class ${exception.className} was thrown.`);
  }
}

function exceptionOf({ fault, reason, code, place }: ProgramError): Instance {
  if (fault instanceof Thrown) return fault.exception;
  return new Instance('EXCEPTION').put({
    message: reason,
    code,
    filename: place.path ?? '',
    lineNo: place.number,
  });
}

/**
 * Runs the first CATCH that takes the error, or throws it on. A CATCH takes all, unless it names a class other
 * than Exception.
 */
function* caught(machine: Machine, branches: readonly number[], failure: ProgramError): Steps {
  const { frame } = machine.calls;
  const exception = exceptionOf(failure);
  for (const index of branches) {
    const line = frame.routine.lines[index]!;
    const [name, kind = 'EXCEPTION'] = line.text
      .toUpperCase()
      .match(/\w+/g)!
      .slice(1)
      .filter((word) => word !== 'TO')
      .reverse();
    if (line.role !== 'CATCH' || !(kind === 'EXCEPTION' || kind === exception.className)) continue;
    machine.errors.noteHandled(failure);
    if (name !== undefined) frame.makeLocal(name, { value: exception });
    return yield* runBlock(machine, index + 1, line.branch!);
  }
  throw failure;
}

/** Runs a TRY block. FINALLY runs however the block is left, except when the whole program is being stopped. */
function* guarded(machine: Machine, line: Line): Steps {
  const { frame } = machine.calls;
  const { lines } = frame.routine;
  const [start, end] = [frame.next, endOf(line)];
  const branches: number[] = [];
  for (let index = line.branch!; index !== end; index = lines[index]!.branch!) branches.push(index);
  function* attempted(steps: Steps): Steps<ProgramError | undefined> {
    try {
      return void (yield* steps);
    } catch (error) {
      const failure = machine.errors.catchable(error);
      if (!failure) throw error;
      return failure;
    }
  }
  machine.errors.tryDepth++;
  let failure: ProgramError | undefined;
  try {
    failure = yield* attempted(runBlock(machine, start, line.branch!));
  } finally {
    machine.errors.tryDepth--;
  }
  failure &&= yield* attempted(caught(machine, branches, failure));
  const next = frame.next >= start && frame.next <= end ? end + 1 : frame.next;
  const last = branches.find((index) => lines[index]!.role === 'FINALLY');
  if (last !== undefined) yield* runBlock(machine, last + 1, end);
  if (failure) throw failure;
  if (last === undefined || frame.next === end) frame.next = next;
}

/** The commands for objects, exceptions and forms. */
export const OBJECTS = commandTable({
  WITH: {
    usage: 'object',
    help: "Up to ENDWITH, bare names are the object's properties",
    example: ['o = NEW Object(); o.size = 1; WITH o; size = size + 1; ENDWITH; ? o.size', '2'],
    read: readWith,
  },
  ENDWITH: {
    help: 'Ends a WITH',
    example: ['o = NEW Object(); o.size = 1; WITH o; ENDWITH; size = 5; ? o.size', '1'],
    read: blockMark,
  },
  TRY: {
    help: 'Runs the lines up to CATCH, and goes there on an error',
    example: ['TRY; GO 99; ? "moved"; CATCH; ? "failed"; ENDTRY', 'failed'],
    read: (reader, machine) => () => guarded(machine, reader.line),
  },
  CATCH: {
    usage: '(Exception name)',
    help: 'Takes the error, as an object with message, code, filename and lineNo',
    example: ['TRY; GO 99; CATCH (Exception e); ? e.code; ENDTRY', '5'],
    read: blockMark,
  },
  FINALLY: {
    help: 'Starts the lines that run with or without an error',
    example: ['TRY; ? "work"; CATCH; ? "failed"; FINALLY; ? "tidy"; ENDTRY', 'work tidy'],
    read: blockMark,
  },
  ENDTRY: { help: 'Ends a TRY', example: ['TRY; GO 99; CATCH; ENDTRY; ? "after"', 'after'], read: blockMark },
  THROW: {
    usage: 'object',
    help: 'Raises an exception',
    example: ['TRY; THROW "Too many"; CATCH (Exception e); ? e.message; ENDTRY', 'Too many'],
    read: (reader) =>
      reader.formula().into((value) => {
        throw value?.type === 'C' ? new UserError(asText(value)) : new Thrown(asInstance(value));
      }),
  },
  DEFINE,
  EXTERN,
  'OPEN FORM': {
    usage: 'form',
    help: 'Opens a form, as its open() does',
    example: ['f = NEW Form(); f.onOpen = {; ? "opened"}; OPEN FORM f', 'opened', '{Esc}'],
    read: (reader) =>
      reader.formula().into(function* (form) {
        yield* asInstance(form).fire('open');
      }),
  },
  'CLOSE FORMS': {
    help: 'Closes every open form',
    example: ['f = NEW Form(); f.onClose = {; ? "closed"}; f.open(); CLOSE FORMS', 'closed', ''],
    read: withoutClauses(({ windows }) => windows?.closeAll()),
  },
});
