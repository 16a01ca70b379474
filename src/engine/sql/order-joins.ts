// Chooses the order in which tables are joined, and the place of each condition.
import { conjunctsOf } from '../../query/syntax/build-tree.ts';
import { operandsOf, ungrouped, type Tree } from '../../query/syntax/tree.ts';
import type { Join, JoinStep, UnlimitedPlan } from '../plans/plan.ts';
import { aliasesIn, hasCorrelatedSubquery, TreeList } from './bound-trees.ts';
import type { Planning } from './planning.ts';

/** A table of more records than `largeTable` is scanned, if it is the largest, so that no index of it need be built. Tests lower that. */
export const ORDER_LIMITS = { largeTable: 10_000 };
/** Guesses at the share of rows that a condition keeps. */
const KEPT = { byEquality: 0.05, byOther: 0.4 };

/** One table of FROM. */
export interface Source {
  readonly alias: string;
  readonly input: UnlimitedPlan;
  /** The number of its rows, or a guess at that. */
  readonly size: number;
  readonly isCorrelated: boolean;
  /** For the right side of a left join, this holds the conditions of that join. */
  readonly on?: readonly Tree[] | undefined;
}

interface Condition {
  readonly tree: Tree;
  readonly aliases: ReadonlySet<string>;
  /** For an equality, this holds the two sides with the tables that each reads. */
  readonly sides: readonly { readonly tree: Tree; readonly aliases: ReadonlySet<string> }[];
}

/** A source with the conditions that read nothing else already moved into it. */
interface Candidate extends Omit<Source, 'on'> {
  readonly on: readonly Condition[] | undefined;
  readonly guess: number;
}

function conditionOf(tree: Tree): Condition {
  const test = ungrouped(tree);
  const isEquality = test.kind === 'chain' && test.links.length === 1 && test.links[0]!.operator === '=';
  const sides =
    isEquality && !hasCorrelatedSubquery(test)
      ? operandsOf(test).map((side) => ({ tree: side, aliases: aliasesIn(side) }))
      : [];
  return { tree, aliases: aliasesIn(tree), sides };
}

/** Gives a condition after the parts that every alternative of its OR has, since those can serve as keys of a join. */
function withSharedParts(condition: Tree): Tree[] {
  const tree = ungrouped(condition);
  if (tree.kind !== 'chain' || tree.links[0]!.operator !== '.OR.' || aliasesIn(tree).size < 2)
    return [condition];
  const [first, ...others] = operandsOf(tree).map(conjunctsOf);
  const lists = others.map((parts) => new TreeList(parts));
  const isShared = (part: Tree): boolean =>
    conditionOf(part).sides.length > 0 && lists.every((list) => list.find(part) !== undefined);
  return [...first!.filter(isShared), condition];
}

function readsOnly(alias: string, aliases: ReadonlySet<string>): boolean {
  return aliases.size === 1 && aliases.has(alias);
}

function candidateOf(source: Source, pool: Set<Condition>, planning: Planning): Candidate {
  const on = source.on && new Set(source.on.flatMap(withSharedParts).map(conditionOf));
  const movable = on ?? pool;
  const own = [...movable].filter(
    ({ tree, aliases }) => readsOnly(source.alias, aliases) && !hasCorrelatedSubquery(tree),
  );
  for (const condition of own) movable.delete(condition);
  return {
    ...source,
    input: planning.filtered(
      source.input,
      own.map(({ tree }) => tree),
    ),
    on: on && [...on],
    guess: own.reduce(
      (rows, { sides }) => rows * (sides.length > 0 ? KEPT.byEquality : KEPT.byOther),
      source.size,
    ),
  };
}

/** Orders the tables so that each is found by keys from those before it, wherever the conditions allow that. */
export function joinOf(sources: readonly Source[], where: readonly Tree[], planning: Planning): Join {
  const pool = new Set(where.flatMap(withSharedParts).map(conditionOf));
  const left = new Set(sources.map((source) => candidateOf(source, pool, planning)));
  const unjoined = new Set(sources.map(({ alias }) => alias));
  const isReady = (aliases: ReadonlySet<string>, next?: string): boolean =>
    [...aliases].every((alias) => alias === next || !unjoined.has(alias));
  const readyFor = (alias?: string): Condition[] =>
    [...pool].filter(({ aliases }) => isReady(aliases, alias));
  const takeReady = (): Tree[] => readyFor().map((condition) => (pool.delete(condition), condition.tree));
  const keyOf = ({ sides }: Condition, alias: string): JoinStep['keys'][number] | undefined => {
    const [own, sought] = [
      sides.find(({ aliases }) => readsOnly(alias, aliases)),
      sides.find(({ aliases }) => aliases.size > 0 && isReady(aliases)),
    ];
    return own && sought && { own: planning.expression(own.tree), sought: planning.expression(sought.tree) };
  };
  const conditions = takeReady().map(planning.expression);
  const steps: JoinStep[] = [];
  /** The table with the lowest rank is joined next. */
  const rankOf = ({ alias, on, size, guess }: Candidate): [number, number] => {
    const usable = on ?? readyFor(alias);
    if (on && !on.every(({ aliases }) => isReady(aliases, alias))) return [Infinity, 0];
    if (usable.some((condition) => keyOf(condition, alias))) return [on ? 1 : 0, guess];
    if (steps.length === 0 && !on && size > ORDER_LIMITS.largeTable) return [2, -size];
    return [on ? 5 : usable.length > 0 && steps.length > 0 ? 3 : 4, guess];
  };
  while (left.size > 0) {
    const ranked = [...left].map((candidate) => ({ candidate, rank: rankOf(candidate) }));
    const { candidate } = ranked.reduce((best, one) =>
      (one.rank[0] - best.rank[0] || one.rank[1] - best.rank[1]) < 0 ? one : best,
    );
    const { alias, input, isCorrelated, on } = candidate;
    const usable = on ?? readyFor(alias);
    const keys = usable.map((condition) => keyOf(condition, alias));
    for (const condition of usable) pool.delete(condition);
    left.delete(candidate);
    unjoined.delete(alias);
    steps.push({
      input,
      isCorrelated,
      isOuter: on !== undefined,
      keys: keys.filter((key) => key !== undefined),
      on: usable.filter((_, index) => !keys[index]).map(({ tree }) => planning.expression(tree)),
      where: takeReady().map(planning.expression),
    });
  }
  return { kind: 'join', conditions, steps };
}
