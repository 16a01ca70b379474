import { compileCondition, type Condition } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import type { Connection } from '../connection.ts';
import { loneSurroundings, Pointer } from '../navigation/pointer.ts';
import type { Filter, Relation } from '../work-area.ts';

/** Gives a pointer of its own on a relation's child, which honours the child's filter, so that no program's pointer moves. */
export function childPointer(connection: Connection, { child }: Relation, scope: Scope): Pointer {
  let test: { readonly filter: Filter; readonly condition: Condition } | undefined;
  const passes = (pointer: Pointer, filter: Filter): boolean => {
    const { query, variables, comparesBy } = filter;
    const own = {
      rules: query.rules,
      variables,
      comparesBy,
      current: pointer,
      reachable: [pointer, ...scope.reachable],
    };
    if (test?.filter !== filter)
      test = { filter, condition: compileCondition(query.condition, { ...scope, ...own }) };
    return test.condition.holds();
  };
  return new Pointer(loneSurroundings(connection, passes), child);
}
