import {
  EmbeddedActionsParser,
  EOF,
  tokenMatcher,
  type IOrAlt,
  type IRecognitionException,
  type IToken,
  type TokenType,
} from 'chevrotain';
import { excerpt, grouped } from '../../base/wording.ts';
import { validName } from '../../data/build-fields.ts';
import { ExpressionError } from '../expression-error.ts';
import { DEPTH_LIMIT, LENGTH_LIMIT, LimitError, tooDeep } from '../limits.ts';
import { LazyLookahead } from './lazy-lookahead.ts';
import { operatorOf, tokenize, TOKENS } from './lexer.ts';
import {
  isBareName,
  PRECEDENCE,
  type Cast,
  type Construct,
  type Link,
  type PrefixOperator,
  type Tree,
} from './tree.ts';

/** Gives the stretch of text from one token to another. */
export function spanOf(first: IToken, last = first): { at: number; end: number } {
  return { at: first.startOffset, end: last.startOffset + last.image.length };
}

/** Joins operands into a tree. Their precedence never rises, so each run of equal precedence becomes one chain. */
export function chained(start: Tree, links: readonly Link[]): Tree {
  let tree = start;
  for (let from = 0, to = 1; from < links.length; to++) {
    const next = links[to];
    if (next && PRECEDENCE[next.operator] === PRECEDENCE[links[from]!.operator]) continue;
    tree = {
      kind: 'chain',
      first: tree,
      links: links.slice(from, to),
      at: tree.at,
      end: links[to - 1]!.operand.end,
    };
    from = to;
  }
  return tree;
}

function literalOf(token: IToken): Tree {
  const { image, tokenType } = token;
  const span = spanOf(token);
  if (tokenType === TOKENS.Text) return { kind: 'text', value: image.slice(1, -1), ...span };
  if (tokenType === TOKENS.Date) return { kind: 'date', content: image.slice(1, -1), ...span };
  if (tokenType === TOKENS.Logical) return { kind: 'logical', value: /[TY]/i.test(image), ...span };
  return tokenType === TOKENS.Null ? { kind: 'null', ...span } : { kind: 'number', digits: image, ...span };
}

function nameIn({ image }: IToken): string {
  return image.startsWith(':') ? validName(image.slice(1, -1)) : image;
}

function isWord({ image }: IToken, word: string): boolean {
  return image.toUpperCase() === word;
}

function nameOf(token: IToken): Tree {
  return { kind: 'name', alias: undefined, name: nameIn(token), ...spanOf(token) };
}

function construct(
  form: Construct['form'],
  name: string,
  parts: Tree[],
  span: { at: number; end: number },
): Tree {
  return { kind: 'construct', form, name, parts, ...span };
}

/**
 * The grammar of an expression, which that of SQL extends. It climbs by precedence in place of having a rule for each
 * level, which keeps start-up short and the stack shallow.
 */
export class ExpressionGrammar extends EmbeddedActionsParser {
  /** Validation is slow, so only a test turns it on. */
  static isValidated = false;
  private depth = 0;
  private operandChoices: IOrAlt<Tree>[] | undefined;

  constructor(moreTokens: readonly TokenType[] = []) {
    super([...Object.values(TOKENS), ...moreTokens], {
      maxLookahead: 1,
      lookaheadStrategy: new LazyLookahead({ maxLookahead: 1 }),
      skipValidations: !ExpressionGrammar.isValidated,
    });
  }

  /** Readies the grammar to read these tokens. */
  start(tokens: IToken[]): void {
    this.input = tokens;
    this.depth = 0;
  }

  /** Takes every operator that binds tighter than `above`. */
  readonly expression = this.RULE('expression', (above: number): Tree => {
    const start = this.SUBRULE(this.operand);
    const links: Link[] = [];
    this.MANY({
      GATE: () => tokenMatcher(this.LA(1), TOKENS.Binary) && PRECEDENCE[operatorOf(this.LA(1))] > above,
      DEF: () => {
        const token = this.CONSUME(TOKENS.Binary);
        const operator = operatorOf(token);
        const operand = this.SUBRULE(this.expression, { ARGS: [PRECEDENCE[operator]] });
        links.push({ operator, at: token.startOffset, operand });
      },
    });
    const tree = this.ACTION(() => chained(start, links));
    const conditional = this.OPTION({
      GATE: () => above === 0,
      DEF: () => this.SUBRULE(this.conditional, { ARGS: [tree] }),
    });
    return conditional ?? tree;
  });

  /** Reads what follows the condition in `a ? b : c`, which means IIF(a, b, c). */
  private readonly conditional = this.RULE('conditional', (condition: Tree): Tree => {
    this.CONSUME(TOKENS.Question);
    this.ACTION(() => {
      if (this.depth++ > DEPTH_LIMIT) throw tooDeep();
    });
    const ifTrue = this.SUBRULE(this.expression, { ARGS: [0] });
    this.CONSUME(TOKENS.Colon);
    const ifFalse = this.SUBRULE1(this.expression, { ARGS: [0] });
    return this.ACTION(() => {
      this.depth--;
      const args = [condition, ifTrue, ifFalse];
      return { kind: 'call', name: 'IIF', args, isConditional: true, at: condition.at, end: ifFalse.end };
    });
  });

  protected readonly operand = this.RULE('operand', (): Tree => {
    this.ACTION(() => {
      if (this.depth++ > DEPTH_LIMIT) throw tooDeep();
    });
    const tree = this.OR((this.operandChoices ??= this.operands()));
    this.ACTION(() => this.depth--);
    return tree;
  });

  /** Reads what follows the value in CAST. Its words are not reserved, so a field may still be named AS. */
  private readonly castType = this.RULE('castType', (): Pick<Cast, 'target' | 'sizes' | 'nulls'> => {
    const sizes: Tree[] = [];
    this.CONSUME1(TOKENS.Name);
    const target = this.OR<string | Tree>([
      { ALT: () => this.CONSUME2(TOKENS.Name).image.toUpperCase() },
      { ALT: () => this.group() },
    ]);
    this.OPTION(() => {
      this.CONSUME1(TOKENS.Open);
      this.AT_LEAST_ONE_SEP({
        SEP: TOKENS.Comma,
        DEF: () => sizes.push(this.SUBRULE2(this.expression, { ARGS: [0] })),
      });
      this.CONSUME1(TOKENS.Close);
    });
    const not = this.OPTION1({ GATE: () => isWord(this.LA(2), 'NULL'), DEF: () => this.CONSUME(TOKENS.Not) });
    const word = this.OPTION2({
      GATE: () => isWord(this.LA(1), 'NULL'),
      DEF: () => this.CONSUME3(TOKENS.Name),
    });
    return { target, sizes, nulls: word && (not ? 'NOT NULL' : 'NULL') };
  });

  /** Gives the ways in which an operand can be written. */
  protected operands(): IOrAlt<Tree>[] {
    return [
      { ALT: () => this.withMembers() },
      { ALT: () => literalOf(this.CONSUME(TOKENS.Number)) },
      { ALT: () => literalOf(this.CONSUME(TOKENS.Logical)) },
      { ALT: () => literalOf(this.CONSUME(TOKENS.Null)) },
      { ALT: () => this.currency() },
      { ALT: () => this.prefixed() },
      { ALT: () => this.reference() },
    ];
  }

  /** Reads what stands between the parentheses of a call. */
  protected callArguments(): Tree[] {
    const args: Tree[] = [];
    this.MANY_SEP({ SEP: TOKENS.Comma, DEF: () => args.push(this.SUBRULE2(this.expression, { ARGS: [0] })) });
    return args;
  }

  private currency(): Tree {
    const dollar = this.CONSUME(TOKENS.Dollar);
    const number = this.CONSUME1(TOKENS.Number);
    return { kind: 'number', digits: number.image, isCurrency: true, ...spanOf(dollar, number) };
  }

  private prefixed(): Tree {
    const token = this.CONSUME(TOKENS.Prefix);
    const operator: PrefixOperator = token.image === '-' || token.image === '+' ? token.image : '.NOT.';
    const operand = this.SUBRULE(this.expression, {
      ARGS: [PRECEDENCE[operator === '.NOT.' ? operator : 'sign']],
    });
    return { kind: 'prefix', operator, operand, at: token.startOffset, end: operand.end };
  }

  private group(): Tree {
    const open = this.CONSUME(TOKENS.Open);
    const inner = this.SUBRULE1(this.expression, { ARGS: [0] });
    return { kind: 'group', inner, ...spanOf(open, this.CONSUME(TOKENS.Close)) };
  }

  private reference(): Tree {
    const sign = this.CONSUME(TOKENS.At);
    const first = this.CONSUME2(TOKENS.Name);
    // FoxPro's programs write @m.total, where m only says that the name is a variable.
    const qualified = this.OPTION5({
      GATE: () => isWord(first, 'M'),
      DEF: () => (this.CONSUME5(TOKENS.Arrow), this.CONSUME5(TOKENS.Name)),
    });
    const name = qualified?.image ? qualified : first;
    return construct('reference', '', [nameOf(name)], spanOf(sign, name));
  }

  /**
   * Reads a name, with whatever arguments, subscripts and members follow it. Text, a date or a group can have them too,
   * starting with a member, as in "abc".toUpperCase().
   */
  private withMembers(): Tree {
    let newAt: number | undefined;
    const named = (): Tree => {
      const first = this.CONSUME(TOKENS.Name);
      const made = this.OPTION({
        GATE: () => isWord(first, 'NEW') && this.LA(2).tokenType === TOKENS.Open,
        DEF: () => this.CONSUME3(TOKENS.Name),
      });
      // While chevrotain records the grammar, an option gives a stand-in that is no token.
      if (made?.image) newAt = first.startOffset;
      return nameOf(made?.image ? made : first);
    };
    let tree = this.OR3<Tree>([
      { ALT: named },
      { ALT: () => literalOf(this.CONSUME(TOKENS.Text)) },
      { ALT: () => literalOf(this.CONSUME(TOKENS.Date)) },
      { ALT: () => this.group() },
    ]);
    let count = 0;
    this.MANY1({
      GATE: () => count > 0 || tree.kind === 'name' || this.isMemberAt(tree.end),
      DEF: () => {
        this.ACTION(() => {
          if (count++ > DEPTH_LIMIT) throw tooDeep();
        });
        const before = tree;
        tree = this.OR1<Tree>([
          { ALT: () => this.callOf(before) },
          { ALT: () => this.elementOf(before) },
          { ALT: () => this.memberOf(before) },
        ]);
        if (newAt !== undefined && count === 1)
          tree = construct('new', '', [tree], { at: newAt, end: tree.end });
      },
    });
    return tree;
  }

  /** Tells whether a point and a name come next, and start at this offset with no blank between them. */
  private isMemberAt(offset: number): boolean {
    const name = this.LA(2);
    return this.LA(1).image === '.' && name.tokenType === TOKENS.Name && name.startOffset === offset + 1;
  }

  private callOf(callee: Tree): Tree {
    this.CONSUME1(TOKENS.Open);
    const args = this.callArguments();
    const type = this.OPTION1({
      GATE: () =>
        isWord(this.LA(1), 'AS') && args.length === 1 && isBareName(callee) && /^CAST$/i.test(callee.name),
      DEF: () => this.SUBRULE(this.castType),
    });
    const span = { at: callee.at, end: spanOf(this.CONSUME1(TOKENS.Close)).end };
    if (type) return { kind: 'cast', operand: args[0]!, ...type, ...span };
    return isBareName(callee)
      ? { kind: 'call', name: callee.name.toUpperCase(), args, ...span }
      : construct('invoke', '', [callee, ...args], span);
  }

  private elementOf(list: Tree): Tree {
    const parts = [list];
    this.CONSUME(TOKENS.OpenBracket);
    this.AT_LEAST_ONE_SEP({
      SEP: TOKENS.Comma,
      DEF: () => parts.push(this.SUBRULE3(this.expression, { ARGS: [0] })),
    });
    return construct('element', '', parts, {
      at: list.at,
      end: spanOf(this.CONSUME(TOKENS.CloseBracket)).end,
    });
  }

  /** After a bare name this may as well be an area's field, which the checker decides. */
  private memberOf(owner: Tree): Tree {
    const arrow = this.CONSUME(TOKENS.Arrow);
    const alias = isBareName(owner) ? owner.name : undefined;
    const byName = (): Tree => {
      const token = this.CONSUME1(TOKENS.Name);
      const [name, span] = [nameIn(token), { at: owner.at, end: spanOf(token).end }];
      if (arrow.image === '::') return construct('scoped', name, [owner], span);
      return alias === undefined
        ? construct('member', name, [owner], span)
        : { kind: 'name', alias, name, ...span };
    };
    const within = (): Tree => {
      this.CONSUME2(TOKENS.Open);
      const inner = this.SUBRULE4(this.expression, { ARGS: [0] });
      const span = { at: owner.at, end: spanOf(this.CONSUME2(TOKENS.Close)).end };
      return construct('within', alias!, [{ kind: 'group', inner, ...span }], span);
    };
    return this.OR2<Tree>([{ ALT: byName }, { GATE: () => alias !== undefined, ALT: within }]);
  }
}

/** The parser of expressions that stand by themselves. */
export class ExpressionParser extends ExpressionGrammar {
  constructor() {
    super();
    this.performSelfAnalysis();
  }
}

function reasonFor({ token, name }: IRecognitionException, tokens: readonly IToken[]): string {
  const isAtEnd = token.tokenType === EOF;
  const previous = tokens[(isAtEnd ? tokens.length : tokens.indexOf(token)) - 1];
  if (tokens.length === 0) return 'The expression is empty. Type a field, a value or a condition.';
  if (previous?.tokenType === TOKENS.Arrow) return `A field's name must follow ${previous.image}.`;
  if (previous && isWord(previous, 'AS') && name === 'NoViableAltException')
    return 'A type must follow AS, as in CAST(QTY AS N(8, 2)).';
  if (name === 'NoViableAltException' || previous?.tokenType === TOKENS.Dollar) {
    const place = previous ? `after ${excerpt(previous.image)}` : `before ${excerpt(token.image)}`;
    return `A field or a value is missing ${place}.`;
  }
  const count = (type: TokenType): number => tokens.filter(({ tokenType }) => tokenType === type).length;
  if (count(TOKENS.Question) > count(TOKENS.Colon))
    return 'A colon is missing. A choice is written as condition ? value : other value.';
  if (isAtEnd && count(TOKENS.OpenBracket) > count(TOKENS.CloseBracket))
    return 'This [ is never closed. Add ] where it ends.';
  if (isAtEnd) return 'A closing parenthesis is missing.';
  if (token.tokenType === TOKENS.Close) return 'This closing parenthesis has no opening one.';
  if (token.tokenType === TOKENS.Comma) return 'A comma does not belong here. Write numbers without commas.';
  return `An operator, such as = or .AND., is missing before ${excerpt(token.image)}. If this is text, put it in quotes.`;
}

let parser: ExpressionParser | undefined;

function treeOf(
  tokens: IToken[],
  above: number | undefined,
): { tree: Tree; error: IRecognitionException | undefined } {
  parser ??= new ExpressionParser();
  parser.start(tokens);
  const tree = withinStack(() => parser!.expression(above ?? 0));
  const [error] = parser.errors;
  return {
    tree,
    error: above !== undefined && error?.name === 'NotAllInputParsedException' ? undefined : error,
  };
}

/**
 * Turns text into a tree, or throws an error that points at the column. With `above`, the text may go on after the
 * expression, which takes only the operators that bind tighter than that.
 */
export function parse(text: string, above?: number): Tree {
  if (text.length > LENGTH_LIMIT) {
    throw new LimitError(
      `The expression is longer than the limit of ${grouped(LENGTH_LIMIT)} characters. Split it up.`,
    );
  }
  const tokens = tokenize(text, above !== undefined);
  const { tree, error } = treeOf(tokens, above);
  if (!error) return tree;
  // A question mark that starts no whole choice may be the command in ON PAGE AT LINE 60 ? "Page".
  const question =
    above === undefined ? -1 : tokens.findIndex(({ tokenType }) => tokenType === TOKENS.Question);
  const shorter = question < 0 ? undefined : treeOf(tokens.slice(0, question), above);
  if (shorter && !shorter.error) return shorter.tree;
  // The lexer has the better reason, if it stopped here.
  if (error.token.tokenType === EOF) tokenize(text);
  throw new ExpressionError(
    reasonFor(error, tokens),
    text,
    error.token.tokenType === EOF ? text.length : error.token.startOffset,
    'syntax',
  );
}

/** Runs work on a tree, and words a stack overflow as the depth limit. Each level can hold operators of every precedence, so the stack can end before the depth limit does. */
export function withinStack<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof RangeError && error.message.includes('call stack') ? tooDeep() : error;
  }
}
