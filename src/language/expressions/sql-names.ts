// In a program's SQL, whatever is no column means what it means in the program's own expressions.
import { constantOf } from '../../query/check-types.ts';
import { isReservedName } from '../../query/functions/index.ts';
import type { Checking } from '../../query/scope.ts';
import { childrenOf, type Name, type Tree } from '../../query/syntax/tree.ts';
import type { Typed } from '../../query/typed.ts';
import type { Machine } from '../machine.ts';
import { runNow, type Steps } from '../steps.ts';
import { asTagged, type Datum } from '../values/datum.ts';
import { List } from '../values/list.ts';
import { builtInFor, callNode } from './calls.ts';
import { Formula } from './formula.ts';
import { checkInProgram } from './names.ts';
import { computed } from './nodes.ts';

function isColumn({ alias, name }: Name, { scope: { current, reachable } }: Checking): boolean {
  if (alias === undefined) return current?.table.fieldNamed(name) !== undefined;
  return reachable.some((area) => area.alias === alias.toUpperCase());
}

function readsColumn(tree: Tree, checking: Checking): boolean {
  if (tree.kind === 'name') return isColumn(tree, checking);
  return tree.kind === 'sql' || childrenOf(tree).some((child) => readsColumn(child, checking));
}

/** Makes a node that may wait into one that runs to its end, since nothing can wait in the middle of a query. */
function withoutPause(node: Typed | undefined): Typed | undefined {
  if (node?.kind !== 'pause') return node;
  const run = node.run as (...args: Datum[]) => Steps<Datum>;
  return { ...computed((...args: Datum[]) => runNow(run(...args))), args: node.args } as Typed;
}

/**
 * Checks a part of an expression in SQL, or gives undefined to leave it to the checker. Variables, properties and the
 * fields of other work areas are read once. The program's functions are called for each row, with the columns' values.
 */
export function checkInSql(machine: Machine, tree: Tree, checking: Checking): Typed | undefined {
  const valueNow = (): Typed | undefined => {
    const value = new Formula(machine, checking.text, tree).now();
    return value?.type === 'O' ? computed(() => value) : constantOf(value && asTagged(value));
  };
  if (tree.kind === 'name') return isColumn(tree, checking) ? undefined : valueNow();
  const isElement = tree.kind === 'call' && machine.calls.variable(tree.name) instanceof List;
  if (isElement || (tree.kind === 'construct' && tree.form !== 'invoke'))
    if (!readsColumn(tree, checking)) return valueNow();
  if (tree.kind === 'construct') return withoutPause(checkInProgram(machine, tree, checking));
  if (tree.kind !== 'call' || (isReservedName(tree.name) && !isElement)) return undefined;
  const isOwn =
    isElement || (machine.loader.findRoutine(tree.name) ?? machine.folders.find(tree.name, ['.prg']));
  return isOwn || builtInFor(machine, tree.name)
    ? withoutPause(callNode(machine, tree, checking))
    : undefined;
}
