// A rule of #command or #translate has a pattern to match, and a result to put in its place.
import { UserError } from '../../../base/user-error.ts';
import { textLiteral } from '../../../query/syntax/print-tree.ts';
import { isKeyword } from '../keywords.ts';
import { endOfBrackets, endOfExpression, splitAt, textOf, tokensOf, type Token } from './tokens.ts';

interface Marker {
  readonly kind: 'marker';
  readonly name: string;
  /** The sign that the name is written with, which says how it matches or how it is written out. */
  readonly style: '' | '(' | '*' | '!' | '"' | '{' | '.' | '#' | ',' | ':';
  /** The phrases that a restricted marker takes. */
  readonly choices: readonly Token[][];
  readonly isSpaced: boolean;
}

type Part = Token | Marker | { readonly kind: 'optional'; readonly parts: readonly Part[] };
/** What each marker matched, in order. A marker in a repeated clause matches several times. */
type Matches = { readonly name: string; readonly tokens: readonly Token[]; readonly isList: boolean }[];

const MARKER = /^<(?:([(*!{.])\s*(\w+)\s*[)*!}.]|(")(\w+)"|(\w+)\s*(?:(,)\s*\.\.\.|(:)(.*))?)>$/;

function markerAt(tokens: readonly Token[], at: number): [Marker, number] | undefined {
  const isDumb = tokens[at]!.text === '#';
  const start = at + Number(isDumb);
  const end =
    tokens[start]?.text === '<' ? tokens.findIndex(({ text }, index) => index > start && text === '>') : -1;
  const found =
    end > 0 &&
    MARKER.exec(textOf(tokens.slice(start, end + 1)).replace(/^< | (?=>$)/g, (edge) => edge.trim()));
  if (!found) return undefined;
  const style = (isDumb ? '#' : (found[1] ?? found[3] ?? found[6] ?? found[7] ?? '')) as Marker['style'];
  const name = (found[2] ?? found[4] ?? found[5]!).toUpperCase();
  const choices = splitAt(tokensOf(found[8] ?? ''), ',');
  return [{ kind: 'marker', name, style, choices, isSpaced: tokens[at]!.isSpaced }, end + 1];
}

function partsOf(tokens: readonly Token[]): Part[] {
  const open: Part[][] = [[]];
  for (let at = 0; at < tokens.length;) {
    const marker = markerAt(tokens, at);
    const token = tokens[at]!;
    at = marker?.[1] ?? at + 1;
    if (token.text === '[') open.push([]);
    else if (token.text === ']' && open.length > 1) {
      const parts = open.pop()!;
      open.at(-1)!.push({ kind: 'optional', parts });
    } else open.at(-1)!.push(marker?.[0] ?? { ...token, text: token.text.replace(/^\\(?=.)/, '') });
  }
  if (open.length > 1)
    throw new UserError('A [ in this rule is never closed. Add ] where the clause ends.', 'syntax');
  return open[0]!;
}

function quoted(tokens: readonly Token[]): string {
  return textLiteral(textOf(tokens));
}

/** Writes one matched expression in a result marker's style. */
function styled(style: Marker['style'], tokens: readonly Token[]): string {
  const [first] = tokens;
  if (!first) return '';
  const isBlock = first.text === '{' && tokens[1]?.text === '|' && endOfBrackets(tokens, 0) === tokens.length;
  if (style === '{') return isBlock ? textOf(tokens) : `{|| ${textOf(tokens)}}`;
  if (tokens.length === 1 && /^&\w+\.?$/.test(first.text)) return first.text.replace(/[&.]/g, '');
  if (first.text === '&' && tokens[1]?.text === '(') return textOf(tokens.slice(1));
  const isValue = first.text === '(' || first.kind === 'text';
  return style === '(' && isValue ? textOf(tokens) : quoted(tokens);
}

/** One rule of #command, #translate or their x forms. */
export class Rule {
  private readonly pattern: readonly Part[];
  private readonly result: readonly Part[];

  /** With `isExact`, a keyword cannot be cut to four letters. */
  constructor(
    text: string,
    private readonly isExact: boolean,
  ) {
    const tokens = tokensOf(text, true);
    const arrow = tokens.findIndex((token) => token.text === '=>');
    if (arrow < 1) throw new UserError('This rule needs a pattern, then =>, and then its result.');
    this.pattern = partsOf(tokens.slice(0, arrow));
    this.result = partsOf(tokens.slice(arrow + 1));
  }

  /** Gives the tokens with the match at `start` replaced, or undefined if there is none. `isWhole` asks it to reach the end. */
  apply(tokens: readonly Token[], start: number, isWhole: boolean): Token[] | undefined {
    const [first] = this.pattern as [Part];
    if ('text' in first && !this.fits(first, tokens[start])) return undefined;
    const matches: Matches = [];
    const end = this.match(this.pattern, tokens, start, matches);
    if (end === undefined || end === start || (isWhole && end < tokens.length)) return undefined;
    const made = this.written(this.result, matches, 0);
    if (made[0]) made[0] = { ...made[0], isSpaced: tokens[start]!.isSpaced };
    return [...tokens.slice(0, start), ...made, ...tokens.slice(end)];
  }

  private fits(wanted: Token, token: Token | undefined): boolean {
    if (token?.kind !== wanted.kind) return wanted.text === '&' && token?.kind === 'macro';
    const [word, keyword] = [token.text.toUpperCase(), wanted.text.toUpperCase()];
    return this.isExact || token.kind !== 'name' ? word === keyword : isKeyword(word, keyword);
  }

  private match(
    parts: readonly Part[],
    tokens: readonly Token[],
    start: number,
    matches: Matches,
  ): number | undefined {
    let at: number | undefined = start;
    for (let index = 0; index < parts.length && at !== undefined; index++) {
      const part = parts[index]!;
      if (part.kind === 'optional') {
        const clauses = [part.parts];
        for (let next = parts[index + 1]; next?.kind === 'optional'; next = parts[++index + 1])
          clauses.push(next.parts);
        at = this.matchClauses(clauses, tokens, at, matches, parts[index + 1]);
      } else if (part.kind === 'marker') {
        const end = this.endOfMarker(part, tokens, at, parts[index + 1]);
        matches.push({ name: part.name, tokens: tokens.slice(at, end), isList: part.style === ',' });
        at = end > at || part.style === '*' ? end : undefined;
      } else at = this.fits(part, tokens[at]) ? at + 1 : undefined;
    }
    return at;
  }

  /** Optional clauses that stand together match in any order and any number of times. Those with a keyword go first. */
  private matchClauses(
    clauses: (readonly Part[])[],
    tokens: readonly Token[],
    start: number,
    matches: Matches,
    next: Part | undefined,
  ): number {
    const isOpen = ([first]: readonly Part[]): boolean => first?.kind === 'marker' && first.style !== ':';
    const ordered = clauses.toSorted((a, b) => Number(isOpen(a)) - Number(isOpen(b)));
    let at = start;
    for (let index = 0; index < ordered.length && at < tokens.length; index++) {
      if (isOpen(ordered[index]!) && next?.kind === 'name' && this.fits(next, tokens[at])) break;
      const count = matches.length;
      const end = this.match(ordered[index]!, tokens, at, matches);
      if (end !== undefined && end > at) [at, index] = [end, -1];
      else matches.length = count;
    }
    return at;
  }

  private endOfMarker(
    { style, choices }: Marker,
    tokens: readonly Token[],
    start: number,
    next: Part | undefined,
  ): number {
    const stop = next?.kind === 'sign' ? next.text : undefined;
    if (style === '*' || start === tokens.length) return tokens.length;
    if (style === ':')
      return (
        start +
        (choices.find((words) => words.every((word, index) => this.fits(word, tokens[start + index])))
          ?.length ?? 0)
      );
    if (style === '(' && tokens[start]!.text === '(') return endOfExpression(tokens, start, stop);
    if (style === '(' || style === '!') {
      let at = start;
      while (tokens[at] && tokens[at]!.text !== ',' && (at === start || !tokens[at]!.isSpaced))
        at = tokens[at]!.text === '(' ? endOfBrackets(tokens, at) : at + 1;
      return at;
    }
    let at = endOfExpression(tokens, start, stop);
    while (style === ',' && tokens[at]?.text === ',') at = endOfExpression(tokens, at + 1);
    return at;
  }

  /** Writes a result. An optional clause is written once for each time that its markers matched. */
  private written(parts: readonly Part[], matches: Matches, round: number): Token[] {
    const matchesOf = (part: Part): Matches =>
      matches.filter(({ name }) => part.kind === 'marker' && name === part.name);
    return parts.flatMap((part): readonly Token[] => {
      if (part.kind === 'optional') {
        const length = Math.max(0, ...part.parts.map((one) => matchesOf(one).length));
        return Array.from({ length }, (_, index) => this.written(part.parts, matches, index)).flat();
      }
      if (part.kind !== 'marker') return [part];
      const all = matchesOf(part);
      const { tokens = [], isList = false } = all[all.length === 1 ? 0 : round] ?? {};
      const { style, isSpaced } = part;
      const items = isList ? splitAt(tokens, ',') : [tokens];
      const text = (): string =>
        style === '.'
          ? tokens.length > 0
            ? '.T.'
            : '.F.'
          : style === '#'
            ? quoted(tokens)
            : items.map((item) => styled(style, item)).join(', ');
      return (style === '' ? tokens : tokensOf(text())).map((token, index) =>
        index === 0 ? { ...token, isSpaced } : token,
      );
    });
  }
}
