import { trimBlanks, type Value, type ValueType } from '../../base/value.ts';
import { collatorNamed } from '../../data/collations/collator.ts';
import { codePageOf, type Scope } from '../scope.ts';

type Known = NonNullable<Value>;

export type Comparer = (a: Known, b: Known) => number;

/** What each ordering operator makes of a comparer's result. */
export const VERDICTS = {
  '=': (order: number): boolean => order === 0,
  '<>': (order: number): boolean => order !== 0,
  '<': (order: number): boolean => order < 0,
  '<=': (order: number): boolean => order <= 0,
  '>': (order: number): boolean => order > 0,
  '>=': (order: number): boolean => order >= 0,
} as const;

export type Ordering = keyof typeof VERDICTS;

export function isOrdering(operator: string): operator is Ordering {
  return Object.hasOwn(VERDICTS, operator);
}

/**
 * Compares whole values, the shorter text as if padded with blanks. Rows are put in order by this, unless a
 * collation was chosen for them.
 */
export function wholeComparer(type: ValueType, scope: Scope): Comparer {
  if (type !== 'C') return (a, b) => (a < b ? -1 : a > b ? 1 : 0);
  const page = codePageOf(scope);
  const collator = collatorNamed(scope.comparesBy, page);
  if (collator) return (a, b) => collator.compare(String(a), String(b));
  return (a, b) => {
    const [left, right] = [String(a), String(b)];
    const needsPadding = left.length < right.length ? right.startsWith(left) : left.startsWith(right);
    return needsPadding
      ? page.compare(left.padEnd(right.length), right.padEnd(left.length))
      : page.compare(left, right);
  };
}

/** Compares as the operators do: with EXACT off, text is compared only as far as the right side goes. */
export function comparer(type: ValueType, scope: Scope): Comparer {
  if (type !== 'C' || scope.rules.exact) return wholeComparer(type, scope);
  const page = codePageOf(scope);
  const collator = collatorNamed(scope.comparesBy, page);
  if (collator) return (a, b) => collator.compareStart(String(a), String(b));
  return (a, b) => page.compare(String(a).slice(0, String(b).length), String(b));
}

/** The same as a comparer giving 0. Unless text is compared by a collation, it does not need the code page. */
export function matcher(type: ValueType, scope: Scope): (a: Known, b: Known) => boolean {
  if (type !== 'C') return (a, b) => a === b;
  if (scope.comparesBy) {
    const compare = comparer(type, scope);
    return (a, b) => compare(a, b) === 0;
  }
  if (scope.rules.exact) return (a, b) => trimBlanks(String(a)) === trimBlanks(String(b));
  return (a, b) => String(a).startsWith(String(b));
}
