import { createToken, Lexer, type IToken, type TokenType } from 'chevrotain';
import { ExpressionError } from '../expression-error.ts';
import type { BinaryOperator } from './tree.ts';

function token(name: string, pattern: RegExp, ...categories: TokenType[]): TokenType {
  return createToken({ name, pattern, categories, line_breaks: false });
}

const LOGICAL_PATTERN = /\.[TFYN]\./iy;
const NAME_PATTERN = /[A-Za-z_\u00a1-\uffff][\w\u00a1-\uffff]*/y;
/** dBASE 7's way to write a name that has blanks. */
const COLON_NAME_PATTERN = /:[^\s:=][^:]*:/y;

type Matcher = (text: string, offset: number, before: IToken | undefined) => string | undefined;

function matched(name: string, match: Matcher): TokenType {
  return createToken({
    name,
    line_breaks: false,
    pattern(text: string, offset: number, tokens: IToken[]): [string] | null {
      const image = match(text, offset, tokens.at(-1));
      return image === undefined ? null : [image];
    },
  });
}

function imageAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/**
 * Matched by a function because chevrotain would otherwise build a table over every character of the range
 * at start-up. For the same reason the lexer's own first-character index is switched off.
 */
const Name = matched('Name', (text, offset, before) =>
  imageAt(text[offset] === ':' && !endsName(before) ? COLON_NAME_PATTERN : NAME_PATTERN, text, offset),
);

/** After a name, a bracket starts a subscript and a point leads to a member. Elsewhere they start constants. */
function endsName(token: IToken | undefined): boolean {
  return token !== undefined && ['Name', 'Close', 'CloseBracket'].includes(token.tokenType.name);
}

/** Code blocks and lists are written in braces too, and can hold quotes and more braces. */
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

function word(name: string, pattern: RegExp, ...categories: TokenType[]): TokenType {
  return createToken({ name, pattern, categories, line_breaks: false, longer_alt: Name });
}

const Binary = createToken({ name: 'Binary', pattern: Lexer.NA });
const Prefix = createToken({ name: 'Prefix', pattern: Lexer.NA });

/** In order of trial: where one token starts like another, the longer comes first. */
export const TOKENS = {
  Blank: createToken({
    name: 'Blank',
    pattern: /[ \t\r\n\u00a0]+/,
    group: Lexer.SKIPPED,
    line_breaks: false,
  }),
  Connector: word('Connector', /\.AND\.|\.OR\.|AND|OR/i, Binary),
  Not: word('Not', /\.NOT\.|NOT|!(?!=)/i, Prefix),
  Logical: matched('Logical', (text, offset, before) =>
    endsName(before) && /\w/.test(text.charAt(offset + 3))
      ? undefined
      : imageAt(LOGICAL_PATTERN, text, offset),
  ),
  Null: token('Null', /\.NULL\./i),
  // The point in 1.AND.2 belongs to the operator.
  Number: token('Number', /0x[\da-f]+|(?:\d+\.\d+|\d+\.(?![a-z])|\d+|\.\d+)(?:e[+-]?\d+)?/i),
  OpenBracket: matched('OpenBracket', (text, offset, before) =>
    text[offset] === '[' && endsName(before) ? '[' : undefined,
  ),
  CloseBracket: token('CloseBracket', /\]/),
  Text: token('Text', /"[^"]*"|'[^']*'|\[[^\]]*\]/),
  Date: matched('Date', bracedAt),
  Arrow: token('Arrow', /->|\.|::/),
  At: token('At', /@/),
  Sign: token('Sign', /[+-]/, Binary, Prefix),
  Dollar: token('Dollar', /\$/, Binary),
  Operator: token('Operator', /\*\*|==|<>|><|!=|<=|=<|>=|=>|[*/%^=<>#]/, Binary),
  Open: token('Open', /\(/),
  Close: token('Close', /\)/),
  Comma: token('Comma', /,/),
  Name,
  Binary,
  Prefix,
};

const SPELLINGS: Readonly<Record<string, BinaryOperator>> = {
  AND: '.AND.', OR: '.OR.', '**': '^', '><': '<>', '!=': '<>', '#': '<>', '=<': '<=', '=>': '>=',
}; // prettier-ignore

/** The one spelling by which the rest of the language knows a binary operator. */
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

let lexer: Lexer | undefined;

/** With `isPart`, what follows the last good token is left for the caller to read. */
export function tokenize(text: string, isPart = false): IToken[] {
  lexer ??= new Lexer(Object.values(TOKENS), {
    positionTracking: 'onlyOffset',
    skipValidations: true,
    safeMode: true,
    recoveryEnabled: false,
  });
  const { tokens, errors } = lexer.tokenize(text);
  if (errors[0] && !isPart)
    throw new ExpressionError(reasonFor(text, errors[0].offset), text, errors[0].offset);
  return tokens;
}
