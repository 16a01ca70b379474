// This file looks for what is amiss in a table: repeated values, and rows whose linked rows are missing.
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Relation } from '../../engine/work-area.ts';
import { compileExpression } from '../../query/compile.ts';
import { writeQuantified } from '../../query/conditions/child-test.ts';
import { qualified } from '../../query/find-name.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { folderLinks } from '../../workspace/links/folder-links.ts';
import {
  followLink,
  linkedTables,
  relationFollowing,
  type LinkedTable,
} from '../../workspace/links/follow-link.ts';
import { describeLink, tableTitle } from '../../workspace/links/table-link.ts';
import { narrowedFilter } from '../../workspace/queries.ts';
import { duplicatesQuestion, type GroupKey } from '../../workspace/totals/question.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { relateTables } from '../choosers/relate-tables.ts';
import type { Desk } from '../desk/desk.ts';
import { askList, NO_MORE, pickField } from './ask-parts.ts';
import { showSummaryOfRows } from './show-summary.ts';

const LIKENESS: readonly Item<Pick<GroupKey, 'by'>>[] = [
  { label: 'Exactly the same', value: {} },
  { label: 'Ignoring case and blanks', detail: '"De Vries" is like "devries"', value: { by: 'loose' } },
  { label: 'Ignoring punctuation too', detail: '"(555) 01-23" is like "5550123"', value: { by: 'letters' } },
];

/** Asks for fields, and shows the values of them that more than one row has. */
export async function findDuplicates(desk: Desk): Promise<void> {
  const builder = menuBuilder(desk);
  const expressions = await askList<string>((earlier) =>
    pickField(
      desk,
      earlier.length === 0
        ? { title: 'Rows with the same', current: desk.open.column?.column.expression.text }
        : { title: 'And the same', first: [{ label: 'Nothing more', value: NO_MORE }] },
    ),
  );
  if (!expressions) return;
  const isText = (expression: string): boolean => compileExpression(expression, builder.scope()).type === 'C';
  const help = 'Rows in which all the chosen fields are blank are never counted as duplicates.';
  const likeness = expressions.some(isText)
    ? await desk.session.pickUnderMenu('How alike?', LIKENESS, { help })
    : {};
  if (!likeness) return;
  const keys = expressions.map((expression) => ({ expression, ...(isText(expression) && likeness) }));
  await showSummaryOfRows(desk, duplicatesQuestion(keys));
}

/** Asks for a linked table on the one side or on the many side, and relates it to the current table. */
async function chooseRelation(desk: Desk, title: string, isMany: boolean): Promise<Relation | undefined> {
  const { workspace, session, area } = desk;
  const { path } = area.table;
  const links = area.isResult
    ? []
    : await session.wait('Looking for linked tables', folderLinks(workspace, area.folder));
  const linked = linkedTables(links, path);
  const related = workspace.relations.filter(
    (relation) =>
      relation.parent === area && !linked.some((one) => relationFollowing(workspace, area, one) === relation),
  );
  const items: Item<LinkedTable | Relation | 'other'>[] = [
    ...linked
      .filter((one) => one.isMany === isMany)
      .map((one) => ({
        label: tableTitle(one.path),
        detail: `by ${one.key}`,
        note: `${describeLink(one.link)}, ${one.link.reason}`,
        value: one,
      })),
    ...related.map((one) => ({
      label: one.child.alias,
      detail: `by ${one.key}`,
      note: 'Related already',
      value: one,
    })),
    { label: 'Another table...', value: 'other' },
  ];
  const help =
    'The rows on screen are narrowed to those that have no record in that table. A deleted record does not count.';
  const choice = await session.pickUnderMenu(title, items, { help });
  if (choice !== 'other') return choice && ('link' in choice ? followLink(workspace, area, choice) : choice);
  const child = await relateTables(menuBuilder(desk));
  return child && workspace.routesFrom(area).find((route) => route.child === child);
}

/**
 * Narrows the rows on screen to those with no record in a linked table. On the one side, those are the rows that have
 * no parent; on the many side, they are the parents that have no rows.
 */
export async function findUnmatched(desk: Desk, isMany: boolean): Promise<void> {
  const { workspace, area, session } = desk;
  const title = isMany
    ? `Rows of ${area.alias} with nothing in`
    : `Rows of ${area.alias} whose parent is missing in`;
  const relation = await chooseRelation(desk, title, isMany);
  if (!relation) return;
  const { child, on, match } = relation;
  // A blank key names no record, even if the other table has one whose key is blank.
  const key = qualified(new RowScope(workspace, area), child, on);
  const test = writeQuantified('none', child.alias, match === 'equal' ? `.NOT. ISBLANK(${key})` : '');
  await desk.shown.showRows({ filter: narrowedFilter(workspace, area.filter, test) });
  session.notify(`These have no record in ${relation.child.alias}.`);
}
