// This file changes the question of the totals that are on screen, and answers it again.
import { listed } from '../../base/wording.ts';
import { NATURAL_ORDER } from '../../engine/plans/order.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { keyHeading } from '../../workspace/totals/group-keys.ts';
import { callOf, type Top, type TotalsOrder, type TotalsQuestion } from '../../workspace/totals/question.ts';
import { summaryIn } from '../../workspace/totals/summary.ts';
import type { Desk } from '../desk/desk.ts';
import { askFigure, askKey } from './ask-parts.ts';
import { askHowMany } from './new-totals.ts';
import { askAgain, baseOf, columnAtCursor } from './show-summary.ts';

function questionOf({ area }: Desk): TotalsQuestion {
  return summaryIn(area)!.asked.question as TotalsQuestion;
}

/** Gives the index of the figure under the cursor, or else of the first. */
function figureAtCursor(desk: Desk): number {
  const column = columnAtCursor(desk);
  return column?.role === 'key' ? 0 : (column?.index ?? 0);
}

/** Shows the records' own table while `ask` runs, so that the field popups offer its fields. */
async function askInBase<T>(desk: Desk, ask: () => Promise<T>): Promise<T> {
  const { workspace, area, shown } = desk;
  workspace.current = baseOf(desk, summaryIn(area)!);
  try {
    await shown.refresh();
    return await ask();
  } finally {
    workspace.current = area;
    if (!desk.session.isEnded) await shown.refresh();
  }
}

/** Asks for a further key, which divides each group. */
export async function addKey(desk: Desk): Promise<void> {
  const question = questionOf(desk);
  const key = await askInBase(desk, () => askKey(desk, { title: 'Then by' }));
  if (!key) return;
  const { keys } = question;
  const order = question.order?.map((one) => ({
    ...one,
    column: one.column + Number(one.column >= keys.length),
  }));
  await askAgain(desk, { ...question, keys: [...keys, key], order });
}

/** Asks for a further figure. */
export async function addFigure(desk: Desk): Promise<void> {
  const question = questionOf(desk);
  const figure = await askInBase(desk, () => askFigure(desk, { title: 'And also' }));
  if (figure) await askAgain(desk, { ...question, figures: [...question.figures, figure] });
}

/** Gives the order on screen as an order of the question, or undefined unless it is by keys and figures alone. */
function orderOnScreen({ area }: Desk, { keys }: TotalsQuestion): TotalsOrder[] | undefined {
  const order = area.order.keys.flatMap(({ text, isDescending }) => {
    const field = area.table.fieldNamed(text);
    const {
      role,
      index = 0,
      across,
    } = (field && summaryIn(area)!.columns[area.table.fields.indexOf(field)]) ?? {};
    if (across || (role !== 'key' && role !== 'figure')) return [];
    return { column: role === 'key' ? index : keys.length + index, isDescending };
  });
  return order.length > 0 && order.length === area.order.keys.length ? order : undefined;
}

/** Adds running totals up again after the user has put the rows in another order. */
export async function renewRunningTotals(desk: Desk): Promise<void> {
  const { question } = summaryIn(desk.area)!.asked;
  if (question.kind !== 'totals' || !question.figures.some(({ running }) => running)) return;
  const { keys, isReversed } = desk.area.order;
  const order = orderOnScreen(desk, question);
  if (order) await askAgain(desk, { ...question, order });
  else if (keys.length > 0 || isReversed)
    desk.session.notify('The running total still adds up in the earlier order.');
}

/** Adds a column beside the figure under the cursor, or takes it away again. */
export async function switchBeside(desk: Desk, column: 'share' | 'running' | 'bar'): Promise<void> {
  const [question, index] = [questionOf(desk), figureAtCursor(desk)];
  const figure = question.figures[index]!;
  const figures = question.figures.with(index, { ...figure, [column]: !figure[column] });
  // A running total must add up in the order in which the user reads the rows.
  const order = (column === 'running' && orderOnScreen(desk, question)) || question.order;
  await askAgain(desk, { ...question, figures, order });
}

/** Asks which groups are to stay, by the figure under the cursor. */
export async function keepTop(desk: Desk): Promise<void> {
  const [question, figure] = [questionOf(desk), figureAtCursor(desk)];
  const scope = new RowScope(desk.workspace, baseOf(desk, summaryIn(desk.area)!));
  const groups = listed(
    question.keys.slice(0, -1).map((key) => keyHeading(key, scope)),
    'and',
  );
  const within = [
    { label: 'Highest in each group', detail: `Of each ${groups}`, value: { isWithinGroups: true } },
    {
      label: 'Lowest in each group',
      detail: `Of each ${groups}`,
      value: { isWithinGroups: true, isLowest: true },
    },
  ];
  const items: Item<Partial<Top> | 'all'>[] = [
    { label: 'Highest', detail: 'Of all the rows', value: {} },
    { label: 'Lowest', detail: 'Of all the rows', value: { isLowest: true } },
    ...(question.keys.length > 1 ? within : []),
    { label: 'All', detail: 'Keep every row', value: 'all' },
  ];
  const choice = await desk.session.pickUnderMenu('Keep which rows?', items, {
    lead: `The rows are ranked by ${callOf(question.figures[figure]!).name}.`,
    help: 'To rank by another figure, move the cursor to its column first. With two keys, each group of the first can have a top of its own.',
  });
  if (choice === 'all') return askAgain(desk, { ...question, top: undefined });
  const count = choice && (await askHowMany(desk));
  if (!count) return;
  desk.area.order = NATURAL_ORDER;
  await askAgain(desk, { ...question, top: { ...choice, count, figure }, order: undefined });
}
