// This file describes what totals are asked for. A question is plain data, which the menus, "calc" and views all make.
import { parseAggregate } from '../../engine/plans/build-plan.ts';
import type { AggregateCall } from '../../engine/plans/plan.ts';

/** These are the spans of time by which dates can be grouped. */
export const PERIODS = ['year', 'quarter', 'month', 'week', 'day'] as const;

/** A span of time by which dates can be grouped. */
export type Period = (typeof PERIODS)[number];

/**
 * Says which different values count as one: dates of one period, or numbers in one range of this width. With `loose`,
 * text is alike whatever its letter case and blanks, and with `letters` whatever its punctuation too.
 */
export type Grouping = Period | number | 'loose' | 'letters';

/** One of the things by which rows are put into groups. */
export interface GroupKey {
  readonly expression: string;
  readonly by?: Grouping | undefined;
  /** This is the heading. Without it, the heading is made from the expression. */
  readonly name?: string | undefined;
}

/** One aggregate that is worked out for each group, with the further columns that stand beside it. */
export interface Figure {
  /** This is a call such as SUM(AMOUNT), COUNT() or COUNT(DISTINCT CUSTNO). */
  readonly aggregate: string;
  /** This is the heading. Without it, the heading is the call. */
  readonly name?: string | undefined;
  readonly share?: boolean | undefined;
  readonly running?: boolean | undefined;
  readonly bar?: boolean | undefined;
}

/** Keeps the groups with the highest or lowest value of a figure. Groups that tie for the last place all stay. */
export interface Top {
  readonly count: number;
  /** This is the index of the figure. */
  readonly figure: number;
  readonly isLowest?: boolean | undefined;
  /** If this is true, the count applies within each value of all keys but the last. */
  readonly isWithinGroups?: boolean | undefined;
}

/** Orders totals by one column. The columns are counted from 0, first the keys and then the figures. */
export interface TotalsOrder {
  readonly column: number;
  readonly isDescending: boolean;
}

/** Asks for figures by group. */
export interface TotalsQuestion {
  readonly kind: 'totals';
  readonly keys: readonly GroupKey[];
  /** Each value of this key becomes a column, which makes the totals a cross-tab. */
  readonly across?: GroupKey | undefined;
  readonly figures: readonly Figure[];
  readonly top?: Top | undefined;
  /** Without this, the rows are in the order of their keys, or of their rank. */
  readonly order?: readonly TotalsOrder[] | undefined;
  /** If this is true, the first figure is a count, and only groups of two rows or more whose keys are not all blank stay. */
  readonly isDuplicates?: boolean | undefined;
}

/** Asks for totals, or for a row about each field of a table. */
export type SummaryQuestion = TotalsQuestion | { readonly kind: 'fields' };

const DISTINCT = /^(\s*\w+\s*\(\s*)DISTINCT\s+/i;

/** Reads the call of a figure. Throws if it is not the call of an aggregate. */
export function callOf({ aggregate, name }: Figure): AggregateCall {
  const isDistinct = DISTINCT.test(aggregate);
  const call = parseAggregate(aggregate.replace(DISTINCT, '$1'));
  return { ...call, isDistinct, name: name ?? (isDistinct ? aggregate.trim() : call.name) };
}

/** Tells whether the figures of several groups add up to the figure of all their rows, as counts and sums do. */
export function addsUp({ function: name, isDistinct }: AggregateCall): boolean {
  return !isDistinct && ['COUNT', 'CNT', 'SUM'].includes(name);
}

/** Gives the question for the values of these keys that occur more than once, the commonest first. */
export function duplicatesQuestion(keys: readonly GroupKey[]): TotalsQuestion {
  const spellings = keys
    .filter(({ by }) => by === 'loose' || by === 'letters')
    .flatMap(({ expression }) => [
      { aggregate: `MIN(${expression})`, name: 'Written as' },
      { aggregate: `MAX(${expression})`, name: 'And as' },
    ]);
  return {
    kind: 'totals',
    keys,
    figures: [{ aggregate: 'COUNT()', name: 'Records' }, ...(keys.length === 1 ? spellings : [])],
    order: [{ column: keys.length, isDescending: true }],
    isDuplicates: true,
  };
}

/** Gives the question for how often each value of an expression occurs, the commonest first. */
export function frequencyQuestion(expression: string): TotalsQuestion {
  return {
    kind: 'totals',
    keys: [{ expression }],
    figures: [{ aggregate: 'COUNT()', name: 'Rows', share: true, bar: true }],
    order: [{ column: 1, isDescending: true }],
  };
}
