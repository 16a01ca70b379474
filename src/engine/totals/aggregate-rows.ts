import { stage, type Job } from '../../base/job.ts';
import { ResultTable } from '../../data/result-table.ts';
import { compileExpression } from '../../query/compile.ts';
import { Groups } from '../keys/groups.ts';
import type { Aggregate } from '../plans/plan.ts';
import { resultColumnOf, withoutNoise } from '../rows/columns.ts';
import type { Selection } from '../rows/selection.ts';
import { compileAggregate } from './aggregates.ts';

const GROUPS_A_STEP = 16_384;

/** Gives the empty table for the result of an aggregate node, and the job that fills it from the node's input. */
export function aggregated(input: Selection, plan: Aggregate): { table: ResultTable; fill: () => Job } {
  const { row } = input;
  const aggregates = plan.aggregates.map((call) => compileAggregate(call, row));
  const keys = plan.groups.map((expression) => compileExpression(expression, row.with(expression.context)));
  const table = new ResultTable([...keys.map(resultColumnOf), ...aggregates], row.cursor.table.encoding);

  function* fill(): Job {
    const groups = keys.length > 0 ? new Groups(keys) : undefined;
    const accumulators = aggregates.map(({ start }) => start());
    const visit = (): void => {
      const group = groups ? groups.numberOfRow() : 0;
      for (let index = 0; index < accumulators.length; index++) accumulators[index]!.add(group);
    };
    table.close();
    yield* stage(0, 0.9, input.scan(visit, [...keys, ...aggregates.map(({ expression }) => expression)]));
    for (let group = 0; group < (groups?.count ?? 1); group++) {
      keys.forEach(({ source }, index) => {
        const key = groups!.keys[index]![group]!;
        table.set(index, typeof key === 'number' && !source ? withoutNoise(key) : key);
      });
      accumulators.forEach((one, index) => table.set(keys.length + index, one.result(group)));
      table.addRow();
      if (group % GROUPS_A_STEP === 0) yield 1;
    }
  }
  return { table, fill };
}
