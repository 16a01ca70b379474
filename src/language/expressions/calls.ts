// NAME(...) may be a built-in function, an element of an array, a pointer in a variable, or the user's own routine.
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import type { FunctionDescription } from '../../query/functions/entry.ts';
import { isReservedName } from '../../query/functions/index.ts';
import type { Checking } from '../../query/scope.ts';
import type { Call, Tree } from '../../query/syntax/tree.ts';
import { constant, type Typed } from '../../query/typed.ts';
import { call } from '../interpreter.ts';
import type { Machine, ProgramFunction } from '../machine.ts';
import type { Routine } from '../source/program-file.ts';
import type { Steps } from '../steps.ts';
import { datumOf, needs, type Box, type Datum } from '../values/datum.ts';
import { Callable, type Instance } from '../values/instance.ts';
import { List } from '../values/list.ts';
import { takesArguments, wrongCount } from './argument-count.ts';
import { boxesOf, computed, pausing } from './nodes.ts';
import { findValue, withOwner } from './variables.ts';

/**
 * Gives the built-in function that a name means here, or undefined if the name is the program's own. A program's
 * routine wins over an abbreviation, and over any function that is not reserved.
 */
export function builtInFor(machine: Machine, name: string): ProgramFunction | undefined {
  const ofDialect = machine.frontEnd?.functionNamed(name);
  if (ofDialect && replacementOf(machine, name, ofDialect)) return undefined;
  if (ofDialect && !machine.loader.findRoutine(name))
    return { ...ofDialect, usage: `${name}(...)`, run: undefined, steps: undefined };
  const held = machine.calls.variable(name);
  if (held instanceof List || (!isReservedName(name) && machine.loader.findRoutine(name))) return undefined;
  const builtIn = machine.language.functions.find(name);
  const givesWay =
    builtIn?.isOverridable &&
    (held instanceof Callable || machine.folders.find(name, ['.prg']) !== undefined);
  return givesWay || (builtIn && replacementOf(machine, name, builtIn)) ? undefined : builtIn;
}

/**
 * Finds the application's own routine for a built-in function's name in the file of that name, such as MSGBOX.PRG.
 * The file must define that routine, since a program named BROWSE.PRG may well call the built-in BROWSE(). One that
 * starts with PARAMETERS counts too, if the function is from a library that the application need not have had.
 */
export function replacementOf(
  machine: Machine,
  name: string,
  entry: FunctionDescription,
): Routine | undefined {
  const { dialect, folders, loader } = machine;
  if (!dialect.linksFunctions || (isReservedName(name) && !dialect.isClipper)) return undefined;
  const file = folders.find(`${name}.prg`, []) && attempt(() => loader.load(name));
  if (!file || file instanceof UserError) return undefined;
  const takesArguments = /^L?PARA/i.test(file.main.lines[0]?.text ?? '');
  const isAdded = entry.isOverridable === true || !dialect.isClipper;
  return file.routines.get(name) ?? (takesArguments && isAdded ? file.main : undefined);
}

/** Checks the call of a built-in function whose body needs a program. */
export function programCall(machine: Machine, entry: ProgramFunction, tree: Call, checking: Checking): Typed {
  const { run, steps, usage } = entry;
  if (!takesArguments(entry, tree.args.length)) throw wrongCount(entry, tree.name, tree.args.length);
  const parameters = usage.slice(usage.indexOf('(') + 1).split(', ');
  const args = tree.args.map((arg, index) =>
    parameters[index]?.startsWith('@')
      ? constant('C', checking.text.slice(arg.at, arg.end))
      : checking.check(arg),
  );
  if (run)
    return computed(
      args.length === 0
        ? () => datumOf(run(machine))
        : (...values: Datum[]) => datumOf(run(machine, ...values)),
      args,
    );
  return pausing(function* (...values: Datum[]) {
    return datumOf(yield* steps!(machine, ...values));
  }, args);
}

/** Calls a function pointer or a code block. Given an array, it takes the arguments as subscripts. */
export function* invoke(code: Datum, self: Instance | undefined, args: readonly Datum[]): Steps<Datum> {
  if (code instanceof Callable) return yield* code.call(self, boxesOf(args));
  if (code instanceof List) return code.element(args);
  throw needs('A function or a code block', code);
}

/** Loads the program file that has a function's name, or throws the error for an unknown function. */
export function routineInFile(machine: Machine, name: string): Routine {
  if (machine.folders.find(name, ['.prg'])) return machine.loader.load(name).entry;
  const names = [
    ...machine.language.functions.keys(),
    ...machine.loader.loadedFiles.flatMap(({ routines }) => [...routines.keys()]),
  ];
  const remedy = machine.dialect.linksFunctions
    ? 'put its .prg file beside the others'
    : 'load its file with SET PROCEDURE';
  throw new UserError(
    `There is no function ${excerpt(name)}.${suggestion(name, names, `If it is your own, ${remedy}.`)}`,
    'noFunction',
  ).about(name);
}

/** Gives the name of the variable that an argument is, if it is no more than that, and no field. */
function variableIn({ areas }: Machine, arg: Tree): string | undefined {
  if (arg.kind !== 'name') return undefined;
  const isVariable =
    arg.alias === undefined ? !areas.current?.table.fieldNamed(arg.name) : arg.alias.toUpperCase() === 'M';
  return isVariable ? arg.name.toUpperCase() : undefined;
}

function ownCall(machine: Machine, { name, at, args }: Call, checking: Checking): Typed {
  const checked = args.map((arg) => checking.check(arg));
  const slot = machine.calls.memory.slot(name);
  const shared = machine.switches.get('UDFPARMS') ? args.map((arg) => variableIn(machine, arg)) : [];
  const boxes = (values: Datum[]): Box[] =>
    boxesOf(values).map((box, index) => {
      const variable = shared[index];
      return variable && machine.calls.variable(variable) !== undefined
        ? machine.calls.boxNamed(variable)
        : box;
    });
  return pausing((...values: Datum[]) => {
    const held = findValue(machine.calls, slot);
    if (held instanceof List || held instanceof Callable)
      return invoke(held, withOwner(machine.calls, name), values);
    const routine = machine.loader.findRoutine(name) ?? attempt(() => routineInFile(machine, name));
    if (routine instanceof UserError)
      throw new ExpressionError(routine.message, checking.text, at, routine.kind).about(name);
    return call(
      machine,
      routine,
      shared.length > 0 ? boxes(values) : boxesOf(values),
      machine.calls.frame.self,
    );
  }, checked);
}

/** Checks a call in a program. Gives undefined for a function whose body the expression compiler has. */
export function callNode(machine: Machine, tree: Call, checking: Checking): Typed | undefined {
  const entry = builtInFor(machine, tree.name);
  if (!entry) return ownCall(machine, tree, checking);
  return (entry.run ?? entry.steps) && programCall(machine, entry, tree, checking);
}
