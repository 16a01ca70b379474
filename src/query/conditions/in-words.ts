// This file says in plain words what a condition or a figure over related records means, for titles and headings.
import type { Scope } from '../scope.ts';
import { childGroupOf, describeFigure, readFigure } from './child-test.ts';
import { conditionOf, linesOf, XBASE_NOTATION } from './lines.ts';
import { termInWords } from './period-terms.ts';
import { readTerm, type Term } from './read-term.ts';
import { shownValue } from './typed-value.ts';

/** Gives a term's comparison and its values as the editor shows them. */
export function comparisonInWords(term: Term, scope: Scope): [comparison: string, values: string] {
  const { comparison, words } = termInWords(term);
  const values = words.map((typed, index) => typed ?? shownValue(term.values[index]!, scope));
  const shown = values.join(comparison.values === 2 ? ' and ' : ', ');
  return [comparison.label, term.keepsNull ? `${shown} (or is NULL)`.trim() : shown];
}

function withoutAliases(text: string): string {
  return text.replace(/^\w+->(?=\w+$)/, '');
}

function lineInWords(text: string, scope: Scope): string {
  const [group, term] = [childGroupOf(text), readTerm(text)];
  const where = group?.condition ? ` where ${conditionInWords(group.condition, scope)}` : '';
  if (group?.heading) return group.heading + where;
  if (!term) return text;
  const left = group ? `${group.left}${where && ` (${where.trim()})`}` : withoutAliases(term.left);
  return [left, ...comparisonInWords(term, scope)].join(' ').trim();
}

/** Gives a condition as the words of the editor's lines. */
export function conditionInWords(condition: string, scope: Scope): string {
  const lines = linesOf(condition).map((line, index, all) => {
    // The lines under a group would otherwise run on into the next.
    const isOpen = index < all.length - 1 && childGroupOf(line.text)?.condition;
    const words = lineInWords(line.text, scope);
    return { ...line, text: isOpen ? `(${words})` : words };
  });
  return conditionOf(lines, { ...XBASE_NOTATION, connectors: { '.AND.': 'and', '.OR.': 'or' } });
}

/** Gives a heading such as "Total of AMOUNT, last year", if the expression is the call of a CHILD function. */
export function figureHeading(expression: string, scope: Scope): string | undefined {
  const figure = readFigure(expression);
  if (!figure) return undefined;
  const what = describeFigure({ ...figure, value: withoutAliases(figure.value) });
  if (!figure.condition) return what;
  const term = linesOf(figure.condition).length === 1 ? readTerm(figure.condition) : undefined;
  const [comparison, values] = term ? comparisonInWords(term, scope) : [];
  return `${what}, ${comparison === 'matches' ? values : 'of some'}`;
}
