import type { Variables } from '../../query/scope.ts';
import type { Connection } from '../connection.ts';
import { RowScope } from '../rows/row-scope.ts';
import { Selection, type Pipeline } from '../rows/selection.ts';
import { aggregated } from '../totals/aggregate-rows.ts';
import type { Plan } from './plan.ts';

/** Gathers the nodes that work on the rows of one table, so that they are done in one pass over it. */
function pipelineOf(connection: Connection, plan: Plan, variables: Variables | undefined): Pipeline {
  const below = (input: Plan): Pipeline => pipelineOf(connection, input, variables);
  switch (plan.kind) {
    case 'scan':
      return { area: connection.areaWithId(plan.area), scan: plan, conditions: [], keys: [] };
    case 'seek':
      return { ...below(plan.input), sought: plan.sought };
    case 'filter': {
      const pipeline = below(plan.input);
      return { ...pipeline, conditions: [...pipeline.conditions, ...plan.conditions] };
    }
    case 'sort': {
      const pipeline = below(plan.input);
      return { ...pipeline, keys: [...plan.keys, ...pipeline.keys] };
    }
    case 'limit':
      return { ...below(plan.input), limit: plan.count };
    case 'aggregate': {
      const { table, fill } = aggregated(execute(connection, plan.input, variables), plan);
      return { area: connection.newArea('RESULT', table), fill, conditions: [], keys: [] };
    }
  }
}

/**
 * Checks a plan and makes it ready to give its rows. No record is read until they are asked for. `variables` serve the
 * expressions that have none of their own, and whatever the caller compiles in the selection's row.
 */
export function execute(connection: Connection, plan: Plan, variables?: Variables): Selection {
  const pipeline = pipelineOf(connection, plan, variables);
  return new Selection(connection, new RowScope(connection, pipeline.area, variables), pipeline);
}
