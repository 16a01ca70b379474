// Some calls are sure to fail whatever the program's variables hold, and `do --check` can tell so beforehand.
import { attempt, isOfKind, UserError } from '../../base/user-error.ts';
import { nameOf } from '../../query/functions/entry.ts';
import { findFunction } from '../../query/functions/index.ts';
import { takesCount } from '../../query/match-overload.ts';
import type { Call } from '../../query/syntax/tree.ts';
import { takesArguments, wrongCount } from '../expressions/argument-count.ts';
import type { Machine, ProgramFunction } from '../machine.ts';
import { datumOf } from '../values/datum.ts';

/** The first argument of these functions picks one of many facts, and asking for a fact changes nothing. */
const PICKING = ['SYS', 'SET'];

function takes({ frontEnd }: Machine, entry: ProgramFunction, name: string, count: number): boolean {
  if (frontEnd?.functionNamed(name)) return true;
  if (entry.run ?? entry.steps) return takesArguments(entry, count);
  const { overloads, childAggregate } = findFunction(nameOf(entry));
  return childAggregate !== undefined || overloads.some((overload) => takesCount(overload, count));
}

/** Gives the error that a call of a built-in function is sure to give, if there is one. */
export function faultOfCall(
  machine: Machine,
  entry: ProgramFunction,
  { name, args }: Call,
): UserError | undefined {
  const { run } = entry;
  // In Clipper, an argument that is NIL at the end of a call may count as left out.
  const count = machine.frontEnd ? args.findLastIndex(({ kind }) => kind !== 'null') + 1 : args.length;
  if (![count, args.length].some((one) => takes(machine, entry, name, one)))
    return wrongCount(entry, name, count);
  const [first] = args;
  if (!run || !PICKING.includes(nameOf(entry)) || (first?.kind !== 'text' && first?.kind !== 'number'))
    return undefined;
  const outcome = attempt(() =>
    run(machine, datumOf(first.kind === 'text' ? first.value : Number(first.digits))),
  );
  return isOfKind(outcome, 'unsupported') ? outcome : undefined;
}
