// A condition as the editor's lines. Every change keeps the parentheses balanced, so the lines always make
// a condition that can be run and counted.
import { attempt, UserError } from '../../base/user-error.ts';
import { parse } from '../syntax/parser.ts';
import { operandsOf, PRECEDENCE, precedenceOf, type Tree } from '../syntax/tree.ts';
import { termIn } from './read-term.ts';

export type Connector = '.AND.' | '.OR.';

export interface Line {
  /** One test, with no .AND. or .OR. outside parentheses. */
  readonly text: string;
  readonly opens: number;
  readonly closes: number;
  /** What joins it to the next line. On the last line it means nothing. */
  readonly connector: Connector;
}

export type Lines = readonly Line[];

/** The first and last line of a pair of parentheses. */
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

export function withConnector(lines: Lines, index: number, connector: Connector): Lines {
  return changed(lines, index, () => ({ connector }));
}

function isJunction(tree: Tree): boolean {
  return precedenceOf(tree) <= PRECEDENCE['.AND.'];
}

function split(tree: Tree, text: string): Lines {
  if (tree.kind === 'chain' && isJunction(tree)) {
    return operandsOf(tree).flatMap((operand) => {
      const lines = split(operand, text);
      return withConnector(lines, lines.length - 1, tree.links[0]!.operator as Connector);
    });
  }
  // "is blank" for a nullable field is one comparison, though it is written with .OR. in parentheses.
  if (tree.kind !== 'group' || (isJunction(tree.inner) && termIn(tree, text)))
    return [lineOf(text.slice(tree.at, tree.end))];
  const inner = split(tree.inner, text);
  return withParentheses(inner, [0, inner.length - 1], 1);
}

/** Text that cannot be parsed becomes one line, so that it can be mended in the editor. */
export function linesOf(condition: string): Lines {
  if (condition.trim() === '') return [];
  const tree = attempt(() => parse(condition));
  return tree instanceof UserError ? [lineOf(condition.trim())] : split(tree, condition);
}

export function conditionOf(lines: Lines): string {
  const textOf = ({ text, opens, closes }: Line): string => '('.repeat(opens) + text + ')'.repeat(closes);
  return lines
    .map((line, index) => textOf(line) + (index < lines.length - 1 ? ` ${line.connector} ` : ''))
    .join('');
}

/** Several tests that take the place of one are put in parentheses, so that they stay one. */
function asUnit(condition: string, isAlone: boolean): Lines {
  const lines = linesOf(condition);
  return lines.length > 1 && !isAlone && isJunction(parse(condition))
    ? withParentheses(lines, [0, lines.length - 1], 1)
    : lines;
}

export function replaceLine(lines: Lines, index: number, condition: string): Lines {
  const { opens, closes, connector } = lines[index]!;
  const unit = changed(asUnit(condition, lines.length === 1), 0, (line) => ({ opens: line.opens + opens }));
  return lines.toSpliced(
    index,
    1,
    ...changed(unit, unit.length - 1, (line) => ({ closes: line.closes + closes, connector })),
  );
}

/** `connector` joins the new line to the one after it, or, at the end, to the one before. */
export function insertLine(lines: Lines, index: number, condition: string, connector: Connector): Lines {
  const joined = index === lines.length ? withConnector(lines, index - 1, connector) : lines;
  return replaceLine(joined.toSpliced(index, 0, { ...lineOf(''), connector }), index, condition);
}

export function nestsOf(lines: Lines): Nest[] {
  const open: number[] = [];
  return lines.flatMap((line, index) => {
    open.push(...Array<number>(line.opens).fill(index));
    return Array.from({ length: line.closes }, (): Nest => [open.pop()!, index]);
  });
}

/** The line's parentheses pass to its neighbours. Of its two connectors, the one that binds it tighter goes. */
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

export function hasNest(lines: Lines, [first, last]: Nest): boolean {
  return nestsOf(lines).some((nest) => nest[0] === first && nest[1] === last);
}

/** New parentheses may lie inside or around others, but not across them. */
export function canNest(lines: Lines, [first, last]: Nest): boolean {
  const crosses = ([from, to]: Nest): boolean =>
    (from < first && to >= first && to < last) || (from > first && from <= last && to > last);
  return !nestsOf(lines).some(crosses);
}

export function toggleNest(lines: Lines, nest: Nest): Lines {
  return withParentheses(lines, nest, hasNest(lines, nest) ? -1 : 1);
}

/** Whether .AND. and .OR. stand side by side with no parentheses to say which comes first. */
export function mixesConnectors(lines: Lines): boolean {
  const levels: (Connector | undefined)[] = [undefined];
  return lines.slice(0, -1).some(({ opens, closes, connector }) => {
    levels.length += opens - closes;
    return (levels[levels.length - 1] ??= connector) !== connector;
  });
}

/** `condition` narrowed by one more test. */
export function narrowed(condition: string, test: string): string {
  if (condition.trim() === '') return test;
  return `${precedenceOf(parse(condition)) === PRECEDENCE['.OR.'] ? `(${condition})` : condition} .AND. ${test}`;
}

/** The line in which a place in the condition's text lies. */
export function lineAt(lines: Lines, at: number): number {
  let end = 0;
  const index = lines.findIndex(
    ({ text, opens, closes, connector }) => (end += text.length + opens + closes + connector.length + 2) > at,
  );
  return index < 0 ? Math.max(0, lines.length - 1) : index;
}
