import { trimBlanks, type Value, type ValueType } from '../../base/value.ts';
import { collatorNamed } from '../../data/collations/collator.ts';
import { codePageOf, type Scope } from '../scope.ts';

type Known = NonNullable<Value>;

/** Compares two values. The result is negative, zero or positive as the first is less, equal or greater. */
export type Comparer = (a: Known, b: Known) => number;

/** For each comparison operator, the test that turns a comparer's result into true or false. */
export const ORDER_TESTS = {
  '=': (order: number): boolean => order === 0,
  '<>': (order: number): boolean => order !== 0,
  '<': (order: number): boolean => order < 0,
  '<=': (order: number): boolean => order <= 0,
  '>': (order: number): boolean => order > 0,
  '>=': (order: number): boolean => order >= 0,
} as const;

/** A comparison operator that can be decided from a comparer's result. */
export type Ordering = keyof typeof ORDER_TESTS;

/** True if an operator can be decided from a comparer's result. */
export function isOrdering(operator: string): operator is Ordering {
  return Object.hasOwn(ORDER_TESTS, operator);
}

/** Gives the collation that orders text in a comparison. In standard SQL that is the one of ORDER BY. */
export function orderingCollation({ comparesBy, ordersBy, sql }: Scope): string | undefined {
  return comparesBy ?? (sql?.blanks === 'null' ? ordersBy : undefined);
}

/**
 * Returns a comparer of whole values, which takes the shorter text as padded with blanks. Rows are put in
 * order by this, unless a collation was chosen for them.
 */
export function wholeComparer(type: ValueType, scope: Scope): Comparer {
  if (type !== 'C') return (a, b) => (a < b ? -1 : a > b ? 1 : 0);
  const page = codePageOf(scope);
  const collator = collatorNamed(orderingCollation(scope), page);
  if (collator && scope.comparesBy) return (a, b) => collator.compare(String(a), String(b));
  return (a, b) => {
    const [left, right] = [String(a), String(b)];
    // In SQL, text that differs is never equal, so its bytes decide where the collation does not.
    const order = collator?.compare(left, right);
    if (order) return order;
    const needsPadding = left.length < right.length ? right.startsWith(left) : left.startsWith(right);
    return needsPadding
      ? page.compare(left.padEnd(right.length), right.padEnd(left.length))
      : page.compare(left, right);
  };
}

/**
 * Returns the comparer that the operators use. With EXACT off, text is compared only as far as the right side
 * goes.
 */
export function comparer(type: ValueType, scope: Scope): Comparer {
  if (type !== 'C' || scope.rules.exact) return wholeComparer(type, scope);
  const page = codePageOf(scope);
  const collator = collatorNamed(scope.comparesBy, page);
  if (collator) return (a, b) => collator.compareStart(String(a), String(b));
  return (a, b) => page.compare(String(a).slice(0, String(b).length), String(b));
}

/**
 * Returns the test that `=` makes. It agrees with `comparer`, but needs no code page unless a collation is in
 * use.
 */
export function matcher(type: ValueType, scope: Scope): (a: Known, b: Known) => boolean {
  if (type !== 'C') return (a, b) => a === b;
  if (scope.comparesBy) {
    const compare = comparer(type, scope);
    return (a, b) => compare(a, b) === 0;
  }
  if (scope.rules.exact) return (a, b) => trimBlanks(String(a)) === trimBlanks(String(b));
  return (a, b) => String(a).startsWith(String(b));
}
