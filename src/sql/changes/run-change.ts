import { stepless, type Job } from '../../base/job.ts';
import type {
  ChangeStatement,
  StructureStatement,
  TransactionStatement,
} from '../../query/sql/change-statement.ts';
import { alterTable } from './alter-table.ts';
import type { ChangeContext, SqlOutcome } from './change-context.ts';
import { editSqlRows, insertRows } from './change-rows.ts';
import { createSqlTable } from './create-table.ts';
import { createIndex, dropIndex } from './sql-indexes.ts';
import { dropTable, renameTable } from './table-files.ts';

const TRANSACTION_MESSAGES = {
  begin: 'A transaction is open.',
  commit: 'The transaction is committed.',
  rollback: 'The transaction is rolled back.',
};

/** A trial writes nothing, so it needs no transaction. */
function* runTransaction(
  { workspace, isTrial }: ChangeContext,
  { kind }: TransactionStatement,
): Job<SqlOutcome> {
  const { transaction } = workspace;
  if (isTrial)
    return {
      message: `The transaction would ${{ begin: 'begin', commit: 'be committed', rollback: 'be rolled back' }[kind]}.`,
      count: 0,
    };
  if (kind === 'begin') transaction.begin();
  else yield* kind === 'commit' ? transaction.commit() : transaction.rollBack();
  return { message: TRANSACTION_MESSAGES[kind], count: 0 };
}

function changeStructure(context: ChangeContext, statement: StructureStatement): Job<SqlOutcome> {
  context.workspace.transaction.checkNotOpen('CREATE, ALTER or DROP');
  if (statement.kind === 'createTable') return createSqlTable(context, statement);
  context.closeTables();
  switch (statement.kind) {
    case 'alterTable':
      return alterTable(context, statement);
    case 'createIndex':
      return createIndex(context, statement);
    case 'dropIndex':
      return dropIndex(context, statement);
    case 'dropTable':
      return stepless(() => dropTable(context, statement));
    case 'renameTable':
      return stepless(() => renameTable(context, statement));
  }
}

/** Runs a statement that is no query. */
export function runChange(context: ChangeContext, statement: ChangeStatement): Job<SqlOutcome> {
  switch (statement.kind) {
    case 'insert':
      return insertRows(context, statement);
    case 'update':
    case 'delete':
      return editSqlRows(context, statement);
    case 'begin':
    case 'commit':
    case 'rollback':
      return runTransaction(context, statement);
    default:
      return changeStructure(context, statement);
  }
}
