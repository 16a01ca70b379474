// The expressions of the screens, of queries and of index keys can use a program's functions and variables.
import { attempt, UserError } from '../../base/user-error.ts';
import { isReservedName } from '../../query/functions/index.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Checking, ProgramNames } from '../../query/scope.ts';
import type { Name, Tree } from '../../query/syntax/tree.ts';
import { constant, type Typed } from '../../query/typed.ts';
import type { Machine } from '../machine.ts';
import { asTagged } from '../values/datum.ts';
import { List } from '../values/list.ts';
import { Formula } from './formula.ts';
import { computed } from './nodes.ts';
import { checkInSql } from './sql-names.ts';

/** Evaluates a part of an expression as the program would, with its area on the record that the caller is reading. */
function sharedCall(machine: Machine, tree: Tree, { scope: { current }, text }: Checking): Typed {
  const { areas } = machine;
  if (!machine.isRunning) areas.adoptTables();
  const pointers = [...areas.open, ...areas.apart];
  const pointer = pointers.find(({ table }) => table === current?.table);
  if (current && !pointer)
    throw new UserError(`A program's function cannot be used here, as ${current.alias} is in no work area.`);
  const formula = new Formula(machine, text, tree);
  const run = (): Tagged | null => {
    const value = areas.within(pointer, () => formula.now());
    return value && asTagged(value);
  };
  return computed(pointer ? () => pointer.whileOn(current!.locate(), run) : run);
}

function sharedName(machine: Machine, tree: Name, checking: Checking): Typed | undefined {
  const { current, reachable, variables } = checking.scope;
  const [alias, name] = [tree.alias?.toUpperCase(), tree.name.toUpperCase()];
  if (alias === undefined ? current?.table.fieldNamed(name) : reachable.some((area) => area.alias === alias))
    return undefined;
  if (alias === undefined || alias === 'M') {
    const value = variables.has(name) ? undefined : machine.calls.variable(name);
    return value && value.type !== 'O'
      ? constant(value.type, value.value, { decimals: value.decimals })
      : undefined;
  }
  // Only a running program has a reason to read an area that is not related.
  return machine.isRunning && machine.areas.named(alias) ? sharedCall(machine, tree, checking) : undefined;
}

/** The planner asks, with no table in scope, about a name that is no column. It may be a property, or a field of the selected area. */
function nameWithoutTable(machine: Machine, tree: Name, checking: Checking): Typed | undefined {
  const { current, variables } = checking.scope;
  if (current || !machine.isRunning || variables.has(tree.name.toUpperCase())) return undefined;
  const node = attempt(() => checkInSql(machine, tree, checking));
  return node instanceof UserError ? undefined : node;
}

/** Makes the resolver through which expressions outside a program reach its functions and variables. */
export function sharedNames(machine: Machine): ProgramNames {
  const check = (tree: Tree, checking: Checking): Typed | undefined => {
    const { sql, current } = checking.scope;
    const isOwnRow =
      sql && ![...machine.areas.open, ...machine.areas.apart].some(({ table }) => table === current?.table);
    if (sql?.isOfProgram || (isOwnRow && tree.kind === 'call')) return checkInSql(machine, tree, checking);
    if (tree.kind === 'name')
      return sharedName(machine, tree, checking) ?? nameWithoutTable(machine, tree, checking);
    if (tree.kind === 'construct') return sharedCall(machine, tree, checking);
    if (tree.kind !== 'call' || isReservedName(tree.name)) return undefined;
    const isOwn = machine.loader.findRoutine(tree.name) ?? machine.calls.variable(tree.name) instanceof List;
    const { run, steps } = machine.language.functions.named(tree.name) ?? {};
    return isOwn || (machine.isRunning && (run ?? steps)) ? sharedCall(machine, tree, checking) : undefined;
  };
  return { isLive: false, check };
}
