// This file words totals for people: the headings of figures, and numbers with separators and fixed decimals.
import { parseDecimal } from '../../base/decimal.ts';
import { ifPossible } from '../../base/user-error.ts';
import type { AggregateCall } from '../../engine/plans/plan.ts';
import { headingOf, type Cell } from '../../engine/rows/columns.ts';
import { compileAggregate } from '../../engine/totals/aggregates.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import { readFigure } from '../../query/conditions/child-test.ts';
import { figureHeading } from '../../query/conditions/in-words.ts';
import { separatorOf, type Rules } from '../../query/rules.ts';
import type { Scope } from '../../query/scope.ts';
import { parsed, type Parsed } from '../../query/syntax/parsed.ts';
import { namesIn } from '../../query/syntax/tree.ts';
import { fixedText } from '../../query/values/numbers.ts';

/** Gives the text that the screen shows for a cell, or undefined if that is the usual one. */
export type CellFormat = (cell: Cell) => string | undefined;

/** A currency field keeps four decimals, of which people expect to see this many. */
const MONEY_DECIMALS = 2;

const WORDS: Readonly<Record<string, string>> = {
  SUM: 'Total',
  AVG: 'Average',
  MIN: 'Lowest',
  MAX: 'Highest',
  STD: 'Deviation of',
  VAR: 'Variance of',
};
const WORDS_FOR_DATES: Readonly<Record<string, string>> = { MIN: 'Earliest', MAX: 'Latest' };

/** Gives a heading such as "Total AMOUNT" for the call of an aggregate. */
export function readableHeading(call: AggregateCall, scope: Scope): string {
  const expression = compileExpression(call.argument, scope);
  const { name: own, type } = headingOf(expression);
  const ofChildren = figureHeading(expression.text, scope);
  const inner = readFigure(expression.text)?.aggregate.replace('COUNT', 'SUM');
  // The total of totals is that of all the related records, and likewise the lowest and the highest. An average is not.
  if (ofChildren && inner === call.function && inner !== 'AVG') return ofChildren;
  const name = ofChildren ? `per ${scope.current!.alias}: ${ofChildren}` : own;
  if (call.function === 'COUNT')
    return call.isDistinct ? `Different ${name}` : expression.isConstant ? 'Rows' : `Rows with ${name}`;
  const word = (type === 'D' || type === 'T' ? WORDS_FOR_DATES : WORDS)[call.function];
  return word ? `${word} ${name}` : call.name;
}

/** Gives the format for numbers with separators between the thousands, and with this many decimals. */
export function numberFormat(decimals: number, rules: Rules): CellFormat {
  return (cell) => {
    if (cell === null) return '';
    const [whole, fraction] = fixedText(parseDecimal(cell)!, decimals).split('.') as [string, string?];
    const separated = whole.replace(/\B(?=(\d{3})+$)/g, () => separatorOf(rules));
    return fraction === undefined ? separated : separated + rules.point + fraction;
  };
}

function readsCurrency({ text, tree }: Parsed, scope: Scope): boolean {
  return namesIn(tree).some(
    (name) => ifPossible(() => compileExpression({ text, tree: name }, scope))?.source?.field.type === 'Y',
  );
}

/** Gives the decimals that a figure is shown with. It is undefined for quotients, and for what is not a number. */
export function decimalsOfFigure(call: AggregateCall, scope: Scope): number | undefined {
  const { type, decimals } = compileAggregate(call, scope);
  if (type !== 'N' || decimals === undefined) return undefined;
  return decimals > MONEY_DECIMALS && readsCurrency(call.argument, scope) ? MONEY_DECIMALS : decimals;
}

/** Gives the format for a figure. It is undefined for what is not a number, and for the extremes of codes and years. */
export function figureFormat(call: AggregateCall, scope: Scope): CellFormat | undefined {
  const decimals = decimalsOfFigure(call, scope) ?? scope.rules.decimals;
  const isCode = decimals === 0 && ['MIN', 'MAX'].includes(call.function);
  return isCode || compileAggregate(call, scope).type !== 'N'
    ? undefined
    : numberFormat(decimals, scope.rules);
}

/** Gives the heading and the format for a column that totals related records, or undefined for any other column. */
export function lookOfChildTotal(
  { text, type, decimals: own }: Expression,
  scope: Scope,
): { heading: string; format: CellFormat | undefined } | undefined {
  const heading = /^CHILD/i.test(text) ? figureHeading(text, scope) : undefined;
  if (heading === undefined) return undefined;
  const decimals = own ?? scope.rules.decimals;
  if (type !== 'N' || (decimals === 0 && /^CHILDM/i.test(text))) return { heading, format: undefined };
  const isMoney = decimals > MONEY_DECIMALS && readsCurrency(parsed(text), scope);
  return { heading, format: numberFormat(isMoney ? MONEY_DECIMALS : decimals, scope.rules) };
}
