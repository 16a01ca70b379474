// This file stores the rows of a query, and opens them as a work area.
import { composed } from '../../base/accents.ts';
import { GrowingList } from '../../base/growing-list.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { fullName } from '../../data/field.ts';
import { ResultTable } from '../../data/result-table.ts';
import type { Table } from '../../data/table.ts';
import type { Origin, ResultSource } from '../../engine/work-area.ts';
import type { Query } from '../../query/sql/query.ts';
import type { SqlRows, WatchFilling } from '../../sql/sql-rows.ts';
import { SqlSession } from '../../sql/sql-session.ts';
import { addResultArea } from '../../workspace/results.ts';
import type { GivenValues } from '../../workspace/variables.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { checksumOf } from '../desk/origin.ts';
import { openTableNamed } from './table-names.ts';

const ALIAS = 'RESULT';

/** Holds the text of the SQL window with all that is needed to run it. */
export interface Script {
  readonly workspace: Workspace;
  readonly folder: string;
  readonly text: string;
  /** Every parameter of the text has its value here. */
  readonly values: GivenValues;
}

/** Is the stored result of a query. */
export interface StoredResult {
  readonly table: Table;
  readonly source: ResultSource;
}

/** Opens a session for a script. `onResult` is called if a statement reads an earlier result. */
export function sessionFor({ workspace, folder, values }: Script, onResult?: () => void): SqlSession {
  return new SqlSession(workspace, {
    folder,
    dialect: 'standard',
    parameter(name) {
      const value = values.get(name.toUpperCase());
      // A view of a database may have parameters that the text does not name.
      if (value === undefined)
        throw new UserError(`The view asks for ${name}. Run it with Query, Views, which asks for that.`);
      return { type: 'C', value: composed(value) };
    },
    openTable(name) {
      const table = openTableNamed(workspace, folder, name);
      if (table instanceof ResultTable) onResult?.();
      return table;
    },
  });
}

/** Stores rows that are records of one table. Their record numbers are noted in the same pass, so the two always agree. */
function* storedWithOrigin(rows: SqlRows, watch?: WatchFilling): Job<{ table: Table; origin: Origin }> {
  const { cursor, current } = rows.selection.row;
  const [recnos, checksums] = [new GrowingList(), new GrowingList()];
  const { table } = yield* rows.stored(
    ALIAS,
    () => {
      recnos.push(cursor.recno);
      checksums.push(checksumOf(cursor));
    },
    watch,
  );
  const fields = rows.columns.map(({ expression: { source } }) =>
    source?.area.table === current.table ? fullName(source.field) : undefined,
  );
  return {
    table,
    origin: { path: cursor.table.path, recnos: recnos.filled, checksums: checksums.filled, fields },
  };
}

/** Holds one query of a script, with the part of the text that it was read from. */
export interface ScriptQuery {
  readonly query: Query;
  readonly statement: string;
}

/** Stores the rows of a query. Unless `mayBeEdited` is true, they are not tied to the records of their table. */
export function* storedResult(
  script: Script,
  asked: ScriptQuery,
  rows: SqlRows,
  mayBeEdited: boolean,
  watch?: WatchFilling,
): Job<StoredResult> {
  const { table, origin } =
    rows.baseTable && mayBeEdited
      ? yield* storedWithOrigin(rows, watch)
      : { table: (yield* rows.stored(ALIAS, undefined, watch)).table, origin: undefined };
  function* run(): Job<StoredResult> {
    const session = sessionFor(script);
    try {
      return yield* storedResult(script, asked, yield* session.select(script.text, asked.query), mayBeEdited);
    } finally {
      session.close();
    }
  }
  return { table, source: { statement: asked.statement, folder: script.folder, origin, run } };
}

/** Makes a result the current work area, in place of the one before. */
export function openResult(workspace: Workspace, { table, source }: StoredResult): void {
  const { length: relationCount } = workspace.relations;
  for (const area of workspace.areas.filter((one) => one.source)) workspace.close(area);
  if (workspace.relations.length < relationCount)
    workspace.onWarning('The earlier result is closed, and its relations are removed with it.');
  workspace.current = Object.assign(addResultArea(workspace, ALIAS, table), { source });
}
