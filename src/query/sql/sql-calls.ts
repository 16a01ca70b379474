// The grammar of calls inside SQL, which can have DISTINCT, FILTER and OVER, or words between their arguments.
import { ExpressionError } from '../expression-error.ts';
import { callTree, chainTree, valueTree } from '../syntax/build-tree.ts';
import { TOKENS } from '../syntax/lexer.ts';
import { spanOf } from '../syntax/parser.ts';
import { PRECEDENCE, type Cast, type Tree } from '../syntax/tree.ts';
import type { CallDetail, OrderItem, WindowClause, WindowFrame } from './query.ts';
import { SqlExpressionGrammar } from './sql-expressions.ts';
import { KEYWORDS as K, SQL_TOKENS } from './sql-tokens.ts';

const TRIMS: Readonly<Record<string, string>> = { BOTH: 'BTRIM', LEADING: 'LTRIM', TRAILING: 'RTRIM' };

/** Gives the call whose arguments were divided by these commas and words, as in SUBSTRING(text FOR length). */
function plainCallOf(name: string, args: readonly Tree[], dividers: string): Tree {
  const [first, second, third] = args as [Tree, Tree, Tree];
  if (name === 'TRIM' && dividers === 'FROM') return callTree('BTRIM', second, first);
  if (dividers === 'FOR') return callTree(name, first, valueTree({ type: 'N', value: 1 }), second);
  if (dividers === 'FORFROM') return callTree(name, first, third, second);
  if (/^DATE_(ADD|SUB)$/.test(name) && args.length === 2)
    return { kind: 'group', inner: chainTree(name === 'DATE_ADD' ? '+' : '-', args), at: 0, end: 0 };
  return { kind: 'call', name, args, at: 0, end: 0 };
}

/** The rules for calls, windows and the keys of an order. */
export abstract class SqlCallGrammar extends SqlExpressionGrammar {
  /** The statement that is being read, for errors that no rule can describe. */
  text = '';

  protected readonly orderBy = this.RULE('orderBy', (): OrderItem[] => {
    const items: OrderItem[] = [];
    const directions = [K.ASC, K.ASCENDING, K.DESC, K.DESCENDING];
    this.take(K.ORDER);
    this.take(K.BY);
    this.AT_LEAST_ONE_SEP({
      SEP: TOKENS.Comma,
      DEF: () => {
        const tree = this.value();
        const word = this.OPTION(() => this.OR(directions.map((type) => ({ ALT: () => this.take(type) }))));
        const nulls = this.OPTION1(() => {
          this.take(K.NULLS);
          return this.OR1<'first' | 'last'>([
            { ALT: () => this.word(K.FIRST, 'first') },
            { ALT: () => this.word(K.LAST, 'last') },
          ]);
        });
        items.push({ tree, isDescending: /^D/i.test(word?.image ?? ''), nulls });
      },
    });
    return items;
  });

  private readonly anyCall = this.RULE('anyCall', (): Tree => {
    const first = this.take(TOKENS.Name);
    const name = first.image.toUpperCase();
    this.take(TOKENS.Open);
    const isWordNext = (pattern: RegExp): boolean =>
      pattern.test(this.LA(1).image) && !/^[,)]$/.test(this.LA(2).image);
    const tree = this.OR<Tree>([
      { GATE: () => name === 'CAST', ALT: () => this.part(this.cast) },
      { GATE: () => name === 'EXTRACT', ALT: () => this.extract() },
      { GATE: () => name === 'POSITION', ALT: () => this.position() },
      {
        GATE: () => name === 'TRIM' && isWordNext(/^(BOTH|LEADING|TRAILING|FROM)$/i),
        ALT: () => this.part(this.trim),
      },
      { ALT: () => this.part(this.plainCall, name) },
    ]);
    return { ...tree, ...spanOf(first, this.LA(0)) };
  });

  private readonly plainCall = this.RULE('plainCall', (name: string): Tree => {
    const args: Tree[] = [];
    let dividers = '';
    const quantifier = this.OPTION({
      GATE: () => this.isNext(K.DISTINCT) || !/^[,)]$/.test(this.LA(2).image),
      DEF: () => this.OR([K.DISTINCT, K.ALL].map((type) => ({ ALT: () => this.take(type) }))),
    });
    const addArguments = (): void => {
      args.push(this.value());
      this.MANY({
        GATE: () =>
          this.isNext(TOKENS.Comma) ||
          /^(SUBSTR(ING)? F(ROM|OR)|TRIM FROM)$/i.test(`${name} ${this.LA(1).image}`),
        DEF: () => {
          const word = this.OR2(
            [TOKENS.Comma, K.FROM, K.FOR].map((type) => ({ ALT: () => this.take(type) })),
          );
          const value = this.value();
          dividers += word.image?.toUpperCase();
          args.push(value);
        },
      });
    };
    this.OPTION1(() =>
      this.OR1<unknown>([
        { GATE: () => name === 'COUNT' || name === 'CNT', ALT: () => this.take(SQL_TOKENS.Star) },
        { ALT: addArguments },
      ]),
    );
    this.take(TOKENS.Close);
    const isBeforeParenthesis = (): boolean => this.isNext(TOKENS.Open, 2);
    const filter = this.OPTION2({
      GATE: isBeforeParenthesis,
      DEF: () => (this.take(K.FILTER), this.inParentheses(() => (this.take(K.WHERE), this.value()))),
    });
    const over = this.OPTION3({ GATE: isBeforeParenthesis, DEF: () => this.part(this.window) });
    const detail: CallDetail = { name, isDistinct: quantifier?.tokenType === K.DISTINCT, filter, over };
    return quantifier || filter || over
      ? this.node('CALL', args, detail)
      : this.ACTION(() => plainCallOf(name, args, dividers));
  });

  private readonly window = this.RULE('window', (): WindowClause => {
    this.take(K.OVER);
    return this.inParentheses(() => ({
      partitionBy: this.OPTION(() => (this.take(K.PARTITION), this.take(K.BY), this.values())) ?? [],
      orderBy: this.OPTION1(() => this.part(this.orderBy)) ?? [],
      frame: this.OPTION2(() => this.part(this.frame)),
    }));
  });

  private readonly frame = this.RULE('frame', (): WindowFrame => {
    const { startOffset } = this.LA(1);
    const unit = this.OR<'rows' | 'range'>([
      { ALT: () => this.word(K.ROWS, 'rows') },
      { ALT: () => this.word(K.RANGE, 'range') },
    ]);
    const between = this.OPTION(() => this.take(K.BETWEEN));
    const from = this.part(this.frameEnd);
    const to =
      this.OPTION1({
        GATE: () => between !== undefined,
        DEF: () => (this.take(TOKENS.And), this.part(this.frameEnd)),
      }) ?? 0;
    return this.ACTION(() => {
      if (unit === 'range' && [from, to].some((end) => end !== 0 && Number.isFinite(end)))
        throw new ExpressionError(
          'RANGE takes only UNBOUNDED and CURRENT ROW. Use ROWS to count rows.',
          this.text,
          startOffset,
        );
      return { unit, from, to };
    });
  });

  private readonly frameEnd = this.RULE('frameEnd', (): number => {
    const away = (): number => {
      const distance = this.OR1([
        { ALT: () => this.word(K.UNBOUNDED, Infinity) },
        { ALT: () => Math.trunc(Number(this.take(TOKENS.Number).image)) },
      ]);
      const sign = this.OR2([
        { ALT: () => this.word(K.PRECEDING, -1) },
        { ALT: () => this.word(K.FOLLOWING, 1) },
      ]);
      return this.ACTION(() => sign * distance);
    };
    return this.OR([{ ALT: () => (this.take(K.CURRENT), this.word(K.ROW, 0)) }, { ALT: away }]);
  });

  private readonly cast = this.RULE('cast', (): Tree => {
    const operand = this.value();
    this.take(K.AS);
    const type = this.OR<Pick<Cast, 'target' | 'sizes'>>([
      { ALT: () => this.part(this.typeName) },
      {
        ALT: () => ({
          target: this.inParentheses(() => this.value()),
          sizes: this.OPTION2(() => this.inParentheses(() => this.values())) ?? [],
        }),
      },
    ]);
    const not = this.OPTION(() => this.take(TOKENS.Not));
    const nulls = this.OPTION1(() => this.take(K.NULL)) && (not ? 'NOT NULL' : 'NULL');
    this.take(TOKENS.Close);
    return { kind: 'cast', operand, ...type, nulls, at: 0, end: 0 };
  });

  /** Reads the rest of TRIM(LEADING 'x' FROM text). */
  private readonly trim = this.RULE('trim', (): Tree => {
    const side = this.OPTION1({ GATE: () => !this.isNext(K.FROM), DEF: () => this.take(TOKENS.Name) });
    const name = TRIMS[side?.image?.toUpperCase() ?? 'BOTH']!;
    const letters = this.OPTION({ GATE: () => !this.isNext(K.FROM), DEF: () => this.value() });
    this.take(K.FROM);
    return this.closedCall(name, letters ? [this.value(), letters] : [this.value()]);
  });

  protected override call(): Tree {
    return this.part(this.anyCall);
  }

  /** EXTRACT is a call of DATE_PART, or of xBase's own function where that has the unit's name and meaning. */
  private extract(): Tree {
    const token = this.take(TOKENS.Name);
    const unit = token.image.toUpperCase();
    this.take(K.FROM);
    const date = this.value();
    return /^(YEAR|QUARTER|MONTH|DAY|HOUR|MINUTE)$/.test(unit)
      ? this.closedCall(unit, [date])
      : this.closedCall('DATE_PART', [{ ...valueTree({ type: 'C', value: unit }), ...spanOf(token) }, date]);
  }

  /** POSITION(part IN text) is a call of the function STRPOS. */
  private position(): Tree {
    const part = this.value(PRECEDENCE['=']);
    this.take(K.IN);
    return this.closedCall('STRPOS', [this.value(), part]);
  }

  private closedCall(name: string, args: Tree[]): Tree {
    this.take(TOKENS.Close);
    return { kind: 'call', name, args, at: 0, end: 0 };
  }
}
