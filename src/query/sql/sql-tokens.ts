// The tokens that SQL adds to those of the expression language.
import { createToken, type IToken, type TokenType } from 'chevrotain';
import { imageAt, noTokenError, tokenAt, TOKENS } from '../syntax/lexer.ts';
import type { SqlDialect } from './sql-dialects.ts';

const WORDS = [
  'ALL', 'ANY', 'AS', 'ASC', 'ASCENDING', 'BETWEEN', 'BY', 'CASE', 'CROSS', 'CURRENT', 'CURRENT_DATE',
  'CURRENT_TIMESTAMP', 'DESC', 'DESCENDING', 'DISTINCT', 'ELSE', 'END', 'ESCAPE', 'EXCEPT', 'EXISTS',
  'FALSE', 'FETCH', 'FILTER', 'FIRST', 'FOLLOWING', 'FOR', 'FROM', 'FULL', 'GROUP', 'HAVING', 'ILIKE', 'IN',
  'INNER', 'INTERSECT', 'IS', 'JOIN', 'LAST', 'LEFT', 'LIKE', 'LIMIT', 'NATURAL', 'NULL', 'NULLS', 'OFFSET',
  'ON', 'ONLY', 'ORDER', 'OUTER', 'OVER', 'PARTITION', 'PERCENT', 'PRECEDING', 'RANGE', 'RIGHT', 'ROW',
  'ROWS', 'SELECT', 'SOME', 'THEN', 'TOP', 'TRUE', 'UNBOUNDED', 'UNION', 'UNKNOWN', 'USING', 'VALUES', 'WHEN',
  'WHERE', 'WITH',
] as const; // prettier-ignore

/** Each keyword is also a name, because xBase tables have fields such as DESC and ORDER. */
export const KEYWORDS = Object.fromEntries(
  WORDS.map((name) => [name, createToken({ name, categories: TOKENS.Name })]),
) as Record<(typeof WORDS)[number], TokenType>;

/** FoxPro programs cut these words short. */
const SHORTENED: readonly (readonly [RegExp, string])[] = [
  [/^ASCE(N|ND|NDI|NDIN)?$/, 'ASC'],
  [/^DESCE(N|ND|NDI|NDIN)?$/, 'DESC'],
  [/^ORDE$/, 'ORDER'],
  [/^GROU$/, 'GROUP'],
  [/^WHER$/, 'WHERE'],
  [/^HAVIN?$/, 'HAVING'],
];

const PATTERNS = new Map<TokenType, RegExp>();

function token(name: string, pattern: RegExp, category = TOKENS.Any): TokenType {
  const type = createToken({ name, categories: category });
  PATTERNS.set(type, pattern);
  return type;
}

/** These are tried before the tokens of the expression language. */
export const SQL_TOKENS = {
  Quoted: token('Quoted', /'(?:[^']|'')*'|"(?:[^"]|"")*"/y),
  TypeCast: token('TypeCast', /::/y),
  Parameter: token('Parameter', /\?(?:m\.)?\w+|:(?:\w+|"[^"]*"|'[^']*')/iy),
  Concatenation: token('Concatenation', /\|\|/y),
  Star: token('Star', /\*(?!\*)/y, TOKENS.Binary),
  Semicolon: token('Semicolon', /;/y),
};

/** A character that means nothing in SQL may still be part of a file's name. */
export const STRAY = createToken({ name: 'Stray', categories: TOKENS.Any });

/** Where 5--1 is a difference, two hyphens start a comment only at the start of a line. */
const BLANKS = {
  anywhere: /(?:\s+|--.*|\/\*[^]*?\*\/)*/y,
  atLineStart: /(?:\s+|(?<=^\s*)--.*|\/\*[^]*?\*\/)*/my,
};

/** Gives the content of text in quotes, in which a doubled quote stands for one. */
export function withoutQuotes(image: string): string {
  return /^['"]./s.test(image) ? image.slice(1, -1).replaceAll(image[0]!.repeat(2), image[0]!) : image;
}

/** Writes text as a constant of SQL. */
export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

function typeAndImageAt(text: string, at: number, before: IToken | undefined): [TokenType, string] {
  for (const [type, pattern] of PATTERNS) {
    const image = imageAt(pattern, text, at);
    if (image) return [type, image];
  }
  const { tokenType = STRAY, image = text.charAt(at) } = tokenAt(text, at, before) ?? {};
  if (tokenType === STRAY && /['"]/.test(image)) throw noTokenError(text, at);
  const upper = image.toUpperCase();
  const word = SHORTENED.find(([pattern]) => pattern.test(upper))?.[1] ?? upper;
  const isKeyword = tokenType === TOKENS.Name && Object.hasOwn(KEYWORDS, word);
  return [isKeyword ? KEYWORDS[word as keyof typeof KEYWORDS] : tokenType, image];
}

/** Cuts SQL into tokens, and leaves out its comments. */
export function tokenizeSql(text: string, { hasLineEndComments }: SqlDialect): IToken[] {
  const blanks = hasLineEndComments ? BLANKS.anywhere : BLANKS.atLineStart;
  const tokens: IToken[] = [];
  for (let at = 0; (at += imageAt(blanks, text, at)!.length) < text.length;) {
    const [tokenType, image] = typeAndImageAt(text, at, tokens.at(-1));
    tokens.push({ image, startOffset: at, tokenType, tokenTypeIdx: tokenType.tokenTypeIdx! });
    at += image.length;
  }
  return tokens;
}
