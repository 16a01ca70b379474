import { compileExpression, type Expression } from '../query/compile.ts';
import { compileAggregate, type Aggregate, type Tally } from './aggregates.ts';
import { cellOf, headingOf, namedApart, withoutNoise, type Cell, type Heading } from './columns.ts';
import { Groups } from './groups.ts';
import { stage, type Job } from './job.ts';
import type { Key } from './keys.ts';
import type { Selection } from './selection.ts';

export interface Figures {
  /** The group's key first, if there are groups. */
  readonly headings: readonly Heading[];
  readonly rows: readonly (readonly Cell[])[];
  /** Each row's key. */
  readonly keys: readonly Key[];
}

function* tallied(
  selection: Selection,
  aggregates: readonly Aggregate[],
  by: Expression | undefined,
): Job<[Key, Tally[]][]> {
  const groups = by && new Groups(by, selection.row);
  const start = (): Tally[] => aggregates.map((aggregate) => aggregate.tally());
  const tallies: (Tally[] | undefined)[] = [groups ? undefined : start()];
  const visit = (): void => {
    const ofGroup = (tallies[groups ? groups.numberOfRow() : 0] ??= start());
    for (let index = 0; index < ofGroup.length; index++) ofGroup[index]!.add();
  };
  yield* stage(0, 0.9, selection.scan(visit, [by, ...aggregates.map(({ expression }) => expression)]));
  const numbers = groups ? [...(yield* stage(0.9, 1, groups.inOrder()))] : [0];
  if (selection.order.isDescending) numbers.reverse();
  return numbers
    .filter((number) => tallies[number])
    .map((number) => [groups?.keys[number] ?? null, tallies[number]!]);
}

/** Aggregates such as `SUM(AMOUNT)` over a selection: one row in all, or one for each value of `by`, in key order. */
export function* calculate(
  selection: Selection,
  aggregateTexts: readonly string[],
  byText?: string,
): Job<Figures> {
  const aggregates = aggregateTexts.map((text) => compileAggregate(text, selection.row));
  const by = byText === undefined ? undefined : compileExpression(byText, selection.row);
  const headings = namedApart<Heading>([...(by ? [headingOf(by)] : []), ...aggregates]);
  const groups = yield* tallied(selection, aggregates, by);
  const shownKey = (key: Key): Key => (typeof key === 'number' && !by?.source ? withoutNoise(key) : key);
  const rows = groups.map(([key, tallies]) =>
    [...(by ? [shownKey(key)] : []), ...tallies.map((tally) => tally.result())].map((value, index) =>
      cellOf(value, headings[index]!),
    ),
  );
  return { headings, rows, keys: groups.map(([key]) => key) };
}
