import { tagsOf } from '../../engine/indexes/table-tags.ts';
import { keysText, NATURAL_ORDER, orderKey, reversed, type Order } from '../../engine/plans/order.ts';
import { summaryIn } from '../../workspace/totals/summary.ts';
import { seekAsTyped } from '../browse/seek-prompt.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { chooseField } from '../choosers/choose-expression.ts';
import { needsColumn, needsFile, needsTable, type Desk } from '../desk/desk.ts';
import type { Menu } from '../session/action.ts';
import { editSetting } from './edit-settings.ts';
import { INDEX_MENU, pickTag } from './index-actions.ts';

async function showInOrder(desk: Desk, change: { readonly order: Order }): Promise<void> {
  await desk.shown.showRows(change);
  if (summaryIn(desk.area)) await (await import('../totals/change-totals.ts')).renewRunningTotals(desk);
}

function byColumn(desk: Desk, isDescending: boolean): Promise<void> {
  return showInOrder(desk, {
    order: { keys: [orderKey(desk.open.column!.column.expression.text, isDescending)] },
  });
}

async function byExpression(desk: Desk): Promise<void> {
  const key = await chooseField(menuBuilder(desk), {
    title: 'Order by',
    current: desk.area.order.keys[0]?.text,
  });
  if (key !== undefined) await showInOrder(desk, { order: { keys: [orderKey(key)] } });
}

async function addKey(desk: Desk): Promise<void> {
  const { keys } = desk.area.order;
  const current = desk.open.column?.column.expression.text;
  const key = await chooseField(menuBuilder(desk), { title: 'Then order by', current });
  if (key === undefined) return;
  const directions = [
    { label: 'Ascending', detail: 'Lowest first', value: false },
    { label: 'Descending', detail: 'Highest first', value: true },
  ];
  const help = `Rows that have the same ${keysText(keys)} are put in order by ${key}.`;
  const isDescending = await desk.session.pickFrom('In which direction?', directions, { help });
  if (isDescending !== undefined)
    await showInOrder(desk, { order: { keys: [...keys, orderKey(key, isDescending)] } });
}

async function byTag(desk: Desk): Promise<void> {
  const tag = await pickTag(desk, 'Order by which tag?', tagsOf(desk.workspace, desk.area.table));
  if (!tag) return;
  await showInOrder(desk, { order: { keys: [], tag: tag.name } });
  desk.session.notify('Type the start of a key to go to its row.');
}

async function chooseCollation(desk: Desk): Promise<void> {
  if ((await editSetting(desk, 'collate')) && desk.area.order.keys.length === 0)
    desk.session.notify('It applies once you order by a column, with Order, Ascending.');
}

/** The Order menu. */
export const ORDER_MENU: Menu<Desk> = {
  title: 'Order',
  help: 'Put the rows in order, and work with index files',
  whyNot: needsTable,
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
      details: 'To order by two things, order by the first, and then use Order, Further.',
      run: byExpression,
    },
    {
      id: 'order.reverse',
      title: 'Reverse',
      help: 'Turn the present order round',
      run: (desk) => showInOrder(desk, { order: reversed(desk.area.order) }),
    },
    {
      id: 'order.natural',
      title: 'Natural',
      help: 'Go back to the order of the file',
      run: (desk) => showInOrder(desk, { order: NATURAL_ORDER }),
    },
    { id: 'order.tag', title: 'Tag', help: 'Order by a tag of an index file', whyNot: needsFile, run: byTag },
    {
      id: 'order.seek',
      title: 'Seek',
      help: "Go to a row by typing the start of the tag's key",
      details: 'In the order of a tag, just typing does the same.',
      whyNot: (desk) =>
        needsTable(desk) ??
        (desk.area.order.tag === undefined
          ? 'Seeking needs the order of a tag. Pick one with Order, Tag.'
          : undefined),
      run: (desk) => seekAsTyped(desk),
    },
    INDEX_MENU,
    {
      id: 'order.collation',
      title: 'Collation',
      help: 'Choose how text sorts, such as dictionary order',
      details:
        'In dictionary order, Ärger and apple come before Zebra. Sorted copies, exports and reports follow it too. A FoxPro or Clipper order also goes for new indexes, and a Clipper order for old ones whose keys leave their order open.',
      run: chooseCollation,
    },
    {
      id: 'order.further',
      title: 'Further',
      help: 'Add a key that orders the rows which tie so far',
      details: 'After ordering by ITEM, add QTY to put the rows of each item in order of quantity.',
      whyNot: (desk) =>
        needsTable(desk) ??
        (desk.area.order.keys.length === 0
          ? 'Order by a column first, with Order, Ascending or Descending.'
          : undefined),
      run: addKey,
    },
  ],
};
