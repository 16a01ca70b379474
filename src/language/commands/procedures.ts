// These commands call routines and return from them, load procedure files, and set handlers.
import { unquoted } from '../../base/files/ini-file.ts';
import { UserError } from '../../base/user-error.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import { ignoredWords } from '../clauses/appearance.ts';
import { commandTable, ignored, withoutClauses, type Command } from '../command.ts';
import { valuesOf, type Formula } from '../expressions/formula.ts';
import { qualifierOf } from '../expressions/names.ts';
import { boxesOf } from '../expressions/nodes.ts';
import { dosName, type Folders } from '../files/folders.ts';
import { call, runCommand } from '../interpreter.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULAS, NAMED, NAMES, type Reader } from '../reader.ts';
import type { Frame } from '../runtime/frame.ts';
import { libraryFile, PROGRAM_EXTENSIONS } from '../runtime/loader.ts';
import type { Statement } from '../source/blocks.ts';
import type { ProgramFile } from '../source/program-file.ts';
import { Halt, type Steps } from '../steps.ts';
import { TRUE, type Box, type Datum } from '../values/datum.ts';
import { manageQueries, queryManagerToOpen } from './query-manager.ts';
import { readRun } from './run-command.ts';

/** Is thrown to leave every call up to that of `frame`, with any menu or READ that they are running. */
class ReturnTo extends Halt {
  constructor(readonly frame: Frame) {
    super('cancel');
  }
}

/** Runs RETURN TO. If the routine is waiting for a function and not for a DO, the calls in between just end in turn. */
function returnTo({ calls, framesInDo }: Machine, name: string): void {
  const { chain } = calls.frame;
  const at = chain.findIndex(({ routine }, index) => index > 0 && isSameName(routine.name, name));
  if (at < 0)
    throw new UserError(`${name} is not among the routines that led here, so RETURN cannot go to it.`);
  if (framesInDo.has(chain[at]!)) throw new ReturnTo(chain[at]!);
  for (const frame of chain.slice(0, at)) frame.next = Infinity;
}

/** A program is known by the name of its file, which DOS cut to eight letters and wrote without accents. */
function isSameName(routine: string, written: string): boolean {
  return routine === written || routine === dosName(written);
}

function readOnReadError(reader: Reader, machine: Machine): Statement {
  const command = reader.rest();
  return () => void (machine.onReadError = command === '' ? undefined : () => runCommand(machine, command));
}

/** Evaluates the arguments of DO. A bare variable is passed by reference, and anything else by value. */
function* argumentBoxes(machine: Machine, args: readonly Formula[]): Steps<Box[]> {
  const boxes: Box[] = [];
  for (const arg of args) {
    const { tree } = arg;
    const isVariable =
      tree.kind === 'name' &&
      (tree.alias === undefined
        ? !machine.areas.current?.table.fieldNamed(tree.name)
        : qualifierOf(machine, tree.alias) === 'variable') &&
      machine.calls.variable(tree.name.toUpperCase()) !== undefined;
    if (isVariable) boxes.push(machine.calls.boxNamed(tree.name.toUpperCase()));
    else boxes.push(...boxesOf([yield* arg.steps()]));
  }
  return boxes;
}

function readDo(reader: Reader, machine: Machine): Statement {
  if (reader.isDone && reader.line.role) return () => undefined;
  const written = /^([\w.$\\:\u00a1-\uffff-]+|"[^"&]+"|'[^'&]+')(?=\s+(WITH|IN)\b|\s*$)/i.exec(
    reader.ahead,
  )?.[0];
  const library = /\sIN\s+([\w.$\\:-]+)(?=\s+WITH\b|\s*$)/i.exec(reader.ahead)?.[1];
  const program = reader.named();
  const { WITH: args = [], IN: file } = reader.clauses({ WITH: FORMULAS, IN: NAMED });
  if (written !== undefined && !file) reader.mentions.push(written.replace(/["']/g, ''));
  if (file && library) reader.mentions.push(library);
  return function* () {
    const name = yield* program();
    const manager = queryManagerToOpen(machine, name);
    if (manager) return yield* manageQueries(machine, manager);
    const routine = file
      ? machine.loader.load(yield* file()).routines.get(name.toUpperCase())
      : machine.loader.routineNamed(name);
    if (!routine) throw new UserError(`There is no procedure ${name} in that file.`);
    const boxes = yield* argumentBoxes(machine, args);
    const { frame } = machine.calls;
    machine.framesInDo.add(frame);
    try {
      yield* call(machine, routine, boxes);
    } catch (error) {
      if (!(error instanceof ReturnTo && error.frame === frame)) throw error;
    } finally {
      machine.framesInDo.delete(frame);
    }
  };
}

function readReturn(reader: Reader, machine: Machine): Statement {
  const finish = (value: Datum): void =>
    void Object.assign(machine.calls.frame, { result: value, next: Infinity });
  if (reader.match(/^TO\s+MAST\w*$/i))
    return () => {
      if (machine.calls.frame.depth > 1) throw new Halt('master');
    };
  if (reader.match(/^TO\s+(?=[^\s()]+$)/i)) {
    const name = reader.name();
    return () => returnTo(machine, name);
  }
  const isBare = reader.isDone || reader.match(/^\(\s*\)$/);
  return isBare ? () => finish(TRUE) : reader.formula().into(finish);
}

function parameters(areLocal: boolean): Command['read'] {
  return (reader, machine) => {
    const names = NAMES(reader);
    return () => machine.calls.bindParameters(names, areLocal);
  };
}

function halt(kind: Halt['kind']): Command['read'] {
  return withoutClauses(() => {
    throw new Halt(kind);
  });
}

/**
 * Tells whether a missing file is one that came with dBASE, such as :FormControls:seeker.cc. It is skipped, and
 * any of its classes that is not built in fails when it is used.
 */
export function isVendorFile(folders: Folders, name: string): boolean {
  if (!/^"?:(Form|Report)Controls:/i.test(name)) return false;
  const plain = unquoted(name);
  return !folders.find(plain, PROGRAM_EXTENSIONS) && !libraryFile(folders, plain, PROGRAM_EXTENSIONS);
}

/** Reads SET PROCEDURE. In the later dBASE, a file is always added to those that are loaded. */
function readSetProcedure(reader: Reader, machine: Machine): Statement {
  reader.expect('TO');
  const mentioned = /^"[^"]+"|^[^("]\S*/.exec(reader.ahead)?.[0];
  if (mentioned && !isVendorFile(machine.folders, mentioned)) reader.mentions.push(unquoted(mentioned));
  const names = reader.isDone ? [] : reader.list(NAMED);
  const isAdditive = reader.clauses({ ADDITIVE: FLAG, ...ignoredWords('PERSISTENT') }).ADDITIVE;
  return function* () {
    const files: ProgramFile[] = [];
    for (const name of names) {
      const written = yield* name();
      if (!isVendorFile(machine.folders, written))
        files.push(machine.loader.load(written, PROGRAM_EXTENSIONS));
    }
    const { loader, calls, dialect } = machine;
    if (names.length === 0 && !isAdditive) loader.closeLibraries(() => true);
    else loader.openLibraries(files, isAdditive ?? (calls.file.isModern || dialect.addsProcedureFiles));
  };
}

function handler(kind: 'ERROR' | 'ESCAPE'): Command['read'] {
  return (reader, { errors }) => {
    const command = reader.rest();
    return () => void (command === '' ? errors.handlers.delete(kind) : errors.handlers.set(kind, command));
  };
}

/** The commands for calls, procedure files and handlers. */
export const PROCEDURES = commandTable({
  DO: {
    usage: 'name [WITH value, ...] [IN file]',
    help: 'Calls a procedure or a program. A bare variable is passed by reference',
    example: ['n = 1; DO p WITH n; ? n; PROCEDURE p(x); x = x + 1', '2'],
    read: readDo,
  },
  PARAMETERS: {
    usage: 'name, ...',
    help: 'Takes the arguments, as private variables',
    example: ['DO p WITH 4; PROCEDURE p; PARAMETERS n; DO q; PROCEDURE q; ? n', '4'],
    read: parameters(false),
  },
  LPARAMETERS: {
    usage: 'name, ...',
    help: 'Takes the arguments, as local variables',
    example: ['DO p WITH 4; PROCEDURE p; LPARAMETERS n; ? n; DO q; PROCEDURE q; ? TYPE("n")', '4 U'],
    read: parameters(true),
  },
  RETURN: {
    usage: '[value | TO MASTER | TO routine]',
    help: 'Goes back to the caller, to the first program, or to a routine that led here',
    example: ['? f(); FUNCTION f; RETURN 7; ? "not reached"', '7'],
    read: readReturn,
  },
  RETRY: {
    help: 'In the routine of ON ERROR: returns, and runs the line that failed again',
    example: ['ON ERROR DO mend\n? n; PROCEDURE mend; PUBLIC n; n = 5; RETRY', '5'],
    read: withoutClauses(
      (machine) => void ([machine.errors.isRetrying, machine.calls.frame.next] = [true, Infinity]),
    ),
  },
  CANCEL: {
    help: 'Ends every running program',
    example: ['DO p; ? "after"; PROCEDURE p; ? "before"; CANCEL', 'before'],
    read: halt('cancel'),
  },
  QUIT: {
    help: 'Ends every running program, and dbfdesk',
    example: ['? "before"; QUIT; ? "after"', 'before'],
    read: halt('quit'),
  },
  'SET PROCEDURE': {
    synonyms: ['SET LIBRARY'],
    usage: 'TO [file, ...] [ADDITIVE]',
    help: "Makes a file's procedures, functions and classes known",
    example: ['SET PROCEDURE TO lib; ? twice(4)', '8'],
    read: readSetProcedure,
  },
  'ON ERROR': {
    usage: '[command]',
    help: 'Runs the command on an error, and goes on with the next line',
    example: ['ON ERROR ? "Error", ERROR()\nGO 99; ? "after"', 'Error 5 after'],
    read: handler('ERROR'),
  },
  'ON ESCAPE': {
    usage: '[command]',
    help: 'Runs the command when Esc would stop the program',
    example: ['ON ESCAPE n = 1\nn = 0; DO WHILE n = 0; ENDDO; ? "stopped"', 'stopped', '{Esc}'],
    read: handler('ESCAPE'),
  },
  'ON READERROR': {
    usage: '[command]',
    help: 'Runs the command, in place of the message, when a GET refuses an entry',
    example: [
      'ON READERROR @ 1, 0 SAY "Too many"\n@ 0, 0 GET QTY RANGE 1, 5; READ',
      '9 Too many',
      '9{Enter}',
    ],
    read: readOnReadError,
  },
  'RELEASE SCREENS': {
    usage: 'name, ...',
    help: 'Forgets screens that SAVE SCREEN has kept',
    example: ['SAVE SCREEN TO shot; RELEASE SCREENS shot; ? TYPE("shot")', 'U'],
    read(reader, { calls: { memory } }) {
      // With no name after it, the word is that of a variable.
      const names = reader.isDone ? [reader.text.split(/\s+/)[1]!.toUpperCase()] : NAMES(reader);
      return () => names.forEach((name) => memory.release(memory.slot(name)));
    },
  },
  '=': {
    usage: 'value, ...',
    help: 'Calls a function, and drops its result',
    example: ['=SEEK("Tank", "stock", "ITEM"); ? RECNO()', '3'],
    read: (reader) => {
      const formulas = reader.formulas();
      return function* () {
        yield* valuesOf(formulas);
      };
    },
  },
  RUN: {
    synonyms: ['!'],
    usage: 'command',
    help: "Carries out DOS's CD, MD, COPY, DEL, REN, CLS and PRINT. Any other command needs a shell, and the setting run",
    example: ['RUN echo hello', 'hello'],
    read: readRun,
  },
  EXTERNAL: {
    synonyms: ['MEMVAR', 'FIELD', 'REQUEST'],
    usage: '...',
    help: 'Declares names for a compiler, and does nothing here',
    example: ['EXTERNAL twice; ? TYPE("twice")', 'U'],
    read: ignored,
  },
  PROTECT: {
    usage: 'name, ...',
    help: "Lists a class's own members, which here stay open to all. PROTECT alone, for passwords, is not supported",
    example: ['PROTECT size; ? TYPE("size")', 'U'],
    read(reader, machine) {
      if (!reader.isDone) return ignored(reader, machine);
      throw new ExpressionError(
        "PROTECT is not supported, so no table is protected. Use the files' permissions, or --read-only.",
        reader.text,
        0,
        'unsupported',
      );
    },
  },
});
