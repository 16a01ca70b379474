// This file takes a program's line of SQL to the SQL parser, with the parts that only programs have filled in.
import { ExpressionError } from '../../query/expression-error.ts';
import { parseSql } from '../../query/sql/sql-parser.ts';
import { sqlText } from '../../query/sql/sql-tokens.ts';
import type { Statement } from '../../query/sql/statement.ts';
import type { Reader } from '../reader.ts';
import { QUOTED } from '../source/keywords.ts';
import type { Steps } from '../steps.ts';
import { asText } from '../values/datum.ts';

/** A statement of SQL, with the text that its places refer to. */
export interface ParsedSql {
  readonly text: string;
  readonly statement: Statement;
}

const IN_QUOTES = new RegExp(QUOTED, 'g');
const INNERMOST_PARENTHESES = /\([^()]*\)/g;
/** An expression in parentheses may stand where a table is named, as in FROM (cFile), and so may DBF(). */
const NAME_EXPRESSION =
  /(?<=(?:\bFROM|\bJOIN|^UPDATE|^INSERT INTO|^ALTER TABLE|^DROP TABLE)\s*)(?:\bDBF)?\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)/gi;
/** The functions in whose arguments FROM is a keyword, as in SUBSTRING(x FROM (n + 1)). */
const INSIDE_FUNCTION = /\b(SUBSTRING|TRIM|EXTRACT)\s*\([^()]*$/i;

/** Gives the text with whatever stands in quotes blanked out, so that its words keep their places. */
function withoutTexts(text: string): string {
  return text.replace(IN_QUOTES, (quoted) => '_'.repeat(quoted.length));
}

/** Tells whether what follows SELECT is a query, and not the name of a work area. */
export function isQuery(rest: string): boolean {
  const outer = withoutTexts(rest).replace(INNERMOST_PARENTHESES, '()');
  return /[\s*)](FROM|INTO)[\s(_]/i.test(outer);
}

/** Tells whether what follows UPDATE names a table and SET, and so is not dBASE's UPDATE ON. */
export function isSqlUpdate(rest: string): boolean {
  return /^(?!(ON|FROM)\s)(\(.*\)\s*|\S+\s+)((AS\s+)?\w+\s+)?SET\s/i.test(withoutTexts(rest));
}

/** Tells whether what follows INSERT INTO takes its rows from a query, or lists more than one. */
export function insertsRows(rest: string): boolean {
  let outer = withoutTexts(rest);
  if (/^(\S+?|\(.*?\))(\s*\([^()]*\))?[\s(]*\b(SELECT|WITH)\s/i.test(outer)) return true;
  while (/\([^()]*\)/.test(outer)) outer = outer.replace(INNERMOST_PARENTHESES, '#');
  return /\bVALUES\s*#\s*,/i.test(outer);
}

function parsed(text: string): ParsedSql {
  const [statement, second] = parseSql(text, 'foxpro');
  if (second) throw new ExpressionError('Put each statement on a line of its own.', text, text.indexOf(';'));
  return { text, statement: statement! };
}

/**
 * Reads the rest of a line as SQL. `verb` is the command's name in full, since the line may abbreviate it. Faults of
 * grammar are thrown now, so that `--check` finds them.
 */
export function readSql(reader: Reader, verb: string): () => Steps<ParsedSql> {
  const rest = reader.rest();
  const written = reader.text.slice(0, reader.text.length - rest.length);
  const start = written.trim().toUpperCase() === verb ? written : `${verb} `;
  const text =
    start +
    (verb === 'SELECT' ? rest.replace(/^DIST(I|IN|INC)?\s+(?!FROM\b|AS\b)(?=[\w*])/i, 'DISTINCT ') : rest);
  const plain = withoutTexts(text);
  const names = [...plain.matchAll(NAME_EXPRESSION)]
    .filter(
      ({ 0: inner, index }) =>
        !/\b(SELECT|JOIN|VALUES)\b/i.test(inner) && !INSIDE_FUNCTION.test(plain.slice(0, index)),
    )
    .map(({ 0: { length }, index }) => ({
      index,
      length,
      formula: reader.machine.formula(text.slice(index, index + length)),
    }));
  const filled = (values: readonly string[]): string =>
    names.reduceRight(
      (whole, { index, length }, at) =>
        whole.slice(0, index) + sqlText(values[at] ?? 'table') + whole.slice(index + length),
      text,
    );
  const known = parsed(filled([]));
  return function* () {
    const values: string[] = [];
    for (const { formula } of names) values.push(asText(yield* formula.steps()).trim());
    return names.length === 0 ? known : parsed(filled(values));
  };
}
