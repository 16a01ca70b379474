// The grammar of expressions inside SQL: that of the expression language, with SQL's tests, quotes and subqueries.
import { tokenMatcher, type IOrAlt, type IToken, type ParserMethod, type TokenType } from 'chevrotain';
import { chainTree } from '../syntax/build-tree.ts';
import { operatorOf, TOKENS } from '../syntax/lexer.ts';
import { chained, ExpressionGrammar, spanOf } from '../syntax/parser.ts';
import { PRECEDENCE, type Link, type SqlNode, type Tree } from '../syntax/tree.ts';
import type { Query } from './query.ts';
import { SQL_DIALECTS, type SqlDialect } from './sql-dialects.ts';
import { KEYWORDS as K, SQL_TOKENS, STRAY, withoutQuotes } from './sql-tokens.ts';

const { Quoted, Parameter, Concatenation, TypeCast } = SQL_TOKENS;
const TEST_WORDS = [K.LIKE, K.ILIKE, K.IN, K.BETWEEN];
const TIME_UNIT = /^(YEAR|QUARTER|MONTH|WEEK|DAY|HOUR|MINUTE|SECOND)S?$/i;
const ALWAYS = (): boolean => true;

/** The rules for an expression. The grammar of queries extends it with calls and subqueries. */
export abstract class SqlExpressionGrammar extends ExpressionGrammar {
  dialect: SqlDialect = SQL_DIALECTS.standard;
  private uses = 0;

  constructor() {
    super([...Object.values(K), ...Object.values(SQL_TOKENS), STRAY]);
  }

  override readonly expression = this.OVERRIDE_RULE('expression', (above: number): Tree => {
    let start = this.SUBRULE(this.operand);
    let links: Link[] = [];
    const addLink = (): void => {
      const token = this.CONSUME(TOKENS.Binary);
      const operator = operatorOf(token);
      links.push({ operator, at: token.startOffset, operand: this.value(PRECEDENCE[operator]) });
    };
    const addTest = (): void => {
      start = this.SUBRULE(this.test, { ARGS: [this.ACTION(() => chained(start, links))] });
      links = [];
    };
    this.MANY({
      GATE: () => this.nextPrecedence() > above,
      DEF: () => this.OR([{ GATE: () => !this.isQuantified(), ALT: addLink }, { ALT: addTest }]),
    });
    return this.ACTION(() => chained(start, links));
  });

  /** Reads what SQL lets follow a value, and the expression language does not. */
  private readonly test = this.RULE('test', (left: Tree): Tree => {
    let not: IToken | undefined;
    const isTest = (): Tree => {
      this.take(K.IS);
      not = this.OPTION(() => this.take(TOKENS.Not));
      return this.OR2([
        { ALT: () => this.node(this.word(K.NULL, 'IS NULL'), [left]) },
        { ALT: () => this.node(this.word(K.UNKNOWN, 'IS NULL'), [left]) },
        { ALT: () => this.node(this.word(K.TRUE, 'IS TRUE'), [left]) },
        { ALT: () => this.node(this.word(K.FALSE, 'IS FALSE'), [left]) },
        {
          ALT: () => (
            this.take(K.DISTINCT),
            this.node(this.word(K.FROM, 'IS DISTINCT FROM'), [left, this.side()])
          ),
        },
      ]);
    };
    const like = (): Tree => {
      const word = this.OR3<'LIKE' | 'ILIKE'>([
        { ALT: () => this.word(K.LIKE, 'LIKE') },
        { ALT: () => this.word(K.ILIKE, 'ILIKE') },
      ]);
      const parts = [left, this.side()];
      this.OPTION2(() => parts.push((this.take(K.ESCAPE), this.side())));
      return this.node(word, parts);
    };
    const wordTest = (): Tree => {
      not = this.OPTION1(() => this.take(TOKENS.Not));
      return this.OR1([
        { ALT: like },
        { ALT: () => this.part(this.membership, left) },
        { ALT: () => this.between(left) },
      ]);
    };
    const tree = this.OR([
      { ALT: isTest },
      { ALT: wordTest },
      { ALT: () => this.joined(left) },
      { ALT: () => this.castOf(left) },
      { ALT: () => this.part(this.quantified, left) },
    ]);
    return not ? { kind: 'prefix', operator: '.NOT.', operand: tree, at: tree.at, end: tree.end } : tree;
  });

  private readonly membership = this.RULE('membership', (left: Tree): Tree => {
    const values = (): Tree[] => {
      const trees: Tree[] = [];
      this.MANY_SEP({ SEP: TOKENS.Comma, DEF: () => trees.push(this.value()) });
      return trees;
    };
    this.take(K.IN);
    return this.OR([
      { GATE: () => this.isSubqueryNext(), ALT: () => this.subquery('ANY', [left], '=') },
      { ALT: () => this.node('IN', [left, ...this.inParentheses(values)]) },
    ]);
  });

  private readonly quantified = this.RULE('quantified', (left: Tree): Tree => {
    const sign = operatorOf(this.take(TOKENS.Binary));
    const word = this.OR([K.ANY, K.SOME, K.ALL].map((type) => ({ ALT: () => this.take(type) })));
    return this.subquery(word.tokenType === K.ALL ? 'ALL' : 'ANY', [left], sign);
  });

  private readonly list = this.RULE('list', (): Tree[] => {
    const trees: Tree[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: TOKENS.Comma, DEF: () => trees.push(this.value()) });
    return trees;
  });

  /** Reads a name whose table or whose own part is in quotes, as in orders."first name". */
  private readonly quotedName = this.RULE('quotedName', (): Tree => {
    const alias = this.identifier();
    this.take(TOKENS.Arrow);
    const name = this.identifier();
    return {
      kind: 'name',
      alias: withoutQuotes(alias.image),
      name: withoutQuotes(name.image),
      ...spanOf(alias, name),
    };
  });

  private readonly identifierToken = this.RULE('identifierToken', (): IToken =>
    this.OR([{ ALT: () => this.take(TOKENS.Name) }, { ALT: () => this.take(Quoted) }]),
  );

  /** The parts are the conditions and results in turn, and then the result of ELSE if there is one. */
  private readonly choice = this.RULE('choice', (): Tree => {
    const { startOffset: at } = this.take(K.CASE);
    const subject = this.OPTION({ GATE: () => !this.isNext(K.WHEN), DEF: () => this.value() });
    const parts = subject ? [subject] : [];
    this.AT_LEAST_ONE(() => {
      parts.push((this.take(K.WHEN), this.value()));
      parts.push((this.take(K.THEN), this.value()));
    });
    this.OPTION1(() => parts.push((this.take(K.ELSE), this.value())));
    this.take(K.END);
    return { ...this.node(subject ? 'CASE OF' : 'CASE', parts), at };
  });

  /** INTERVAL '3 days' is a cast of that text, and INTERVAL 3 DAY is the product of 3 and such a cast. */
  private readonly interval = this.RULE('interval', (): Tree => {
    const first = this.take(TOKENS.Name);
    const amount = this.value(PRECEDENCE.sign);
    const unit = this.OPTION({
      GATE: () => TIME_UNIT.test(this.LA(1).image),
      DEF: () => this.take(TOKENS.Name),
    });
    return this.ACTION(() => {
      const span = spanOf(first, this.LA(0));
      const operand: Tree = unit ? { kind: 'text', value: `1 ${unit.image}`, ...span } : amount;
      const cast: Tree = { kind: 'cast', operand, target: 'INTERVAL', sizes: [], nulls: undefined, ...span };
      return unit ? { kind: 'group', inner: chainTree('*', [cast, amount]), ...span } : cast;
    });
  });

  /** Reads a query that stands in parentheses. */
  protected abstract nestedQuery(): Query;

  /** Reads a function's call, which in SQL can have more than arguments. */
  protected abstract call(): Tree;

  protected override operands(): IOrAlt<Tree>[] {
    const isQuotedName = (): boolean =>
      this.LA(2).image === '.' && (this.isNext(Quoted) || this.isNext(Quoted, 3));
    const isTypedText = (): boolean => /^(DATE|TIMESTAMP)$/i.test(this.LA(1).image) && this.isNext(Quoted, 2);
    // A field may be named CASE, and then a comparison, a comma or the like follows it.
    const isChoice = (): boolean =>
      !/^([,)=<>#*/]|[<>!=].|FROM|IS|IN|LIKE|AS|DESC|)$/i.test(this.LA(2).image);
    const constant = (word: TokenType, tree: (span: ReturnType<typeof spanOf>) => Tree): IOrAlt<Tree> => ({
      GATE: ALWAYS,
      ALT: () => tree(spanOf(this.take(word))),
    });
    return [
      { GATE: isQuotedName, ALT: () => this.part(this.quotedName) },
      { GATE: ALWAYS, ALT: () => this.quotedText() },
      { ALT: () => this.parameter() },
      constant(K.TRUE, (span) => ({ kind: 'logical', value: true, ...span })),
      constant(K.FALSE, (span) => ({ kind: 'logical', value: false, ...span })),
      constant(K.NULL, (span) => ({ kind: 'null', ...span })),
      {
        GATE: () => this.isNext(TOKENS.Open, 2) && /^CURRENT_/i.test(this.LA(1).image),
        ALT: () => this.call(),
      },
      constant(K.CURRENT_DATE, (span) => ({ kind: 'call', name: 'DATE', args: [], ...span })),
      constant(K.CURRENT_TIMESTAMP, (span) => ({ kind: 'call', name: 'DATETIME', args: [], ...span })),
      { GATE: isChoice, ALT: () => this.part(this.choice) },
      {
        GATE: () => this.isNext(TOKENS.Open, 2),
        ALT: () => this.startingWith(K.EXISTS, () => this.subquery('EXISTS', [])),
      },
      {
        GATE: () => this.isSubqueryNext(),
        ALT: () => this.startingWith(undefined, () => this.subquery('SUBQUERY', [])),
      },
      { GATE: () => this.isIntervalNext(), ALT: () => this.part(this.interval) },
      { GATE: isTypedText, ALT: () => this.typedText() },
      { GATE: () => this.isNext(TOKENS.Open, 2), ALT: () => this.call() },
      ...super.operands(),
    ];
  }

  /** Consumes a token. Chevrotain needs each use in a rule to have a number of its own only while it records the grammar. */
  protected take(type: TokenType): IToken {
    return this.consume(this.nextUse(), type);
  }

  /** Reads by another rule. */
  protected part<A extends unknown[], R>(rule: ParserMethod<A, R>, ...args: A): R {
    return this.subrule(this.nextUse(), rule, { ARGS: args });
  }

  /** Reads an expression, with only the operators that bind tighter than `above`. */
  protected value(above = 0): Tree {
    return this.part(this.expression, above);
  }

  /** Reads one or more expressions, divided by commas. */
  protected values(): Tree[] {
    const trees = this.part(this.list);
    return this.RECORDING_PHASE ? [] : trees;
  }

  /** Reads a name, which may be in quotes. */
  protected identifier(): IToken {
    const token = this.part(this.identifierToken);
    return this.RECORDING_PHASE ? this.LA(1) : token;
  }

  protected inParentheses<T>(read: () => T): T {
    this.take(TOKENS.Open);
    const inner = read();
    this.take(TOKENS.Close);
    return inner;
  }

  protected isNext(type: TokenType, ahead = 1): boolean {
    return tokenMatcher(this.LA(ahead), type);
  }

  /** Tells whether the parenthesis that comes next holds a query, and not an expression or a join. */
  protected isSubqueryNext(): boolean {
    if (!this.isNext(TOKENS.Open)) return false;
    if (!this.isNext(TOKENS.Open, 2))
      return [K.SELECT, K.WITH, K.VALUES].some((word) => this.isNext(word, 2));
    const ahead = this.afterParentheses(2);
    return [K.UNION, K.INTERSECT, K.EXCEPT].some((word) => this.isNext(word, ahead));
  }

  protected word<T>(type: TokenType, meaning: T): T {
    this.take(type);
    return meaning;
  }

  /** Makes a node that ends with the last token that was read. */
  protected node(operator: SqlNode['operator'], parts: readonly Tree[], detail?: object): SqlNode {
    return { kind: 'sql', operator, parts, detail, at: parts[0]?.at ?? 0, end: spanOf(this.LA(0)).end };
  }

  private nextUse(): number {
    return this.RECORDING_PHASE ? 20 + (this.uses++ % 200) : 0;
  }

  private side(): Tree {
    return this.value(PRECEDENCE['=']);
  }

  /** A field may be named INTERVAL, so the word starts an interval only before text, or before an amount and its unit. */
  private isIntervalNext(): boolean {
    if (this.LA(1).image.toUpperCase() !== 'INTERVAL') return false;
    if (this.isNext(Quoted, 2)) return true;
    let ahead = /^[+-]$/.test(this.LA(2).image) ? 3 : 2;
    if (/^([,*/<>=]+|AS|FROM|AND|OR|THEN|ELSE|END)$/i.test(this.LA(ahead).image)) return false;
    if (this.LA(ahead + 1).image === '.') ahead += 2;
    ahead = this.isNext(TOKENS.Open, ahead) ? this.afterParentheses(ahead) : ahead + 1;
    return TIME_UNIT.test(this.LA(ahead).image);
  }

  /** Gives how far ahead the token lies that follows the parentheses which open at `start`. */
  private afterParentheses(start: number): number {
    let ahead = start + 1;
    for (let depth = 1; depth > 0 && this.LA(ahead).image !== ''; ahead++)
      depth += Number(this.isNext(TOKENS.Open, ahead)) - Number(this.isNext(TOKENS.Close, ahead));
    return ahead;
  }

  private isQuantified(): boolean {
    return [K.ANY, K.SOME, K.ALL].some((word) => this.isNext(word, 2)) && this.isNext(TOKENS.Open, 3);
  }

  /** Gives the precedence of the operator that comes next, or 0 if none does. */
  private nextPrecedence(): number {
    if (this.isNext(TOKENS.Binary)) return PRECEDENCE[operatorOf(this.LA(1))];
    if (this.isNext(TypeCast)) return Infinity;
    // PostgreSQL joins text after it has added, and xBase does both from left to right.
    if (this.isNext(Concatenation)) return PRECEDENCE['+'] - (this.dialect.blanks === 'null' ? 0.5 : 0);
    const ahead = this.isNext(TOKENS.Not) ? 2 : 1;
    return this.isNext(K.IS) || TEST_WORDS.some((word) => this.isNext(word, ahead)) ? PRECEDENCE['='] : 0;
  }

  private joined(left: Tree): Tree {
    const above = this.nextPrecedence();
    this.take(Concatenation);
    const right = this.value(above);
    if (this.dialect.blanks !== 'null') return chainTree('+', [left, right]);
    return this.node('||', [
      ...(left?.kind === 'sql' && left.operator === '||' ? left.parts : [left]),
      right,
    ]);
  }

  private castOf(operand: Tree): Tree {
    this.take(TypeCast);
    const type = this.part(this.typeName);
    return this.ACTION(() => ({
      kind: 'cast',
      operand,
      ...type,
      nulls: undefined,
      at: operand.at,
      end: spanOf(this.LA(0)).end,
    }));
  }

  /** Reads the name of a type with its sizes, such as NUMERIC(8, 2) or DOUBLE PRECISION. */
  protected readonly typeName = this.RULE('typeName', (): { target: string; sizes: Tree[] } => {
    const { image } = this.take(TOKENS.Name);
    const second = this.OPTION({
      GATE: () => /^(\w+ PRECISION|\w+ VARYING|SIGNED INTEGER)$/i.test(`${image} ${this.LA(1).image}`),
      DEF: () => this.take(TOKENS.Name),
    });
    const sizes = this.OPTION1(() => this.inParentheses(() => this.values())) ?? [];
    return { target: /^V/i.test(second?.image ?? '') ? 'VARCHAR' : image.toUpperCase(), sizes };
  });

  private subquery(operator: SqlNode['operator'], parts: readonly Tree[], sign?: string): Tree {
    return this.node(operator, parts, { query: this.nestedQuery(), sign });
  }

  /** Gives a node the place at which it starts, after taking the word that it starts with. */
  private startingWith(word: TokenType | undefined, read: () => Tree): Tree {
    const at = this.LA(1).startOffset;
    if (word) this.take(word);
    return { ...read(), at };
  }

  private between(left: Tree): Tree {
    this.take(K.BETWEEN);
    const low = this.side();
    this.take(TOKENS.And);
    return this.node('BETWEEN', [left, low, this.side()]);
  }

  private quotedText(): Tree {
    const token = this.take(Quoted);
    const value = withoutQuotes(token.image);
    const isName = token.image.startsWith('"') && this.dialect.doubleQuotes === 'name';
    return isName
      ? { kind: 'name', alias: undefined, name: value, ...spanOf(token) }
      : { kind: 'text', value, ...spanOf(token) };
  }

  /** DATE '2001-01-31' is a cast of that text. */
  private typedText(): Tree {
    const type = this.take(TOKENS.Name);
    const operand = this.quotedText();
    const target = type.image.toUpperCase();
    return {
      kind: 'cast',
      operand,
      target,
      sizes: [],
      nulls: undefined,
      at: type.startOffset,
      end: operand.end,
    };
  }

  private parameter(): Tree {
    const token = this.take(Parameter);
    return this.node('PARAMETER', [
      { kind: 'text', value: withoutQuotes(token.image.replace(/^(\?m\.|.)/i, '')), ...spanOf(token) },
    ]);
  }
}
