import type { Job } from '../base/job.ts';
import { ResultTable } from '../data/result-table.ts';
import type { Table } from '../data/table.ts';
import type { Connection } from '../engine/connection.ts';
import { Execution } from '../engine/plans/execute.ts';
import { explain } from '../engine/plans/explain.ts';
import type { Output } from '../engine/plans/plan.ts';
import { columnOf, type Column } from '../engine/rows/columns.ts';
import { projected } from '../engine/rows/project-rows.ts';
import type { Selection } from '../engine/rows/selection.ts';
import { namedApartIn } from '../engine/sql/column-names.ts';
import { NOTHING_ENCLOSING, planQuery } from '../engine/sql/plan-query.ts';
import { Planning, type SqlNames } from '../engine/sql/planning.ts';
import type { WorkArea } from '../engine/work-area.ts';
import { compileExpression } from '../query/compile.ts';
import type { Query } from '../query/sql/query.ts';
import { withinStack } from '../query/syntax/parser.ts';

/** Runs the job that fills a table, and may read the table's rows between its steps. */
export type WatchFilling = (table: Table, fill: Job) => Job;

/** The rows of a query. Making them checks the whole query, and no record is read until they are asked for. */
export class SqlRows {
  readonly selection: Selection;
  /** These read the row that the selection is visiting. */
  readonly columns: readonly Column[];
  /** This is set if each row is a record of one table, whose record numbers the selection then gives. */
  readonly baseTable: Table | undefined;
  private readonly planning: Planning;
  private readonly execution: Execution;
  private readonly output: Output;

  constructor(
    private readonly connection: Connection,
    text: string,
    query: Query,
    names: SqlNames,
  ) {
    const planning = (this.planning = new Planning(connection, text, names, planQuery));
    const planned = withinStack(() => planQuery(planning, query, NOTHING_ENCLOSING));
    const { input, columns } =
      planned.input.kind === 'join' ? planning.stored([planned]) : { ...planned, input: planned.input };
    this.output = {
      input: planned.input,
      values: planned.columns.map(({ tree }) => planning.expression(tree)),
    };
    this.execution = new Execution(connection);
    const selection = (this.selection = withinStack(() => this.execution.open(input)));
    const headings = namedApartIn(
      names.dialect,
      columns.map(({ name }) => name),
    );
    this.columns = columns.map(({ tree }, index) => {
      const value = planning.expression(tree);
      const expression = compileExpression(value, selection.scopeOf(value.context));
      return {
        ...columnOf({ ...expression, text: expression.source?.field.name ?? headings[index]! }),
        name: headings[index]!,
      };
    });
    const { table } = selection.row.cursor;
    this.baseTable = table instanceof ResultTable ? undefined : table;
  }

  /** Puts the rows in a table of their own, in their order. The caller closes it, and it outlives these rows. `onRow` is called at each. */
  *stored(alias = 'RESULT', onRow?: () => void, watch?: WatchFilling): Job<WorkArea> {
    // The selection of a join has no row until all are stored, so for one who watches the join is read directly.
    const direct = watch && this.output.input.kind === 'join' ? new Execution(this.connection) : undefined;
    const output = direct
      ? withinStack(() => direct.outputOf(this.output, []))
      : { rows: this.selection, values: this.columns.map(({ expression }) => expression) };
    const { table, fill } = projected(
      [{ ...output, onRow }],
      this.columns.map(({ name }) => name),
    );
    let isFilled = false;
    try {
      yield* watch ? watch(table, fill()) : fill();
      isFilled = true;
    } finally {
      direct?.close();
      if (!isFilled) table.close();
    }
    return this.connection.newArea(alias, table);
  }

  /** Says in words how the rows are found. */
  explain(): string[] {
    return explain(this.connection, this.output);
  }

  /** Frees the memory and the temporary files that the rows took. They cannot be read afterwards. */
  close(): void {
    this.execution.close();
    this.planning.areas.length = 0;
  }
}
