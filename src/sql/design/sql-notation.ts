// This file lets the query editor's lines hold the conditions of SQL.
import { ifPossible } from '../../base/user-error.ts';
import { conditionOf, nestsOf, replaceLine, toggleNest, type Lines } from '../../query/conditions/lines.ts';
import type { LineGroup } from '../../query/conditions/notation.ts';
import type { OutlineNotation } from '../../query/conditions/outline.ts';
import type { SubqueryDetail } from '../../query/sql/query.ts';
import type { Tree } from '../../query/syntax/tree.ts';
import { parseSqlValue } from '../writing/sql-terms.ts';
import { tableSql, type TableName } from './design.ts';

/** Is the test that a table has, or lacks, a row that passes a condition. */
export interface Existence {
  readonly table: TableName;
  readonly isNegated: boolean;
  readonly condition: string;
}

/** Writes a test with EXISTS. */
export function existenceSql({ table, isNegated, condition }: Existence): string {
  return `${isNegated ? 'NOT ' : ''}EXISTS (SELECT * FROM ${tableSql(table)}${condition && ` WHERE ${condition}`})`;
}

function negatedIn(tree: Tree | undefined): Tree | undefined {
  return tree?.kind === 'prefix' && tree.operator === '.NOT.' ? tree.operand : undefined;
}

/** Takes apart a line that `existenceSql` could have written. The subquery may also select a constant or a field. */
export function readExistence(text: string): Existence | undefined {
  const tree = /EXISTS/i.test(text) ? ifPossible(() => parseSqlValue(text)) : undefined;
  const test = negatedIn(tree) ?? tree;
  if (test?.kind !== 'sql' || test.operator !== 'EXISTS') return undefined;
  const { body, limits, with: named } = (test.detail as SubqueryDetail).query;
  if (body.kind !== 'select' || body.from?.kind !== 'table' || body.from.columnNames) return undefined;
  const isPlain = body.items.every((item) => item.kind === 'star' || /name|number/.test(item.tree.kind));
  if (!isPlain || (named ?? limits ?? body.top ?? body.groupBy ?? body.having)) return undefined;
  const { name, alias } = body.from;
  return {
    table: { name, alias },
    isNegated: test !== tree,
    condition: body.where ? text.slice(body.where.at, body.where.end) : '',
  };
}

/** Gives the condition of a line of the form NOT (condition). */
export function readNegation(text: string): string | undefined {
  const inner = /^NOT\b/i.test(text) ? negatedIn(ifPossible(() => parseSqlValue(text))) : undefined;
  return inner?.kind === 'group' ? text.slice(inner.inner.at, inner.inner.end) : undefined;
}

function groupOf(text: string): LineGroup | undefined {
  const existence = readExistence(text);
  if (existence)
    return {
      heading: `There is ${existence.isNegated ? 'no' : 'a'} row in ${tableSql(existence.table)}`,
      condition: existence.condition,
      withCondition: (condition) => existenceSql({ ...existence, condition }),
    };
  const condition = readNegation(text);
  return condition === undefined
    ? undefined
    : { heading: 'Leave out the rows', condition, withCondition: (inner) => inner && `NOT (${inner})` };
}

/** The notation of standard SQL. */
export const SQL_NOTATION: OutlineNotation = {
  parse: parseSqlValue,
  connectors: { '.AND.': 'AND', '.OR.': 'OR' },
  isOneTest: () => false,
  groupOf,
};

/** Puts NOT before a line, or before the parentheses that open on it, or takes that NOT away. */
export function withNegationSwitched(lines: Lines, index: number): Lines {
  const negated = readNegation(lines[index]!.text);
  if (negated !== undefined) return replaceLine(lines, index, negated, SQL_NOTATION);
  const nest = nestsOf(lines).find(([first]) => first === index);
  const [flat, last] = nest ? [toggleNest(lines, nest), nest[1]] : [lines, index];
  // Parentheses that reach beyond these lines stay outside the new one.
  const inner = flat.slice(index, last + 1);
  const outer = nestsOf(flat).filter(([first, end]) => first < index || end > last);
  const opens = outer.filter(([first]) => first === index).length;
  const closes = outer.filter(([, end]) => end === last).length;
  const own = inner.map((line, at) => ({
    ...line,
    opens: line.opens - (at === 0 ? opens : 0),
    closes: line.closes - (at === inner.length - 1 ? closes : 0),
  }));
  const line = {
    text: `NOT (${conditionOf(own, SQL_NOTATION)})`,
    opens,
    closes,
    connector: flat[last]!.connector,
  };
  return flat.toSpliced(index, inner.length, line);
}
