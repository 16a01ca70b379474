import type { Tagged } from '../operands.ts';

/** Says how tightly each operator binds. A sign binds tighter than a power, as in FoxPro: -2^2 is 4. */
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

/** An operator that stands between two values. */
export type BinaryOperator = Exclude<keyof typeof PRECEDENCE, '.NOT.' | 'sign'>;
/** A binary operator that always evaluates both of its sides. */
export type EagerOperator = Exclude<BinaryOperator, '.AND.' | '.OR.'>;
/** An operator that stands before a value. */
export type PrefixOperator = '.NOT.' | '-' | '+';

/** Where a node stands in the text, from `at` up to but not including `end`. */
interface Span {
  readonly at: number;
  readonly end: number;
}

/** One operator of a chain, with the operand that follows it. */
export interface Link {
  readonly operator: BinaryOperator;
  readonly at: number;
  readonly operand: Tree;
}

/** A row of operators of one precedence. It is flat, so that 2,000 terms need no deep recursion. */
export interface Chain extends Span {
  readonly kind: 'chain';
  readonly first: Tree;
  readonly links: readonly Link[];
}

/** The call of a function, whose name is in capitals. */
export interface Call extends Span {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Tree[];
  /** True for a call of IIF that was written as `a ? b : c`, whose text binds less tightly than any operator. */
  readonly isConditional?: true;
}

/** CAST(operand AS target(sizes) nulls). The target is a type's name, or an expression in parentheses that gives one. */
export interface Cast extends Span {
  readonly kind: 'cast';
  readonly operand: Tree;
  readonly target: string | Tree;
  readonly sizes: readonly Tree[];
  readonly nulls: 'NULL' | 'NOT NULL' | undefined;
}

/** The name of a field or a variable, perhaps after the alias of a work area. */
export interface Name extends Span {
  readonly kind: 'name';
  readonly alias: string | undefined;
  readonly name: string;
}

/**
 * What only Clipper can say: a := b or a += b, ++a, a++, (a, b), {a, b}, {|name| a}, a:name(b), &a and (a)->b. The
 * node's `name` holds an assignment's operator, or a block's parameters.
 */
type ClipperForm =
  'assign' | 'before' | 'after' | 'sequence' | 'array' | 'block' | 'send' | 'macro' | 'aliased';

/**
 * What only programs can say. By `form`: a.b.name, a.b(parts), a[parts], class::name, NEW name(parts), @name and
 * name->(part). Where a form follows something, that is its first part.
 */
export interface Construct extends Span {
  readonly kind: 'construct';
  readonly form: 'member' | 'invoke' | 'element' | 'scoped' | 'new' | 'reference' | 'within' | ClipperForm;
  readonly name: string;
  readonly parts: readonly Tree[];
}

/** What only SQL can say. The tested value is the first part, and a parameter's only part is its name as text. */
export interface SqlNode extends Span {
  readonly kind: 'sql';
  readonly operator:
    | 'IS NULL' | 'IS TRUE' | 'IS FALSE' | 'IS DISTINCT FROM' | 'LIKE' | 'ILIKE' | 'IN' | 'BETWEEN' | '||' | 'CASE' | 'CASE OF'
    | 'SUBQUERY' | 'EXISTS' | 'ANY' | 'ALL' | 'CALL' | 'PARAMETER' | 'RECNO' | 'DELETED'; // prettier-ignore
  readonly parts: readonly Tree[];
  /** Holds a subquery, the clauses of a call, or the alias of the table whose record RECNO or DELETED asks about. */
  readonly detail?: unknown;
}

/** An expression as it was written. A `value` is a constant that code has put there, such as a parameter's. */
export type Tree =
  | Construct
  | SqlNode
  | Chain
  | Call
  | Cast
  | Name
  | (Span & { readonly kind: 'number'; readonly digits: string; readonly isCurrency?: true })
  | (Span & { readonly kind: 'text'; readonly value: string })
  | (Span & { readonly kind: 'date'; readonly content: string })
  | (Span & { readonly kind: 'logical'; readonly value: boolean })
  | (Span & { readonly kind: 'null' })
  | (Span & { readonly kind: 'value'; readonly value: Tagged | null })
  | (Span & { readonly kind: 'prefix'; readonly operator: PrefixOperator; readonly operand: Tree })
  | (Span & { readonly kind: 'group'; readonly inner: Tree });

/** Gives a chain's operands from left to right. */
export function operandsOf(chain: Chain): Tree[] {
  return [chain.first, ...chain.links.map((link) => link.operand)];
}

/** Gives the nodes directly under a node, in the order of the text. */
export function childrenOf(tree: Tree): readonly Tree[] {
  if (tree.kind === 'chain') return operandsOf(tree);
  if (tree.kind === 'call') return tree.args;
  if (tree.kind === 'cast')
    return [tree.operand, ...(typeof tree.target === 'string' ? [] : [tree.target]), ...tree.sizes];
  if (tree.kind === 'construct' || tree.kind === 'sql') return tree.parts;
  if (tree.kind === 'prefix') return [tree.operand];
  return tree.kind === 'group' ? [tree.inner] : [];
}

/** Gives a node with each child replaced. `index` counts the children in the order of the text. */
export function mapChildren(tree: Tree, replace: (child: Tree, index: number) => Tree): Tree {
  const children = childrenOf(tree).map(replace);
  const [first, ...rest] = children as [Tree, ...Tree[]];
  if (tree.kind === 'chain')
    return { ...tree, first, links: tree.links.map((link, index) => ({ ...link, operand: rest[index]! })) };
  if (tree.kind === 'call') return { ...tree, args: children };
  if (tree.kind === 'cast')
    return {
      ...tree,
      operand: first,
      target: typeof tree.target === 'string' ? tree.target : rest.shift()!,
      sizes: rest,
    };
  if (tree.kind === 'construct' || tree.kind === 'sql') return { ...tree, parts: children };
  if (tree.kind === 'prefix') return { ...tree, operand: first };
  return tree.kind === 'group' ? { ...tree, inner: first } : tree;
}

/** Gives how tightly the node's own operator binds, or Infinity if it has none. */
export function precedenceOf(tree: Tree): number {
  if (tree.kind === 'chain') return PRECEDENCE[tree.links[0]!.operator];
  if (tree.kind === 'prefix') return PRECEDENCE[tree.operator === '.NOT.' ? '.NOT.' : 'sign'];
  return tree.kind === 'call' && tree.isConditional ? 0 : Infinity;
}

/** Gives what stands inside any parentheses around a node. */
export function ungrouped(tree: Tree): Tree {
  return tree.kind === 'group' ? ungrouped(tree.inner) : tree;
}

/** Gives every name in a tree, in the order of the text. */
export function namesIn(tree: Tree): Name[] {
  return tree.kind === 'name' ? [tree] : childrenOf(tree).flatMap(namesIn);
}

/** Tells whether a node is a name without an alias. */
export function isBareName(tree: Tree): tree is Name & { readonly alias: undefined } {
  return tree.kind === 'name' && tree.alias === undefined;
}
