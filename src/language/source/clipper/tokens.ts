// Clipper's preprocessor and its expression parser both work on these tokens.

/** One word, constant or sign of a line. */
export interface Token {
  readonly kind: 'name' | 'number' | 'text' | 'logical' | 'macro' | 'sign';
  readonly text: string;
  /** True if a blank stands before the token. A file's name is a run of tokens without blanks. */
  readonly isSpaced: boolean;
  /** The token's offset in the text that it was read from. */
  readonly at: number;
}

const PATTERNS: readonly (readonly [Token['kind'], RegExp])[] = [
  ['macro', /(?:[A-Z_]\w*)?(?:&[A-Z_]\w*(?:\.(?!(?:AND|OR|NOT)\.)\w*)?)+/iy],
  ['name', /[A-Z_\u00c0-\u024f][\w\u00c0-\u024f]*/iy],
  ['number', /\d*\.\d+|\d+(?:\.(?![A-Z.]))?/iy],
  ['text', /"[^"]*"|['`][^']*'/y],
  ['logical', /\.[TFYN]\./iy],
  ['sign', /\.(?:AND|OR|NOT)\.|\.\.\.|\*\*=?|\+\+|--|->|=[<>]|<>|[-+*/%^:=!<>]=|[^]/iy],
];
const SIGNS_OF_RULES = /\.\.\.|=>|=(?=<)|\\.|[<>]/y;
const BRACKETED = /\[[^\]]*\]/y;
/** After these words a bracket starts text, although they are names. */
const BEFORE_TEXT = /^(RETU(RN?)?|SAY|WITH|CASE|IF|ELSEIF|WHILE|SEEK|STORE?|WAIT|ACCEPT|KEYBOARD|TO)$/i;
/** These words start a clause if they follow a value. Anywhere else they are arrays, as in `IF MESSAGE[1] = ""`. */
const CLAUSE = /^(PROMPT?|PICT(U|UR|URE)?|MESS(A|AG|AGE)?|BOX|COLOR|VALID)$/i;
const BEFORE_NAME = /^(LOCAL?|STATIC|PRIV\w*|PUBL\w*|DECL\w*|GET)$/i;

/** Tells whether a token can be the last of an operand, so that a bracket after it starts a subscript. */
export function endsOperand(token: Token | undefined): boolean {
  return token !== undefined && (token.kind !== 'sign' || /^[)\]}]$/.test(token.text));
}

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

/** Tells whether a bracket after these tokens starts text, and not a subscript. */
function expectsText(tokens: readonly Token[]): boolean {
  const [last, earlier] = [tokens.at(-1), tokens.at(-2)];
  if (!last || !endsOperand(last) || BEFORE_TEXT.test(last.text)) return true;
  return (
    CLAUSE.test(last.text) &&
    endsOperand(earlier) &&
    ![BEFORE_TEXT, BEFORE_NAME, CLAUSE].some((words) => words.test(earlier!.text))
  );
}

function tokenAt(
  text: string,
  at: number,
  before: readonly Token[],
  isRule: boolean,
): [Token['kind'], string] {
  const sign = isRule && matchAt(SIGNS_OF_RULES, text, at);
  if (sign) return ['sign', sign];
  const isText = !isRule && text[at] === '[' && expectsText(before);
  const bracketed = isText && matchAt(BRACKETED, text, at);
  if (bracketed) return ['text', bracketed];
  for (const [kind, pattern] of PATTERNS) {
    const found = matchAt(pattern, text, at);
    if (found) return [kind, found];
  }
  return ['sign', text.charAt(at)];
}

/** Cuts text into tokens. In a rule of #command, brackets and angle brackets are always signs by themselves. */
export function tokensOf(text: string, isRule = false): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < text.length;) {
    const start = at;
    while (/\s/.test(text.charAt(at))) at++;
    if (at === text.length) break;
    const [kind, image] = tokenAt(text, at, tokens, isRule);
    tokens.push({ kind, text: image, isSpaced: at > start, at });
    at += image.length;
  }
  return tokens;
}

/** Joins tokens into text that is read as the same tokens again. */
export function textOf(tokens: readonly Token[]): string {
  return tokens
    .map(({ text, isSpaced }, index) => {
      const wouldJoin =
        index > 0 && /^(\w\w|--|\+\+)$/.test(tokens[index - 1]!.text.slice(-1) + text.charAt(0));
      return (index > 0 && isSpaced) || wouldJoin ? ` ${text}` : text;
    })
    .join('');
}

/** Gives 1 for a token that opens a bracket of any kind, -1 for one that closes it, and else 0. */
export function nestingOf({ kind, text }: Token): number {
  return kind !== 'sign' ? 0 : '([{'.includes(text) ? 1 : ')]}'.includes(text) ? -1 : 0;
}

/** Gives the index after the bracket that closes the one at `start`, or the number of tokens if none does. */
export function endOfBrackets(tokens: readonly Token[], start: number): number {
  let [at, depth] = [start, 0];
  do depth += nestingOf(tokens[at++]!);
  while (depth > 0 && at < tokens.length);
  return at;
}

/** Splits tokens at a sign that stands outside all brackets. */
export function splitAt(tokens: readonly Token[], sign: string): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += nestingOf(token);
    if (depth <= 0 && token.text === sign) parts.push([]);
    else parts.at(-1)!.push(token);
  }
  return parts;
}

/** A point and a backslash are no operators, but they join the parts of a file's name. */
const PREFIX = /^([-+!@&.\\]|\+\+|--|\.NOT\.)$/i;
const INFIX = /^([-+*/%^:]=?|\*\*=?|[=!<>]=|=<|[=<>#$.\\]|<>|->|\.AND\.|\.OR\.)$/i;

/** Gives the index after the expression that starts at `start`. That is `start` itself if none starts there. */
export function endOfExpression(tokens: readonly Token[], start: number, stop?: string): number {
  let [at, wantsOperand] = [start, true];
  for (let token; (token = tokens[at]);) {
    const { kind, text } = token;
    if (!wantsOperand && text === stop) break;
    if (nestingOf(token) > 0 && (wantsOperand || text !== '{'))
      [at, wantsOperand] = [endOfBrackets(tokens, at), false];
    else if (wantsOperand && kind !== 'sign') [at, wantsOperand] = [at + 1, false];
    else if (wantsOperand ? PREFIX.test(text) : text === '++' || text === '--') at++;
    else if (!wantsOperand && INFIX.test(text)) [at, wantsOperand] = [at + 1, true];
    else break;
  }
  return at;
}
