// The grammar of calls inside SQL, which can have DISTINCT, FILTER and OVER, or words between their arguments.
import { ExpressionError } from '../expression-error.ts';
import { TOKENS } from '../syntax/lexer.ts';
import { spanOf } from '../syntax/parser.ts';
import { PRECEDENCE, type Cast, type Tree } from '../syntax/tree.ts';
import type { CallDetail, OrderItem, WindowClause, WindowFrame } from './query.ts';
import { SqlExpressionGrammar } from './sql-expressions.ts';
import { KEYWORDS as K, SQL_TOKENS } from './sql-tokens.ts';

const TRIMS: Readonly<Record<string, string>> = { BOTH: 'BTRIM', LEADING: 'LTRIM', TRAILING: 'RTRIM' };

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
        GATE: () => name === 'TRIM' && isWordNext(/^(BOTH|LEADING|TRAILING)$/i),
        ALT: () => this.part(this.trim),
      },
      { ALT: () => this.part(this.plainCall, name) },
    ]);
    return { ...tree, ...spanOf(first, this.LA(0)) };
  });

  private readonly plainCall = this.RULE('plainCall', (name: string): Tree => {
    const args: Tree[] = [];
    const quantifier = this.OPTION({
      GATE: () => this.isNext(K.DISTINCT) || !/^[,)]$/.test(this.LA(2).image),
      DEF: () => this.OR([K.DISTINCT, K.ALL].map((type) => ({ ALT: () => this.take(type) }))),
    });
    const addArguments = (): void => {
      args.push(this.value());
      // SUBSTRING(text FROM start FOR length) divides its arguments by words.
      this.MANY(() => {
        this.OR2([TOKENS.Comma, K.FROM, K.FOR].map((type) => ({ ALT: () => this.take(type) })));
        args.push(this.value());
      });
    };
    this.OPTION1(() =>
      this.OR1([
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
      : { kind: 'call', name, args, at: 0, end: 0 };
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
    const name = TRIMS[this.take(TOKENS.Name).image.toUpperCase()]!;
    const letters = this.OPTION({ GATE: () => !this.isNext(K.FROM), DEF: () => this.value() });
    this.take(K.FROM);
    return this.closedCall(name, letters ? [this.value(), letters] : [this.value()]);
  });

  protected override call(): Tree {
    return this.part(this.anyCall);
  }

  /** EXTRACT(YEAR FROM date) is a call of the function YEAR. */
  private extract(): Tree {
    const name = this.take(TOKENS.Name).image.toUpperCase();
    this.take(K.FROM);
    return this.closedCall(name, [this.value()]);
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
