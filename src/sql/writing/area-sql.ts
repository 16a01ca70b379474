// This file writes what a work area shows as one SELECT.
import { extname } from 'node:path';
import type { Job } from '../../base/job.ts';
import { tagsOf } from '../../engine/indexes/table-tags.ts';
import { aliasesWithRepeats } from '../../engine/relations/many-children.ts';
import { columnsOf } from '../../engine/rows/columns.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Filter, WorkArea } from '../../engine/work-area.ts';
import { figureHeading } from '../../query/conditions/in-words.ts';
import { narrowed } from '../../query/conditions/lines.ts';
import { parse } from '../../query/syntax/parser.ts';
import { queryWithAnswers } from '../../workspace/queries.ts';
import { relativePath } from '../../workspace/relations/saved-relations.ts';
import { keyExpression, keyHeading } from '../../workspace/totals/group-keys.ts';
import { callOf, type TotalsQuestion } from '../../workspace/totals/question.ts';
import { summaryIn } from '../../workspace/totals/summary.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { ExpressionWriter } from './expression-writer.ts';
import { sqlName } from './sql-spelling.ts';

const AGGREGATES: Readonly<Record<string, string>> = {
  CNT: 'COUNT', AVERAGE: 'AVG', STD: 'STDDEV_POP', STDDEV: 'STDDEV_POP', STDEV: 'STDDEV_POP', VAR: 'VAR_POP', VARIANCE: 'VAR_POP',
}; // prettier-ignore

function clauses(parts: Readonly<Record<string, string | undefined>>): string {
  return Object.entries(parts)
    .flatMap(([word, text]) => (text ? `${word} ${text}` : []))
    .join('\n');
}

function subquery(select: string, alias: string): string {
  return `(\n  ${select.replaceAll('\n', '\n  ')}\n) AS ${sqlName(alias.toLowerCase())}`;
}

/** Holds what is needed to write the clauses of a SELECT over one work area. */
interface Writing {
  readonly row: RowScope;
  readonly writer: ExpressionWriter;
  readonly where: string | undefined;
}

class AreaWriter {
  constructor(
    private readonly workspace: Workspace,
    private readonly folder: string,
  ) {}

  *select(area: WorkArea): Job<string> {
    const { filter, order, layout } = area;
    const inner = yield* this.statementOf(area);
    const isAsItCame = !filter && order.keys.length === 0 && !order.isReversed && !layout.columns;
    if (inner !== undefined && isAsItCame) return inner;
    const { row, writer, where } = yield* this.writing(area, filter);
    const columns =
      layout.columns &&
      columnsOf(
        row,
        layout.columns.map(({ expression }) => expression),
      );
    const list = columns?.map(({ name, expression: { text, source } }) => {
      const value = writer.column(parse(text));
      const heading = name === text ? figureHeading(text, row) : name;
      return heading === undefined || (source && name === source.field.label)
        ? value
        : `${value} AS ${sqlName(heading)}`;
    });
    const tag = this.tagOf(area);
    const keys = tag
      ? [{ tree: parse(tag.key), isDescending: tag.isDescending !== Boolean(order.isReversed) }]
      : order.keys;
    const sorted = keys.map(
      ({ tree, isDescending }) => writer.column(tree) + (isDescending ? ' DESC NULLS LAST' : ' NULLS FIRST'),
    );
    return clauses({
      SELECT: list?.join(', ') ?? `${sqlName(area.alias.toLowerCase())}.*`,
      FROM: writer.joins.from(),
      WHERE: where,
      'ORDER BY': sorted.join(', ') || (order.isReversed ? 'RECNO() DESC' : ''),
    });
  }

  private tagOf({ table, order }: WorkArea): ReturnType<typeof tagsOf>[number] | undefined {
    return order.tag === undefined
      ? undefined
      : tagsOf(this.workspace, table).find(({ name }) => name === order.tag);
  }

  /** Gives the statement whose result an area holds, if one can be written. */
  private *statementOf(area: WorkArea): Job<string | undefined> {
    const asked = summaryIn(area)?.asked;
    // A cross-tab is written with a row for each cell, so it does not have the columns that a query on it names.
    if (
      asked?.question.kind !== 'totals' ||
      (asked.question.across && (area.filter ?? area.order.keys[0] ?? area.layout.columns))
    )
      return area.source?.statement;
    return totalsSql(asked.question, yield* this.writing(asked.base, asked.filter));
  }

  private *writing(root: WorkArea, filter: Filter | undefined): Job<Writing> {
    const { workspace, folder } = this;
    const row = new RowScope(workspace, root);
    const repeated = yield* aliasesWithRepeats(row);
    row.cursor.goPastEnd();
    const routes = row.links.map(({ relation }) => relation);
    const statements = new Map<WorkArea, string | undefined>();
    for (const area of [root, ...routes.map(({ child }) => child)])
      statements.set(area, yield* this.statementOf(area));
    const nameOf = (area: WorkArea): string => {
      const [statement, alias, { path }] = [
        statements.get(area),
        sqlName(area.alias.toLowerCase()),
        area.table,
      ];
      if (statement !== undefined) return subquery(statement, area.alias);
      if (workspace.isTemporary(area)) return alias;
      const name = relativePath(folder, path).slice(
        0,
        extname(path).toLowerCase() === '.dbf' ? -4 : undefined,
      );
      return name.toUpperCase() === area.alias ? alias : `${sqlName(name)} AS ${alias}`;
    };
    const writer = new ExpressionWriter(row.with(filter && { rules: filter.query.rules }), {
      root,
      routes,
      repeated,
      nameOf,
    });
    const [own, ofTag] = [
      filter ? queryWithAnswers(filter, root.table).condition : '',
      this.tagOf(root)?.condition,
    ];
    const condition = ofTag ? narrowed(own, `(${ofTag})`) : own;
    return { row, writer, where: condition ? writer.condition(parse(condition)) : undefined };
  }
}

function totalsSql(question: TotalsQuestion, { row, writer, where }: Writing): string {
  const { across, figures, top, isDuplicates } = question;
  const groupKeys = [...question.keys, ...(across ? [across] : [])];
  const keys = groupKeys.map((key) => writer.column(parse(keyExpression(key, row))));
  const calls = figures.map((figure) => {
    const { function: given, argument, isDistinct } = callOf(figure);
    const name = AGGREGATES[given] ?? given;
    const value = argument.tree.kind === 'logical' ? '*' : writer.aggregated(name, argument.tree);
    return `${name}(${isDistinct ? 'DISTINCT ' : ''}${value})`;
  });
  const within = top?.isWithinGroups ? `PARTITION BY ${keys.slice(0, -1).join(', ')} ` : '';
  const byFigure = top && `${calls[top.figure]}${top.isLowest ? '' : ' DESC NULLS LAST'}`;
  const chosen = question.order?.map(
    ({ column, isDescending }) =>
      [...keys.slice(0, question.keys.length), ...calls][column] + (isDescending ? ' DESC' : ''),
  );
  const order = (chosen ?? (byFigure ? [...(within ? keys.slice(0, -1) : []), byFigure] : keys)).join(', ');
  const beside = figures.flatMap(({ share, running }, index) => {
    const call = calls[index]!;
    return [
      `${call} AS ${sqlName(callOf(figures[index]!).name)}`,
      ...(share ? [`ROUND(100 * ${call} / NULLIF(SUM(${call}) OVER (), 0), 2) AS share${index || ''}`] : []),
      ...(running
        ? [
            `SUM(${call}) OVER (${within}ORDER BY ${order || 1} ROWS UNBOUNDED PRECEDING) AS running${index || ''}`,
          ]
        : []),
    ];
  });
  const list = [
    ...keys.map((key, index) => `${key} AS ${sqlName(keyHeading(groupKeys[index]!, row))}`),
    ...beside,
  ];
  if (top) list.push(`RANK() OVER (${within}ORDER BY ${byFigure}) AS rank`);
  const isFilled = keys.map((key) => `NOT EMPTY(${key})`).join(' OR ');
  const select = clauses({
    SELECT: list.join(',\n  '),
    FROM: writer.joins.from(),
    WHERE: where,
    'GROUP BY': keys.join(', '),
    HAVING: isDuplicates ? `COUNT(*) > 1 AND (${isFilled})` : undefined,
    'ORDER BY': order,
  });
  return top
    ? clauses({ SELECT: '*', FROM: subquery(select, 'ranked'), WHERE: `rank <= ${top.count}` })
    : select;
}

/**
 * Writes a SELECT that gives the rows, the columns and the order of a work area, with its tables named from `folder`. A
 * cross-tab gets a row for each of its cells.
 */
export function areaSql(workspace: Workspace, area: WorkArea, folder: string): Job<string> {
  return new AreaWriter(workspace, folder).select(area);
}
