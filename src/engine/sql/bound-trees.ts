// Work on trees whose names have been bound: each names its table by the alias that it has in the plan.
import { childrenOf, mapChildren, type SqlNode, type Tree } from '../../query/syntax/tree.ts';

const SUBQUERIES = ['SUBQUERY', 'EXISTS', 'ANY', 'ALL'] as const;

/** Tells whether a node is a subquery of any kind. */
export function isSubquery(tree: Tree): tree is SqlNode & { readonly operator: (typeof SUBQUERIES)[number] } {
  return tree.kind === 'sql' && SUBQUERIES.some((operator) => operator === tree.operator);
}

/** Gives the alias of the table that a node reads directly, if it reads one. */
export function aliasReadBy(tree: Tree): string | undefined {
  if (tree.kind === 'name') return tree.alias === 'M' ? undefined : tree.alias;
  return tree.kind === 'sql' && typeof tree.detail === 'string' ? tree.detail : undefined;
}

/** Tells whether a tree has a node of some kind. It does not look into the plans of subqueries. */
export function hasNode(tree: Tree, isWanted: (node: Tree) => boolean): boolean {
  return isWanted(tree) || childrenOf(tree).some((child) => hasNode(child, isWanted));
}

/** Gives the aliases of the tables that a tree reads, those that its subqueries read of the enclosing rows included. */
export function aliasesIn(tree: Tree, found = new Set<string>()): Set<string> {
  const alias = aliasReadBy(tree);
  if (alias !== undefined) found.add(alias);
  for (const child of childrenOf(tree)) aliasesIn(child, found);
  return found;
}

/** Tells whether a tree has a subquery that must be run for each row. */
export function hasCorrelatedSubquery(tree: Tree): boolean {
  return hasNode(tree, (node) => isSubquery(node) && node.parts.length > Number(/^A/.test(node.operator)));
}

/** Gives a text that two trees share if they are the same expression, apart from parentheses and places. */
export function signatureOf(tree: Tree): string {
  return JSON.stringify(tree, (key, value: unknown) => {
    if (key === 'at' || key === 'end' || key === 'context' || key === 'text') return undefined;
    let node = value as Tree | undefined;
    while (node?.kind === 'group') node = node.inner;
    return typeof node === 'bigint' ? String(node) : node;
  });
}

/** Replaces the nodes that read a table throughout a plan, which is plain data. */
function replacedInPlan(data: unknown, replace: (leaf: Tree) => Tree): unknown {
  if (Array.isArray(data)) return data.map((item) => replacedInPlan(item, replace));
  if (typeof data !== 'object' || data === null) return data;
  if ('kind' in data && aliasReadBy(data as Tree) !== undefined) return replace(data as Tree);
  const entries = Object.entries(data).map(([key, value]: [string, unknown]) => [
    key,
    key === 'context' ? value : replacedInPlan(value, replace),
  ]);
  return Object.fromEntries(entries);
}

/**
 * Makes a tree read from another table, such as that of its groups. `whole` may replace any node. Otherwise `leaf`
 * replaces each node that reads one of `aliases`, also inside subqueries.
 */
export function rewritten(
  tree: Tree,
  aliases: ReadonlySet<string>,
  leaf: (node: Tree) => Tree,
  whole: (node: Tree) => Tree | undefined,
): Tree {
  const ownLeaf = (node: Tree): Tree => (aliases.has(aliasReadBy(node) ?? '') ? leaf(node) : node);
  const rewrite = (node: Tree): Tree => {
    if (aliasReadBy(node) !== undefined) return ownLeaf(node);
    const replacement = whole(node);
    if (replacement) return replacement;
    const mapped = mapChildren(node, rewrite);
    return isSubquery(mapped) ? { ...mapped, detail: replacedInPlan(mapped.detail, ownLeaf) } : mapped;
  };
  return rewrite(tree);
}

/** A list of different trees, each of which is to become a column of a result. */
export class TreeList {
  readonly trees: Tree[] = [];
  private readonly places = new Map<string, number>();

  constructor(trees: readonly Tree[] = []) {
    for (const tree of trees) this.add(tree);
  }

  /** Gives a tree's place in the list, or undefined if it is not in it. */
  find(tree: Tree): number | undefined {
    return this.places.get(signatureOf(tree));
  }

  /** Gives a tree's place in the list, to which it is added if need be. */
  add(tree: Tree): number {
    const signature = signatureOf(tree);
    if (!this.places.has(signature)) this.places.set(signature, this.trees.push(tree) - 1);
    return this.places.get(signature)!;
  }
}
