// This file holds a condition as the query editor's lines. Every change keeps the parentheses balanced, so
// the lines always make a condition that can be run and counted.
import { attempt, UserError } from '../../base/user-error.ts';
import { parse } from '../syntax/parser.ts';
import { operandsOf, PRECEDENCE, precedenceOf, ungrouped, type Tree } from '../syntax/tree.ts';
import type { Connector, Notation } from './notation.ts';
import { termIn } from './read-term.ts';

/** The notation of the expression language. */
export const XBASE_NOTATION: Notation = {
  parse,
  connectors: { '.AND.': '.AND.', '.OR.': '.OR.' },
  // "is blank" for a nullable field is one comparison, though it is written with .OR. in parentheses.
  isOneTest: (tree, text) => termIn(tree, text) !== undefined,
};

/**
 * One line of the query editor: a test, with the number of parentheses that open before it and close after
 * it.
 */
export interface Line {
  /** The text is one test, with no .AND. or .OR. outside parentheses. */
  readonly text: string;
  readonly opens: number;
  readonly closes: number;
  /** The connector joins this line to the next. On the last line it means nothing. */
  readonly connector: Connector;
}

/** A whole condition, as the lines of the query editor. */
export type Lines = readonly Line[];

/** A pair of parentheses, given by the first and last line that it encloses. */
export type Nest = readonly [first: number, last: number];

function lineOf(text: string): Line {
  return { text, opens: 0, closes: 0, connector: '.AND.' };
}

function changed(lines: Lines, index: number, change: (line: Line) => Partial<Line>): Lines {
  return lines.map((line, at) => (at === index ? { ...line, ...change(line) } : line));
}

function withParentheses(lines: Lines, [first, last]: Nest, by: number): Lines {
  const opened = changed(lines, first, ({ opens }) => ({ opens: opens + by }));
  return changed(opened, last, ({ closes }) => ({ closes: closes + by }));
}

/** Returns the lines with the connector after one of them replaced. */
export function withConnector(lines: Lines, index: number, connector: Connector): Lines {
  return changed(lines, index, () => ({ connector }));
}

function isJunction(tree: Tree): boolean {
  return precedenceOf(tree) <= PRECEDENCE['.AND.'];
}

function split(tree: Tree, text: string, notation: Notation): Lines {
  if (tree.kind === 'chain' && isJunction(tree)) {
    return operandsOf(tree).flatMap((operand) => {
      const lines = split(operand, text, notation);
      return withConnector(lines, lines.length - 1, tree.links[0]!.operator as Connector);
    });
  }
  // A choice with ? and : stays in parentheses, or it would take in the lines that are joined to it.
  const bare = ungrouped(tree);
  if (bare.kind === 'call' && bare.isConditional) return [lineOf(`(${text.slice(bare.at, bare.end)})`)];
  if (tree.kind !== 'group' || (isJunction(tree.inner) && notation.isOneTest(tree, text)))
    return [lineOf(text.slice(tree.at, tree.end))];
  const inner = split(tree.inner, text, notation);
  return withParentheses(inner, [0, inner.length - 1], 1);
}

/**
 * Splits a condition into lines. Text that cannot be parsed becomes one line, so that it can be mended in the
 * editor.
 */
export function linesOf(condition: string, notation = XBASE_NOTATION): Lines {
  if (condition.trim() === '') return [];
  const tree = attempt(() => notation.parse(condition));
  return tree instanceof UserError ? [lineOf(condition.trim())] : split(tree, condition, notation);
}

/** Joins lines into the text of a condition. */
export function conditionOf(lines: Lines, { connectors } = XBASE_NOTATION): string {
  const textOf = ({ text, opens, closes }: Line): string => '('.repeat(opens) + text + ')'.repeat(closes);
  return lines
    .map((line, index) => textOf(line) + (index < lines.length - 1 ? ` ${connectors[line.connector]} ` : ''))
    .join('');
}

/**
 * Splits a condition that replaces one line. Several tests are put in parentheses, so that they act as one.
 */
function asUnit(condition: string, isAlone: boolean, notation: Notation): Lines {
  const lines = linesOf(condition, notation);
  return lines.length > 1 && !isAlone && isJunction(notation.parse(condition))
    ? withParentheses(lines, [0, lines.length - 1], 1)
    : lines;
}

/** Replaces one line with a condition, which may itself have several tests. */
export function replaceLine(
  lines: Lines,
  index: number,
  condition: string,
  notation = XBASE_NOTATION,
): Lines {
  const { opens, closes, connector } = lines[index]!;
  const unit = changed(asUnit(condition, lines.length === 1, notation), 0, (line) => ({
    opens: line.opens + opens,
  }));
  return lines.toSpliced(
    index,
    1,
    ...changed(unit, unit.length - 1, (line) => ({ closes: line.closes + closes, connector })),
  );
}

/**
 * Inserts a condition before a line. `connector` joins it to the line after it or, at the end, to the one
 * before.
 */
export function insertLine(
  lines: Lines,
  index: number,
  condition: string,
  connector: Connector,
  notation = XBASE_NOTATION,
): Lines {
  const joined = index === lines.length ? withConnector(lines, index - 1, connector) : lines;
  return replaceLine(joined.toSpliced(index, 0, { ...lineOf(''), connector }), index, condition, notation);
}

/** Lists the pairs of parentheses, in the order in which they close. */
export function nestsOf(lines: Lines): Nest[] {
  const open: number[] = [];
  return lines.flatMap((line, index) => {
    open.push(...Array<number>(line.opens).fill(index));
    return Array.from({ length: line.closes }, (): Nest => [open.pop()!, index]);
  });
}

/**
 * Deletes a line. Its parentheses pass to its neighbours, and the tighter of its two connectors is dropped.
 */
export function deleteLine(lines: Lines, index: number): Lines {
  const { opens, closes, connector } = lines[index]!;
  const surplus = opens - closes;
  const keepsOwn = surplus < 0 || (surplus === 0 && connector === '.OR.');
  const before = changed(lines, index - 1, (line) => ({
    closes: line.closes + Math.max(0, -surplus),
    connector: keepsOwn ? connector : line.connector,
  }));
  const rest = changed(before, index + 1, (line) => ({ opens: line.opens + Math.max(0, surplus) })).toSpliced(
    index,
    1,
  );
  const isNeighbourAlone = ([first, last]: Nest): boolean =>
    surplus !== 0 && first === last && first === (surplus > 0 ? index : index - 1);
  return nestsOf(rest)
    .filter(isNeighbourAlone)
    .reduce<Lines>((tidy, nest) => withParentheses(tidy, nest, -1), rest);
}

/** Swaps two tests. Parentheses and connectors stay where they are. */
export function swapLines(lines: Lines, a: number, b: number): Lines {
  return lines.map((line, index) => ({
    ...line,
    text: lines[index === a ? b : index === b ? a : index]!.text,
  }));
}

/** True if a pair of parentheses encloses exactly these lines. */
export function hasNest(lines: Lines, [first, last]: Nest): boolean {
  return nestsOf(lines).some((nest) => nest[0] === first && nest[1] === last);
}

/**
 * True if these lines can be put in parentheses. A new pair may lie inside or around others, but not across
 * them.
 */
export function canNest(lines: Lines, [first, last]: Nest): boolean {
  const crosses = ([from, to]: Nest): boolean =>
    (from < first && to >= first && to < last) || (from > first && from <= last && to > last);
  return !nestsOf(lines).some(crosses);
}

/** Removes the parentheses around these lines, or adds a pair if there is none. */
export function toggleNest(lines: Lines, nest: Nest): Lines {
  return withParentheses(lines, nest, hasNest(lines, nest) ? -1 : 1);
}

/** True if .AND. and .OR. stand side by side with no parentheses to say which comes first. */
export function mixesConnectors(lines: Lines): boolean {
  const levels: (Connector | undefined)[] = [undefined];
  return lines.slice(0, -1).some(({ opens, closes, connector }) => {
    levels.length += opens - closes;
    return (levels[levels.length - 1] ??= connector) !== connector;
  });
}

/** Adds a test to a condition with .AND., putting the condition in parentheses if it needs them. */
export function narrowed(condition: string, test: string): string {
  if (condition.trim() === '') return test;
  return `${precedenceOf(parse(condition)) <= PRECEDENCE['.OR.'] ? `(${condition})` : condition} .AND. ${test}`;
}

/** Returns the index of the line that holds a position in the condition's text. */
export function lineAt(lines: Lines, at: number): number {
  let end = 0;
  const index = lines.findIndex(
    ({ text, opens, closes, connector }) => (end += text.length + opens + closes + connector.length + 2) > at,
  );
  return index < 0 ? Math.max(0, lines.length - 1) : index;
}

/** Gives the indexes of the lines that are joined to one by .AND. alone, with no parenthesis between. It is among them. */
export function linesJoinedByAnd(lines: Lines, index: number): number[] {
  const isJoined = (at: number): boolean =>
    lines[at]?.connector === '.AND.' && lines[at].closes === 0 && lines[at + 1]?.opens === 0;
  let [first, last] = [index, index];
  while (isJoined(first - 1)) first--;
  while (isJoined(last)) last++;
  return Array.from({ length: last - first + 1 }, (_, at) => first + at);
}
