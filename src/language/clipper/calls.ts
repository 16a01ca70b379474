// A call means the program's own routine if there is one, then Clipper's library, and then a function of every dialect.
import { stepless } from '../../base/job.ts';
import { isOfKind } from '../../base/user-error.ts';
import { compileRunnable } from '../../query/compile.ts';
import type { Checking } from '../../query/scope.ts';
import type { Call, Tree } from '../../query/syntax/tree.ts';
import type { Typed } from '../../query/typed.ts';
import { programCall, replacementOf, routineInFile } from '../expressions/calls.ts';
import { boxesOf, computed, pausing } from '../expressions/nodes.ts';
import { call } from '../interpreter.ts';
import type { Routine } from '../source/program-file.ts';
import type { Steps } from '../steps.ts';
import { datumOf, type Datum } from '../values/datum.ts';
import { raiseArgumentError } from './error-objects.ts';
import { libraryFunction } from './library.ts';
import type { ClipperFunction, Runtime } from './runtime.ts';

/** The number that each function gives to an argument of the wrong type. */
const SUB_CODES: Readonly<Record<string, number>> = {
  ABS: 1089, INT: 1090, MIN: 1092, MAX: 1093, ROUND: 1094, LOG: 1095, EXP: 1096, SQRT: 1097, VAL: 1098, STR: 1099,
  TRIM: 1100, RTRIM: 1100, LTRIM: 1101, UPPER: 1102, LOWER: 1103, CHR: 1104, SPACE: 1105, REPLICATE: 1106, ASC: 1107,
  AT: 1108, SUBSTR: 1110, LEN: 1111, YEAR: 1112, MONTH: 1113, DAY: 1114, DOW: 1115, CMONTH: 1116, CDOW: 1117,
  DTOC: 1118, CTOD: 1119, DTOS: 1120, TYPE: 1121, TRANSFORM: 1122, AADD: 1123, LEFT: 1124, STRTRAN: 1126,
  AEVAL: 2017, ALLTRIM: 2022,
}; // prettier-ignore

function isMismatch(error: unknown): boolean {
  return isOfKind(error, 'valueType');
}

function refuse(runtime: Runtime, name: string, args: readonly Datum[]): Datum {
  return raiseArgumentError(runtime, SUB_CODES[name] ?? 0, name, args);
}

function runLibrary(runtime: Runtime, { run }: ClipperFunction, name: string, args: readonly Datum[]): Datum {
  try {
    // Loops call EOF() and DBSKIP() for each record, and spreading arguments costs more than those do.
    if (args.length <= 1)
      return datumOf(args.length === 0 ? run!(runtime) : run!(runtime, args[0] ?? undefined));
    return datumOf(run!(runtime, ...args.map((arg) => arg ?? undefined)));
  } catch (error) {
    if (isMismatch(error)) return refuse(runtime, name, args);
    throw error;
  }
}

function* stepLibrary(runtime: Runtime, { steps }: ClipperFunction, args: readonly Datum[]): Steps<Datum> {
  return datumOf(yield* steps!(runtime, ...args.map((arg) => arg ?? undefined)));
}

/** Finds the program's own routine. Only the first ten letters of a name count. */
function ownRoutine({ machine }: Runtime, name: string): Routine | undefined {
  const { loader, language } = machine;
  const routine =
    loader.findRoutine(name) ?? (name.length > 10 ? loader.findRoutine(name.slice(0, 10)) : undefined);
  const builtIn = routine ? undefined : (libraryFunction(name) ?? language.functions.find(name));
  return builtIn ? replacementOf(machine, name, builtIn) : routine;
}

/** Calls a function whose name is known only as the program runs. */
export function callByName(runtime: Runtime, name: string, args: readonly Datum[]): Steps<Datum> {
  const { machine } = runtime;
  const routine = ownRoutine(runtime, name);
  const entry = routine ? undefined : libraryFunction(name);
  if (entry)
    return entry.run
      ? stepless(() => runLibrary(runtime, entry, name, args))
      : stepLibrary(runtime, entry, args);
  if (routine ?? !machine.language.functions.find(name))
    return call(machine, routine ?? routineInFile(machine, name), boxesOf(args));
  const locals = new Map(boxesOf(args).map((box, index) => [`_${index}`, box]));
  return runtime.withLocals(locals, () =>
    machine.formula(`${name}(${[...locals.keys()].join(', ')})`).steps(),
  );
}

/** Checks a call. */
export function callNode(runtime: Runtime, tree: Call, checking: Checking): Typed {
  const { machine } = runtime;
  const { name } = tree;
  const checked = (): Typed[] => tree.args.map((arg) => checking.check(arg));
  const routine = ownRoutine(runtime, name);
  const entry = routine ? undefined : libraryFunction(name);
  if (entry?.run) return computed((...args: Datum[]) => runLibrary(runtime, entry, name, args), checked());
  if (entry) return pausing((...args: Datum[]) => stepLibrary(runtime, entry, args), checked());
  const shared = routine ? undefined : machine.language.functions.find(name);
  if (!shared) return pausing((...args: Datum[]) => callByName(runtime, name, args), checked());
  const given = {
    ...tree,
    args: tree.args.slice(0, tree.args.findLastIndex(({ kind }) => kind !== 'null') + 1),
  };
  if (shared.run ?? shared.steps) return programCall(machine, shared, given, checking);
  return sharedCall(runtime, given, checking);
}

/** Calls a function of the expression compiler. Its arguments are evaluated first, so that a mismatch can go to the handler. */
function sharedCall(runtime: Runtime, tree: Call, checking: Checking): Typed {
  let values: Datum[] = [];
  const check = (part: Tree): Typed | undefined => {
    const index = tree.args.indexOf(part);
    return index < 0 ? undefined : computed(() => values[index]!);
  };
  const compiled = compileRunnable(checking.text, tree, {
    ...checking.scope,
    program: { isLive: true, check },
  }).now!;
  return computed(
    (...args: Datum[]) => {
      values = args;
      try {
        return (compiled() as Datum) ?? refuse(runtime, tree.name, args);
      } catch (error) {
        if (isOfKind(error, 'arguments')) return refuse(runtime, tree.name, args);
        throw error;
      }
    },
    tree.args.map((arg) => checking.check(arg)),
  );
}
