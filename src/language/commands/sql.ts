// These commands are the statements of SQL that the planner runs: SELECT, and the changes that name a table.
import { resolve } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import type { ChangeStatement } from '../../query/sql/change-statement.ts';
import type { QueryStatement } from '../../query/sql/statement.ts';
import { printTree } from '../../query/syntax/print-tree.ts';
import { commandTable } from '../command.ts';
import type { Machine } from '../machine.ts';
import type { Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { areaOfTable, inProgramSession, runSqlChange } from '../sql/program-session.ts';
import { originsOf } from '../sql/result-fields.ts';
import { isSqlCursor } from '../sql/sql-cursors.ts';
import { readSql } from '../sql/statement-text.ts';
import type { Steps } from '../steps.ts';
import { asText } from '../values/datum.ts';
import { deliver } from './query-destinations.ts';

function* runQuery(machine: Machine, text: string, { query, destination }: QueryStatement): Steps {
  const given = destination?.name ?? '';
  const name =
    typeof given === 'string' ? given : asText(yield* machine.formula(printTree(given)).steps()).trim();
  yield* inProgramSession(machine, function* (session, sources) {
    const rows = yield* session.select(text, query);
    const { table } = yield* rows.stored();
    const count = table.recordCount;
    try {
      machine.tally(count);
      yield* deliver(
        machine,
        { table, origins: originsOf(query, rows.columns, sources), sources },
        destination,
        name,
      );
    } finally {
      table.close();
    }
    machine.tally(count, 'selected');
  });
}

/** Closes every work area of a table that is to be removed or renamed. It gives true if that was a cursor, and so is gone. */
function closedForRemoval(machine: Machine, name: string): boolean {
  const pointer = areaOfTable(machine, name);
  if (!pointer) return false;
  const isCursor = isSqlCursor(machine, pointer);
  if (!isCursor) pointer.checkWritable();
  for (const one of [...pointer.othersOnFile.filter(({ number }) => number > 0), pointer])
    machine.areas.close(one);
  return isCursor;
}

function* runChange(machine: Machine, text: string, statement: ChangeStatement): Steps {
  const { kind } = statement;
  const name = 'table' in statement ? (statement.table?.name ?? '') : '';
  const removes = kind === 'dropTable' || kind === 'renameTable';
  const area = areaOfTable(machine, name);
  if (kind === 'renameTable' && area && isSqlCursor(machine, area))
    throw new UserError(`${area.alias} is a cursor, so it cannot be renamed. SELECT it INTO another.`);
  const path = removes ? area?.table.path : undefined;
  if (removes && closedForRemoval(machine, name)) return;
  if (!removes) area?.checkWritable();
  const named =
    path === undefined ? statement : { ...statement, table: { name: resolve(path), at: statement.at } };
  const { count, message } = yield* inProgramSession(
    machine,
    (session) => runSqlChange(machine, session, text, named),
    !removes,
  );
  if (kind === 'insert' || kind === 'update' || kind === 'delete') machine.tally(count);
  machine.talk(message);
}

/** Reads the rest of a line as a statement of SQL that starts with `verb`. */
export function readSqlCommand(reader: Reader, verb: string): Statement {
  const { machine } = reader;
  const parsed = readSql(reader, verb);
  return function* () {
    const { text, statement } = yield* parsed();
    yield* statement.kind === 'query'
      ? runQuery(machine, text, statement)
      : runChange(machine, text, statement);
  };
}

/** The commands that are statements of SQL and nothing else. SELECT, INSERT and UPDATE have older meanings too. */
export const SQL = commandTable({
  'DELETE FROM': {
    usage: 'table [WHERE condition]',
    help: 'Marks records as deleted, in any table',
    example: ['DELETE FROM stock WHERE BIN = "A"; ? _TALLY; LIST OFF ITEM', '2 ITEM Fins'],
    read: (reader) => readSqlCommand(reader, 'DELETE FROM'),
  },
  'ALTER TABLE': {
    usage: 'table ADD field type | ALTER field type | RENAME COLUMN field TO name | DROP field',
    help: 'Changes the fields of a table or a cursor',
    example: ['ALTER TABLE stock ADD COLUMN PRICE N(8, 2); ? FCOUNT(), PRICE', '5 0.00'],
    read: (reader) => readSqlCommand(reader, 'ALTER TABLE'),
  },
  'DROP TABLE': {
    usage: 'table',
    help: 'Closes a table, and removes it with its memos and its index',
    example: ['DROP TABLE bins; ? FILE("bins.dbf")', '.F.'],
    read: (reader) => readSqlCommand(reader, 'DROP TABLE'),
  },
});
