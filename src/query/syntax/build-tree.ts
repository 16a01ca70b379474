// Trees that code puts together. They stand at no place in any text.
import type { Tagged } from '../operands.ts';
import { operandsOf, ungrouped, type BinaryOperator, type Tree } from './tree.ts';

const NOWHERE = { at: 0, end: 0 };

/** Makes the tree of a field's name, perhaps in another area. */
export function nameTree(name: string, alias?: string): Tree {
  return { kind: 'name', alias, name, ...NOWHERE };
}

/** Makes the tree of a constant, which is never read as text of the language. */
export function valueTree(value: Tagged | null): Tree {
  return { kind: 'value', value, ...NOWHERE };
}

/** Makes the tree of .T. */
export function trueTree(): Tree {
  return { kind: 'logical', value: true, ...NOWHERE };
}

/** Makes the tree of a function's call. */
export function callTree(name: string, ...args: Tree[]): Tree {
  return { kind: 'call', name, args, at: args[0]?.at ?? 0, end: args.at(-1)?.end ?? 0 };
}

/** Joins one or more trees by an operator. */
export function chainTree(operator: BinaryOperator, operands: readonly Tree[]): Tree {
  const [first, ...rest] = operands as [Tree, ...Tree[]];
  const links = rest.map((operand) => ({ operator, operand, at: operand.at }));
  return rest.length === 0 ? first : { kind: 'chain', first, links, at: first.at, end: rest.at(-1)!.end };
}

/** Gives the parts of a condition that are joined by .AND., all of which must therefore hold. */
export function conjunctsOf(condition: Tree): Tree[] {
  const tree = ungrouped(condition);
  return tree.kind === 'chain' && tree.links[0]!.operator === '.AND.'
    ? operandsOf(tree).flatMap(conjunctsOf)
    : [tree];
}
