// This file recognises a comparison in xBase text. The editor's lines are only a view of the condition, so
// any condition can be opened, whoever wrote it.
import { BLANK_DATE } from '../../base/calendar.ts';
import { ifPossible } from '../../base/user-error.ts';
import { fromSortableDate } from '../functions/conversions.ts';
import { parse } from '../syntax/parser.ts';
import { literalOf, printTree } from '../syntax/print-tree.ts';
import { childrenOf, PRECEDENCE, precedenceOf, ungrouped, type Tree } from '../syntax/tree.ts';
import { COMPARISONS, denies, type Comparison } from './comparisons.ts';
import { spelledText } from './literal.ts';

/** The test on one line of the query editor. The left side and the values are expressions. */
export interface Term {
  readonly left: string;
  readonly comparison: Comparison;
  readonly values: readonly string[];
  /** True if a row whose left side is NULL passes too. Only a comparison that denies something has this. */
  readonly keepsNull?: boolean | undefined;
}

interface ParsedTemplate {
  readonly comparison: Comparison;
  readonly tree: Tree;
}

interface Found {
  left?: Tree;
  readonly values: Tree[];
}

/** These nodes of SQL give a value, and the others are tests. */
const SQL_VALUES = ['CALL', 'CASE', 'CASE OF', 'SUBQUERY', 'PARAMETER', '||', 'RECNO', 'DELETED'];

function weightOf(tree: Tree): number {
  return childrenOf(tree).reduce(
    (sum, child) => sum + weightOf(child),
    tree.kind === 'name' && tree.name === 'K' ? 2.5 : 1,
  );
}

function shapeOf(tree: Tree): string {
  if (tree.kind === 'chain') return tree.links.map((link) => link.operator).join();
  if (tree.kind === 'sql') return tree.operator;
  if (tree.kind === 'text' || tree.kind === 'number') return printTree(tree);
  return tree.kind === 'call' ? tree.name : tree.kind === 'prefix' ? `prefix ${tree.operator}` : tree.kind;
}

function fills(placeholder: string, tree: Tree, found: Found, text: string): boolean {
  if (precedenceOf(tree) <= PRECEDENCE['='] || (tree.kind === 'sql' && !SQL_VALUES.includes(tree.operator)))
    return false;
  if (placeholder !== 'L')
    return (placeholder !== 'K' || spelledText(tree) !== undefined) && found.values.push(tree) > 0;
  found.left ??= tree;
  return text.slice(tree.at, tree.end) === text.slice(found.left.at, found.left.end);
}

function fits(template: Tree, subject: Tree, found: Found, text: string, takesList: boolean): boolean {
  const [pattern, tree] = [ungrouped(template), ungrouped(subject)];
  if (pattern.kind === 'name') return fills(pattern.name, tree, found, text);
  const [wanted, given] = [childrenOf(pattern), childrenOf(tree)];
  if (
    shapeOf(pattern) !== shapeOf(tree) ||
    (takesList && pattern.kind !== 'prefix' ? given.length < wanted.length : given.length !== wanted.length)
  )
    return false;
  return given.every((child, index) =>
    fits(
      wanted[Math.min(index, wanted.length - 1)]!,
      child,
      found,
      text,
      takesList && pattern.kind === 'prefix',
    ),
  );
}

/** Finds the comparison whose template a test fits. */
export class TemplateMatcher {
  /** These are parsed on first use, and the most specific comes first. */
  private templates: readonly ParsedTemplate[] | undefined;

  constructor(
    private readonly comparisons: readonly Comparison[],
    private readonly parseTemplate: (text: string) => Tree,
  ) {}

  /** Gives the comparison with the trees of its sides. `tree` was parsed from `text`, and may cover only a part of it. */
  match(
    tree: Tree,
    text: string,
  ): { comparison: Comparison; left: Tree; values: readonly Tree[] } | undefined {
    this.templates ??= this.comparisons
      .flatMap((comparison) =>
        comparison.templates.map((one) => ({ comparison, tree: this.parseTemplate(one) })),
      )
      .sort((a, b) => weightOf(b.tree) - weightOf(a.tree));
    for (const { comparison, tree: template } of this.templates) {
      const found: Found = { values: [] };
      if (fits(template, tree, found, text, comparison.values === 'list'))
        return { comparison, left: found.left!, values: found.values };
    }
    return undefined;
  }
}

const XBASE_TEMPLATES = new TemplateMatcher(COMPARISONS, parse);

function insideDtos(tree: Tree): Tree | undefined {
  return tree.kind === 'call' && tree.name === 'DTOS' && tree.args.length === 1 ? tree.args[0] : undefined;
}

/** Builds the term for a matched template. Dates that were written through DTOS are shown as dates again. */
function termOf(comparison: Comparison, left: Tree, values: readonly Tree[], text: string): Term {
  const source = (tree: Tree): string => text.slice(tree.at, tree.end);
  const asDate = (tree: Tree): string | undefined => {
    const date = tree.kind === 'text' && tree.value.length === 8 ? fromSortableDate(tree.value) : BLANK_DATE;
    const inner = insideDtos(tree);
    return date === BLANK_DATE ? inner && source(inner) : literalOf('D', date);
  };
  const date = comparison.types.includes('D') && values.length > 0 ? insideDtos(left) : undefined;
  const dates = values.flatMap((value) => asDate(value) ?? []);
  if (date && dates.length === values.length) return { left: source(date), comparison, values: dates };
  return { left: source(left), comparison, values: values.map(source) };
}

/** Recognises a term of the form ISNULL(left) .OR. test. */
function termKeepingNull(tree: Tree, text: string): Term | undefined {
  if (tree.kind !== 'chain' || shapeOf(tree) !== '.OR.' || shapeOf(tree.first) !== 'ISNULL') return undefined;
  const [tested] = childrenOf(tree.first);
  const term = termIn(tree.links[0]!.operand, text);
  const isOfLeft = term && tested && term.left === text.slice(tested.at, tested.end);
  return isOfLeft && denies(term.comparison) ? { ...term, keepsNull: true } : undefined;
}

/**
 * Returns the comparison that a tree makes, if any. `tree` was parsed from `text`, and may cover only a part
 * of it.
 */
export function termIn(tree: Tree, text: string): Term | undefined {
  const match = XBASE_TEMPLATES.match(tree, text);
  return match
    ? termOf(match.comparison, match.left, match.values, text)
    : termKeepingNull(ungrouped(tree), text);
}

/** Returns the comparison that a text makes, or undefined if it fits none. */
export function readTerm(text: string): Term | undefined {
  const tree = ifPossible(() => parse(text));
  return tree && termIn(tree, text);
}
