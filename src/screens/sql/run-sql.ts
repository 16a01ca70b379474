// This file runs the text of the SQL window.
import { UserError } from '../../base/user-error.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import { SQL_DIALECTS } from '../../query/sql/sql-dialects.ts';
import { parseSql } from '../../query/sql/sql-parser.ts';
import { SQL_TOKENS, tokenizeSql, withoutQuotes } from '../../query/sql/sql-tokens.ts';
import type { Statement } from '../../query/sql/statement.ts';
import { runScript } from '../../sql/sql-script.ts';
import type { GivenValues } from '../../workspace/variables.ts';
import type { Desk } from '../desk/desk.ts';
import { Stopped } from '../session/session.ts';
import { agreesToChanges } from './agree-to-changes.ts';
import { showingFirstRows } from './first-rows.ts';
import { openResult, sessionFor, storedResult, type Script } from './result-area.ts';
import type { SqlDraft } from './sql-draft.ts';

/** After a long script, only this many of the last outcomes are shown. */
const MOST_MESSAGES = 5;

/** Returns the value of one parameter. It comes from --var if that gives one. A playing macro is never asked. */
async function askValue({ session, options, sql }: Desk, name: string): Promise<string | undefined> {
  const given = options.given.get(name);
  if (given !== undefined) return given;
  if (options.isUnattended)
    throw new UserError(`The statement asks for ${name}. Give it with --var ${name}=VALUE.`);
  const prompt = {
    title: `The statement asks for ${name}`,
    help: `What you type is used as a value, and never as SQL. On the command line, --var ${name}=VALUE gives it.`,
    note: 'Type text without quotes, a number, or a date such as 2024-12-31.',
    variable: name,
    proposed: sql.answers.get(name),
  };
  const answer = await session.askUnderMenu(prompt, String);
  if (answer !== undefined) sql.answers.set(name, answer);
  return answer;
}

/** Asks for every parameter of the text before anything runs, so that no lock is held while the user types. */
async function askValues(desk: Desk, text: string): Promise<GivenValues | undefined> {
  const names = tokenizeSql(text, SQL_DIALECTS.standard)
    .filter(({ tokenType }) => tokenType === SQL_TOKENS.Parameter)
    .map(({ image }) => withoutQuotes(image.replace(/^(\?m\.|.)/i, '')).toUpperCase());
  const values = new Map<string, string>();
  for (const name of new Set(names)) {
    const value = await askValue(desk, name);
    if (value === undefined) return undefined;
    values.set(name, value);
  }
  return values;
}

/** Returns the text of each statement, without the comments before it. */
function statementTexts(text: string): string[] {
  const texts: string[] = [];
  let start: number | undefined;
  for (const { tokenType, startOffset } of tokenizeSql(text, SQL_DIALECTS.standard)) {
    if (tokenType !== SQL_TOKENS.Semicolon) start ??= startOffset;
    else if (start !== undefined) {
      texts.push(text.slice(start, startOffset).trim());
      start = undefined;
    }
  }
  return start === undefined ? texts : [...texts, text.slice(start).trim()];
}

/** Returns an error's message without the two lines that show its place, but with any note that a script has added. */
function withoutPointer({ reason, message }: ExpressionError): string {
  return [
    reason,
    ...message
      .slice(reason.length + 1)
      .split('\n')
      .slice(2),
  ].join('\n');
}

/** Reads the text and does `work` on it. A mistake is shown under the text, with the cursor on its place. */
async function withScript(
  draft: SqlDraft,
  work: (script: Script, statements: readonly Statement[]) => Promise<void>,
): Promise<void> {
  const { desk, folder, text } = draft;
  desk.sql.remember();
  draft.report = undefined;
  try {
    const statements = parseSql(text, 'standard');
    const values = await askValues(desk, text);
    if (values) await work({ workspace: desk.workspace, folder, text, values }, statements);
  } catch (error) {
    if (!(error instanceof UserError || error instanceof Stopped)) throw error;
    const isPlaced = error instanceof ExpressionError && error.text === text;
    if (isPlaced) desk.sql.area.goTo(error.at);
    draft.problem = error instanceof Stopped ? 'Stopped.' : isPlaced ? withoutPointer(error) : error.message;
    draft.report = {
      title: isPlaced ? `Mistake in line ${desk.sql.area.lineNumber}, at the cursor` : 'Not finished',
      text: draft.problem,
      isMistake: true,
    };
    // Keys that were typed ahead were meant for the result.
    desk.session.dropQueued();
  }
}

/** Runs the statements in turn, opens the rows of each query, and returns what the other statements have done. */
async function runStatements(
  { session }: Desk,
  script: Script,
  statements: readonly Statement[],
): Promise<string[]> {
  const { workspace, text } = script;
  const texts = statementTexts(text);
  const queries = statements.flatMap((one, index) =>
    one.kind === 'query' ? { query: one.query, statement: texts[index] ?? text } : [],
  );
  const messages: string[] = [];
  let hasWritten = false;
  // An earlier result is gone once the next takes its place, so a query that reads one cannot run again after an edit.
  let readsResult = false;
  const sql = sessionFor(script, () => (readsResult = true));
  try {
    await runScript(sql, text, statements, {
      runJob: (job) => session.wait('Running the statement', job),
      async onRows(rows) {
        const job = storedResult(script, queries.shift()!, rows, !readsResult, (table, fill) =>
          showingFirstRows(session, table, workspace.settings, fill),
        );
        openResult(workspace, await session.wait('Running the query', job));
        readsResult = false;
      },
      onOutcome({ message }, { kind }) {
        hasWritten ||= !workspace.transaction.isOpen && kind !== 'rollback';
        readsResult = false;
        messages.push(message);
      },
    });
  } catch (error) {
    if (error instanceof Stopped && hasWritten)
      throw new UserError('Stopped. The changes that were complete by then stay in effect.');
    throw error;
  } finally {
    sql.close();
  }
  return messages;
}

/** Runs the text. If there is a query in it, the window closes on the rows of the last one. */
export function runText(draft: SqlDraft): Promise<void> {
  const { desk } = draft;
  const { session, shown } = desk;
  return withScript(draft, async (script, statements) => {
    const changes = statements.filter((one) => one.kind !== 'query');
    const hasQuery = changes.length < statements.length;
    if (changes.length > 0 && !(await agreesToChanges(desk, script, changes))) return;
    shown.release();
    const messages = await runStatements(desk, script, statements).finally(() =>
      session.isEnded ? undefined : shown.refresh(),
    );
    const summary = [
      ...(messages.length > MOST_MESSAGES ? ['...'] : []),
      ...messages.slice(-MOST_MESSAGES),
    ].join('\n');
    if (hasQuery) {
      if (summary !== '') session.notify(summary);
      return draft.close();
    }
    draft.report = { title: 'Done', text: summary };
    if (!shown.sheet?.area.source?.origin) return;
    await shown
      .renewResult()
      .catch(() => session.notify(`The rows of ${shown.area.alias} may be out of date.`));
  });
}

/** Shows in words how each query of the text would be answered. */
export function explainText(draft: SqlDraft): Promise<void> {
  const { session } = draft.desk;
  return withScript(draft, async (script, statements) => {
    const queries = statements.flatMap((statement) => (statement.kind === 'query' ? statement.query : []));
    if (queries.length === 0) throw new UserError('Only a SELECT can be explained.');
    const sql = sessionFor(script);
    const plans: string[] = [];
    try {
      for (const query of queries)
        plans.push(
          (await session.wait('Planning the query', sql.select(script.text, query))).explain().join('\n'),
        );
    } finally {
      sql.close();
    }
    await session.tell({ title: 'How the query is answered', text: plans.join('\n\n') });
  });
}
