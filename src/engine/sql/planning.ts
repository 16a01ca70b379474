// What all the parts of the SQL planner share while they work on one statement.
import { ifPossible } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { columnName } from '../../data/result-table.ts';
import type { Table } from '../../data/table.ts';
import { compileExpression, compileTagged } from '../../query/compile.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import { LimitError } from '../../query/limits.ts';
import type { Tagged } from '../../query/operands.ts';
import { rulesOf } from '../../query/rules.ts';
import { scopeWithoutTables } from '../../query/scope.ts';
import type { Named, Query } from '../../query/sql/query.ts';
import type { SqlDialect } from '../../query/sql/sql-dialects.ts';
import { chainTree, nameTree, valueTree } from '../../query/syntax/build-tree.ts';
import type { Name, Tree } from '../../query/syntax/tree.ts';
import type { Connection } from '../connection.ts';
import type { Join, Plan, PlanExpression, Project, UnlimitedPlan } from '../plans/plan.ts';
import type { WorkArea } from '../work-area.ts';

/** One statement may read this many tables, counting each use of a table or of a WITH query. */
export const TABLE_USE_LIMIT = 1000;

/** What the names in a statement refer to. */
export interface SqlNames {
  readonly dialect: SqlDialect;
  readonly isAnsi?: boolean | undefined;
  /** Gives the open table of a name, or throws. */
  readonly table: (name: string) => Table;
  readonly parameter: (name: string) => Tagged | null;
}

/** A column of a query's result, with the tree that reads it from the rows of the query's plan. */
export interface PlannedColumn {
  readonly name: string;
  readonly tree: Tree;
}

/** A query as rows and the columns that are read from them. */
export interface Planned {
  readonly input: Plan | Join;
  readonly columns: readonly PlannedColumn[];
}

/** What a query can see of the queries around it. */
export interface Enclosing {
  /** Finds a column of an enclosing query. */
  readonly resolve: (name: Name) => Tree | undefined;
  /** The queries that WITH has named, by their names in capitals, each with the ones that it can see itself. */
  readonly named: ReadonlyMap<
    string,
    {
      readonly query: Query;
      readonly columnNames?: readonly Named[] | undefined;
      readonly named: Enclosing['named'];
    }
  >;
}

/** The state of planning one statement. */
export class Planning {
  /** The plan names these areas, so they must be kept for as long as it is used. */
  readonly areas: WorkArea[] = [];
  private readonly aliases = new Set(['M']);
  private readonly context: PlanExpression['context'];
  private tableUses = 0;

  constructor(
    readonly connection: Connection,
    readonly text: string,
    readonly names: SqlNames,
    readonly planQuery: (planning: Planning, query: Query, enclosing: Enclosing) => Planned,
  ) {
    this.context = {
      rules: { ...rulesOf(connection.settings), exact: true },
      sql: names.dialect,
      isAnsi: names.isAnsi,
    };
  }

  readonly expression = (tree: Tree): PlanExpression => ({ text: this.text, tree, context: this.context });

  error(reason: string, at: number): ExpressionError {
    return new ExpressionError(reason, this.text, at);
  }

  /** Gives an alias that no other table of the statement has, so that every column has one name throughout the plan. */
  newAlias(wanted: string): string {
    let alias = wanted.toUpperCase();
    for (let number = 2; this.aliases.has(alias); number++) alias = `${wanted.toUpperCase()}_${number}`;
    this.aliases.add(alias);
    return alias;
  }

  /** Gives the value that a name has in the running program now, as a constant, or undefined if it has none. */
  valueInProgram(name: Name): Tree | undefined {
    const { settings, program } = this.connection;
    const scope = { ...scopeWithoutTables(settings), program };
    const expression = ifPossible(() => compileExpression({ text: this.text, tree: name }, scope));
    const value = expression?.value();
    // An array or an object is no constant, so its name stays for the program to read.
    if (!expression || value === undefined)
      return ifPossible(() => compileTagged(`m->${name.name}`, scope)()) && /^m?$/i.test(name.alias ?? '')
        ? { ...name, alias: 'M' }
        : undefined;
    return {
      ...valueTree(value === null ? null : { type: expression.type, value }),
      at: name.at,
      end: name.end,
    };
  }

  countTableUse(): void {
    if (++this.tableUses > TABLE_USE_LIMIT)
      throw new LimitError(
        `This SQL reads more tables than the limit of ${grouped(TABLE_USE_LIMIT)}. Split it up.`,
      );
  }

  /** Keeps the rows that meet all the conditions. These become one, so that a scan calls a single function for each row. */
  filtered(input: UnlimitedPlan, conditions: readonly Tree[]): UnlimitedPlan {
    if (conditions.length === 0) return input;
    return { kind: 'filter', input, conditions: [this.expression(chainTree('.AND.', conditions))] };
  }

  /** Stores the rows of one or more queries in a new table. The columns have the names that the first gives them. */
  stored(
    queries: readonly Planned[],
    wantedAlias = 'RESULT',
    atMost?: number,
  ): Planned & { readonly input: Project } {
    const alias = this.newAlias(wantedAlias);
    const names = queries[0]!.columns.map(({ name }) => name);
    const outputs = queries.map(({ input, columns }) => ({
      input,
      values: columns.map(({ tree }) => this.expression(tree)),
    }));
    return {
      input: { kind: 'project', alias, names, outputs, atMost },
      columns: columnsOfResult(alias, queries[0]!.columns),
    };
  }
}

/** Gives the tree that reads a column of a result table. It keeps the place of the tree that it replaces, for messages. */
export function resultTree(
  alias: string,
  index: number,
  { at, end }: Pick<Tree, 'at' | 'end'> = { at: 0, end: 0 },
): Tree {
  return { ...nameTree(columnName(index), alias), at, end };
}

/** Gives columns as they are read from the result table that holds them, in their order. */
export function columnsOfResult<Column extends PlannedColumn>(
  alias: string,
  columns: readonly Column[],
): Column[] {
  return columns.map((column, index) => ({ ...column, tree: resultTree(alias, index, column.tree) }));
}
