import { dirname, extname, resolve } from 'node:path';
import { findFile } from '../base/files/find-file.ts';
import type { Job } from '../base/job.ts';
import { attempt, ifPossible, UserError } from '../base/user-error.ts';
import { ResultTable } from '../data/result-table.ts';
import type { Table } from '../data/table.ts';
import { aliasOfFile, isSameFile } from '../engine/connection.ts';
import { IMPORT_EXTENSIONS } from '../exchange/sources/open-source.ts';
import { ExpressionError } from '../query/expression-error.ts';
import type { Tagged } from '../query/operands.ts';
import type { Query } from '../query/sql/query.ts';
import { SQL_DIALECTS, type SqlDialectName } from '../query/sql/sql-dialects.ts';
import type { Statement } from '../query/sql/statement.ts';
import type { Workspace } from '../workspace/workspace.ts';
import {
  placed,
  type ChangeContext,
  type NewTableChoices,
  type SqlOutcome,
} from './changes/change-context.ts';
import { runChange } from './changes/run-change.ts';
import { tableOfFile } from './file-tables.ts';
import {
  databasesIn,
  findInDatabases,
  queryOfView,
  readingsOf,
  viewFault,
  type FoundView,
} from './local-views.ts';
import { SqlRows } from './sql-rows.ts';

/** Says where a session finds its tables and its parameters. */
export interface SqlOptions {
  readonly folder: string;
  readonly dialect: SqlDialectName;
  readonly isAnsi?: boolean | undefined;
  readonly newTable?: NewTableChoices | undefined;
  /** Gives the value of a parameter, or throws if it has none. */
  readonly parameter?: ((name: string) => Tagged | null) | undefined;
  /** Gives a table that the caller has open under this name. It is asked first, and the session never closes such a table. */
  readonly openTable?: ((name: string) => Table | undefined) | undefined;
}

/** Planning stops with this when it meets a file or a view that must be read first. */
class FileNeeded extends Error {
  constructor(readonly load: () => Job) {
    super('A file must be read first.');
  }
}

function refuseParameter(name: string): never {
  throw new UserError(`The parameter ${name} has no value. Give it with --var ${name}=VALUE.`);
}

/** Runs statements on the tables of a folder. It keeps the tables that it has opened until it is closed. */
export class SqlSession {
  /** Holds the open tables by their paths. A sheet's name follows the path of its workbook. */
  private readonly tables = new Map<string, Table>();
  private readonly results = new Set<SqlRows>();
  /** Holds the rows of local views. A change may alter them, so they are then found again. */
  private readonly views = new Map<string, Table>();
  private readonly staleViews: Table[] = [];

  /** A session that runs a view is given that view, after those which read it. */
  constructor(
    readonly workspace: Workspace,
    readonly options: SqlOptions,
    private readonly within: readonly FoundView[] = [],
  ) {}

  /** Checks a query and gives its rows. They can be read until they, or the session, are closed. */
  *select(text: string, query: Query): Job<SqlRows> {
    const { dialect, isAnsi, parameter = refuseParameter } = this.options;
    const names = {
      dialect: SQL_DIALECTS[dialect],
      isAnsi,
      parameter,
      table: (name: string) => this.tableNamed(name),
    };
    for (;;) {
      try {
        const rows = new SqlRows(this.workspace, text, query, names);
        this.results.add(rows);
        return rows;
      } catch (error) {
        if (!(error instanceof FileNeeded)) throw error;
        yield* error.load();
      }
    }
  }

  /**
   * Runs any statement, and gives its rows or says what it did. With `isTrial`, a change is checked but not written. CREATE
   * INDEX, ALTER and DROP close the session's tables, and with them all the rows that it has given.
   */
  *run(
    text: string,
    statement: Statement,
    { isTrial = false }: { readonly isTrial?: boolean | undefined } = {},
  ): Job<SqlRows | SqlOutcome> {
    if (statement.kind === 'query') return yield* this.select(text, statement.query);
    const { workspace, options } = this;
    const earlier = new Set(this.results);
    const context: ChangeContext = {
      workspace,
      text,
      folder: options.folder,
      newTable: options.newTable,
      isFoxPro: SQL_DIALECTS[options.dialect].isOfProgram,
      isTrial,
      tableNamed: (table) => placed(context, table, () => this.tableToChange(table.name)),
      pathOf: ({ name }) => options.openTable?.(name)?.file.path ?? ifPossible(() => this.pathOf(name)),
      select: (query) => this.select(text, query),
      closeTables: () => this.close(),
    };
    try {
      return yield* runChange(context, statement);
    } finally {
      for (const rows of this.results) if (!earlier.has(rows)) this.release(rows);
      this.staleViews.push(...this.views.values());
      this.views.clear();
    }
  }

  /** Runs a database's local view in FoxPro's dialect, and gives its rows as a table that the caller closes. */
  *rowsOfView(view: FoundView): Job<Table> {
    const { workspace, options, within } = this;
    if (within.some(({ name, database }) => name === view.name && database.path === view.database.path))
      throw viewFault(view, new UserError('It reads itself.'));
    const { text, query, parameters } = queryOfView(view);
    const outer = options.parameter ?? refuseParameter;
    let fault: UserError | undefined;
    for (const values of readingsOf(new Map(parameters.map((name) => [name, outer(name)])))) {
      const parameter = (name: string): Tagged | null => values.get(name.toUpperCase()) ?? outer(name);
      const inner = { folder: dirname(view.database.path), dialect: 'foxpro', parameter } as const;
      const session = new SqlSession(workspace, inner, [...within, view]);
      try {
        return (yield* (yield* session.select(text, query)).stored()).table;
      } catch (error) {
        if (!(error instanceof ExpressionError)) throw error;
        fault ??= error;
      } finally {
        session.close();
      }
    }
    throw viewFault(view, fault!);
  }

  /** Frees rows that are no longer needed, while the session goes on. */
  release(rows: SqlRows): void {
    this.results.delete(rows);
    rows.close();
  }

  close(): void {
    for (const rows of this.results) this.release(rows);
    for (const table of [...this.tables.values(), ...this.views.values(), ...this.staleViews.splice(0)])
      table.close();
    this.tables.clear();
    this.views.clear();
  }

  /** Finds a table's file. A name such as shop!orders names a table of a FoxPro database, which lies beside it. */
  pathOf(name: string): string {
    return this.workspace.findTable(name.replace(/^\w+!/, '').replaceAll('\\', '/'), [this.options.folder]);
  }

  /** Gives the table of a name, and opens it if need be. A table that the workspace has open is read as it is there. */
  tableNamed(name: string): Table {
    const { workspace, tables } = this;
    const given = this.options.openTable?.(name) ?? this.fileNamed(name, false);
    if (given) return given;
    const ownDatabase = this.within.slice(-1).map(({ database }) => database);
    const found = findInDatabases(ownDatabase, name) ?? attempt(() => this.pathOf(name));
    const file = found instanceof UserError ? this.fileNamed(name, true) : undefined;
    if (file) return file;
    const path =
      found instanceof UserError ? findInDatabases(databasesIn(workspace, this.options.folder), name) : found;
    if (path === undefined) throw found as UserError;
    if (typeof path !== 'string') return this.viewTable(path);
    const open = workspace.areas.find(({ table }) => isSameFile(table.path, path))?.table;
    const table = open ?? tables.get(path) ?? workspace.openApart(path, aliasOfFile(path)).table;
    if (!open) tables.set(path, table);
    table.refresh();
    return table;
  }

  private viewTable(view: FoundView): Table {
    const { views } = this;
    const key = `${view.database.path}!${view.name}`;
    if (views.has(key)) return views.get(key)!;
    const rows = this.rowsOfView(view);
    throw new FileNeeded(function* () {
      views.set(key, yield* rows);
    });
  }

  private tableToChange(name: string): Table {
    try {
      const table = this.tableNamed(name);
      if (!(table instanceof ResultTable)) return table;
    } catch (error) {
      if (!(error instanceof FileNeeded)) throw error;
    }
    throw new UserError(
      `${name} can be read, but not changed. Make a table of it first, with CREATE TABLE ... AS SELECT.`,
    );
  }

  /** Finds a file such as prices.csv, or a sheet such as prices.xlsx!March. With `addsEnding`, the ending may be left out. */
  private fileNamed(name: string, addsEnding: boolean): Table | undefined {
    const [, file = name, sheet] = /^(.+\.xls[xm])[!:](.+)$/i.exec(name) ?? [];
    const endings = IMPORT_EXTENSIONS.filter((ending) => ending !== '.dbf');
    const names = addsEnding
      ? endings.map((ending) => file + ending)
      : endings.includes(extname(file).toLowerCase())
        ? [file]
        : [];
    const path = names.map((one) => findFile(resolve(this.options.folder, one))).find(Boolean);
    if (path === undefined) return undefined;
    const key = `${path}!${sheet ?? ''}`;
    const { workspace, tables } = this;
    if (tables.has(key)) return tables.get(key);
    throw new FileNeeded(function* () {
      tables.set(key, yield* tableOfFile(workspace, path, sheet));
    });
  }
}
