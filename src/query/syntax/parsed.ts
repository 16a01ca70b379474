import { parse } from './parser.ts';
import type { Tree } from './tree.ts';

/** An expression's tree. `text` is what the tree's positions point into, and serves only for names and messages. */
export interface Parsed {
  readonly text: string;
  readonly tree: Tree;
}

/** Parses text. An expression that is parsed already is given back as it is. */
export function parsed(expression: string | Parsed): Parsed {
  return typeof expression === 'string' ? { text: expression, tree: parse(expression) } : expression;
}
