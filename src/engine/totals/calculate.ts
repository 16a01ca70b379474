import { GrowingList } from '../../base/growing-list.ts';
import { stage, type Job } from '../../base/job.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import { codePageOf } from '../../query/scope.ts';
import { Groups } from '../keys/groups.ts';
import type { Key } from '../keys/keys.ts';
import { sortBytesWriter } from '../keys/sort-bytes.ts';
import { SortKeys } from '../keys/sort-keys.ts';
import { cellOf, headingOf, namedApart, withoutNoise, type Cell, type Heading } from '../rows/columns.ts';
import type { Selection } from '../rows/selection.ts';
import { compileAggregate, type Tally } from './aggregates.ts';

/** A small table of results. Its lines are worked out when asked for, since there can be millions. */
export interface Figures {
  /** The group's key first, if there are groups. */
  readonly headings: readonly Heading[];
  readonly length: number;
  readonly cellsAt: (line: number) => Cell[];
  readonly keyAt: (line: number) => Key;
}

export interface Frequencies extends Figures {
  readonly countAt: (line: number) => number;
  readonly total: number;
}

function keyCell(key: Key, by: Expression): Cell {
  return cellOf(typeof key === 'number' && !by.source ? withoutNoise(key) : key, headingOf(by));
}

/** Aggregates such as `SUM(AMOUNT)` over a selection: one line in all, or one for each value of `by`, in key order. */
export function* calculate(
  selection: Selection,
  aggregateTexts: readonly string[],
  byText?: string,
): Job<Figures> {
  const aggregates = aggregateTexts.map((text) => compileAggregate(text, selection.row));
  const by = byText === undefined ? undefined : compileExpression(byText, selection.row);
  const groups = by && new Groups(by, selection.row);
  const start = (): Tally[] => aggregates.map((aggregate) => aggregate.tally());
  const tallies: (Tally[] | undefined)[] = [groups ? undefined : start()];
  const visit = (): void => {
    const ofGroup = (tallies[groups ? groups.numberOfRow() : 0] ??= start());
    for (let index = 0; index < ofGroup.length; index++) ofGroup[index]!.add();
  };
  yield* stage(0, 0.9, selection.scan(visit, [by, ...aggregates.map(({ expression }) => expression)]));
  const numbers = (groups ? yield* stage(0.9, 1, groups.inOrder()) : Uint32Array.of(0)).filter(
    (number) => tallies[number],
  );
  if (selection.order.isDescending) numbers.reverse();
  const keyAt = (line: number): Key => groups?.keys[numbers[line]!] ?? null;
  const cellsAt = (line: number): Cell[] => [
    ...(by ? [keyCell(keyAt(line), by)] : []),
    ...tallies[numbers[line]!]!.map((tally, index) => cellOf(tally.result(), aggregates[index]!)),
  ];
  return {
    headings: namedApart<Heading>([...(by ? [headingOf(by)] : []), ...aggregates]),
    length: numbers.length,
    cellsAt,
    keyAt,
  };
}

/** How often each value occurs: the commonest first, and equally common ones in key order. */
export function* frequencies(selection: Selection, byText: string): Job<Frequencies> {
  const by = compileExpression(byText, selection.row);
  const groups = new Groups(by, selection.row);
  const counts = new GrowingList();
  let total = 0;
  counts.push(0);
  const visit = (): void => {
    const number = groups.numberOfRow();
    if (number === counts.length) counts.push(0);
    counts.items[number]!++;
    total++;
  };
  yield* stage(0, 0.7, selection.scan(visit, [by]));
  const { items } = counts;
  const inKeyOrder = (yield* stage(0.7, 0.9, groups.inOrder())).filter((number) => items[number]! > 0);
  const [byCount, write] = [new SortKeys(), sortBytesWriter(codePageOf(selection.row))];
  for (const number of inKeyOrder) byCount.add(write(items[number]!));
  const numbers = (yield* stage(0.9, 1, byCount.sorted(true))).map((index) => inKeyOrder[index]!);
  const keyAt = (line: number): Key => groups.keys[numbers[line]!] ?? null;
  const countAt = (line: number): number => items[numbers[line]!]!;
  const cellsAt = (line: number): Cell[] => [keyCell(keyAt(line), by), String(countAt(line))];
  return {
    headings: [headingOf(by), { name: 'Rows', type: 'N', decimals: 0 }],
    length: numbers.length,
    cellsAt,
    keyAt,
    countAt,
    total,
  };
}
