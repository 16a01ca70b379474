// This file writes the tests that ask about all the related records of a row, and recognises them again.
import { ifPossible } from '../../base/user-error.ts';
import { childCallOf } from '../child-call.ts';
import { EXPRESSION_FUNCTIONS } from '../functions/index.ts';
import type { ChildCall } from '../scope.ts';
import { parse } from '../syntax/parser.ts';
import { textLiteral } from '../syntax/print-tree.ts';
import type { Tree } from '../syntax/tree.ts';
import type { LineGroup } from './notation.ts';
import { readTerm } from './read-term.ts';

/** Says how many of a row's related records must pass a condition. */
export type Quantifier = 'any' | 'none' | 'all';

/** A call of a CHILD function, with its arguments as text. Those that it lacks are empty. */
export interface ChildFigure {
  readonly aggregate: string;
  readonly alias: string;
  readonly value: string;
  readonly condition: string;
}

/** Gives the word by which the screens name each aggregate of the CHILD functions. */
export const FIGURE_WORDS: Readonly<Record<string, string>> = {
  COUNT: 'Count',
  SUM: 'Total',
  AVG: 'Average',
  MIN: 'Lowest',
  MAX: 'Highest',
};

/** Writes the call of a CHILD function. */
export function writeFigure({ aggregate, alias, value, condition }: ChildFigure): string {
  return `CHILD${aggregate}(${[textLiteral(alias.toLowerCase()), value, condition].filter(Boolean).join(', ')})`;
}

/** Gives the call of a CHILD function that a tree is, if it is one. */
export function childCallIn(tree: Tree): ChildCall | undefined {
  if (tree.kind !== 'call') return undefined;
  const entry = EXPRESSION_FUNCTIONS.find(tree.name);
  return entry?.childAggregate ? ifPossible(() => childCallOf(tree, entry)) : undefined;
}

/** Takes an expression apart, if it is the call of a CHILD function and nothing more. */
export function readFigure(text: string): ChildFigure | undefined {
  const call = /^CHILD/i.test(text) ? ifPossible(() => childCallIn(parse(text))) : undefined;
  const source = (tree: Tree | undefined): string => (tree ? text.slice(tree.at, tree.end) : '');
  return call && { ...call, value: source(call.value), condition: source(call.condition) };
}

/** Says in a few words what a figure is, leaving out its condition. */
export function describeFigure({ aggregate, alias, value }: ChildFigure): string {
  return `${FIGURE_WORDS[aggregate]} of ${value || alias.toUpperCase()}`;
}

/** Writes the test that any, none or all of a row's records in a related table pass a condition, which may be empty. */
export function writeQuantified(quantifier: Quantifier, alias: string, condition: string): string {
  const count = (test: string): string =>
    writeFigure({ aggregate: 'COUNT', alias, value: '', condition: test });
  return `${count(condition)} ${{ any: '> 0', none: '= 0', all: `= ${count('')}` }[quantifier]}`;
}

/** Gives the quantifier of a line that `writeQuantified` could have written, with its count. */
export function readQuantified(
  text: string,
): (ChildFigure & { readonly quantifier: Quantifier }) | undefined {
  const term = /CHILD/i.test(text) ? readTerm(text) : undefined;
  const figure = term && readFigure(term.left);
  if (!term || figure?.aggregate !== 'COUNT') return undefined;
  const [sign, value = ''] = [term.comparison.symbols[0], term.values[0]];
  const other = readFigure(value);
  const isAll = other?.aggregate === 'COUNT' && other.alias.toUpperCase() === figure.alias.toUpperCase();
  if (sign === '=' && isAll && !other.condition && figure.condition) return { ...figure, quantifier: 'all' };
  if (value !== '0' || (sign !== '=' && sign !== '>')) return undefined;
  return { ...figure, quantifier: sign === '=' ? 'none' : 'any' };
}

/** Gives the group of lines that a test on related records makes, if the text is such a test. */
export function childGroupOf(text: string): LineGroup | undefined {
  const quantified = readQuantified(text);
  if (quantified) {
    const { quantifier, alias, condition } = quantified;
    const name = alias.toUpperCase();
    return {
      heading: { any: `Has any ${name}`, none: `Has no ${name}`, all: `Has only ${name} (or none)` }[
        quantifier
      ],
      alias: name,
      condition,
      withCondition: (test) => (test || quantifier !== 'all' ? writeQuantified(quantifier, alias, test) : ''),
    };
  }
  const left = /CHILD/i.test(text) ? readTerm(text)?.left : undefined;
  const figure = left === undefined ? undefined : readFigure(left);
  return (
    figure && {
      left: describeFigure(figure),
      alias: figure.alias.toUpperCase(),
      condition: figure.condition,
      withCondition: (condition) => text.replaceAll(left!, () => writeFigure({ ...figure, condition })),
    }
  );
}
