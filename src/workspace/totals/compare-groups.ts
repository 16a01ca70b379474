// This file adds to totals whatever compares one group with the others: shares, ranks, running totals and bars.
import { sortedBy } from '../../engine/plans/build-plan.ts';
import type { OrderKey, PlanExpression, UnlimitedPlan, WindowCall } from '../../engine/plans/plan.ts';
import type { TotalsQuestion } from './question.ts';
import { columnAt, formula, indexesFrom, orderByColumn, projectionOf } from './stages.ts';

/** The bar of the largest figure has this many characters. */
const BAR_LENGTH = 20;
const SHARE = 'IIF(WHOLE = 0, .NULL., ROUND(100 * PART / WHOLE, 2))';
const BAR = `IIF(NVL(PART, 0) = 0, "", REPLICATE(IIF(PART < 0, "░", "█"), CEILING(${BAR_LENGTH} * ABS(PART) / MOST)))`;

/** Holds totals in their final order, with the expressions that read the added columns of each figure. */
export interface ComparedGroups {
  readonly plan: UnlimitedPlan;
  readonly rank: PlanExpression | undefined;
  readonly beside: readonly Readonly<Record<'share' | 'running' | 'bar', PlanExpression | undefined>>[];
}

function overAllRows(name: string, argument: PlanExpression): WindowCall {
  return { function: name, args: [argument], partitionBy: [], orderBy: [], frame: undefined };
}

/** Gathers window calls, whose columns follow the `width` columns of their input. */
class Windows {
  private readonly calls: WindowCall[] = [];

  constructor(private readonly inputWidth: number) {}

  get width(): number {
    return this.inputWidth + this.calls.length;
  }

  /** Adds a call, and gives the index of its column. */
  add(call: WindowCall): number {
    return this.inputWidth + this.calls.push(call) - 1;
  }

  /** Gives the plan that adds the columns to rows. The rows keep their order. */
  over(input: UnlimitedPlan): UnlimitedPlan {
    if (this.calls.length === 0) return input;
    const stored = projectionOf(input, indexesFrom(0, this.inputWidth).map(columnAt));
    return { kind: 'window', alias: 'TOTALS', input: stored, calls: this.calls };
  }
}

/** Gives the keys within which groups are ranked, and the order of the ranking. A NULL figure comes last. */
function rankingOf({ keys, top }: TotalsQuestion): Pick<WindowCall, 'partitionBy' | 'orderBy'> | undefined {
  return (
    top && {
      partitionBy: indexesFrom(0, top.isWithinGroups ? keys.length - 1 : 0).map(columnAt),
      orderBy: [{ ...orderByColumn(keys.length + top.figure, !top.isLowest), isNullHigh: top.isLowest }],
    }
  );
}

/**
 * Orders and compares groups, whose `width` columns start with the question's keys and figures. A share is of all the
 * groups, even where only the top ones stay. A running total adds up the rows that stay, in their order.
 */
export function comparedGroups(
  groups: UnlimitedPlan,
  width: number,
  question: TotalsQuestion,
): ComparedGroups {
  const { keys, figures, top, order = [] } = question;
  const before = new Windows(width);
  const wholes = figures.map(({ share }, index) =>
    share ? before.add(overAllRows('SUM', columnAt(keys.length + index))) : undefined,
  );
  const ranking = rankingOf(question);
  const rank = ranking && before.add({ function: 'RANK', args: [], frame: undefined, ...ranking });
  const conditions = rank === undefined ? [] : [formula(`PLACE <= ${top!.count}`, { PLACE: rank })];
  const input = before.over(groups);
  const orderKeys: OrderKey[] = [
    ...order.map(({ column, isDescending }) => orderByColumn(column, isDescending)),
    ...(ranking?.partitionBy.map((key) => ({ ...key, isDescending: false })) ?? []),
    ...(ranking?.orderBy ?? []),
    ...indexesFrom(0, keys.length)
      .filter((index) => !order.some(({ column }) => column === index))
      .map((index) => orderByColumn(index)),
  ];
  const ordered = sortedBy(conditions.length > 0 ? { kind: 'filter', input, conditions } : input, orderKeys);

  const after = new Windows(before.width);
  const beside = figures.map(({ running, bar }, index) => {
    const [PART, WHOLE] = [keys.length + index, wholes[index]];
    const frame = { unit: 'rows', from: -Infinity, to: 0 } as const;
    return {
      share: WHOLE === undefined ? undefined : formula(SHARE, { PART, WHOLE }),
      running: running ? columnAt(after.add({ ...overAllRows('SUM', columnAt(PART)), frame })) : undefined,
      bar: bar
        ? formula(BAR, { PART, MOST: after.add(overAllRows('MAX', formula('ABS(PART)', { PART }))) })
        : undefined,
    };
  });
  return { plan: after.over(ordered), rank: rank === undefined ? undefined : columnAt(rank), beside };
}
