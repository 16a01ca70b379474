// Totals are worked out in stages. Each stage is a plan whose rows are stored, for the later ones to read.
import type { Job } from '../../base/job.ts';
import { columnName } from '../../data/result-table.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../../engine/connection.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { Execution } from '../../engine/plans/execute.ts';
import type { Aggregate, OrderKey, Plan, PlanExpression, Project, Scan } from '../../engine/plans/plan.ts';
import { listingOf, type Listing } from '../../engine/rows/listing.ts';
import type { Selection } from '../../engine/rows/selection.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import type { Variables } from '../../query/scope.ts';
import { nameTree } from '../../query/syntax/build-tree.ts';
import { parsed } from '../../query/syntax/parsed.ts';
import { mapChildren, type Tree } from '../../query/syntax/tree.ts';

/** Gives the expression that reads a column of a result, counted from 0. */
export function columnAt(index: number): PlanExpression {
  return { text: columnName(index), tree: nameTree(columnName(index)) };
}

/** Gives the key that orders a result by one of its columns. */
export function orderByColumn(index: number, isDescending = false): OrderKey {
  return { ...columnAt(index), isDescending };
}

/** Gives an expression in which each of these names, written in capitals, reads the column that it is paired with. */
export function formula(text: string, columns: Readonly<Record<string, number>>): PlanExpression {
  const bound = (tree: Tree): Tree =>
    tree.kind === 'name' ? { ...tree, name: columnName(columns[tree.name]!) } : mapChildren(tree, bound);
  return { text, tree: bound(parsed(text).tree) };
}

/** Gives the plan for a new table that holds these values of each row. */
export function projectionOf(input: Plan, values: readonly PlanExpression[]): Project {
  const names = values.map((_, index) => `C${index}`);
  return { kind: 'project', alias: 'TOTALS', names, outputs: [{ input, values }] };
}

/** Gives the whole numbers from `first` on, of which there are `count`. */
export function indexesFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

/** Runs the stages of one question, and holds their rows until it is closed. */
export class Stages {
  private readonly execution: Execution;
  /** A plan can name an area only while something holds it, so the areas of all stages are kept here. */
  private readonly areas: WorkArea[] = [];

  constructor(
    readonly connection: Connection,
    variables?: Variables,
  ) {
    this.execution = new Execution(connection, variables);
  }

  /** Checks a plan and makes it ready to give its rows. */
  open(plan: Plan): Selection {
    return this.execution.open(plan);
  }

  /** Works out the rows of a plan once, and gives the plan that reads them. */
  *stored(plan: Aggregate | Project): Job<Scan> {
    const selection = this.open(plan);
    yield* selection.fillTable();
    this.areas.push(selection.row.area);
    return rowsOf(selection.row.area) as Scan;
  }

  /** Takes over a table that the caller fills, and gives the plan that reads it. */
  adopt(table: Table): Scan {
    this.areas.push(this.connection.newArea('TOTALS', table));
    return rowsOf(this.areas.at(-1)!) as Scan;
  }

  listing(plan: Plan): Job<Listing> {
    return listingOf(this.open(plan));
  }

  /** Frees the memory and the temporary files of every stage. */
  close(): void {
    this.execution.close();
    for (const { table } of this.areas.splice(0)) table.close();
  }
}
