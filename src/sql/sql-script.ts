// Runs the statements of a script in turn, for the command line and the API.
import type { Job } from '../base/job.ts';
import { UserError } from '../base/user-error.ts';
import { counted } from '../base/wording.ts';
import { RefusedValue } from '../engine/changes/assignment.ts';
import { ExpressionError } from '../query/expression-error.ts';
import type { ChangeStatement, ColumnValue, Insert } from '../query/sql/change-statement.ts';
import type { Named } from '../query/sql/query.ts';
import type { Statement } from '../query/sql/statement.ts';
import type { SqlOutcome } from './changes/change-context.ts';
import { constantOf } from './changes/stored-value.ts';
import type { SqlRows } from './sql-rows.ts';
import type { SqlSession } from './sql-session.ts';

/** How a script's work is run, and where its results go. */
export interface ScriptOptions {
  readonly isTrial?: boolean | undefined;
  readonly runJob: <T>(job: Job<T>) => Promise<T>;
  /** Gets the rows of each query, which can be read only until it returns. */
  readonly onRows: (rows: SqlRows) => Promise<void> | void;
  readonly onOutcome: (outcome: SqlOutcome, statement: Statement) => void;
}

type ConstantInsert = Omit<Insert, 'source'> &
  Pick<ChangeStatement, 'at'> & { readonly source: { readonly rows: readonly (readonly ColumnValue[])[] } };

function isConstantInsert(statement: Statement | undefined): statement is ConstantInsert {
  return (
    statement?.kind === 'insert' &&
    'rows' in statement.source &&
    statement.source.rows.every((row) => row.every((tree) => !tree || constantOf(tree) !== undefined))
  );
}

/** Gives a text that is the same for INSERTs that can be made one. Any other statement has none. */
function targetOf(statement: Statement): string | undefined {
  if (!isConstantInsert(statement)) return undefined;
  const { table, columns, source } = statement;
  if (!columns) return `all ${table.name}`;
  const count = new Set(columns.map(upperName)).size;
  const isSound = count === columns.length && source.rows.every(({ length }) => length === count);
  return isSound ? `some ${table.name}` : undefined;
}

function upperName({ name }: Named): string {
  return name.toUpperCase();
}

/** Puts the statements in runs. Only INSERTs of constants into the same table share one. */
function runsOf(statements: readonly Statement[]): Statement[][] {
  const runs: Statement[][] = [];
  let lastTarget: string | undefined;
  for (const statement of statements) {
    const target = targetOf(statement);
    if (target !== undefined && target === lastTarget) runs.at(-1)!.push(statement);
    else runs.push([statement]);
    lastTarget = target;
  }
  return runs;
}

/** Makes one statement of a run, which then needs only one journal and one wait for the disk. */
function merged(run: readonly Statement[]): Statement {
  const inserts = run.filter(isConstantInsert);
  if (inserts.length < 2) return run[0]!;
  const named = new Map(inserts.flatMap(({ columns = [] }) => columns.map((one) => [upperName(one), one])));
  const rows = inserts.flatMap(({ columns, source }) => {
    const places =
      columns && [...named.keys()].map((name) => columns.findIndex((one) => upperName(one) === name));
    return places ? source.rows.map((row) => places.map((place) => row[place])) : source.rows;
  });
  return { ...inserts[0]!, columns: inserts[0]!.columns && [...named.values()], source: { rows } };
}

/** The state of one script while it runs. */
class Script {
  /** The number of changing statements whose effect is on the disk, and of those in the open transaction. */
  private readonly counts = { kept: 0, pending: 0 };
  /** In a trial, this says that a table is not as the following statements expect it. */
  private lacksStructure = false;

  constructor(
    private readonly session: SqlSession,
    private readonly text: string,
    private readonly options: ScriptOptions,
  ) {}

  async run(statements: readonly Statement[]): Promise<void> {
    const { transaction } = this.session.workspace;
    if (statements.findLast(({ kind }) => /^(begin|commit|rollback)$/.test(kind))?.kind === 'begin')
      throw new UserError(
        'The script has a BEGIN with no COMMIT after it, so nothing was run. Add COMMIT or ROLLBACK.',
      );
    try {
      for (const run of runsOf(statements)) await this.runTogether(run, statements.length > 1);
    } catch (error) {
      const { kept } = this.counts;
      const notes = [
        transaction.isOpen && 'The open transaction is rolled back.',
        kept > 0 &&
          !this.options.isTrial &&
          `${counted(kept, 'earlier statement')} ran, and ${kept === 1 ? 'stays' : 'stay'} in effect.`,
      ].filter(Boolean);
      transaction.close();
      if (error instanceof UserError && notes.length > 0) error.message += `\n${notes.join(' ')}`;
      throw error;
    }
  }

  /** If a run is refused, each half is tried in turn, so that the script stops at the statement that is at fault. */
  private async runTogether(run: readonly Statement[], hasLines: boolean): Promise<void> {
    const statement = merged(run);
    try {
      await this.runOne(statement, run.length);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const line =
        statement.kind === 'query' ? undefined : this.text.slice(0, statement.at).split('\n').length;
      if (this.lacksStructure) {
        const [reason] = error.message.split('\n');
        const message = `${line ? `The statement in line ${line}` : 'A query'} cannot be tried on the tables as they are now. ${reason}`;
        return this.options.onOutcome({ message, count: 0 }, statement);
      }
      if (
        run.length > 1 &&
        !this.options.isTrial &&
        (error instanceof RefusedValue || error instanceof ExpressionError)
      ) {
        await this.runTogether(run.slice(0, run.length >> 1), hasLines);
        return this.runTogether(run.slice(run.length >> 1), hasLines);
      }
      if (hasLines && line && run.length === 1 && !(error instanceof ExpressionError))
        error.message = `Line ${line}: ${error.message}`;
      throw error;
    }
  }

  private async runOne(statement: Statement, count: number): Promise<void> {
    const { isTrial = false, runJob, onRows, onOutcome } = this.options;
    const { counts } = this;
    const result = await runJob(this.session.run(this.text, statement, { isTrial }));
    if ('selection' in result) {
      await onRows(result);
      return this.session.release(result);
    }
    this.lacksStructure ||= isTrial && /^(create|alter|rename|drop)/.test(statement.kind);
    if (statement.kind === 'rollback') counts.pending = 0;
    else if (statement.kind !== 'begin' && statement.kind !== 'commit') counts.pending += count;
    if (!this.session.workspace.transaction.isOpen)
      [counts.kept, counts.pending] = [counts.kept + counts.pending, 0];
    onOutcome(result, statement);
  }
}

/**
 * Runs statements in turn, and stops at the first that fails. A transaction that is open then is rolled back, and the
 * error says so.
 */
export function runScript(
  session: SqlSession,
  text: string,
  statements: readonly Statement[],
  options: ScriptOptions,
): Promise<void> {
  return new Script(session, text, options).run(statements);
}
