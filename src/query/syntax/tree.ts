/** How tightly each operator binds. A sign binds tighter than a power, as in FoxPro: -2^2 is 4. */
export const PRECEDENCE = {
  '.OR.': 1,
  '.AND.': 2,
  '.NOT.': 3,
  '=': 4, '==': 4, '<>': 4, '<': 4, '<=': 4, '>': 4, '>=': 4, $: 4,
  '+': 5, '-': 5,
  '*': 6, '/': 6, '%': 6,
  '^': 7,
  sign: 8,
} as const; // prettier-ignore

export type BinaryOperator = Exclude<keyof typeof PRECEDENCE, '.NOT.' | 'sign'>;
export type PrefixOperator = '.NOT.' | '-' | '+';

/** Where a node stands in the text, from `at` up to but not including `end`. */
interface Span {
  readonly at: number;
  readonly end: number;
}

export interface Link {
  readonly operator: BinaryOperator;
  readonly at: number;
  readonly operand: Tree;
}

/** Operators of one precedence in a row. Being flat, 2,000 terms need no deep recursion. */
export interface Chain extends Span {
  readonly kind: 'chain';
  readonly first: Tree;
  readonly links: readonly Link[];
}

export interface Call extends Span {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Tree[];
}

/** CAST(operand AS target(sizes) nulls). The target is a type's name, or an expression in parentheses that gives one. */
export interface Cast extends Span {
  readonly kind: 'cast';
  readonly operand: Tree;
  readonly target: string | Tree;
  readonly sizes: readonly Tree[];
  readonly nulls: 'NULL' | 'NOT NULL' | undefined;
}

export interface Name extends Span {
  readonly kind: 'name';
  readonly alias: string | undefined;
  readonly name: string;
}

/**
 * What only programs can say. By `form`: a.b.name, a.b(parts), a[parts], class::name, NEW name(parts), @name and
 * name->(part). Where a form follows something, that is its first part.
 */
export interface Construct extends Span {
  readonly kind: 'construct';
  readonly form: 'member' | 'invoke' | 'element' | 'scoped' | 'new' | 'reference' | 'within';
  readonly name: string;
  readonly parts: readonly Tree[];
}

export type Tree =
  | Construct
  | Chain
  | Call
  | Cast
  | Name
  | (Span & { readonly kind: 'number'; readonly digits: string; readonly isCurrency?: true })
  | (Span & { readonly kind: 'text'; readonly value: string })
  | (Span & { readonly kind: 'date'; readonly content: string })
  | (Span & { readonly kind: 'logical'; readonly value: boolean })
  | (Span & { readonly kind: 'null' })
  | (Span & { readonly kind: 'prefix'; readonly operator: PrefixOperator; readonly operand: Tree })
  | (Span & { readonly kind: 'group'; readonly inner: Tree });

export function operandsOf(chain: Chain): Tree[] {
  return [chain.first, ...chain.links.map((link) => link.operand)];
}

export function childrenOf(tree: Tree): readonly Tree[] {
  if (tree.kind === 'chain') return operandsOf(tree);
  if (tree.kind === 'call') return tree.args;
  if (tree.kind === 'cast')
    return [tree.operand, ...(typeof tree.target === 'string' ? [] : [tree.target]), ...tree.sizes];
  if (tree.kind === 'construct') return tree.parts;
  if (tree.kind === 'prefix') return [tree.operand];
  return tree.kind === 'group' ? [tree.inner] : [];
}

export function precedenceOf(tree: Tree): number {
  if (tree.kind === 'chain') return PRECEDENCE[tree.links[0]!.operator];
  if (tree.kind === 'prefix') return PRECEDENCE[tree.operator === '.NOT.' ? '.NOT.' : 'sign'];
  return Infinity;
}

export function ungrouped(tree: Tree): Tree {
  return tree.kind === 'group' ? ungrouped(tree.inner) : tree;
}

/** In the order of the text. */
export function namesIn(tree: Tree): Name[] {
  return tree.kind === 'name' ? [tree] : childrenOf(tree).flatMap(namesIn);
}

export function isBareName(tree: Tree): tree is Name & { readonly alias: undefined } {
  return tree.kind === 'name' && tree.alias === undefined;
}
