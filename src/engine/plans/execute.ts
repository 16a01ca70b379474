import type { Job } from '../../base/job.ts';
import { chosenCodePage } from '../../data/code-pages/choice.ts';
import type { ResultTable } from '../../data/result-table.ts';
import { compileExpression } from '../../query/compile.ts';
import type { AreaAccess } from '../../query/operands.ts';
import { scopeWithoutTables, type Scope, type Variables } from '../../query/scope.ts';
import type { Connection } from '../connection.ts';
import { JoinedRows } from '../relations/joined-rows.ts';
import { projected, type OpenOutput } from '../rows/project-rows.ts';
import { RowScope } from '../rows/row-scope.ts';
import { Selection, type Pipeline, type RowStream } from '../rows/selection.ts';
import { checkSubquery } from '../rows/subqueries.ts';
import { aggregated } from '../totals/aggregate-rows.ts';
import { windowed } from '../totals/window-rows.ts';
import type { Join, Output, Plan, Subplan } from './plan.ts';

/** The running of one plan, with all its subqueries. */
export class Execution {
  /** Holds the jobs that are to run before the first row is read, the innermost first. */
  private readonly waiting: (() => Job)[] = [];
  private isPreparing = false;
  private readonly turn = { left: 1 };
  private readonly results: ResultTable[] = [];

  /** `variables` serve the expressions that have none of their own, and whatever the caller compiles in a selection's row. */
  constructor(
    private readonly connection: Connection,
    private readonly variables?: Variables,
  ) {}

  /** Checks a plan and makes it ready to give its rows. `outer` are the areas of the enclosing queries that it may read. */
  open(plan: Plan, outer: readonly AreaAccess[] = []): Selection {
    return this.selectionOf(this.pipelineOf(plan, outer), outer);
  }

  /** Frees the memory and the temporary files of the plan's results. */
  close(): void {
    for (const table of this.results.splice(0)) table.close();
  }

  private readonly prepare = (): Job => this.runWaiting();

  private *runWaiting(): Job {
    if (this.isPreparing) return;
    this.isPreparing = true;
    try {
      for (; this.waiting.length > 0; this.waiting.shift()) yield* this.waiting[0]!();
    } finally {
      this.isPreparing = false;
    }
  }

  private readonly checkSubquery: Scope['checkSubquery'] = (node, parts, checking) => {
    const subplan = node.detail as Subplan;
    const isCorrelated = parts.length > Number(subplan.sign !== undefined);
    const output = this.outputOf(subplan, isCorrelated ? checking.scope.reachable : []);
    return checkSubquery(node, parts, output, (job) => this.waiting.push(job), checking);
  };

  private selectionOf(pipeline: Pipeline, outer: readonly AreaAccess[]): Selection {
    const { connection, variables, checkSubquery, prepare } = this;
    const row = new RowScope(connection, pipeline.area, variables, { reachable: outer, checkSubquery });
    return new Selection(connection, row, { ...pipeline, prepare });
  }

  /** Checks the input and the values of an output, and makes them ready to be read in one pass. */
  outputOf({ input, values }: Output, outer: readonly AreaAccess[]): OpenOutput {
    const rows = this.streamOf(input, outer);
    return { rows, values: values.map((value) => compileExpression(value, rows.scopeOf(value.context))) };
  }

  private streamOf(plan: Plan | Join, outer: readonly AreaAccess[]): RowStream {
    if (plan.kind !== 'join') return this.open(plan, outer);
    const { connection, checkSubquery, turn, prepare } = this;
    const { settings, warn, program } = connection;
    const scope = {
      ...scopeWithoutTables(settings),
      reachable: outer,
      ordersBy: settings.collate,
      warn,
      program,
      checkSubquery,
    };
    const isRepeated = outer.length > 0;
    const rows = new JoinedRows(plan, {
      ...{ scope, isRepeated, turn, prepare },
      encoding: chosenCodePage('cp1252'),
      open: ({ input, isCorrelated }) => this.open(input, isCorrelated ? outer : []),
    });
    // The indexes of a subquery are built beforehand, where Esc can stop that.
    if (isRepeated) this.waiting.push(() => rows.prepareSteps((index) => plan.steps[index]!.isCorrelated));
    return rows;
  }

  /** Gathers the nodes that work on the rows of one table, so that they are done in one pass over it. */
  private pipelineOf(plan: Plan, outer: readonly AreaAccess[]): Pipeline {
    const below = (input: Plan): Pipeline => this.pipelineOf(input, outer);
    const stored = ({ table, fill }: { table: ResultTable; fill: () => Job }, alias = 'RESULT'): Pipeline => {
      this.results.push(table);
      return {
        area: this.connection.newArea(alias, table),
        fill,
        refills: outer.length > 0,
        conditions: [],
        keys: [],
      };
    };
    switch (plan.kind) {
      case 'scan':
        return { area: this.connection.areaWithId(plan.area), scan: plan, conditions: [], keys: [] };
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
        return { ...below(plan.input), limit: plan };
      case 'aggregate':
        return stored(aggregated(this.streamOf(plan.input, outer), plan), plan.alias);
      case 'project':
        return stored(
          projected(
            plan.outputs.map((output) => this.outputOf(output, outer)),
            plan.names,
            plan.atMost,
          ),
          plan.alias,
        );
      case 'window': {
        const input = this.open(plan.input, outer);
        const sorter: Parameters<typeof windowed>[2] = (keys) => {
          const sorted = this.selectionOf({ area: input.row.area, conditions: [], keys }, outer);
          return () => (sorted.row.forget(), sorted.recnos());
        };
        return stored(windowed(input, plan.calls, sorter), plan.alias);
      }
    }
  }
}

/** Checks a plan and makes it ready to give its rows. No record is read until they are asked for. */
export function execute(connection: Connection, plan: Plan, variables?: Variables): Selection {
  return new Execution(connection, variables).open(plan);
}
