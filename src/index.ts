// This is the library. Whatever is exported here is kept working in every later release, so it is kept small.
import { dirname } from 'node:path';
import { composed } from './base/accents.ts';
import { finish, finishInTurns } from './base/job.ts';
import { UserError } from './base/user-error.ts';
import { Access, STARTUP_FILES } from './engine/access.ts';
import { storableOfJson } from './engine/changes/typed-entry.ts';
import { outputName } from './engine/field-names.ts';
import { openIndexes, orderNamed } from './engine/indexes/table-tags.ts';
import { keyOf } from './engine/keys/keys.ts';
import { descendingIf } from './engine/plans/order.ts';
import { columnOf, columnsOf, namedApart, type Column } from './engine/rows/columns.ts';
import { RowScope } from './engine/rows/row-scope.ts';
import type { Selection } from './engine/rows/selection.ts';
import { eachRow } from './exchange/export/export-format.ts';
import { parseMacro } from './macros/parse-macro.ts';
import { playMacro as play, unattendedDesk } from './macros/play-macro.ts';
import { compileExpression } from './query/compile.ts';
import type { Tagged } from './query/operands.ts';
import { scopeWithoutTables } from './query/scope.ts';
import { parseSql } from './query/sql/sql-parser.ts';
import { runScript } from './sql/sql-script.ts';
import { SqlSession } from './sql/sql-session.ts';
import { requestedAppend, requestedEdit, type Setting } from './workspace/change-request.ts';
import { relateByClause } from './workspace/relations/relate.ts';
import { requestedRows, type RowRequest } from './workspace/row-request.ts';
import { DEFAULT_SETTINGS, settingNamed, withSetting, type Settings } from './workspace/settings.ts';
import type { GivenValues } from './workspace/variables.ts';
import { Workspace } from './workspace/workspace.ts';

/**
 * This is thrown for every failure that the caller can mend, such as a missing table, a misspelt field or a macro that
 * stops.
 */
export { UserError as DbfdeskError };

/**
 * A value as in JSON output. Dates are ISO text, binary values are base64, and NULL and blanks other than text are
 * null.
 */
export type FieldValue = string | number | boolean | null;
/** The values of one row, by the names of its columns. */
export type Row = Record<string, FieldValue>;

/** Says how a table is opened. */
export interface OpenOptions {
  /** The relations to set, each as for --relate, such as `CUSTNO INTO customer`. */
  readonly relate?: readonly string[];
  /** The index files to open and keep up to date, besides the structural one. */
  readonly index?: readonly string[];
  readonly encoding?: string;
  readonly readOnly?: boolean;
  /** The settings, as for --setting, such as `{ date: 'british' }`. No settings file is read. */
  readonly settings?: Readonly<Record<string, string>>;
  /** Gets what the command line would print as warnings. By default they go to `process.emitWarning`. */
  readonly onWarning?: (warning: string) => void;
}

/** Says which rows and columns are wanted, and in what order. */
export interface RowOptions {
  /** `for` is a condition, and `query` the name of a saved query. With both, a row must pass both. */
  readonly for?: string;
  readonly query?: string;
  /** The values of the variables, as people would type them. They are never read as expressions. */
  readonly variables?: Readonly<Record<string, string>>;
  /** This names a tag, or gives keys such as `ITEM, QTY DESC`. */
  readonly order?: string;
  readonly descending?: boolean;
  /** The columns, as fields or expressions. The default is every field. */
  readonly fields?: readonly string[];
}

/**
 * The new values of fields, by name. A value is as `rows` gives it. `null` is NULL where the field takes that, and
 * blank elsewhere.
 */
export type NewValues = Readonly<Record<string, FieldValue | { readonly expression: string }>>;

/** Says which rows to change. One of `for`, `query` and `all` must be given, so that a slip cannot change every row. */
export interface ChangeOptions extends Pick<RowOptions, 'for' | 'query' | 'variables'> {
  readonly all?: boolean;
}

/** An open table. Close it when you are done. */
export interface Table {
  readonly fields: readonly {
    readonly name: string;
    readonly type: string;
    readonly length: number;
    readonly decimals: number;
  }[];
  /** The number of records, including deleted ones. */
  readonly recordCount: number;
  rows(options?: RowOptions): AsyncIterable<Row>;
  count(options?: RowOptions): Promise<number>;
  /** Gives the value of an expression in one record, with its related records. */
  evaluate(expression: string, recno: number): FieldValue;
  /** Adds a record, and gives its number. */
  append(values: NewValues): Promise<number>;
  /** `replace`, `delete` and `recall` each give the number of records that they changed. */
  replace(values: NewValues, options: ChangeOptions): Promise<number>;
  delete(options: ChangeOptions): Promise<number>;
  recall(options: ChangeOptions): Promise<number>;
  close(): void;
}

/** Says which tables a macro starts with, and gives the values of its variables. */
export interface MacroOptions extends OpenOptions {
  readonly tables?: readonly string[];
  readonly variables?: Readonly<Record<string, string>>;
}

function settingsOf({ settings = {} }: OpenOptions): Settings {
  return Object.entries(settings).reduce(
    (all, [name, value]) => withSetting(all, settingNamed(name), value),
    DEFAULT_SETTINGS,
  );
}

function givenOf(variables: Readonly<Record<string, string>> = {}): GivenValues {
  return new Map(Object.entries(variables).map(([name, value]) => [name.toUpperCase(), value]));
}

function workspaceOf(tables: readonly string[], options: OpenOptions): Workspace {
  const {
    encoding,
    readOnly,
    onWarning = (warning) => process.emitWarning(warning, 'DbfdeskWarning'),
  } = options;
  const access = new Access(readOnly ? 'read-only' : 'full');
  const workspace = new Workspace({ settings: settingsOf(options), encoding, access, onWarning });
  try {
    for (const name of tables) workspace.open(name);
    if (workspace.current) openIndexes(workspace, workspace.current, options.index ?? []);
    for (const clause of workspace.current ? (options.relate ?? []) : [])
      relateByClause(workspace, workspace.current!, clause);
    return workspace;
  } catch (error) {
    workspace.closeAll();
    throw error;
  }
}

/**
 * Gives a column's current value. A number with more digits than JavaScript keeps is given as text, and not rounded.
 */
function valueOf({ type, cell: read, expression }: Column): FieldValue {
  const cell = read();
  if (cell === null || (type !== 'N' && type !== 'L')) return cell;
  if (type === 'L') return cell === 'true';
  return expression.exact && typeof keyOf(expression) === 'object' ? cell : Number(cell);
}

function rowOf(columns: readonly Column[]): Row {
  return Object.fromEntries(columns.map((column) => [column.name, valueOf(column)]));
}

function fieldSettings(values: NewValues): Setting[] {
  return Object.entries(values).map(([name, value]) =>
    typeof value === 'object' && value !== null && 'expression' in value
      ? { name, expression: value.expression }
      : { name, value: (field) => storableOfJson(value, field) },
  );
}

function rowsWanted(wanted: RowOptions): Pick<RowRequest, 'conditions' | 'queries' | 'given'> {
  return {
    conditions: wanted.for === undefined ? [] : [wanted.for],
    queries: wanted.query === undefined ? [] : [wanted.query],
    given: givenOf(wanted.variables),
  };
}

/** Opens a table, whose name may leave out `.dbf`. */
export function openTable(name: string, options: OpenOptions = {}): Table {
  const workspace = workspaceOf([name], options);
  const area = workspace.current!;
  const select = (wanted: RowOptions): Promise<Selection> => {
    workspace.recoverTables();
    return requestedRows(workspace, area, {
      ...rowsWanted(wanted),
      order: descendingIf(
        wanted.descending,
        wanted.order === undefined ? area.order : orderNamed(workspace, area.table, wanted.order),
      ),
      expressions: wanted.fields ?? [],
    });
  };
  const edit = async (
    kind: 'replace' | 'delete' | 'recall',
    wanted: ChangeOptions = {},
    values: NewValues = {},
  ): Promise<number> => {
    if (wanted.for === undefined && wanted.query === undefined && wanted.all !== true)
      throw new UserError(`Say which rows to ${kind}, with for, query or all.`);
    const { job } = await requestedEdit(workspace, area, kind, {
      ...rowsWanted(wanted),
      settings: fieldSettings(values),
    });
    return (await finishInTurns(job)).changed;
  };
  return {
    fields: area.table.fields.map((field) => ({
      name: outputName(area.table, field),
      type: field.type,
      length: field.length,
      decimals: field.decimals,
    })),
    get recordCount() {
      area.table.refresh();
      return area.table.recordCount;
    },
    async *rows(wanted = {}) {
      const selection = await select(wanted);
      const columns = namedApart(columnsOf(selection.row, wanted.fields));
      const batch: Row[] = [];
      const visit = (): void => void batch.push(rowOf(columns));
      const job = eachRow({ selection, columns }, visit);
      for (let isDone = false; !isDone; yield* batch.splice(0)) isDone = job.next().done === true;
    },
    count: async (wanted = {}) => finish((await select(wanted)).count()),
    evaluate(expression, recno) {
      const row = new RowScope(workspace, area);
      row.cursor.goTo(Number.isInteger(recno) ? recno : 0);
      if (row.cursor.isPastEnd)
        throw new UserError(
          `${area.table.fileName} has no record ${recno}. Give a number from 1 to ${area.table.recordCount}.`,
        );
      return valueOf(columnOf(compileExpression(expression, row)));
    },
    async append(values) {
      const job = await requestedAppend(workspace, area, {
        given: new Map(),
        settings: fieldSettings(values),
      });
      return (await finishInTurns(job)).recno;
    },
    replace: (values, wanted) => edit('replace', wanted, values),
    delete: (wanted) => edit('delete', wanted),
    recall: (wanted) => edit('recall', wanted),
    close: () => workspace.closeAll(),
  };
}

/** Gives the value of an expression that names no field. */
export function evaluate(expression: string, options: Pick<OpenOptions, 'settings'> = {}): FieldValue {
  return valueOf(columnOf(compileExpression(expression, scopeWithoutTables(settingsOf(options)))));
}

/** Says where SQL finds its tables and its parameters, and whether it may change anything. */
export interface SqlOptions extends Omit<OpenOptions, 'relate' | 'index'> {
  /** The folder of the tables. The default is the current one. */
  readonly folder?: string;
  /** The values of parameters such as `:least`. They are never read as SQL. */
  readonly variables?: Readonly<Record<string, FieldValue>>;
  /** Every statement but a query is refused unless this is true. */
  readonly write?: boolean;
}

/** The result of a statement or a script. */
export interface SqlResult {
  /** The rows of the last query. */
  readonly rows: Row[];
  /** The number of rows that the last query, INSERT, UPDATE or DELETE gave, added or found. */
  readonly count: number;
}

function parameterOf({ variables = {} }: SqlOptions, name: string): Tagged | null {
  const value = Object.entries(variables).find(([key]) => key.toUpperCase() === name.toUpperCase())?.[1];
  if (value === null) return null;
  if (typeof value === 'string') return { type: 'C', value: composed(value) };
  if (typeof value === 'boolean') return { type: 'L', value };
  if (Number.isFinite(value)) return { type: 'N', value: value! };
  throw new UserError(
    `The parameter ${name} has no value. Give text, a number, a boolean or null in variables.`,
  );
}

/** Runs a statement of SQL, or several that are divided by semicolons, on the tables of a folder. */
export async function sql(text: string, options: SqlOptions = {}): Promise<SqlResult> {
  const statements = parseSql(text, 'standard');
  if (options.write !== true && statements.some(({ kind }) => kind !== 'query'))
    throw new UserError('This SQL would change tables. Give the option write: true to allow that.');
  const { folder = '.' } = options;
  const workspace = workspaceOf([], options);
  const session = new SqlSession(workspace, {
    folder,
    dialect: 'standard',
    parameter: (name) => parameterOf(options, name),
  });
  const result = { rows: [] as Row[], count: 0 };
  try {
    await runScript(session, text, statements, {
      runJob: finishInTurns,
      async onRows(found) {
        const rows: Row[] = [];
        const visit = (): void => void rows.push(rowOf(found.columns));
        await finishInTurns(eachRow(found, visit));
        [result.rows, result.count] = [rows, rows.length];
      },
      onOutcome({ count }, { kind }) {
        if (['insert', 'update', 'delete'].includes(kind)) result.count = count;
      },
    });
    return result;
  } finally {
    session.close();
    workspace.closeAll();
  }
}

/** Plays a `.keys` file on an 80 by 24 screen, and gives the last screen as text. */
export async function playMacro(file: string, options: MacroOptions = {}): Promise<string> {
  const { tables = [] } = options;
  const given = givenOf(options.variables);
  const macro = parseMacro(STARTUP_FILES, file, STARTUP_FILES.readText(file), given);
  const start = { given, folder: dirname(tables[0] ?? '.'), size: { width: 80, height: 24 } };
  return play(macro, unattendedDesk(macro, workspaceOf(tables, options), start));
}
