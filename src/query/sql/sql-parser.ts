import { EOF, type IRecognitionException, type IToken } from 'chevrotain';
import { excerpt, grouped } from '../../base/wording.ts';
import { ExpressionError } from '../expression-error.ts';
import { LENGTH_LIMIT, LimitError } from '../limits.ts';
import { TOKENS } from '../syntax/lexer.ts';
import { spanOf, withinStack } from '../syntax/parser.ts';
import type { Tree } from '../syntax/tree.ts';
import { SqlExpressionGrammar } from './sql-expressions.ts';
import { KEYWORDS as K, SQL_TOKENS, tokenizeSql, withoutQuotes } from './sql-tokens.ts';
import type { OrderItem, Select, SelectItem } from './statement.ts';

/** None of these words is taken for a name that is given without AS. */
const CLAUSE_WORDS = /^(FROM|WHERE|ORDER|GROUP|HAVING|UNION|INNER|LEFT|RIGHT|FULL|JOIN)$/i;

/** The grammar of SELECT. */
export class SqlGrammar extends SqlExpressionGrammar {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  readonly select = this.RULE('select', (): Select => {
    const items: SelectItem[] = [];
    const orderBy: OrderItem[] = [];
    this.take(K.SELECT);
    this.AT_LEAST_ONE_SEP({ SEP: TOKENS.Comma, DEF: () => items.push(this.part(this.item)) });
    this.take(K.FROM);
    const from = { ...this.part(this.fileName), alias: this.part(this.alias) };
    const where = this.OPTION(() => (this.take(K.WHERE), this.value()));
    this.OPTION1(() => {
      this.take(K.ORDER);
      this.take(K.BY);
      this.AT_LEAST_ONE_SEP1({ SEP: TOKENS.Comma, DEF: () => orderBy.push(this.part(this.orderItem)) });
    });
    this.OPTION2(() => this.take(SQL_TOKENS.Semicolon));
    return { items, from, where, orderBy };
  });

  readonly condition = this.RULE('condition', (): Tree => {
    const tree = this.value();
    this.OPTION(() => this.take(SQL_TOKENS.Semicolon));
    return tree;
  });

  private readonly item = this.RULE('item', (): SelectItem => {
    const star = (table?: IToken): SelectItem => {
      if (table) this.take(TOKENS.Arrow);
      this.take(SQL_TOKENS.Star);
      return { kind: 'star', table: table && { name: withoutQuotes(table.image), at: table.startOffset } };
    };
    return this.OR<SelectItem>([
      { ALT: () => star() },
      {
        GATE: () => this.LA(2).image === '.' && this.LA(3).image === '*',
        ALT: () => star(this.identifier()),
      },
      {
        GATE: () => !/^DISTINCT$/i.test(this.LA(1).image),
        ALT: () => ({ kind: 'expression', tree: this.value(), name: this.part(this.alias) }),
      },
    ]);
  });

  private readonly alias = this.RULE('alias', (): string | undefined =>
    this.OPTION({
      GATE: () => !CLAUSE_WORDS.test(this.LA(1).image),
      DEF: () => {
        this.OPTION1(() => this.take(K.AS));
        return withoutQuotes(this.identifier().image);
      },
    }),
  );

  /** A table may be named by its path, which is every token up to the next blank. */
  private readonly fileName = this.RULE('fileName', (): Omit<Select['from'], 'alias'> => {
    const first = this.take(TOKENS.Any);
    let name = first.image;
    this.MANY({
      GATE: () =>
        first.tokenType !== SQL_TOKENS.Quoted &&
        this.LA(1).startOffset === spanOf(this.LA(0)).end &&
        !/^[,;)]$/.test(this.LA(1).image),
      DEF: () => (name += this.take(TOKENS.Any).image),
    });
    return { name: withoutQuotes(name), at: first.startOffset };
  });

  private readonly orderItem = this.RULE('orderItem', (): OrderItem => {
    const tree = this.value();
    const words = [K.ASC, K.ASCENDING, K.DESC, K.DESCENDING];
    const word = this.OPTION(() => this.OR(words.map((type) => ({ ALT: () => this.take(type).image }))));
    return { tree, isDescending: this.ACTION(() => /^D/i.test(word ?? '')) };
  });
}

function reasonFor({ name, token, message }: IRecognitionException): string {
  const place = token.tokenType === EOF ? 'at the end' : 'here';
  if (/^(NoViableAlt|EarlyExit)/.test(name) && !/^DISTINCT$/i.test(token.image))
    return `A value is missing ${place}.`;
  const expected = /--> (\w+) <--/.exec(message)?.[1] ?? '';
  const signs: Record<string, string> = { Open: '(', Close: ')', And: 'AND', Any: 'The name of a table' };
  const isMissing = name === 'MismatchedTokenException';
  return isMissing
    ? `${signs[expected] ?? expected} is missing ${place}.`
    : `${excerpt(token.image)} does not belong here. A query reads one table, with WHERE and ORDER BY.`;
}

let grammar: SqlGrammar | undefined;

function parseBy<T>(text: string, rule: (grammar: SqlGrammar) => T): T {
  if (text.length > LENGTH_LIMIT)
    throw new LimitError(`This SQL is longer than the limit of ${grouped(LENGTH_LIMIT)} characters.`);
  grammar ??= new SqlGrammar();
  grammar.start(tokenizeSql(text));
  const result = withinStack(() => rule(grammar!));
  const [error] = grammar.errors;
  if (!error) return result;
  throw new ExpressionError(
    reasonFor(error),
    text,
    error.token.tokenType === EOF ? text.length : error.token.startOffset,
  );
}

/** Reads a SELECT, or throws an error that points at the fault. */
export function parseSelect(text: string): Select {
  return parseBy(text, (rules) => rules.select());
}

/** Reads a condition in the words of SQL, as it would follow WHERE. */
export function parseSqlCondition(text: string): Tree {
  return parseBy(text, (rules) => rules.condition());
}
