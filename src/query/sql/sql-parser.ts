import { EOF, type IRecognitionException } from 'chevrotain';
import { excerpt, grouped, suggestion } from '../../base/wording.ts';
import { ExpressionError } from '../expression-error.ts';
import { LENGTH_LIMIT, LimitError } from '../limits.ts';
import { TOKENS } from '../syntax/lexer.ts';
import { withinStack } from '../syntax/parser.ts';
import type { Tree } from '../syntax/tree.ts';
import { ChangeGrammar } from './change-grammar.ts';
import { SQL_DIALECTS, type SqlDialectName } from './sql-dialects.ts';
import { KEYWORDS, SQL_TOKENS, tokenizeSql } from './sql-tokens.ts';
import type { Statement } from './statement.ts';

/** The grammar of a script, which is statements divided by semicolons. */
export class SqlGrammar extends ChangeGrammar {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  readonly script = this.RULE('script', (): Statement[] => {
    const statements = [this.part(this.statement)];
    this.ACTION(() => {
      while (this.accept(';'))
        if (this.isNext(TOKENS.Any) && !this.sees(';')) statements.push(this.part(this.statement));
    });
    return statements;
  });

  readonly condition = this.RULE('condition', (): Tree => {
    const tree = this.value();
    this.OPTION(() => this.take(SQL_TOKENS.Semicolon));
    return tree;
  });

  private readonly statement = this.RULE('statement', (): Statement => {
    this.destination = undefined;
    const change = this.RECORDING_PHASE ? undefined : this.change();
    return change ?? { kind: 'query', query: this.part(this.query), destination: this.destination };
  });
}

const FIRST_WORDS = [
  'SELECT',
  'WITH',
  'INSERT',
  'UPDATE',
  'DELETE',
  'CREATE',
  'ALTER',
  'DROP',
  'BEGIN',
  'COMMIT',
  'ROLLBACK',
];

const SIGNS: Readonly<Record<string, string>> = {
  Open: '(',
  Close: ')',
  And: 'AND',
  Any: 'The name of a table',
  Name: 'A name',
};

/** These explain the SQL of other databases. Each is found by the token that was expected, if one was, and the one that came. */
const UNSUPPORTED: Readonly<Record<string, string>> = {
  'Close ,':
    'A closing parenthesis is missing here. To compare several columns, compare each, with AND between.',
  'Close ORDER':
    'A closing parenthesis is missing here. To order the values of an aggregate, order its rows in a subquery.',
  ' INTO': 'INTO does not belong here. To keep the rows, use CREATE TABLE name AS SELECT, or --out.',
};

function reasonFor({ name, token, message, context }: IRecognitionException): string {
  const place = token.tokenType === EOF ? 'at the end' : 'here';
  const rule = context.ruleStack.at(-1) ?? '';
  const words = rule === 'simpleQuery' ? FIRST_WORDS : Object.keys(KEYWORDS);
  const nearest = /^\w{3,}$/.test(token.image) ? suggestion(token.image, words, '') : '';
  const advice = token.image.toUpperCase() in KEYWORDS ? '' : nearest.trimEnd();
  const expected = /--> (\w+) <--/.exec(message)?.[1] ?? '';
  const known = UNSUPPORTED[`${expected} ${token.image.toUpperCase()}`];
  if (known) return known;
  if (name === 'MismatchedTokenException')
    return `${SIGNS[expected] ?? expected} is missing ${place}.${advice}`;
  if (rule === 'simpleQuery' && advice) return `${excerpt(token.image)} starts no statement.${advice}`;
  if (/^(simpleQuery|statement)$/.test(rule)) return `SELECT is missing ${place}.${advice}`;
  if (rule === 'table') return `The name of a table is missing ${place}.`;
  if (/^(identifierToken|names)$/.test(rule)) return `A name is missing ${place}.`;
  if (/^(operand|item|list|orderBy|select|anyCall)$/.test(rule)) return `A value is missing ${place}.`;
  return token.tokenType === EOF
    ? 'The statement ends too early.'
    : `${excerpt(token.image)} does not belong here.${advice}`;
}

/** The greatest number of characters in a script. Each of its statements has the limit of an expression. */
const SCRIPT_LIMIT = 4_000_000;

let grammar: SqlGrammar | undefined;

function parseBy<T>(text: string, dialect: SqlDialectName, rule: (grammar: SqlGrammar) => T): T {
  if (text.length > SCRIPT_LIMIT)
    throw new LimitError(`This script is longer than the limit of ${grouped(SCRIPT_LIMIT)} characters.`);
  if (text.length > LENGTH_LIMIT && text.split(';').some(({ length }) => length > LENGTH_LIMIT))
    throw new LimitError(`This SQL is longer than the limit of ${grouped(LENGTH_LIMIT)} characters.`);
  grammar ??= new SqlGrammar();
  [grammar.text, grammar.dialect] = [text, SQL_DIALECTS[dialect]];
  grammar.start(tokenizeSql(text, grammar.dialect));
  const result = withinStack(() => rule(grammar!));
  const [error] = grammar.errors;
  if (!error) return result;
  throw new ExpressionError(
    reasonFor(error),
    text,
    error.token.tokenType === EOF ? text.length : error.token.startOffset,
  );
}

/** Reads one or more statements, or throws an error that points at the first fault. */
export function parseSql(text: string, dialect: SqlDialectName): Statement[] {
  return parseBy(text, dialect, (rules) => rules.script());
}

/** Reads a condition as it would follow WHERE, or any other expression. */
export function parseSqlCondition(text: string, dialect: SqlDialectName = 'rowset'): Tree {
  return parseBy(text, dialect, (rules) => rules.condition());
}
