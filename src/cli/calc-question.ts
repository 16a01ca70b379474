// This file makes a question for totals of the arguments and flags of "dbfdesk calc".
import { attempt, ifPossible, UserError } from '../base/user-error.ts';
import { excerpt, listed } from '../base/wording.ts';
import { sqlAggregateNamed } from '../engine/totals/aggregates.ts';
import { named } from '../query/syntax/named.ts';
import { parse } from '../query/syntax/parser.ts';
import { printTree } from '../query/syntax/print-tree.ts';
import { splitList } from '../query/syntax/split-list.ts';
import { parseGroupKey } from '../workspace/totals/group-keys.ts';
import {
  callOf,
  duplicatesQuestion,
  type Figure,
  type SummaryQuestion,
  type TotalsOrder,
  type TotalsQuestion,
} from '../workspace/totals/question.ts';

/** The values of the flags that shape the question. */
export interface QuestionOptions {
  readonly by?: readonly string[];
  readonly across?: string;
  readonly top?: number;
  readonly bottom?: number;
  readonly within?: boolean;
  readonly share?: boolean;
  readonly running?: boolean;
  readonly bar?: boolean;
  readonly duplicates?: string;
  readonly describe?: boolean;
}

/** Reads the question. The flags for a share, a running total, a bar and the top all speak of the first aggregate. */
export function questionOf(aggregates: readonly string[], options: QuestionOptions): SummaryQuestion {
  const { by = [], across, top, bottom, within, share, running, bar, duplicates, describe } = options;
  if (describe) return { kind: 'fields' };
  if (duplicates !== undefined) return duplicatesQuestion(splitList(duplicates).map(parseGroupKey));
  const count = top ?? bottom;
  return {
    kind: 'totals',
    keys: by.filter((text) => text !== '').map(parseGroupKey),
    across: across === undefined ? undefined : parseGroupKey(across),
    figures: aggregates
      .flatMap(splitList)
      .map(named)
      .map(({ text, name }, index): Figure => ({
        aggregate: text,
        name,
        ...(index === 0 && { share, running, bar }),
      })),
    top: count ? { count, figure: 0, isLowest: bottom !== undefined, isWithinGroups: within } : undefined,
  };
}

/** Lists the expressions of a question, in which variables may be named. */
export function expressionsOf(question: SummaryQuestion): string[] {
  if (question.kind === 'fields') return [];
  const { keys, across, figures } = question;
  return [
    ...[...keys, ...(across ? [across] : [])].map(({ expression }) => expression),
    ...figures.map((figure) => callOf(figure).argument.text),
  ];
}

/** Gives one spelling for text that differs only in blanks and letter case. */
function spelling(text: string): string {
  const plain = text
    .trim()
    .replace(/^(["'])(.*)\1$/, '$2')
    .replace(/\(\s*\*\s*\)$/, '()');
  return (ifPossible(() => printTree(parse(plain))) ?? plain).toUpperCase();
}

function callsAggregate(text: string): boolean {
  const tree = attempt(() => parse(text.replace(/\(\s*\*\s*\)$/, '()')));
  return (
    !(tree instanceof UserError) &&
    tree.kind === 'call' &&
    tree.args.length < 2 &&
    !!sqlAggregateNamed(tree.name)
  );
}

/**
 * Reads --order as an order of the totals, whose columns it names by their headings or their expressions. Gives
 * undefined if it names none of them, and throws if it names only some, or an aggregate that was not asked for.
 */
export function totalsOrderOf(text: string, { keys, figures }: TotalsQuestion): TotalsOrder[] | undefined {
  const columns = [
    ...keys.map(({ expression, name }) => ({ text: expression, name })),
    ...figures.map(({ aggregate, name }) => ({ text: aggregate, name })),
  ];
  const columnOf = (sought: string): number => {
    const byName = columns.findIndex(({ name }) => name !== undefined && spelling(name) === spelling(sought));
    return byName >= 0 ? byName : columns.findIndex((one) => spelling(one.text) === spelling(sought));
  };
  const order = splitList(text).map((part) => {
    const direction = columnOf(part) < 0 ? /\s+(ASC|DESC)(ENDING)?$/i.exec(part) : null;
    const sought = part.slice(0, direction?.index);
    return { sought, column: columnOf(sought), isDescending: direction?.[1]?.toUpperCase() === 'DESC' };
  });
  const stray = order.find(({ column }) => column < 0);
  if (!stray) return order;
  if (!order.some(({ sought }) => callsAggregate(sought) || columnOf(sought) >= keys.length))
    return undefined;
  const known = listed(columns.map((one) => one.name ?? one.text));
  throw new UserError(
    `The totals have no column ${excerpt(stray.sought)} to order by. Add it to them, or order by ${known}.`,
  );
}
