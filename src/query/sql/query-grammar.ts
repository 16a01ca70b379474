import type { IToken } from 'chevrotain';
import { ExpressionError } from '../expression-error.ts';
import { LimitError } from '../limits.ts';
import { TOKENS } from '../syntax/lexer.ts';
import { spanOf } from '../syntax/parser.ts';
import type { Tree } from '../syntax/tree.ts';
import type {
  Aliased,
  Destination,
  FromItem,
  JoinedTables,
  Limits,
  Named,
  Query,
  QueryBody,
  Select,
  SelectItem,
  SetOperation,
} from './query.ts';
import { SqlCallGrammar } from './sql-calls.ts';
import { KEYWORDS as K, SQL_TOKENS, withoutQuotes } from './sql-tokens.ts';

/** Queries and joins can be nested this deep. */
export const QUERY_DEPTH_LIMIT = 64;

/** None of these words is taken for a name that is given without AS. */
const CLAUSE_WORDS =
  /^(FROM|WHERE?|ORDER?|GROUP?|HAVI|HAVING?|UNION|INTERSECT|EXCEPT|LIMIT|OFFSET|FETCH|INNER|LEFT|RIGHT|FULL|CROSS|NATURAL|JOIN|ON|USING|INTO|TO|SET|SELECT|DISTINCT|NOCONSOLE|PLAIN|NOWAIT)$/i;
const DESTINATION_WORDS = /^(READWRITE|NOFILTER|ADDITIVE|NOCONSOLE|PLAIN|NOWAIT|PROMPT)$/i;
const JOIN_TYPES = { inner: K.INNER, left: K.LEFT, right: K.RIGHT, full: K.FULL, cross: K.CROSS };

function namedBy(token: IToken): Named {
  return { name: withoutQuotes(token.image), at: token.startOffset };
}

/** Makes one operation of a run of the same operator, so that a long run needs no deep recursion. */
function combined(
  left: QueryBody,
  right: QueryBody,
  { operator, isAll, at }: Omit<SetOperation, 'kind' | 'operands'>,
): QueryBody {
  const isRun = left.kind === 'set' && left.operator === operator && left.isAll === isAll;
  return { kind: 'set', operator, isAll, at, operands: isRun ? [...left.operands, right] : [left, right] };
}

/** The grammar of SELECT. The grammar of statements extends it. */
export abstract class QueryGrammar extends SqlCallGrammar {
  /** FoxPro's INTO or TO, which may stand after any clause of the last query that was read. */
  protected destination: Destination | undefined;
  private nesting = 0;

  protected readonly query = this.RULE('query', (): Query =>
    this.nested(() => {
      const tables = this.OPTION(() => this.part(this.withClause));
      let body = this.part(this.unions);
      const orderBy = this.OPTION1(() => this.part(this.orderBy));
      this.OPTION2({
        GATE: () => this.dialect.isOfProgram && body.kind === 'select',
        DEF: () => (body = this.part(this.clauses, body as Select)),
      });
      const limits = this.part(this.limits);
      this.part(this.into);
      return { kind: 'query', with: tables, body, orderBy, limits };
    }),
  );

  private readonly withClause = this.RULE('withClause', (): Query['with'] => {
    const tables: NonNullable<Query['with']>[number][] = [];
    this.take(K.WITH);
    this.refuseIf(
      /^RECURSIVE$/i,
      'WITH RECURSIVE is not supported. Join the table to itself once for each level.',
    );
    this.AT_LEAST_ONE_SEP({
      SEP: TOKENS.Comma,
      DEF: () => {
        const named = namedBy(this.identifier());
        const columnNames = this.OPTION(() => this.part(this.names));
        this.take(K.AS);
        tables.push({ ...named, columnNames, query: this.nestedQuery() });
      },
    });
    return tables;
  });

  private readonly unions = this.RULE('unions', (): QueryBody => {
    let body = this.part(this.intersections);
    this.MANY(() => {
      const at = this.LA(1).startOffset;
      const operator = this.OR<'UNION' | 'EXCEPT'>([
        { ALT: () => this.word(K.UNION, 'UNION') },
        { ALT: () => this.word(K.EXCEPT, 'EXCEPT') },
      ]);
      const isAll = this.part(this.quantifier) === 'all';
      body = combined(body, this.part(this.intersections), { operator, isAll, at });
    });
    return body;
  });

  private readonly intersections = this.RULE('intersections', (): QueryBody => {
    let body = this.part(this.simpleQuery);
    this.MANY(() => {
      const at = this.take(K.INTERSECT).startOffset;
      const isAll = this.part(this.quantifier) === 'all';
      body = combined(body, this.part(this.simpleQuery), { operator: 'INTERSECT', isAll, at });
    });
    return body;
  });

  /** A field may be named ALL, and then a comma or FROM follows it. */
  private readonly quantifier = this.RULE('quantifier', (): 'all' | 'distinct' | undefined =>
    this.OPTION({
      GATE: () => !/^(,|FROM)$/i.test(this.LA(2).image),
      DEF: () =>
        this.OR<'all' | 'distinct'>([
          { ALT: () => this.word(K.ALL, 'all') },
          { ALT: () => this.word(K.DISTINCT, 'distinct') },
        ]),
    }),
  );

  private readonly simpleQuery = this.RULE('simpleQuery', (): QueryBody =>
    this.OR<QueryBody>([
      { ALT: () => this.part(this.select) },
      { ALT: () => this.part(this.valueRows) },
      { ALT: () => this.nestedQuery() },
    ]),
  );

  private readonly valueRows = this.RULE('valueRows', (): QueryBody => {
    const { startOffset: at } = this.take(K.VALUES);
    const operands: Select[] = [];
    const itemOf = (tree: Tree, index: number): SelectItem => ({
      kind: 'expression',
      tree,
      name: `column${index + 1}`,
    });
    this.AT_LEAST_ONE_SEP({
      SEP: TOKENS.Comma,
      DEF: () =>
        operands.push({ kind: 'select', items: this.inParentheses(() => this.values()).map(itemOf) }),
    });
    return { kind: 'set', operator: 'UNION', isAll: true, operands, at };
  });

  private readonly select = this.RULE('select', (): Select => {
    const items: SelectItem[] = [];
    this.take(K.SELECT);
    const isDistinct = this.part(this.quantifier) === 'distinct';
    if (isDistinct)
      this.refuseIf(
        /^ON$/i,
        'DISTINCT ON is not supported. Number the rows with ROW_NUMBER() OVER, and keep the first.',
      );
    const top = this.OPTION({ GATE: () => this.isTopNext(), DEF: () => this.part(this.top) });
    this.AT_LEAST_ONE_SEP({ SEP: TOKENS.Comma, DEF: () => items.push(this.part(this.item)) });
    this.part(this.into);
    const from = this.OPTION2(() => (this.take(K.FROM), this.part(this.tables)));
    return this.part(this.clauses, { kind: 'select', isDistinct, top, items, from });
  });

  private readonly top = this.RULE('top', (): Limits => {
    this.take(K.TOP);
    return { count: this.value(Infinity), isPercent: Boolean(this.OPTION(() => this.take(K.PERCENT))) };
  });

  /** Adds the clauses that come next to a SELECT. FoxPro takes them in any order, and DISTINCT and TOP among them. */
  private readonly clauses = this.RULE('clauses', (start: Select): Select => {
    let select = start;
    const add = (clause: Partial<Select>): Select => (select = { ...select, ...clause });
    this.part(this.into);
    this.MANY(() => {
      this.OR([
        { GATE: () => !select.where, ALT: () => add({ where: (this.take(K.WHERE), this.value()) }) },
        { GATE: () => !select.groupBy, ALT: () => add({ groupBy: this.part(this.groupBy) }) },
        { GATE: () => !select.having, ALT: () => add({ having: (this.take(K.HAVING), this.value()) }) },
        { GATE: () => this.dialect.isOfProgram, ALT: () => add({ isDistinct: this.word(K.DISTINCT, true) }) },
        { GATE: () => this.dialect.isOfProgram && !select.top, ALT: () => add({ top: this.part(this.top) }) },
      ]);
      this.part(this.into);
    });
    return select;
  });

  private readonly groupBy = this.RULE('groupBy', (): Tree[] => {
    this.take(K.GROUP);
    this.take(K.BY);
    this.ACTION(() => {
      if (/^(ROLLUP \(|CUBE \(|GROUPING SETS)$/i.test(`${this.LA(1).image} ${this.LA(2).image}`))
        this.refuse('ROLLUP, CUBE and GROUPING SETS are not supported. Add the totals with UNION ALL.');
    });
    return this.values();
  });

  private readonly item = this.RULE('item', (): SelectItem => {
    const star = (table?: IToken): SelectItem => {
      if (table) this.take(TOKENS.Arrow);
      return { kind: 'star', table: table && namedBy(table), at: this.take(SQL_TOKENS.Star).startOffset };
    };
    this.refuseIf(/^FROM$/i, 'A column or a value is missing before FROM.');
    return this.OR<SelectItem>([
      { ALT: () => star() },
      {
        GATE: () => this.LA(2).image === '.' && this.LA(3).image === '*',
        ALT: () => star(this.identifier()),
      },
      { ALT: () => ({ kind: 'expression', tree: this.value(), name: this.part(this.alias) }) },
    ]);
  });

  /** Reads the name that a column or a table is given, if it is given one. */
  protected readonly alias = this.RULE('alias', (): string | undefined =>
    this.OPTION({
      GATE: () => !CLAUSE_WORDS.test(this.LA(1).image) && !this.isTopNext(),
      DEF: () => {
        this.OPTION1(() => this.take(K.AS));
        return withoutQuotes(this.identifier().image);
      },
    }),
  );

  /** Reads names in parentheses. */
  protected readonly names = this.RULE('names', (): Named[] => {
    const names: Named[] = [];
    this.inParentheses(() =>
      this.AT_LEAST_ONE_SEP({ SEP: TOKENS.Comma, DEF: () => names.push(namedBy(this.identifier())) }),
    );
    return names;
  });

  /** Reads what follows FROM. */
  protected readonly tables = this.RULE('tables', (): FromItem => {
    let left = this.part(this.joins);
    this.MANY(() => {
      this.take(TOKENS.Comma);
      left = { kind: 'join', type: 'inner', left, right: this.part(this.joins) };
    });
    return left;
  });

  private readonly joins = this.RULE('joins', (): FromItem => {
    let left = this.part(this.table);
    this.MANY(() => {
      const natural = this.OPTION(() => this.word(K.NATURAL, 'natural' as const));
      const types = Object.entries(JOIN_TYPES).map(([name, word]) => ({ ALT: () => this.word(word, name) }));
      const type = this.OPTION1(() => this.OR(types)) ?? 'inner';
      this.OPTION2(() => this.take(K.OUTER));
      this.take(K.JOIN);
      // In "a JOIN b JOIN c ON x ON y", as FoxPro's designer writes it, the inner join is the right side of the outer.
      const needsCondition = !natural && type !== 'cross';
      const right = this.OR1([
        { GATE: () => needsCondition, ALT: () => this.nested(() => this.part(this.joins)) },
        { ALT: () => this.part(this.table) },
      ]);
      const join = {
        kind: 'join',
        type: type === 'cross' ? 'inner' : type,
        left,
        right,
        using: natural,
      } as JoinedTables;
      left = {
        ...join,
        ...this.OR2<Partial<JoinedTables>>([
          { GATE: () => needsCondition, ALT: () => ({ using: (this.take(K.USING), this.part(this.names)) }) },
          { GATE: () => needsCondition, ALT: () => ({ on: (this.take(K.ON), this.value()) }) },
          {
            ALT: () =>
              this.ACTION(() =>
                needsCondition
                  ? this.refuse(
                      'ON and a condition are missing here. For every pair of rows, write CROSS JOIN.',
                    )
                  : {},
              ),
          },
        ]),
      };
    });
    return left;
  });

  private readonly table = this.RULE('table', (): FromItem => {
    const aliased = (): Aliased => ({
      alias: this.part(this.alias),
      columnNames: this.part(this.columnNames),
    });
    return this.OR<FromItem>([
      {
        GATE: () => this.isSubqueryNext(),
        ALT: () => ({ kind: 'subquery', query: this.nestedQuery(), ...aliased() }),
      },
      { GATE: () => true, ALT: () => this.nested(() => this.inParentheses(() => this.part(this.tables))) },
      { ALT: () => ({ kind: 'table', ...this.part(this.fileName), ...aliased() }) },
    ]);
  });

  private readonly columnNames = this.RULE('columnNames', (): Named[] | undefined =>
    this.OPTION(() => this.part(this.names)),
  );

  /** A table may be named by its path, which is every token up to the next blank. */
  protected readonly fileName = this.RULE('fileName', (): Named => {
    const first = this.take(TOKENS.Any);
    let name = first.image;
    const goesOn = (): boolean =>
      this.LA(1).startOffset === spanOf(this.LA(0)).end && !/^[,;()]$/.test(this.LA(1).image);
    this.MANY({
      GATE: () => first.tokenType !== SQL_TOKENS.Quoted && goesOn(),
      DEF: () => (name += this.take(TOKENS.Any).image),
    });
    return { name: withoutQuotes(name), at: first.startOffset };
  });

  private readonly limits = this.RULE('limits', (): Limits | undefined => {
    let limits: Limits | undefined;
    const rows = (): unknown => this.part(this.rowsWord);
    this.MANY(() =>
      this.OR([
        { ALT: () => (limits = { ...limits, count: (this.take(K.LIMIT), this.value()) }) },
        { ALT: () => ((limits = { ...limits, offset: (this.take(K.OFFSET), this.value()) }), rows()) },
        {
          ALT: () => (
            (limits = { ...limits, count: (this.take(K.FETCH), this.take(TOKENS.Name), this.value()) }),
            rows(),
            this.take(K.ONLY)
          ),
        },
      ]),
    );
    return limits;
  });

  private readonly rowsWord = this.RULE('rowsWord', () =>
    this.OPTION(() => this.OR([K.ROW, K.ROWS].map((word) => ({ ALT: () => this.take(word) })))),
  );

  /** Reads FoxPro's INTO or TO if one comes next, and keeps it in `destination`. */
  private readonly into = this.RULE('into', (): void => {
    this.MANY({
      GATE: () =>
        this.dialect.isOfProgram &&
        (/^(INTO|TO)$/i.test(this.LA(1).image) || DESTINATION_WORDS.test(this.LA(1).image)),
      DEF: () => {
        const word = this.take(TOKENS.Name).image.toUpperCase();
        const isOption = DESTINATION_WORDS.test(word);
        const kind = this.OPTION({ GATE: () => !isOption, DEF: () => this.take(TOKENS.Name).image });
        const name = this.OPTION1({
          GATE: () => /^(CURS|TABL|DBF|ARRA|FILE)/i.test(kind ?? ''),
          DEF: () =>
            this.OR<string | Tree>([
              { GATE: () => true, ALT: () => this.inParentheses(() => this.value()) },
              { ALT: () => this.part(this.fileName).name },
            ]),
        });
        this.ACTION(() => this.addToDestination(isOption ? word : undefined, kind, name));
      },
    });
  });

  override start(tokens: IToken[]): void {
    super.start(tokens);
    [this.nesting, this.destination] = [0, undefined];
  }

  protected override nestedQuery(): Query {
    return this.inParentheses(() => this.part(this.query));
  }

  /** Throws an error that points at the next token. */
  protected refuse(reason: string): never {
    const { image, startOffset } = this.LA(1);
    throw new ExpressionError(reason, this.text, image === '' ? this.text.length : startOffset);
  }

  /** A field may be named TOP, so the word starts a clause only if a count follows it. */
  private isTopNext(): boolean {
    return (
      this.isNext(K.TOP) &&
      [TOKENS.Number, TOKENS.Open, SQL_TOKENS.Parameter].some((type) => this.isNext(type, 2))
    );
  }

  private refuseIf(word: RegExp, reason: string): void {
    this.ACTION(() => word.test(this.LA(1).image) && this.refuse(reason));
  }

  private addToDestination(option: string | undefined, word = '', name: Destination['name']): void {
    const before = this.destination ?? { kind: 'SCREEN', name: undefined, options: [] };
    if (option) return void (this.destination = { ...before, options: [...before.options, option] });
    const kinds = ['CURSOR', 'TABLE', 'ARRAY', 'FILE', 'PRINTER', 'SCREEN'] as const;
    const kind = /^DBF$/i.test(word)
      ? 'TABLE'
      : kinds.find((one) => word.length > 3 && one.startsWith(word.toUpperCase()));
    if (!kind) this.refuse('Write INTO CURSOR, TABLE or ARRAY and a name, or TO FILE, PRINTER or SCREEN.');
    // TO counts only where there is no INTO.
    if (kinds.indexOf(before.kind) > 2 || kinds.indexOf(kind) <= 2)
      this.destination = { ...before, kind, name };
  }

  private nested<T>(read: () => T): T {
    if (++this.nesting > QUERY_DEPTH_LIMIT)
      throw new LimitError(
        `This SQL is nested past the limit of ${QUERY_DEPTH_LIMIT} levels. Name some of its parts with WITH.`,
      );
    const result = read();
    this.nesting--;
    return result;
  }
}
