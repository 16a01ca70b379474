// The tokens are chevrotain's, but they are matched here: its own lexer takes longer to build than most runs to scan.
import { createToken, type IToken, type TokenType } from 'chevrotain';
import { ExpressionError } from '../expression-error.ts';
import type { BinaryOperator } from './tree.ts';

type Matcher = (text: string, offset: number, before: IToken | undefined) => string | undefined;

const LOGICAL_PATTERN = /\.[TFYN]\./iy;
const NAME_PATTERN = /[A-Za-z_\u00a1-\uffff][\w\u00a1-\uffff]*/y;
/** This is dBASE 7's way to write a name that has blanks. */
const COLON_NAME_PATTERN = /:[^\s:=][^:]*:/y;
const BLANKS = /[ \t\r\n\u00a0]*/y;
const Any = createToken({ name: 'Any' });
const MATCHERS = new Map<TokenType, Matcher>();

/** Gives what a sticky pattern matches at an offset. */
export function imageAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/** Tokens are tried in the order in which they are made. */
function matched(name: string, match: Matcher, ...categories: TokenType[]): TokenType {
  const type = createToken({ name, categories: [Any, ...categories] });
  MATCHERS.set(type, match);
  return type;
}

function token(name: string, pattern: RegExp, ...categories: TokenType[]): TokenType {
  return matched(name, (text, offset) => imageAt(pattern, text, offset), ...categories);
}

/** After a name, a bracket starts a subscript and a point leads to a member. Elsewhere they start constants. */
function endsName(token: IToken | undefined): boolean {
  return token !== undefined && ['Name', 'Close', 'CloseBracket'].includes(token.tokenType.name);
}

function endsValue(token: IToken | undefined): boolean {
  return (
    endsName(token) || ['Number', 'Text', 'Date', 'Logical', 'Null'].includes(token?.tokenType.name ?? '')
  );
}

/** Gives the braces that start at an offset, with their content. Code blocks and lists are written in braces too, and can hold quotes and more braces. */
export function bracedAt(text: string, offset: number): string | undefined {
  if (text[offset] !== '{') return undefined;
  const parts = /"[^"]*"|'[^']*'|[{}]/g;
  parts.lastIndex = offset;
  for (let depth = 0, part = parts.exec(text); part; part = parts.exec(text)) {
    depth += Number(part[0] === '{') - Number(part[0] === '}');
    if (depth === 0) return text.slice(offset, parts.lastIndex);
  }
  return undefined;
}

/** Makes the token of a word, which gives way to a longer name that starts with the same letters. */
function word(name: string, pattern: RegExp, ...categories: TokenType[]): TokenType {
  const match: Matcher = (text, offset) => {
    const image = imageAt(pattern, text, offset);
    return image && image.length >= (imageAt(NAME_PATTERN, text, offset)?.length ?? 0) ? image : undefined;
  };
  return matched(name, match, ...categories);
}

const Binary = createToken({ name: 'Binary', categories: Any });
const Prefix = createToken({ name: 'Prefix' });

/** The tokens of the expression language, in the order in which they are tried. Where one token starts like another, the longer comes first. */
export const TOKENS = {
  And: word('And', /\.AND\.|AND/iy, Binary),
  Or: word('Or', /\.OR\.|OR/iy, Binary),
  Not: word('Not', /\.NOT\.|NOT|!(?!=)/iy, Prefix),
  Logical: matched('Logical', (text, offset, before) =>
    endsName(before) && /\w/.test(text.charAt(offset + 3))
      ? undefined
      : imageAt(LOGICAL_PATTERN, text, offset),
  ),
  Null: token('Null', /\.NULL\./iy),
  // The point in 1.AND.2 belongs to the operator.
  Number: token('Number', /0x[\da-f]+|(?:\d+\.\d+|\d+\.(?![a-z])|\d+|\.\d+)(?:e[+-]?\d+)?/iy),
  OpenBracket: matched('OpenBracket', (text, offset, before) =>
    text[offset] === '[' && endsName(before) ? '[' : undefined,
  ),
  CloseBracket: token('CloseBracket', /\]/y),
  Text: token('Text', /"[^"]*"|'[^']*'|\[[^\]]*\]/y),
  Date: matched('Date', bracedAt),
  Arrow: token('Arrow', /->|\.|::/y),
  At: token('At', /@/y),
  Sign: token('Sign', /[+-]/y, Binary, Prefix),
  Dollar: token('Dollar', /\$/y, Binary),
  Operator: token('Operator', /\*\*|==|<>|><|!=|<=|=<|>=|=>|[*/%^=<>#]/y, Binary),
  Open: token('Open', /\(/y),
  Close: token('Close', /\)/y),
  Comma: token('Comma', /,/y),
  Name: matched('Name', (text, offset, before) =>
    imageAt(text[offset] === ':' && !endsName(before) ? COLON_NAME_PATTERN : NAME_PATTERN, text, offset),
  ),
  Question: createToken({ name: 'Question' }),
  Colon: createToken({ name: 'Colon' }),
  Binary,
  Prefix,
  Any,
};

const SPELLINGS: Readonly<Record<string, BinaryOperator>> = {
  AND: '.AND.', OR: '.OR.', '**': '^', '><': '<>', '!=': '<>', '#': '<>', '=<': '<=', '=>': '>=',
}; // prettier-ignore

/** Gives the one spelling by which the rest of the language knows a binary operator. */
export function operatorOf({ image }: IToken): BinaryOperator {
  const spelt = image.toUpperCase();
  return SPELLINGS[spelt] ?? (spelt as BinaryOperator);
}

const CLOSERS: Readonly<Record<string, string>> = { '"': '"', "'": "'", '[': ']', '{': '}' };

function reasonFor(text: string, at: number): string {
  const character = text.charAt(at);
  if (character in CLOSERS)
    return `This ${character} is never closed. Add ${CLOSERS[character]} where it ends.`;
  if (text.startsWith('&&', at)) return 'Write .AND. in place of &&.';
  if (text.startsWith('||', at)) return 'Write .OR. in place of ||.';
  return `The character ${character} has no meaning here. If it is part of some text, put that in quotes.`;
}

/** Gives the error for a place where no token starts, which is most often a quote that is never closed. */
export function noTokenError(text: string, at: number): ExpressionError {
  return new ExpressionError(reasonFor(text, at), text, at, 'syntax');
}

/** Gives the token that starts at an offset, if any does. */
export function tokenAt(text: string, startOffset: number, before: IToken | undefined): IToken | undefined {
  for (const [tokenType, match] of MATCHERS) {
    const image = match(text, startOffset, before);
    if (image) return { image, startOffset, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx! };
  }
  return undefined;
}

/**
 * Gives the ? or the : of `a ? b : c`, if one stands at an offset. Both follow a value, and a colon needs a question mark
 * that has none yet. So they are never taken for the command ?, for :a name: or for a colon that a command reads.
 */
function conditionalSignAt(
  text: string,
  startOffset: number,
  before: IToken | undefined,
  isOpen: boolean,
): IToken | undefined {
  const image = text.charAt(startOffset);
  const isColon = image === ':' && isOpen && text[startOffset + 1] !== ':';
  if ((image !== '?' && !isColon) || !endsValue(before)) return undefined;
  const tokenType = isColon ? TOKENS.Colon : TOKENS.Question;
  return { image, startOffset, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx! };
}

/** Cuts an expression into tokens. With `isPart`, what follows the last good token is left for the caller to read. */
export function tokenize(text: string, isPart = false): IToken[] {
  const tokens: IToken[] = [];
  let openQuestions = 0;
  for (let at = 0; (at += imageAt(BLANKS, text, at)!.length) < text.length;) {
    const before = tokens.at(-1);
    const sign = conditionalSignAt(text, at, before, openQuestions > 0);
    if (sign) openQuestions += sign.image === '?' ? 1 : -1;
    const next = sign ?? tokenAt(text, at, before);
    if (!next && isPart) break;
    if (!next) throw noTokenError(text, at);
    tokens.push(next);
    at += next.image.length;
  }
  return tokens;
}
