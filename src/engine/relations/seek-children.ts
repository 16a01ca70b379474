// Follows a relation by prefix or by record number, which finds the child as a program's SEEK or GO would.
import { compileCondition, type Condition } from '../../query/compile.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Scope } from '../../query/scope.ts';
import type { Connection } from '../connection.ts';
import { loneSurroundings, Pointer } from '../navigation/pointer.ts';
import type { Filter, Relation } from '../work-area.ts';

/**
 * Moves the child's pointer to its first record for a key, or to end of file. As in xBase, the order that the child has
 * now decides: with a tag, the key need only start the tag's key, and without one, a number is a record number.
 */
export function seekChild(child: Pointer, key: Tagged | null): void {
  if (key && (child.area.order.tag !== undefined || key.type !== 'N')) return void child.seek(key, false, false);
  child.goTo(key ? Math.trunc(Number(key.value)) : 0);
  child.isFound = !child.isAtEnd;
}

/** Gives a pointer of its own on a relation's child, which honours the child's filter, so that no program's pointer moves. */
export function childPointer(connection: Connection, { child }: Relation, scope: Scope): Pointer {
  let test: { readonly filter: Filter; readonly condition: Condition } | undefined;
  const passes = (pointer: Pointer, filter: Filter): boolean => {
    const { query, variables, comparesBy } = filter;
    const own = { rules: query.rules, variables, comparesBy, current: pointer, reachable: [pointer, ...scope.reachable] };
    if (test?.filter !== filter) test = { filter, condition: compileCondition(query.condition, { ...scope, ...own }) };
    return test.condition.holds();
  };
  return new Pointer(loneSurroundings(connection, passes), child);
}
