import { keyOf } from '../../engine/keys/keys.ts';
import { frequenciesOf, rowsOf, shownRowsOf, sumOfColumn, totalsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { NATURAL_ORDER } from '../../engine/plans/order.ts';
import type { Plan } from '../../engine/plans/plan.ts';
import { listingOf } from '../../engine/rows/listing.ts';
import { narrowedFilter } from '../../workspace/queries.ts';
import { figureFormat, readableHeading } from '../../workspace/totals/figure-text.ts';
import { testsOfValue } from '../../workspace/totals/group-keys.ts';
import { callOf, frequencyQuestion, type TotalsQuestion } from '../../workspace/totals/question.ts';
import { FiguresWindow, type FiguresChoice } from '../browse/figures-window.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { chooseField } from '../choosers/choose-expression.ts';
import { needsColumn, needsTable, type Desk } from '../desk/desk.ts';
import type { Action, Menu } from '../session/action.ts';
import { showSummaryOfRows } from '../totals/show-summary.ts';
import { EXAMINE_MENU, TOTALS_MENU } from '../totals/totals-actions.ts';

/** No expression is empty, so this can stand for "no groups". */
const ALL_TOGETHER = '';

/**
 * Shows the figures of a plan. The user may then pick a group, to which the rows are narrowed, or ask for the figures as a
 * table, which `question` then makes. It has the same keys and figures as the plan.
 */
async function showFigures(desk: Desk, what: string, plan: Plan, question: TotalsQuestion): Promise<void> {
  const { area, session, workspace } = desk;
  const by = question.keys[0]?.expression;
  const hasBars = question.figures[0]!.bar;
  const figures = await session.wait(
    hasBars ? 'Counting the values' : 'Calculating',
    listingOf(execute(workspace, plan)),
  );
  const sumOfCounts = sumOfColumn(rowsOf(figures.selection.row.area), 1);
  const sum = hasBars
    ? await session.wait('Counting the values', listingOf(execute(workspace, sumOfCounts)))
    : undefined;
  const scope = menuBuilder(desk).scope();
  const options = {
    title: `${what}${area.filter ? `, for ${area.filter.query.name || area.filter.query.condition}` : ` in ${area.alias}`}`,
    figures,
    looks: question.figures
      .map(callOf)
      .map((call) => ({ heading: call.name, format: figureFormat(call, scope) })),
    isGrouped: by !== undefined,
    total: sum && Number(sum.at(0)[0]!.cell()),
    rules: workspace.settings,
  };
  const line = await session.show<FiguresChoice>((done) => new FiguresWindow(options, done));
  if (line === 'table') return showSummaryOfRows(desk, question);
  if (line === undefined || by === undefined) return;
  const [test] = testsOfValue({ expression: by }, keyOf(figures.at(line)[0]!.expression), scope);
  await desk.shown.showRows({ filter: narrowedFilter(workspace, area.filter, test!) });
}

async function total(desk: Desk, what: string, aggregates: readonly string[]): Promise<void> {
  const builder = menuBuilder(desk);
  const first = [{ label: 'All rows together', value: ALL_TOGETHER }];
  const choice = await chooseField(builder, { title: 'Group by', first });
  if (choice === undefined) return;
  const by = choice === ALL_TOGETHER ? undefined : choice;
  const plan = totalsOf(shownRowsOf(desk.area, NATURAL_ORDER), aggregates, by);
  const figures = aggregates.map((aggregate) => ({
    aggregate,
    name: readableHeading(callOf({ aggregate }), builder.scope()),
  }));
  const keys = by === undefined ? [] : [{ expression: by }];
  await showFigures(desk, by ? `${what} by ${by}` : what, plan, { kind: 'totals', keys, figures });
  if (by === undefined) desk.commands.add(`CALCULATE ${aggregates.join(', ')}`);
}

function aggregateAction(
  id: string,
  title: string,
  what: string,
  name: string,
  takesAnyType = false,
): Action<Desk> {
  const run = async (desk: Desk): Promise<void> => {
    const current = desk.open.column?.column.expression.text;
    const expression = await chooseField(menuBuilder(desk), {
      title: `${what} of`,
      current,
      ...(!takesAnyType && { types: ['N'] }),
    });
    if (expression !== undefined)
      await total(desk, `${what} of ${expression}`, [`${name}(${expression})`, 'COUNT()']);
  };
  return { id, title, help: `The ${what.toLowerCase()} of a field over these rows, in all or by group`, run };
}

async function showFrequencies(desk: Desk): Promise<void> {
  const by = desk.open.column!.column.expression.text;
  await showFigures(
    desk,
    `Values of ${by}`,
    frequenciesOf(shownRowsOf(desk.area, NATURAL_ORDER), by),
    frequencyQuestion(by),
  );
}

/** The Calc menu. */
export const CALC_MENU: Menu<Desk> = {
  title: 'Calc',
  help: 'Totals and frequencies of the rows on screen',
  whyNot: needsTable,
  items: [
    {
      id: 'calc.count',
      title: 'Count',
      help: 'Count these rows, in all or by group',
      run: (desk) => total(desk, 'Rows', ['COUNT()']),
    },
    aggregateAction('calc.sum', 'Sum', 'Sum', 'SUM'),
    aggregateAction('calc.average', 'Average', 'Average', 'AVG'),
    aggregateAction('calc.minimum', 'Lowest', 'Minimum', 'MIN', true),
    aggregateAction('calc.maximum', 'Highest', 'Maximum', 'MAX', true),
    aggregateAction('calc.deviation', 'Deviation', 'Standard deviation', 'STD'),
    aggregateAction('calc.variance', 'Variance', 'Variance', 'VAR'),
    {
      id: 'calc.frequency',
      title: 'Frequency',
      help: 'How often each value occurs in this column, with bars',
      whyNot: needsColumn,
      run: showFrequencies,
    },
    TOTALS_MENU,
    EXAMINE_MENU,
  ],
};
