// This file takes the text of a SELECT apart into a design.
import { ifPossible, UserError } from '../../base/user-error.ts';
import type { FromItem, Query, SelectItem } from '../../query/sql/query.ts';
import { SQL_DIALECTS } from '../../query/sql/sql-dialects.ts';
import { parseSql } from '../../query/sql/sql-parser.ts';
import { tokenizeSql } from '../../query/sql/sql-tokens.ts';
import { operandsOf, type Tree } from '../../query/syntax/tree.ts';
import { sqlName } from '../writing/sql-spelling.ts';
import { designSql, EMPTY_DESIGN, type Design, type DesignColumn, type DesignTable } from './design.ts';

function refuse(what: string): never {
  throw new UserError(`The designer cannot show ${what}. Go on with this one as text.`);
}

/** Gives the comments of a text, and the text with blanks in their place. */
function withoutComments(text: string): { bare: string; comments: string[] } {
  const comments: string[] = [];
  let [bare, end] = ['', 0];
  for (const { image, startOffset } of [
    ...tokenizeSql(text, SQL_DIALECTS.standard),
    { image: '', startOffset: text.length },
  ]) {
    const gap = text.slice(end, startOffset);
    if (gap.trim() !== '') comments.push(gap.trim());
    bare += (gap === '' ? '' : ' ') + image;
    end = startOffset + image.length;
  }
  return { bare: bare.trim(), comments };
}

function tablesOf(from: FromItem, source: (tree: Tree) => string): DesignTable[] {
  if (from.kind === 'subquery') refuse('a subquery in FROM');
  if (from.kind === 'table')
    return from.columnNames
      ? refuse('a table whose columns are renamed')
      : [{ name: from.name, alias: from.alias, join: 'inner', on: [] }];
  const { left, right, type: join, on, using } = from;
  if (right.kind === 'join') refuse('joins that are nested, or mixed with commas');
  if (using === 'natural') refuse('a NATURAL JOIN');
  const isList = on?.kind === 'chain' && on.links[0]!.operator === '.AND.';
  const isChoice = on?.kind === 'chain' && on.links[0]!.operator === '.OR.';
  const tests = isList ? operandsOf(on).map(source) : on ? [isChoice ? `(${source(on)})` : source(on)] : [];
  return [
    ...tablesOf(left, source),
    { ...tablesOf(right, source)[0]!, join, on: tests, using: using?.map(({ name }) => name) },
  ];
}

function queryIn(text: string): Query {
  const [statement, ...others] = parseSql(text, 'standard');
  if (others.length > 0) refuse('several statements');
  return statement?.kind === 'query' ? statement.query : refuse('a statement other than SELECT');
}

/** Gives what a query means as text that is the same for any spelling of it. */
function meaningOf({ body, orderBy, limits }: Query): string {
  const select = body.kind === 'select' ? body : undefined;
  const parts = [{ ...select, top: undefined }, orderBy, (select?.top ?? limits)?.count];
  const isSpelling = (key: string): boolean => key === 'at' || key === 'end';
  const sorted = (value: object): object =>
    Object.fromEntries(Object.entries(value).sort(([a], [b]) => a.localeCompare(b)));
  return JSON.stringify(parts, (key, value: unknown) => {
    let bare = value as Tree | undefined;
    while (bare?.kind === 'group') bare = bare.inner;
    return isSpelling(key)
      ? undefined
      : bare && typeof bare === 'object' && !Array.isArray(bare)
        ? sorted(bare)
        : bare;
  });
}

/** Reads one SELECT. Throws if it has a mistake, or a part that a design cannot hold. */
export function readDesign(text: string): Design {
  const { bare, comments } = withoutComments(text);
  if (bare === '') return { ...EMPTY_DESIGN, comments };
  // The text is read as it was written first, so that a mistake points at its place there.
  const original = queryIn(text);
  const { with: named, body, orderBy = [], limits } = queryIn(bare);
  if (named) refuse('WITH');
  if (body.kind !== 'select') refuse('UNION, INTERSECT, EXCEPT, VALUES or a query in parentheses');
  if (!body.from) refuse('a query with no FROM');
  if (limits?.offset ?? body.top?.isPercent ?? false) refuse('OFFSET or PERCENT');
  const source = (tree: Tree | undefined): string => (tree ? bare.slice(tree.at, tree.end) : '');
  const columnOf = (item: SelectItem): DesignColumn =>
    item.kind === 'star'
      ? { text: item.table ? `${sqlName(item.table.name)}.*` : '*' }
      : { text: source(item.tree), name: item.name };
  const columns = body.items.map(columnOf);
  const design = {
    comments,
    tables: tablesOf(body.from, source),
    isDistinct: body.isDistinct ?? false,
    columns: columns.length === 1 && columns[0]!.text === '*' ? [] : columns,
    where: source(body.where),
    groupBy: body.groupBy?.map(source) ?? [],
    having: source(body.having),
    orderBy: orderBy.map(({ tree, isDescending, nulls }) => ({ text: source(tree), isDescending, nulls })),
    limit: source((body.top ?? limits)?.count),
  };
  const written = ifPossible(() => queryIn(designSql(design)));
  return written && meaningOf(written) === meaningOf(original)
    ? design
    : refuse('this statement without changing it');
}
