// Lays out a design and some rows as pages. Every report and set of labels is made here.
import { dayOf, now } from '../base/calendar.ts';
import { stage, type Job } from '../base/job.ts';
import { UserError } from '../base/user-error.ts';
import { rowsOf, sortedBy, type Criteria } from '../engine/plans/build-plan.ts';
import { execute } from '../engine/plans/execute.ts';
import { NATURAL_ORDER, orderKey, parseOrder, type Order } from '../engine/plans/order.ts';
import type { Plan, PlanExpression } from '../engine/plans/plan.ts';
import { cellOf, shownCell } from '../engine/rows/columns.ts';
import { RowScope } from '../engine/rows/row-scope.ts';
import type { Filter, WorkArea } from '../engine/work-area.ts';
import { compileCondition, compileExpression } from '../query/compile.ts';
import { rulesOf } from '../query/rules.ts';
import type { Variables } from '../query/scope.ts';
import { parsed } from '../query/syntax/parsed.ts';
import { dateText } from '../query/values/dates.ts';
import { restoreRelations } from '../workspace/relations/saved-relations.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { asFieldList, asSummary, asTable } from './arrangements.ts';
import { compileReport, requiredColumn, type ReportGroup } from './compile-report.ts';
import { sectionsOf, wordIn, type Design } from './design.ts';
import { gather } from './gather.ts';
import { labelGrid, layOutLabels } from './labels.ts';
import type { Pages } from './pages.ts';
import { paginate, type Frame } from './paginate.ts';
import type { PaperName } from './paper.ts';

/** A design of an old product. It lays itself out, since its expressions need the language of programs. */
export interface OldLayout {
  readonly kind: 'old';
  readonly questions: readonly never[];
  /** True if a program has chosen the rows, so that it cannot be run on others. */
  readonly hasFixedRows?: boolean;
  layOut(area: WorkArea, request: ReportRequest): Job<Report>;
}

/** Says which design to run, and on which rows. */
export interface ReportRequest<D extends Design | OldLayout = Design | OldLayout> {
  readonly design: D;
  readonly filters: readonly Filter[];
  readonly conditions?: readonly PlanExpression[];
  readonly order: Order;
  /** If true, `order` wins over the design's own order. */
  readonly keepsOrder?: boolean;
  /** The answers to the design's questions. */
  readonly variables: Variables;
  /** If given, only these records are shown, each on a line even in a summary. */
  readonly only?: Uint32Array | undefined;
  /** The records that a program has chosen, in its order. */
  readonly among?: Uint32Array | undefined;
  /** Says how the program chose them, for the heading. */
  readonly about?: string | undefined;
  /** If given, only the first so many rows that are found are shown, for a preview. */
  readonly limit?: number | undefined;
}

/** A report's pages, with the records that it shows. */
export interface Report extends Pages {
  /** The record numbers, in the report's order. */
  readonly recnos: Uint32Array;
}

/** Opens and relates the tables that a design names, or throws. */
export function openDesignTables(workspace: Workspace, area: WorkArea, { head, relations }: Design): void {
  const failure = restoreRelations(workspace, area, relations, rulesOf(workspace.settings), 'refuse');
  if (failure) throw head.fault(failure.message);
}

/** Checks the design's own condition and order, and gives what they and the request say of the rows. */
function criteriaOf(request: ReportRequest<Design>, row: RowScope): Criteria {
  const { design, filters, conditions = [], order, keepsOrder, among } = request;
  const { head } = design;
  const checked = <T>(key: string, read: (text: string) => T): T | undefined => {
    const text = head.text(key);
    return text === undefined ? undefined : head.at(head.lineOf(key), () => read(text));
  };
  const ownOrder = checked('order', (text) => {
    const own = parseOrder(text);
    for (const key of own.keys) compileExpression(key, row);
    return own;
  });
  const ownCondition = checked('condition', (text) => [parsed(compileCondition(text, row).text)]);
  return {
    filters,
    conditions: [...conditions, ...(ownCondition ?? [])],
    order: keepsOrder ? order : (ownOrder ?? order),
    within: order.tag,
    among,
  };
}

/** Finds the rows, with those of each group together. A preview takes the first that are found, in the order of the file. */
function* findRows(
  workspace: Workspace,
  area: WorkArea,
  request: ReportRequest,
  criteria: Criteria,
  groups: readonly ReportGroup[],
): Job<Uint32Array> {
  const { only, limit: count, variables } = request;
  const recnosOf = (plan: Plan): Job<Uint32Array> => execute(workspace, plan, variables).recnos();
  const keys = groups.map(({ key, isDescending }) => orderKey(key.expression.text, isDescending));
  const input = rowsOf(area, { ...criteria, order: NATURAL_ORDER });
  const among = only ?? (count ? yield* recnosOf({ kind: 'limit', input, count }) : undefined);
  return yield* recnosOf(sortedBy(rowsOf(area, among ? { among } : criteria), keys));
}

function frameOf(
  { settings }: Workspace,
  area: WorkArea,
  { design: { head }, filters, variables, about }: ReportRequest<Design>,
): Frame {
  const query =
    about ??
    filters
      .map(({ query: { description, condition }, isSaved }) => (isSaved && description) || condition)
      .join('; ');
  const answers = [...filters.flatMap((filter) => [...filter.variables]), ...variables].flatMap(
    ([name, answer]) => {
      const heading = answer && { name, type: answer.type, decimals: 0 };
      return heading ? [[name, shownCell(cellOf(answer.value, heading), heading, settings)] as const] : [];
    },
  );
  const [title, asked] = [head.text('title'), [...new Map(answers)].map((pair) => pair.join(' ')).join(', ')];
  const names = new Map([
    ...answers,
    ['QUERY', query],
    ['TABLE', area.alias],
    ['DATE', dateText(dayOf(now()), settings)],
  ]);
  const fill = (text: string): string =>
    text.replace(/\{(\w+)\}/g, (whole, name: string) => names.get(name.toUpperCase()) ?? whole);
  names.set('TITLE', title === undefined ? query || (area.details?.title ?? area.alias) : fill(title));
  return {
    title: names.get('TITLE')!,
    subtitle:
      [title !== undefined && !/\{query\}/i.test(title) && query, asked].filter(Boolean).join(' - ') ||
      undefined,
    header: head.text('header') ?? '',
    footer: head.text('footer') ?? '{table}|{date}|Page {page} of {pages}',
    paper: (wordIn(head, 'paper') as PaperName | undefined) ?? settings.paper,
    filled(text, page, pages) {
      names.set('PAGE', String(page)).set('PAGES', String(pages));
      return fill(text);
    },
  };
}

/** Lays out a report or labels. The whole design is checked before the first row is read. */
export function* runReport(workspace: Workspace, area: WorkArea, request: ReportRequest): Job<Report> {
  const { design } = request;
  return yield* design.kind === 'old'
    ? design.layOut(area, request)
    : runOwnDesign(workspace, area, { ...request, design });
}

function* runOwnDesign(workspace: Workspace, area: WorkArea, request: ReportRequest<Design>): Job<Report> {
  const { design, only } = request;
  const row = new RowScope(workspace, area, request.variables);
  const criteria = criteriaOf(request, row);
  if (design.kind === 'label') {
    const grid = labelGrid(design.head, workspace.settings.paper);
    const lines = sectionsOf(design, 'line').map((section) => requiredColumn(section, 'expression', row));
    if (lines.length === 0) throw new UserError('A label needs a line. Add one.');
    const recnos = yield* stage(0, 0.1, findRows(workspace, area, request, criteria, []));
    yield* stage(0.1, 0.1, row.prepare(lines.map(({ expression }) => expression)));
    return { ...(yield* stage(0.1, 1, layOutLabels(grid, lines, row, recnos))), recnos };
  }
  const report = compileReport(design, row);
  const isSummary = (design.head.flag('summary') ?? false) && !(only && report.columns.length > 0);
  const recnos = yield* stage(0, 0.25, findRows(workspace, area, request, criteria, report.groups));
  yield* stage(0.25, 0.25, row.prepare(report.expressions));
  for (const { link } of report.children?.steps ?? []) yield* stage(0.25, 0.25, link.prepare());
  const gathered = yield* stage(0.25, 0.7, gather(report, row, recnos, isSummary));
  const arrange = isSummary ? asSummary : wordIn(design.head, 'layout') === 'form' ? asFieldList : asTable;
  const pages = paginate(report, gathered, arrange(report, gathered), frameOf(workspace, area, request));
  return { ...(yield* stage(0.7, 1, pages)), recnos };
}
