// These commands stop a program, so that its programmer can look into it.
import { UserError } from '../../base/user-error.ts';
import { commandTable, withoutClauses } from '../command.ts';
import { Debugger } from '../debug/debugger.ts';
import { Resume } from '../debug/suspension.ts';
import type { Machine } from '../machine.ts';
import type { Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { awaited, isRunningNow, type Steps } from '../steps.ts';
import { setSwitch } from './options.ts';
import { PROCEDURES } from './procedures.ts';

function attached({ debugging }: Machine): Debugger | undefined {
  return debugging instanceof Debugger ? debugging : undefined;
}

/** Gives the machine's debugger, which is made if need be. Throws if there is no terminal, or the user is restricted. */
async function debuggerOf(machine: Machine, purpose: string): Promise<Debugger> {
  machine.workspace.access.check('debugPrograms');
  if (!attached(machine)) await (await machine.stage.screens(purpose)).attachDebugger(machine);
  return attached(machine)!;
}

function leaveSuspension(machine: Machine, way: Resume['way']): never {
  if (attached(machine)?.isStanding) throw new Resume(way);
  throw new UserError(
    way === 'resume'
      ? 'No program is suspended, so there is none to resume.'
      : 'Name the program to debug, as in DEBUG report.',
  );
}

function readDebug(reader: Reader, machine: Machine): Statement {
  if (reader.isDone)
    return function* () {
      if (machine.calls.isAtPrompt) leaveSuspension(machine, 'debug');
      (yield* awaited(() => debuggerOf(machine, 'DEBUG'))).stopNext();
    };
  // With a parenthesis, the line is the call of a program's own function of this name.
  if (reader.ahead.startsWith('(')) throw reader.missing('the name of a program');
  const run = PROCEDURES.find(({ name }) => name === 'DO')!.read(reader, machine);
  return function* () {
    const debug = yield* awaited(() => debuggerOf(machine, 'DEBUG'));
    if (debug.isStanding) throw new UserError('A program is suspended already. RESUME or CANCEL it first.');
    debug.stopNext();
    const steps = run();
    if (steps) yield* steps;
  };
}

/** Old programs have SET STEP ON left in them, so it does nothing where nobody has asked for the debugger or could answer. */
function* startStepping(machine: Machine): Steps {
  const debug = isRunningNow()
    ? attached(machine)
    : yield* awaited(() => debuggerOf(machine, 'SET STEP ON').catch(() => undefined));
  if (debug && (debug.isOn || debug.isStanding || debug.host.isAttended)) debug.stopNext('SET STEP ON');
}

function readSetStep(reader: Reader, machine: Machine): Statement {
  if (!/^(ON|OFF)$/i.test(reader.ahead)) {
    reader.rest();
    return () => undefined;
  }
  const set = setSwitch('STEP')(reader, machine);
  return function* () {
    const wasOn = machine.switches.get('STEP');
    yield* set() ?? [];
    if (machine.switches.get('STEP')) yield* startStepping(machine);
    else if (wasOn) attached(machine)?.turnOff();
  };
}

/** The commands that start the debugger, and suspend and resume a program. */
export const DEBUGGING = commandTable({
  DEBUG: {
    usage: '[name [WITH value, ...]]',
    help: 'Runs a program in the debugger, which stops before its first line. With no name, opens the debugger on the running or suspended program',
    example: ['DEBUG p; PROCEDURE p; ? "done"', 'done', 'R'],
    read: readDebug,
  },
  SUSPEND: {
    help: "Stops the program, and opens the dot prompt with the routine's variables. CANCEL there ends the program",
    example: ['n = 1; SUSPEND; ? n', '5', 'n=5{Enter}RESUME{Enter}'],
    read: withoutClauses(function* (machine) {
      if (machine.calls.frame === machine.calls.root)
        throw new UserError('No program is running, so there is none to suspend.');
      yield* (yield* awaited(() => debuggerOf(machine, 'SUSPEND'))).suspend();
    }),
  },
  RESUME: {
    help: 'Lets a suspended program go on',
    example: ['SUSPEND && Type RESUME.\n? "going on"', 'going on', 'RESUME{Enter}'],
    read: withoutClauses((machine) => leaveSuspension(machine, 'resume')),
  },
  'SET STEP': {
    usage: 'ON | OFF',
    help: 'ON opens the debugger at the next line, if a person is at the keyboard',
    example: ['SET STEP ON\n? "one step"', 'one step', 'S'],
    read: readSetStep,
  },
});
