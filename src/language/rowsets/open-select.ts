// This file runs the SQL of a Query or a Database object, and gives a rowset the table that its rows are in.
import { dirname } from 'node:path';
import type { Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { columnName } from '../../data/result-table.ts';
import type { Table } from '../../data/table.ts';
import { aliasOfFile } from '../../engine/connection.ts';
import { IMPORT_EXTENSIONS } from '../../exchange/sources/open-source.ts';
import type { Query } from '../../query/sql/query.ts';
import { parseSql } from '../../query/sql/sql-parser.ts';
import type { Statement } from '../../query/sql/statement.ts';
import { nameTree } from '../../query/syntax/build-tree.ts';
import type { SqlRows } from '../../sql/sql-rows.ts';
import { SqlSession } from '../../sql/sql-session.ts';
import { checkDriver } from '../language-drivers.ts';
import type { Machine } from '../machine.ts';
import { isImportable, runSqlChange } from '../sql/program-session.ts';
import { originsOf } from '../sql/result-fields.ts';
import type { Steps } from '../steps.ts';
import { asTagged, type Datum } from '../values/datum.ts';
import { Database, findTableIn } from './database.ts';
import { OwnTable, StoredResult } from './own-table.ts';
import { bindSelect, oneTableSelect, type BoundSelect, type Select } from './select.ts';

/** SQL as a Query or a Database holds it, with what its names can refer to. */
export interface ObjectSql {
  readonly machine: Machine;
  readonly text: string;
  readonly statements: readonly Statement[];
  readonly database: Datum | undefined;
  readonly parameter: (name: string) => Datum;
  /** Holds the path that each table's name has led to, so that an active query keeps to its tables in any folder. */
  readonly paths: Map<string, string>;
}

/** A rowset's table, and what its SQL takes from it. */
export interface OpenedSelect {
  readonly own: OwnTable;
  readonly select: BoundSelect;
}

/** In a file, -- starts a comment anywhere in a line, as it does for the subcommand. */
function withoutComments(text: string): string {
  return text.replace(/'[^']*'|"[^"]*"|\/\*[^]*?\*\/|--.*/g, (part) => (part.startsWith('--') ? '' : part));
}

/** Reads a statement, or with @ before it, the statements in the file of that name. */
export function parseObjectSql(
  { calls, folders, workspace }: Machine,
  sql: string,
): Pick<ObjectSql, 'text' | 'statements'> {
  const file = /^\s*@\s*"?([^"]+)/.exec(sql)?.[1];
  const path = file && folders.existing(file, ['.sql'], 'SQL file', [dirname(calls.file.path ?? '.')]);
  const text = path ? withoutComments(folders.files.readText(path, workspace.warn)) : sql;
  return { text, statements: parseSql(text, 'rowset') };
}

/** Finds the file of a table. It gives undefined for a CSV file or the like, and the error if there is no such table. */
function pathOf({ machine, database, paths }: ObjectSql, name: string): string | UserError | undefined {
  if (isImportable(name)) return undefined;
  const path = paths.get(name) ?? attempt(() => findTableIn(machine, database, name));
  if (typeof path === 'string') paths.set(name, path);
  return path;
}

/** Runs `work` with a session that finds tables as rowsets do, and that never sees a deleted record. */
function* inSession<T>(
  sql: ObjectSql,
  work: (session: SqlSession, sources: readonly Table[]) => Job<T>,
  opensTables = true,
): Job<T> {
  const { machine, database, parameter } = sql;
  const { areas, folders, workspace } = machine;
  const { settings } = workspace;
  const opened = new Map<string, Table>();
  const sources: Table[] = [];
  const session = new SqlSession(workspace, {
    folder: database instanceof Database ? dirname(database.pathOf('table')) : folders.current,
    dialect: 'rowset',
    parameter(name) {
      const value = parameter(name);
      return value && asTagged(value);
    },
    openTable(name) {
      const path = opensTables ? pathOf(sql, name) : undefined;
      if (typeof path !== 'string') return undefined;
      const table =
        workspace.areaOfFile(path)?.table ??
        opened.get(path) ??
        workspace.openApart(path, aliasOfFile(path)).table;
      if (!workspace.areaOfFile(path)) opened.set(path, table);
      sources.push(table);
      checkDriver(machine, table);
      return table;
    },
  });
  areas.commit(true);
  areas.refresh();
  workspace.settings = { ...settings, deleted: true };
  try {
    return yield* work(session, sources);
  } finally {
    workspace.settings = { ...workspace.settings, deleted: settings.deleted };
    session.close();
    for (const table of opened.values()) table.close();
  }
}

function bound(
  { machine, text, parameter }: ObjectSql,
  select: Select,
  { table }: Pick<OwnTable, 'table'>,
): BoundSelect {
  return bindSelect({ text, select, table, rules: machine.settings, parameter });
}

/** Binds a SELECT to a table's own records. `old` is used again if it has that table. */
function onRecords(sql: ObjectSql, select: Select, path: string, old: OwnTable | undefined): OpenedSelect {
  const own = old?.path === path ? old : new OwnTable(sql.machine, path);
  try {
    return { own, select: bound(sql, select, own) };
  } catch (error) {
    if (own !== old) own.close();
    throw error;
  }
}

/** Stores a query's rows, and gives them as a table of which every column can only be read. */
function* stored(sql: ObjectSql, query: Query, rows: SqlRows, sources: readonly Table[]): Job<OpenedSelect> {
  const area = yield* rows.stored();
  const items = rows.columns.map(
    ({ name }, index) => ({ kind: 'expression', tree: nameTree(columnName(index)), name }) as const,
  );
  const select = bound(sql, { items, from: { name: area.alias }, where: undefined, orderBy: [] }, area);
  const origins = originsOf(query, rows.columns, sources);
  const columns = select.columns.map((column, index) => ({
    ...column,
    fieldName: undefined,
    origin: origins[index],
  }));
  return { own: new StoredResult(sql.machine, area), select: { ...select, columns, isPlanned: true } };
}

/**
 * Runs a rowset's SELECT. A filter and an order on one table are applied as the rowset moves, so that it follows the
 * table's changes. For any other query the planner finds the rows now, and they can be changed only if they are records.
 */
export function* openSelect(sql: ObjectSql, old: OwnTable | undefined): Job<OpenedSelect> {
  const { machine, text, statements } = sql;
  const [first, second] = statements;
  if (first?.kind !== 'query' || second)
    throw new UserError('Only a single SELECT gives a rowset. Run other statements with execute().');
  const { query } = first;
  const { select, isWhole } = oneTableSelect(query) ?? {};
  const path = select && pathOf(sql, select.from.name);
  if (select && isWhole && typeof path === 'string') return onRecords(sql, select, path, old);
  if (path instanceof UserError && isWhole && !machine.folders.find(select!.from.name, IMPORT_EXTENSIONS))
    throw path;
  return yield* inSession(sql, function* (session, sources) {
    const rows = yield* session.select(text, query);
    if (!select || typeof path !== 'string' || !rows.baseTable)
      return yield* stored(sql, query, rows, sources);
    const among = yield* rows.selection.recnos();
    const opened = onRecords(sql, { ...select, where: undefined, orderBy: [] }, path, old);
    return { ...opened, select: { ...opened.select, among, isPlanned: true } };
  });
}

/** Runs statements for what they change, one after another. The rows of any query among them are not read. */
export function* executeSql(sql: ObjectSql): Steps {
  const { machine, text, statements } = sql;
  const { transactions } = machine;
  for (const statement of statements) {
    const { kind } = statement;
    if (kind === 'begin') yield* transactions.begin() ?? [];
    else if (kind === 'commit' || kind === 'rollback')
      yield* (kind === 'commit' ? transactions.commit() : transactions.rollBack()) ?? [];
    else if (statement.kind === 'query')
      yield* inSession(sql, (session) => session.select(text, statement.query));
    else {
      // A table that is altered or dropped must not be open for the statement itself.
      const isOnRows = kind === 'insert' || kind === 'update' || kind === 'delete';
      const { count } = yield* inSession(
        sql,
        (session) => runSqlChange(machine, session, text, statement),
        isOnRows,
      );
      if (isOnRows) machine.tally(count);
    }
  }
}
