import { NATURAL_ORDER } from '../../workspace/work-area.ts';
import type { Menu } from '../action.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { chooseField } from '../choosers/choose-expression.ts';
import { needsColumn, needsTable, type Desk } from '../desk.ts';

function byColumn(desk: Desk, isDescending: boolean): Promise<void> {
  return desk.showRows({ order: { key: desk.open.column!.column.expression.text, isDescending } });
}

async function byExpression(desk: Desk): Promise<void> {
  const key = await chooseField(menuBuilder(desk), { title: 'Order by', current: desk.area.order.key });
  if (key !== undefined) await desk.showRows({ order: { key, isDescending: false } });
}

function reverse(desk: Desk): Promise<void> {
  const { key, isDescending } = desk.area.order;
  return desk.showRows({ order: { key, isDescending: !isDescending } });
}

export const ORDER_MENU: Menu<Desk> = {
  title: 'Order',
  help: 'Put the rows in order; the file is not changed',
  items: [
    {
      id: 'order.ascending',
      title: 'Ascending',
      help: 'Order by this column, lowest first',
      whyNot: needsColumn,
      run: (desk) => byColumn(desk, false),
    },
    {
      id: 'order.descending',
      title: 'Descending',
      help: 'Order by this column, highest first',
      whyNot: needsColumn,
      run: (desk) => byColumn(desk, true),
    },
    {
      id: 'order.expression',
      title: 'Expression',
      help: 'Order by any field, function or expression',
      details: 'To order by two things, join them as text: customer->STATE + DTOS(ORDERED).',
      whyNot: needsTable,
      run: byExpression,
    },
    {
      id: 'order.reverse',
      title: 'Reverse',
      help: 'Turn the present order round',
      whyNot: needsTable,
      run: reverse,
    },
    {
      id: 'order.natural',
      title: 'Natural',
      help: 'Go back to the order of the file',
      whyNot: needsTable,
      run: (desk) => desk.showRows({ order: NATURAL_ORDER }),
    },
  ],
};
