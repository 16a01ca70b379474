import type { Job } from '../../base/job.ts';
import type { Aggregate, AggregateCall, Plan, PlanExpression, Scan } from '../../engine/plans/plan.ts';
import { compileExpression } from '../../query/compile.ts';
import { addsUp } from './question.ts';
import { columnAt, indexesFrom, projectionOf, type Stages } from './stages.ts';

/** Holds rows with the keys and the aggregates by which they can be totalled. */
export interface Totalled {
  readonly input: Plan;
  readonly keys: readonly PlanExpression[];
  readonly calls: readonly AggregateCall[];
  /** This is true if the rows are totals by all the keys already, so that no two of them have the same keys. */
  readonly isGrouped?: boolean;
}

/** Gives the plan for the aggregates by some of the keys, or by all of them. */
export function totalledBy(
  { input, keys, calls }: Totalled,
  wanted: readonly number[] = indexesFrom(0, keys.length),
): Aggregate {
  return { kind: 'aggregate', input, groups: wanted.map((index) => keys[index]!), aggregates: calls };
}

/** Tells whether every figure of a larger group follows from the same figure of its parts. An average does not. */
export function canRollUp({ calls }: Totalled): boolean {
  return calls.every((call) => addsUp(call) || ['MIN', 'MAX'].includes(call.function));
}

/** Describes the stored totals of `rows` so that they can be totalled further. Every figure must be able to roll up. */
export function rolledUp({ keys, calls }: Totalled, groups: Scan): Totalled {
  return {
    input: groups,
    keys: keys.map((_, index) => columnAt(index)),
    calls: calls.map((call, index) => ({
      name: call.name,
      function: addsUp(call) ? 'SUM' : call.function,
      argument: columnAt(keys.length + index),
    })),
  };
}

/**
 * Reads the records once, and gives stored rows that have the same totals by any of the keys. The totals of a
 * cross-tab then agree with its cells, even if another program is changing the table.
 */
export function* readOnce(stages: Stages, rows: Totalled): Job<Totalled> {
  const { input, keys, calls } = rows;
  if (canRollUp(rows)) {
    // Calculated numbers lose their rounding errors when they are stored, which can give two groups the same key.
    const { row } = stages.open(input);
    const isGrouped = keys
      .map((key) => compileExpression(key, row))
      .every(({ type, source }) => type !== 'N' || source);
    return { ...rolledUp(rows, yield* stages.stored(totalledBy(rows))), isGrouped };
  }
  const values = [...keys, ...calls.map(({ argument }) => argument)];
  return {
    input: yield* stages.stored(projectionOf(input, values)),
    keys: keys.map((_, index) => columnAt(index)),
    calls: calls.map((call, index) => ({ ...call, argument: columnAt(keys.length + index) })),
  };
}
