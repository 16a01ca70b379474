import { Selection } from '../../engine/rows/selection.ts';
import { calculate, frequencies, type Figures } from '../../engine/totals/calculate.ts';
import { FiguresWindow } from '../browse/figures-window.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { chooseField } from '../choosers/choose-expression.ts';
import { needsColumn, needsTable, type Desk } from '../desk/desk.ts';
import type { Action, Menu } from '../session/action.ts';
import { narrowTo } from './search-actions.ts';

/** No expression is empty, so this can stand for "no groups". */
const ALL_TOGETHER = '';

function rowsOnScreen({ workspace, area }: Desk): Selection {
  return new Selection(workspace, area, { filters: [area.filter], within: area.order.tag });
}

async function showFigures(
  desk: Desk,
  what: string,
  figures: Figures,
  by: string | undefined,
): Promise<void> {
  const { area, session, workspace } = desk;
  const title = `${what}${area.filter ? `, for ${area.filter.query.name || area.filter.query.condition}` : ` in ${area.alias}`}`;
  const line = await session.show<number | undefined>(
    (done) =>
      new FiguresWindow({ title, figures, isGrouped: by !== undefined, rules: workspace.settings }, done),
  );
  if (line !== undefined && by !== undefined) await narrowTo(desk, by, figures.keyAt(line), true);
}

async function total(desk: Desk, what: string, aggregates: readonly string[]): Promise<void> {
  const first = [{ label: 'All rows together', value: ALL_TOGETHER }];
  const choice = await chooseField(menuBuilder(desk), { title: 'Group by', first });
  if (choice === undefined) return;
  const by = choice === ALL_TOGETHER ? undefined : choice;
  const figures = await desk.session.wait('Calculating', calculate(rowsOnScreen(desk), aggregates, by));
  if (by === undefined) desk.commands.add(`CALCULATE ${aggregates.join(', ')}`);
  await showFigures(desk, by ? `${what} by ${by}` : what, figures, by);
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
  return {
    id,
    title,
    help: `The ${what.toLowerCase()} of a field over these rows, in all or by group`,
    whyNot: needsTable,
    run,
  };
}

async function showFrequencies(desk: Desk): Promise<void> {
  const by = desk.open.column!.column.expression.text;
  await showFigures(
    desk,
    `Values of ${by}`,
    await desk.session.wait('Counting the values', frequencies(rowsOnScreen(desk), by)),
    by,
  );
}

export const CALC_MENU: Menu<Desk> = {
  title: 'Calc',
  help: 'Totals and frequencies of the rows on screen',
  items: [
    {
      id: 'calc.count',
      title: 'Count',
      help: 'Count these rows, in all or by group',
      whyNot: needsTable,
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
  ],
};
