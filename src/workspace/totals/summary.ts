// A summary is the stored answer to a question for totals. It keeps the question, so that it can be asked again.
import { numberText } from '../../base/decimal.ts';
import { stage, type Job } from '../../base/job.ts';
import { attempt } from '../../base/user-error.ts';
import { listed } from '../../base/wording.ts';
import { validName, withoutRepeats } from '../../data/build-fields.ts';
import type { Table } from '../../data/table.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import type { UnlimitedPlan } from '../../engine/plans/plan.ts';
import type { Cell } from '../../engine/rows/columns.ts';
import { projected } from '../../engine/rows/project-rows.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Filter, ResultDetails, WorkArea } from '../../engine/work-area.ts';
import { compileExpression } from '../../query/compile.ts';
import { conditionInWords } from '../../query/conditions/in-words.ts';
import type { Scope } from '../../query/scope.ts';
import type { Workspace } from '../workspace.ts';
import { describedFields } from './describe-fields.ts';
import { decimalsOfFigure, figureFormat, numberFormat, type CellFormat } from './figure-text.ts';
import { endOfRange, keyHeading } from './group-keys.ts';
import { addsUp, callOf, type GroupKey, type SummaryQuestion, type TotalsQuestion } from './question.ts';
import { Stages } from './stages.ts';
import { totalsRows, type SummaryColumn, type SummaryRows } from './totals-rows.ts';

/** This is the alias of the work area that totals open in. */
export const TOTALS_ALIAS = 'TOTALS';

/** Holds a question with the records that it is about. */
export interface Asked {
  readonly question: SummaryQuestion;
  readonly base: WorkArea;
  readonly filter: Filter | undefined;
}

/** Answers a question about some records. `wantsTotalsRow` asks for the figures of all rows together as well. */
export function summaryRows(
  stages: Stages,
  records: UnlimitedPlan,
  question: SummaryQuestion,
  wantsTotalsRow: boolean,
): Job<SummaryRows> {
  return question.kind === 'fields'
    ? describedFields(stages, records)
    : totalsRows(stages, records, question, wantsTotalsRow);
}

function subjectOf({ keys, across, figures, top, isDuplicates }: TotalsQuestion, scope: Scope): string {
  const nameOf = (key: GroupKey): string =>
    keyHeading(typeof key.by === 'number' ? { expression: key.expression } : key, scope);
  const [what, by] = [figures.map((figure) => callOf(figure).name), keys.map(nameOf)];
  if (isDuplicates) return `Duplicates of ${listed(by, 'and')}`;
  if (top) {
    const within = top.isWithinGroups ? ` of each ${listed(by.slice(0, -1), 'and')}` : '';
    return `${top.isLowest ? 'Bottom' : 'Top'} ${top.count}${within} by ${what[top.figure]}`;
  }
  const all = across ? [...by, nameOf(across)] : by;
  return `${listed(what, 'and')}${all.length > 0 ? ` by ${listed(all, 'and')}` : ''}`;
}

function keyFormat({ by }: GroupKey, { rules }: Scope): CellFormat {
  if (typeof by !== 'number') return (cell) => (cell === '' ? '(blank)' : undefined);
  const format = numberFormat(numberText(by, 0).split('.')[1]?.length ?? 0, rules);
  return (cell) =>
    cell === null
      ? undefined
      : `${format(cell)} to under ${format(numberText(endOfRange(Number(cell), by), 0))}`;
}

function formatsOf(
  question: SummaryQuestion,
  columns: readonly SummaryColumn[],
  scope: Scope,
): (CellFormat | undefined)[] {
  const { keys = [], figures = [] } = question.kind === 'totals' ? question : {};
  const ofFigures = figures.map((figure) => figureFormat(callOf(figure), scope));
  const percent = numberFormat(1, scope.rules);
  return columns.map(({ role, index = 0 }) => {
    if (role === 'key') return keyFormat(keys[index]!, scope);
    if (role === 'figure' || role === 'running')
      return ofFigures[index] ?? ((cell) => (cell === null ? '' : undefined));
    if (role === 'share') return (cell) => (cell === null ? '' : `${percent(cell)}%`);
    return role === 'count' ? numberFormat(0, scope.rules) : undefined;
  });
}

function stampOf({ table }: WorkArea): string {
  attempt(() => table.refresh());
  return table.stamp;
}

/** Describes a result that holds totals, or the description of a table's fields. */
export class Summary implements ResultDetails {
  readonly title: string;
  readonly folder: string;
  readonly base: WorkArea;
  readonly whenEmpty: string;
  readonly formats: readonly (CellFormat | undefined)[];
  readonly totalsRow: readonly (Cell | undefined)[] | undefined;

  constructor(
    readonly asked: Asked,
    readonly columns: readonly SummaryColumn[],
    scope: Scope,
    /** Each table that the totals may have read has its stamp from before they did. */
    private readonly stamps: ReadonlyMap<WorkArea, string>,
  ) {
    const { question, base, filter } = asked;
    const subject = question.kind === 'fields' ? 'The fields' : subjectOf(question, scope);
    const rows = filter
      ? `, for ${filter.query.name || conditionInWords(filter.query.condition, scope)}`
      : '';
    this.title = `${subject} in ${base.alias}${rows}`;
    this.folder = base.folder;
    this.base = base;
    const isDuplicates = question.kind === 'totals' && question.isDuplicates;
    this.whenEmpty = isDuplicates ? 'There are no duplicates.' : 'There are no rows to total.';
    this.formats = formatsOf(question, columns, scope);
    const totals = columns.map(({ total }) => total);
    this.totalsRow = totals.some((total) => total !== undefined) ? totals : undefined;
  }

  /** Gives an open table that has changed since the totals were worked out, if there is one. */
  changedArea({ areas }: Workspace): WorkArea | undefined {
    const hasChanged = ([area, stamp]: [WorkArea, string]): boolean =>
      areas.includes(area) && stampOf(area) !== stamp;
    return [...this.stamps].find(hasChanged)?.[0];
  }

  /** Lists the names of the fields that hold counts and sums, which are the only ones that a report may add up. */
  get summedColumns(): string[] {
    const { question } = this.asked;
    const isSummed = ({ role, index = 0 }: SummaryColumn): boolean =>
      role === 'figure' && question.kind === 'totals' && addsUp(callOf(question.figures[index]!));
    const names = withoutRepeats(this.columns.map(({ name }) => validName(name)));
    return names.filter((_, index) => isSummed(this.columns[index]!));
  }

  /** Is true if the columns depend on the values in the records, and so may be others at the next run. */
  get isCrossTab(): boolean {
    const { question } = this.asked;
    return question.kind === 'totals' && question.across !== undefined;
  }
}

/** Gives the summary that a work area holds, if it holds one. */
export function summaryIn(area: WorkArea | undefined): Summary | undefined {
  return area?.details instanceof Summary ? area.details : undefined;
}

/** Answers a question from the records as they are now, and stores the answer in a table that the caller must close. */
export function* summarised(workspace: Workspace, asked: Asked): Job<{ table: Table; details: Summary }> {
  const { question, base, filter } = asked;
  const read = [base, ...workspace.routesFrom(base).map(({ child }) => child)];
  const stamps = new Map(read.map((area) => [area, stampOf(area)]));
  const stages = new Stages(workspace);
  try {
    const records = rowsOf(base, { filters: [filter], within: base.order.tag });
    const { plan, columns } = yield* stage(0, 0.9, summaryRows(stages, records, question, true));
    const rows = stages.open(plan);
    const scope = new RowScope(workspace, base);
    const figures = question.kind === 'totals' ? question.figures : [];
    const decimals = figures.map((figure) => decimalsOfFigure(callOf(figure), scope));
    // A column's decimals say how a workbook shows it. Its values keep every digit all the same.
    const values = columns.map(({ value, role, index = 0 }) => ({
      ...compileExpression(value, rows.row),
      ...((role === 'figure' || role === 'running') && { decimals: decimals[index] }),
    }));
    const { table, fill } = projected(
      [{ rows, values }],
      columns.map(({ name }) => name),
    );
    yield* stage(0.9, 1, fill());
    return { table, details: new Summary(asked, columns, scope, stamps) };
  } finally {
    stages.close();
  }
}
