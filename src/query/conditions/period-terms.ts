// This file says what a period of days, such as a year, means in each comparison.
import { COMPARISONS, type Comparison } from './comparisons.ts';
import { relativeWords, type PeriodEnd } from './periods.ts';
import type { Term } from './read-term.ts';

const ENDS: Readonly<Record<string, PeriodEnd>> = { '<': 'first', '>=': 'first', '>': 'last', '<=': 'last' };

/** Says which days of a period a comparison takes for its value at `index`, if it takes a period at all. */
export function periodEndOf(
  { values, symbols, forPeriod }: Comparison,
  index: number,
): PeriodEnd | undefined {
  if (values === 2) return index === 0 ? 'first' : 'last';
  return forPeriod ? 'both' : ENDS[symbols[0] ?? ''];
}

/**
 * Gives a term's comparison and values as the user would type them, where they are relative dates. Any other value has
 * no words. A range that is one period becomes a single value, as in "matches last year".
 */
export function termInWords({ comparison, values }: Term): {
  readonly comparison: Comparison;
  readonly words: readonly (string | undefined)[];
} {
  const single = COMPARISONS.find(({ forPeriod }) => forPeriod === comparison.label);
  const period = single && relativeWords(values, 'both');
  if (single && period) return { comparison: single, words: [period] };
  const wordsAt = (value: string, index: number): string | undefined =>
    relativeWords([value], periodEndOf(comparison, index) ?? 'both');
  return { comparison, words: values.map(wordsAt) };
}
