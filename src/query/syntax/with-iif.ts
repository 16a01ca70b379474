import { attempt, UserError } from '../../base/user-error.ts';
import { parse } from './parser.ts';
import { printTree } from './print-tree.ts';
import { childrenOf, type Tree } from './tree.ts';

function hasConditional(tree: Tree): boolean {
  return (tree.kind === 'call' && tree.isConditional === true) || childrenOf(tree).some(hasConditional);
}

/** Gives an expression with IIF() in place of each `a ? b : c`, for a file that the old programs must read too. */
export function withIif(text: string): string {
  const tree = text.includes('?') ? attempt(() => parse(text)) : undefined;
  return tree && !(tree instanceof UserError) && hasConditional(tree) ? printTree(tree) : text;
}
