// Ties the names, parameters, calls and subqueries of an expression to what they stand for.
import { attempt, UserError } from '../../base/user-error.ts';
import { counted, excerpt, listed, suggestion } from '../../base/wording.ts';
import type { CallDetail, OrderItem, SubqueryDetail, WindowFrame } from '../../query/sql/query.ts';
import { trueTree, valueTree } from '../../query/syntax/build-tree.ts';
import {
  mapChildren,
  PRECEDENCE,
  precedenceOf,
  type Call,
  type Name,
  type SqlNode,
  type Tree,
} from '../../query/syntax/tree.ts';
import type { Subplan } from '../plans/plan.ts';
import { sqlAggregateNamed } from '../totals/aggregates.ts';
import { WINDOW_FUNCTIONS } from '../totals/window-rows.ts';
import { aliasesIn, hasNode, isSubquery, TreeList } from './bound-trees.ts';
import type { Enclosing, PlannedColumn, Planning } from './planning.ts';

/** A column that FROM offers. */
export interface SourceColumn extends PlannedColumn {
  /** The names in capitals by which it can be qualified, and those that it has itself. */
  readonly tables: readonly string[];
  readonly names: readonly string[];
  /** True if USING has merged it with another, so that it is reached only through its table. */
  readonly isMerged?: boolean | undefined;
  /** True for the stand-in of a table's record number, which is no field. */
  readonly isRecno?: boolean | undefined;
}

/**
 * The `detail` of an aggregate or window function once it is bound. The node's parts are its arguments, then the keys of
 * its partition, and then those of its order.
 */
export interface BoundCall {
  readonly name: string;
  readonly isDistinct: boolean;
  readonly argumentCount: number;
  readonly window?:
    | { readonly order: readonly Omit<OrderItem, 'tree'>[]; readonly frame: WindowFrame | undefined }
    | undefined;
}

/** Functions that SQL knows by another name than xBase does. PostgreSQL's STDDEV and VARIANCE are those of a sample. */
const RENAMED: Readonly<Record<string, string>> = { SUBSTRING: 'SUBSTR' };
const RENAMED_IN = {
  standard: { STDDEV: 'STDDEV_SAMP', VARIANCE: 'VAR_SAMP' } as Readonly<Record<string, string>>,
  rowset: { TRIM: 'ALLTRIM', STDDEV: 'STDDEV_SAMP', VARIANCE: 'VAR_SAMP' } as Readonly<
    Record<string, string>
  >,
};

/** Gives the detail of a bound aggregate or window function, or undefined for any other node. */
export function boundCallOf(tree: Tree): BoundCall | undefined {
  return tree.kind === 'sql' && tree.operator === 'CALL' ? (tree.detail as BoundCall) : undefined;
}

/** Tells whether a node is an aggregate over groups, and not over a window. */
export function isAggregate(tree: Tree): boolean {
  return boundCallOf(tree) !== undefined && !boundCallOf(tree)!.window;
}

/** Tells whether a node is a call over a window. */
export function isWindowCall(tree: Tree): boolean {
  return boundCallOf(tree)?.window !== undefined;
}

/** Binds the expressions of one SELECT. */
export class Binder {
  /** With `outputs`, a name that is no column of a table may be that of a column of the result. */
  constructor(
    private readonly planning: Planning,
    private readonly columns: readonly SourceColumn[],
    private readonly enclosing: Enclosing,
    private readonly outputs: readonly PlannedColumn[] = [],
  ) {}

  withOutputs(outputs: readonly PlannedColumn[]): Binder {
    return new Binder(this.planning, this.columns, this.enclosing, outputs);
  }

  readonly bind = (tree: Tree): Tree => this.bound(tree, true);

  /** Binds an expression in which no aggregate or window function can stand. `clause` names the place. */
  bindRowValue(tree: Tree, clause: string): Tree {
    const bound = this.bind(tree);
    if (!hasNode(bound, (node) => boundCallOf(node) !== undefined)) return bound;
    const advice =
      clause === 'WHERE' && hasNode(bound, isAggregate)
        ? 'Put that condition in HAVING.'
        : 'Work it out in a subquery.';
    throw this.planning.error(
      `An aggregate or a window function cannot stand in ${clause}. ${advice}`,
      tree.at,
    );
  }

  /** Gives the columns that a star stands for. */
  star(table: string | undefined, at: number): SourceColumn[] {
    const wanted = table?.toUpperCase();
    const found = this.columns.filter(
      ({ tables, isMerged, isRecno }) =>
        !isRecno && (wanted === undefined ? !isMerged : tables.includes(wanted)),
    );
    if (found.length > 0)
      return found.map((column) => ({ ...column, tree: { ...column.tree, at, end: at + 1 } }));
    throw table === undefined
      ? this.planning.error('A star needs a table with fields. Add FROM.', at)
      : this.noTable(table, at);
  }

  /** Finds a column of this SELECT or of an enclosing one. */
  private readonly resolve = (node: Name): Tree | undefined => {
    const [table, name] = [node.alias?.toUpperCase(), node.name.toUpperCase()];
    const found = this.columns.filter(
      (column) =>
        column.names.includes(name) &&
        (table === undefined ? !column.isMerged : column.tables.includes(table)),
    );
    if (found.length > 1) {
      const choices = [
        ...new Set(found.map(({ tables, name: own }) => `${tables[0]?.toLowerCase() ?? ''}.${own}`)),
      ];
      const advice =
        choices.length > 1
          ? `Write ${listed(choices)}.`
          : 'Give the tables or the columns different names with AS.';
      throw this.planning.error(
        `${found[0]!.name} could be any of ${found.length} columns. ${advice}`,
        node.at,
      );
    }
    const output =
      table === undefined ? this.outputs.find((column) => column.name.toUpperCase() === name) : undefined;
    const hasTable = table !== undefined && this.columns.some(({ tables }) => tables.includes(table));
    const tree = (found[0] ?? output)?.tree ?? (hasTable ? this.unknown(node) : this.enclosing.resolve(node));
    return tree && { ...tree, at: node.at, end: node.end };
  };

  /** In a rowset, text in quotes is a column if it starts a test or stands alone, and there is a column of that name. */
  private bound(tree: Tree, mayNameColumn: boolean): Tree {
    if (tree.kind === 'name') return this.resolve(tree) ?? this.unknown(tree);
    if (tree.kind === 'text' && mayNameColumn && this.planning.names.dialect.columnNames === 'xbase')
      return this.resolve({ ...tree, kind: 'name', alias: undefined, name: tree.value }) ?? tree;
    if (tree.kind === 'call') return this.call(tree, undefined);
    if (tree.kind === 'sql' && tree.operator === 'CALL') {
      const detail = tree.detail as CallDetail;
      return this.call(
        { kind: 'call', name: detail.name, args: tree.parts, at: tree.at, end: tree.end },
        detail,
      );
    }
    if (tree.kind === 'sql' && tree.operator === 'PARAMETER') return this.parameter(tree);
    if (isSubquery(tree)) return this.subquery(tree);
    // The array or the object that a program's construct starts with is never a column.
    if (tree.kind === 'construct')
      return mapChildren(tree, (child, index) => (index === 0 ? child : this.bound(child, false)));
    const isTest =
      (tree.kind === 'sql' && !tree.operator.startsWith('CASE')) || precedenceOf(tree) === PRECEDENCE['='];
    const isLogic = tree.kind === 'group' || precedenceOf(tree) < PRECEDENCE['='];
    return mapChildren(tree, (child, index) => this.bound(child, isLogic || (isTest && index === 0)));
  }

  private parameter({ parts: [name], at, end }: SqlNode): Tree {
    const value = attempt(() => this.planning.names.parameter((name as Tree & { value: string }).value));
    if (value instanceof UserError) throw this.planning.error(value.message, at);
    return { ...valueTree(value), at, end };
  }

  private noTable(table: string, at: number): UserError {
    const known = [...new Set(this.columns.flatMap(({ tables }) => tables.slice(0, 1)))].map((name) =>
      name.toLowerCase(),
    );
    const advice = suggestion(
      table,
      known,
      known.length > 0 ? `It reads ${listed(known, 'and')}.` : 'Name it after FROM.',
    );
    return this.planning.error(`This query has no table ${excerpt(table)}.${advice}`, at);
  }

  /** A program's variable, or a field of an area that the query does not read, is left for the program to give. */
  private unknown(node: Name): Tree {
    const { connection, names } = this.planning;
    const table = node.alias?.toUpperCase();
    const own = this.columns.filter(
      ({ tables, isRecno }) => !isRecno && (table === undefined || tables.includes(table)),
    );
    const value =
      names.dialect.isOfProgram &&
      connection.program &&
      (table === undefined || own.length === 0) &&
      this.planning.valueInProgram(node);
    if (value) return value;
    if (table === 'M' && own.length === 0 && names.dialect.isOfProgram)
      throw this.planning.error(
        `There is no variable ${excerpt(node.name)}. Give it a value first.`,
        node.at,
      );
    if (node.alias !== undefined && own.length === 0) throw this.noTable(node.alias, node.at);
    const isQuoted = this.planning.text[node.at] === '"';
    const advice = suggestion(
      node.name,
      own.map(({ name }) => name),
      `If it is text, put it in ${isQuoted ? 'single ' : ''}quotes.`,
    );
    throw this.planning.error(
      `There is no column ${excerpt(node.name)}${node.alias ? ` in ${node.alias}` : ''}.${advice}`,
      node.at,
    );
  }

  private subquery(node: SqlNode): Tree {
    const { planning } = this;
    const { query, sign } = node.detail as SubqueryDetail;
    const read = new TreeList();
    const resolve: Enclosing['resolve'] = (name) => {
      const tree = this.resolve(name);
      if (tree) read.add(tree);
      return tree;
    };
    const { input, columns } = planning.planQuery(planning, query, { resolve, named: this.enclosing.named });
    if (node.operator !== 'EXISTS' && columns.length !== 1)
      throw planning.error(
        `This subquery must give one column, but it gives ${counted(columns.length, 'column')}.`,
        node.at,
      );
    const detail: Subplan = {
      input,
      sign,
      values: node.operator === 'EXISTS' ? [] : [planning.expression(columns[0]!.tree)],
    };
    return { ...node, parts: [...node.parts.map(this.bind), ...read.trees], detail };
  }

  private call(tree: Call, detail: CallDetail | undefined): Tree {
    const { dialect } = this.planning.names;
    const renamed = dialect.isOfProgram ? {} : RENAMED_IN[dialect.blanks === 'null' ? 'standard' : 'rowset'];
    const name = renamed[tree.name] ?? RENAMED[tree.name] ?? tree.name;
    const args = tree.args.map((arg) => this.bound(arg, false));
    const aggregate = sqlAggregateNamed(name);
    // MAX and MIN of several values are functions of xBase.
    const isAggregateCall =
      aggregate &&
      (args.length === 1 ||
        args.length === (aggregate.gives === 'count' ? 0 : aggregate.takes === 'text' ? 2 : 1));
    if (isAggregateCall)
      return this.boundCall(
        tree,
        name,
        [this.counted(args[0] ?? trueTree(), detail?.filter), ...args.slice(1)],
        detail,
      );
    const [least, most] = WINDOW_FUNCTIONS[name]?.takes ?? [];
    const fail = (reason: string): never => {
      throw this.planning.error(`${name} ${reason}`, tree.at);
    };
    if (least !== undefined && detail?.over)
      return args.length >= least && args.length <= most!
        ? this.boundCall(tree, name, args, detail)
        : fail(`takes ${least === most ? '' : `${least} to `}${counted(most!, 'argument')}.`);
    if (least !== undefined && !dialect.isOfProgram) fail('needs a window. Add OVER (ORDER BY ...).');
    if (detail || (aggregate && !/^(MAX|MIN)$/.test(name) && !dialect.isOfProgram))
      fail(aggregate ? 'takes one argument.' : 'is no aggregate, so it takes no DISTINCT, FILTER or OVER.');
    return this.recordFact(tree) ?? { ...tree, name, args };
  }

  /** Gives the value that an aggregate sees, which is NULL in a row that it must pass over. */
  private counted(argument: Tree, filter: Tree | undefined): Tree {
    const node = (operator: SqlNode['operator'], ...parts: Tree[]): Tree => ({
      kind: 'sql',
      operator,
      parts,
      at: argument.at,
      end: argument.end,
    });
    const skipsBlank = this.planning.names.dialect.blanks === 'tested' && argument.kind === 'name';
    const value = skipsBlank ? node('CASE', node('IS FALSE', node('IS NULL', argument)), argument) : argument;
    return filter ? node('CASE', this.bindRowValue(filter, 'FILTER'), value) : value;
  }

  private readsOnlyOuter(trees: readonly Tree[]): boolean {
    const read = trees.flatMap((tree) => [...aliasesIn(tree)]);
    return (
      read.length > 0 && !this.columns.some(({ tree }) => read.some((alias) => aliasesIn(tree).has(alias)))
    );
  }

  private boundCall(
    { at, end }: Call,
    name: string,
    args: readonly Tree[],
    detail: CallDetail | undefined,
  ): Tree {
    const { over, isDistinct = false } = detail ?? {};
    const keys = over ? [...over.partitionBy, ...over.orderBy.map(({ tree }) => tree)].map(this.bind) : [];
    const parts = [...args, ...keys];
    if (parts.some((part) => hasNode(part, (node) => isWindowCall(node) || (!over && isAggregate(node)))))
      throw this.planning.error(
        `${name} cannot hold another aggregate or window function. Work that out in a subquery.`,
        at,
      );
    if (!over && this.readsOnlyOuter(args))
      throw this.planning.error(
        `${name} reads only columns of the enclosing query here. Move it out to that query.`,
        at,
      );
    if (over && isDistinct) throw this.planning.error('DISTINCT cannot be used over a window.', at);
    const window = over && {
      order: over.orderBy.map(({ isDescending, nulls }) => ({ isDescending, nulls })),
      frame: over.frame,
    };
    const bound: BoundCall = { name, isDistinct, argumentCount: args.length, window };
    return { kind: 'sql', operator: 'CALL', parts, detail: bound, at, end };
  }

  /** RECNO() and DELETED() ask about the first table of FROM, or about the one whose name they are given. */
  private recordFact({ name, args: [table], at, end }: Call): Tree | undefined {
    if (!/^(RECNO?|DELE(T|TE|TED)?)$/.test(name) || (table && table.kind !== 'text')) return undefined;
    const recno = this.columns.find(
      ({ isRecno, tables }) => isRecno && (!table || tables.includes(table.value.toUpperCase())),
    )?.tree;
    if (recno && name.startsWith('R')) return { ...recno, at, end };
    return recno?.kind === 'sql' ? { ...recno, operator: 'DELETED', at, end } : undefined;
  }
}
