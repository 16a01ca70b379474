import {
  EmbeddedActionsParser,
  EOF,
  tokenMatcher,
  type IRecognitionException,
  type IToken,
} from 'chevrotain';
import { excerpt, grouped } from '../../data/wording.ts';
import { ExpressionError } from '../expression-error.ts';
import { DEPTH_LIMIT, LENGTH_LIMIT, LimitError, tooDeep } from '../limits.ts';
import { operatorOf, tokenize, TOKENS } from './lexer.ts';
import { PRECEDENCE, type Link, type PrefixOperator, type Tree } from './tree.ts';

function spanOf(first: IToken, last = first): { at: number; end: number } {
  return { at: first.startOffset, end: last.startOffset + last.image.length };
}

/** Links arrive with precedence that never rises, so each run of equals becomes one chain. */
function chained(start: Tree, links: readonly Link[]): Tree {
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

/** Climbs by precedence in place of a rule for each level, which keeps start-up short and the stack shallow. */
class ExpressionParser extends EmbeddedActionsParser {
  depth = 0;

  constructor() {
    super(Object.values(TOKENS), { maxLookahead: 1, skipValidations: true });
    this.performSelfAnalysis();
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
    return this.ACTION(() => chained(start, links));
  });

  private readonly operand = this.RULE('operand', (): Tree => {
    this.ACTION(() => {
      if (this.depth++ > DEPTH_LIMIT) throw tooDeep();
    });
    const tree = this.OR<Tree>([
      { ALT: () => this.named() },
      { ALT: () => literalOf(this.CONSUME(TOKENS.Number)) },
      { ALT: () => literalOf(this.CONSUME(TOKENS.Text)) },
      { ALT: () => literalOf(this.CONSUME(TOKENS.Date)) },
      { ALT: () => literalOf(this.CONSUME(TOKENS.Logical)) },
      { ALT: () => literalOf(this.CONSUME(TOKENS.Null)) },
      { ALT: () => this.currency() },
      { ALT: () => this.prefixed() },
      { ALT: () => this.group() },
    ]);
    this.ACTION(() => this.depth--);
    return tree;
  });

  private currency(): Tree {
    const dollar = this.CONSUME(TOKENS.Dollar);
    const number = this.CONSUME1(TOKENS.Number);
    return { kind: 'number', digits: number.image, ...spanOf(dollar, number) };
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

  private named(): Tree {
    const name = this.CONSUME(TOKENS.Name);
    const longer = this.OPTION(() =>
      this.OR1<Tree>([{ ALT: () => this.callOf(name) }, { ALT: () => this.fieldOf(name) }]),
    );
    return longer ?? { kind: 'name', alias: undefined, name: name.image, ...spanOf(name) };
  }

  private callOf(name: IToken): Tree {
    const args: Tree[] = [];
    this.CONSUME1(TOKENS.Open);
    this.MANY_SEP({ SEP: TOKENS.Comma, DEF: () => args.push(this.SUBRULE2(this.expression, { ARGS: [0] })) });
    return {
      kind: 'call',
      name: name.image.toUpperCase(),
      args,
      ...spanOf(name, this.CONSUME1(TOKENS.Close)),
    };
  }

  private fieldOf(alias: IToken): Tree {
    this.CONSUME(TOKENS.Arrow);
    const name = this.CONSUME1(TOKENS.Name);
    return { kind: 'name', alias: alias.image, name: name.image, ...spanOf(alias, name) };
  }
}

function reasonFor({ token, name }: IRecognitionException, tokens: readonly IToken[]): string {
  const isAtEnd = token.tokenType === EOF;
  const previous = tokens[(isAtEnd ? tokens.length : tokens.indexOf(token)) - 1];
  if (tokens.length === 0) return 'The expression is empty. Type a field, a value or a condition.';
  if (previous?.tokenType === TOKENS.Arrow) return `A field's name must follow ${previous.image}.`;
  if (name === 'NoViableAltException' || previous?.tokenType === TOKENS.Dollar) {
    const place = previous ? `after ${excerpt(previous.image)}` : `before ${excerpt(token.image)}`;
    return `A field or a value is missing ${place}.`;
  }
  if (isAtEnd) return 'A closing parenthesis is missing.';
  if (token.tokenType === TOKENS.Close) return 'This closing parenthesis has no opening one.';
  if (token.tokenType === TOKENS.Comma) return 'A comma does not belong here. Write numbers without commas.';
  return `An operator, such as = or .AND., is missing before ${excerpt(token.image)}. If this is text, put it in quotes.`;
}

let parser: ExpressionParser | undefined;

/** Turns text into a tree, or throws an error that points at the column. */
export function parse(text: string): Tree {
  if (text.length > LENGTH_LIMIT) {
    throw new LimitError(
      `The expression is longer than the limit of ${grouped(LENGTH_LIMIT)} characters. Split it up.`,
    );
  }
  const tokens = tokenize(text);
  parser ??= new ExpressionParser();
  parser.input = tokens;
  parser.depth = 0;
  const tree = withinStack(() => parser!.expression(0));
  const [error] = parser.errors;
  if (!error) return tree;
  throw new ExpressionError(
    reasonFor(error, tokens),
    text,
    error.token.tokenType === EOF ? text.length : error.token.startOffset,
  );
}

/** Each level can hold operators of every precedence, so the stack can end before the depth limit does. */
export function withinStack<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof RangeError && error.message.includes('call stack') ? tooDeep() : error;
  }
}
