import { UserError } from '../base/user-error.ts';
import { nameOf, type FunctionEntry } from './functions/entry.ts';
import { takesCount } from './match-overload.ts';
import type { ChildCall } from './scope.ts';
import type { Call } from './syntax/tree.ts';

/** Takes apart a call of the CHILD function `entry`. Throws if its arguments are not as its usage says. */
export function childCallOf(tree: Call, entry: FunctionEntry): ChildCall {
  const [table, ...rest] = tree.args;
  if (table?.kind !== 'text' || !takesCount(entry.overloads[0]!, tree.args.length))
    throw new UserError(
      `Write ${entry.usage}, with the table's name in quotes, as in ${nameOf(entry)}("orders"${entry.childAggregate === 'COUNT' ? '' : ', orders->AMOUNT'}).`,
    );
  const aggregate = entry.childAggregate!;
  const value = aggregate === 'COUNT' ? undefined : rest.shift();
  return { tree, aggregate, alias: table.value.trim(), value, condition: rest[0] };
}
