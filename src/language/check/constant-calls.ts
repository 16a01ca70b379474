// Some calls are sure to fail whatever the program's variables hold, and `do --check` can tell so beforehand.
import { attempt, UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { nameOf } from '../../query/functions/entry.ts';
import type { Call } from '../../query/syntax/tree.ts';
import type { Machine, ProgramFunction } from '../machine.ts';
import { datumOf } from '../values/datum.ts';

/** The first argument of these functions picks one of many facts, and asking for a fact changes nothing. */
const PICKING = ['SYS', 'SET'];

/** Gives the error that a call of a built-in function is sure to give, if there is one. */
export function faultOfCall(
  machine: Machine,
  entry: ProgramFunction,
  { name, args }: Call,
): UserError | undefined {
  const { usage, run } = entry;
  const parameters = usage
    .slice(usage.indexOf('(') + 1, -1)
    .split(', ')
    .filter(Boolean);
  const least = parameters.filter((parameter) => !/^\[|\.\.\./.test(parameter)).length;
  const isCounted = run ?? entry.steps;
  if (isCounted && (args.length < least || (args.length > parameters.length && !usage.includes('...'))))
    return new UserError(`${name} does not take ${counted(args.length, 'argument')}. Write ${usage}.`);
  const [first] = args;
  if (!run || !PICKING.includes(nameOf(entry)) || (first?.kind !== 'text' && first?.kind !== 'number'))
    return undefined;
  const outcome = attempt(() =>
    run(machine, datumOf(first.kind === 'text' ? first.value : Number(first.digits))),
  );
  return outcome instanceof UserError && /not supported|knows no/.test(outcome.message) ? outcome : undefined;
}
