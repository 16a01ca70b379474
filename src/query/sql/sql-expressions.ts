// The grammar of expressions inside SQL: that of the expression language, with SQL's tests, quotes and parameters.
import { tokenMatcher, type IOrAlt, type IToken, type ParserMethod, type TokenType } from 'chevrotain';
import { chainTree } from '../syntax/build-tree.ts';
import { operatorOf, TOKENS } from '../syntax/lexer.ts';
import { chained, ExpressionGrammar, spanOf } from '../syntax/parser.ts';
import { PRECEDENCE, type Link, type SqlNode, type Tree } from '../syntax/tree.ts';
import { KEYWORDS as K, SQL_TOKENS, STRAY, withoutQuotes } from './sql-tokens.ts';

const { Quoted, Parameter, Concatenation } = SQL_TOKENS;
const TEST_WORDS = [K.LIKE, K.IN, K.BETWEEN];

/** The rules for an expression. A grammar of statements extends it. */
export class SqlExpressionGrammar extends ExpressionGrammar {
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
      DEF: () => this.OR([{ ALT: addLink }, { ALT: addTest }]),
    });
    return this.ACTION(() => chained(start, links));
  });

  /** Reads what SQL lets follow a value, and the expression language does not. */
  private readonly test = this.RULE('test', (left: Tree): Tree => {
    let not: IToken | undefined;
    const isNull = (): Tree => {
      this.take(K.IS);
      not = this.OPTION(() => this.take(TOKENS.Not));
      this.take(K.NULL);
      return this.node('IS NULL', left);
    };
    const wordTest = (): Tree => {
      not = this.OPTION1(() => this.take(TOKENS.Not));
      return this.OR1([
        { ALT: () => this.node(this.word(K.LIKE, 'LIKE'), left, this.value(PRECEDENCE['='])) },
        { ALT: () => this.node(this.word(K.IN, 'IN'), left, ...this.inParentheses(() => this.values())) },
        { ALT: () => this.between(left) },
      ]);
    };
    const joined = (): Tree => {
      this.take(Concatenation);
      const right = this.value(PRECEDENCE['+']);
      return this.ACTION(() => chainTree('+', [left, right]));
    };
    const tree = this.OR([{ ALT: isNull }, { ALT: wordTest }, { ALT: joined }]);
    return not ? { kind: 'prefix', operator: '.NOT.', operand: tree, at: tree.at, end: tree.end } : tree;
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

  protected override operands(): IOrAlt<Tree>[] {
    const isQuotedName = (): boolean =>
      this.LA(2).image === '.' && (this.isNext(Quoted) || this.isNext(Quoted, 3));
    const constant = (word: TokenType, tree: (span: ReturnType<typeof spanOf>) => Tree): IOrAlt<Tree> => ({
      GATE: () => true,
      ALT: () => tree(spanOf(this.take(word))),
    });
    return [
      { GATE: isQuotedName, ALT: () => this.part(this.quotedName) },
      { GATE: () => true, ALT: () => this.quotedText() },
      { ALT: () => this.parameter() },
      constant(K.TRUE, (span) => ({ kind: 'logical', value: true, ...span })),
      constant(K.FALSE, (span) => ({ kind: 'logical', value: false, ...span })),
      constant(K.NULL, (span) => ({ kind: 'null', ...span })),
      constant(K.CURRENT_DATE, (span) => ({ kind: 'call', name: 'DATE', args: [], ...span })),
      { GATE: () => this.isNext(TOKENS.Open, 2), ALT: () => this.extract() },
      ...super.operands(),
    ];
  }

  /** SUBSTRING(text FROM start FOR length) divides its arguments by words. */
  protected override callArguments(): Tree[] {
    const args: Tree[] = [];
    // COUNT(*) is read, so that whoever binds the call can say what is wrong with it.
    this.OPTION8(() => this.take(SQL_TOKENS.Star));
    this.OPTION9(() => {
      args.push(this.value());
      this.MANY9(() => {
        this.OR9([TOKENS.Comma, K.FROM, K.FOR].map((type) => ({ ALT: () => this.take(type) })));
        args.push(this.value());
      });
    });
    return args;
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

  protected values(): Tree[] {
    const trees = this.part(this.list);
    return this.RECORDING_PHASE ? [] : trees;
  }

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

  private nextUse(): number {
    return this.RECORDING_PHASE ? 20 + (this.uses++ % 200) : 0;
  }

  private word<T>(type: TokenType, meaning: T): T {
    this.take(type);
    return meaning;
  }

  /** Makes a node that ends with the last token that was read. */
  private node(operator: SqlNode['operator'], ...parts: Tree[]): Tree {
    return { kind: 'sql', operator, parts, at: parts[0]?.at ?? 0, end: spanOf(this.LA(0)).end };
  }

  /** Gives the precedence of the operator that comes next, or 0 if none does. */
  private nextPrecedence(): number {
    if (this.isNext(TOKENS.Binary)) return PRECEDENCE[operatorOf(this.LA(1))];
    if (this.isNext(Concatenation)) return PRECEDENCE['+'];
    const ahead = this.isNext(TOKENS.Not) ? 2 : 1;
    return this.isNext(K.IS) || TEST_WORDS.some((word) => this.isNext(word, ahead)) ? PRECEDENCE['='] : 0;
  }

  private between(left: Tree): Tree {
    this.take(K.BETWEEN);
    const low = this.value(PRECEDENCE['=']);
    this.take(TOKENS.And);
    return this.node('BETWEEN', left, low, this.value(PRECEDENCE['=']));
  }

  private quotedText(): Tree {
    const token = this.take(Quoted);
    return { kind: 'text', value: withoutQuotes(token.image), ...spanOf(token) };
  }

  private parameter(): Tree {
    const token = this.take(Parameter);
    const name: Tree = { kind: 'text', value: withoutQuotes(token.image.slice(1)), ...spanOf(token) };
    return this.node('PARAMETER', name);
  }

  /** EXTRACT(YEAR FROM date) is a call of the function YEAR. */
  private extract(): Tree {
    const first = this.take(K.EXTRACT);
    this.take(TOKENS.Open);
    const name = this.take(TOKENS.Name).image.toUpperCase();
    this.take(K.FROM);
    return { kind: 'call', name, args: [this.value()], ...spanOf(first, this.take(TOKENS.Close)) };
  }
}
