// These commands are the statements of SQL that the planner runs: SELECT, and the changes that name a table.
import type { QueryStatement } from '../../query/sql/statement.ts';
import { printTree } from '../../query/syntax/print-tree.ts';
import type { Machine } from '../machine.ts';
import type { Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import { deliver } from '../sql/destinations.ts';
import { inProgramSession } from '../sql/program-session.ts';
import { originsOf } from '../sql/result-fields.ts';
import { readSql } from '../sql/statement-text.ts';
import type { Steps } from '../steps.ts';
import { asText } from '../values/datum.ts';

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

/** Reads the rest of a line as a statement of SQL that starts with `verb`. */
export function readSqlCommand(reader: Reader, verb: string): Statement {
  const { machine } = reader;
  const parsed = readSql(reader, verb);
  return function* () {
    const { text, statement } = yield* parsed();
    yield* runQuery(machine, text, statement);
  };
}
