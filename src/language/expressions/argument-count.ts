// A function that only programs have states its parameters once, in its usage. A run and a check both count them here.
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import type { FunctionDescription } from '../../query/functions/entry.ts';

/** Tells whether a function takes this many arguments. A parameter in brackets may be left out, and ... allows any more. */
export function takesArguments({ usage }: FunctionDescription, count: number): boolean {
  const parameters = usage
    .slice(usage.indexOf('(') + 1, -1)
    .split(', ')
    .filter(Boolean);
  const least = parameters.filter((parameter) => !/^\[|\.\.\./.test(parameter)).length;
  return count >= least && (count <= parameters.length || usage.includes('...'));
}

/** Gives the error for a call with too few or too many arguments. `name` is the function's name as it was written. */
export function wrongCount({ usage }: FunctionDescription, name: string, count: number): UserError {
  return new UserError(`${name} does not take ${counted(count, 'argument')}. Write ${usage}.`, 'arguments');
}
