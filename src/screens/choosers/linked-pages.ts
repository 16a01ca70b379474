// This file makes the pages of the field popup for tables that are linked to the current one, but not related yet.
import { attempt, UserError } from '../../base/user-error.ts';
import { aliasOfFile } from '../../engine/connection.ts';
import { aliasesOnWayTo, aliasesWithRepeats } from '../../engine/relations/many-children.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { WorkArea } from '../../engine/work-area.ts';
import { qualified } from '../../query/find-name.ts';
import { folderLinks } from '../../workspace/links/folder-links.ts';
import {
  manyByLinks,
  reach,
  reachableTables,
  type ReachableTable,
} from '../../workspace/links/reachable-tables.ts';
import { describeLink, tableTitle, type TableLink } from '../../workspace/links/table-link.ts';
import type { Desk } from '../desk/desk.ts';
import type { Builder } from './builder.ts';
import { fieldItems, type FieldPage } from './field-pages.ts';

function linksOf({ session, workspace, area }: Desk): Promise<readonly TableLink[]> {
  return area.isResult
    ? Promise.resolve([])
    : session.wait('Looking for links', folderLinks(workspace, area.folder));
}

/** Gives the aliases of the related tables that can have many records for one row, apart from those that are in hand. */
export async function manyAliases({ desk, inHand = [], ownTables }: Builder): Promise<string[]> {
  if (ownTables) return [];
  const { session, workspace, area } = desk;
  const row = new RowScope(workspace, area);
  if (row.links.length === 0) return [];
  const repeated = await session.wait('Reading the related tables', aliasesWithRepeats(row));
  const single = aliasesOnWayTo(inHand, row.reachable);
  const all = new Set([...repeated, ...manyByLinks(workspace, area, await linksOf(desk))]);
  return [...all].filter((alias) => !single.includes(alias));
}

function pageOf(
  desk: Desk,
  table: ReachableTable,
  many: readonly string[],
  isNamedByKey: boolean,
): (FieldPage & { readonly isEmpty: boolean })[] {
  const { workspace, area: root } = desk;
  const { link, path, isMany } = table.linked;
  const area = attempt(() => workspace.openApart(path, aliasOfFile(path)));
  if (area instanceof UserError) return [];
  const note = `Linked by ${describeLink(link)}, ${link.reason}`;
  const related = async (): Promise<WorkArea> => {
    const reached = reach(workspace, root, table);
    await desk.shown.refresh();
    return reached;
  };
  const relate = async (text: string): Promise<string> =>
    qualified(new RowScope(workspace, root), await related(), text);
  try {
    const row = new RowScope(workspace, area);
    row.cursor.goTo(1);
    const items = fieldItems(workspace, row.with(), row.current, row).map((item) => ({
      ...item,
      note,
      value: {
        text: `${area.alias}->${item.label}`,
        type: item.value.type,
        relate: () => relate(item.label),
      },
    }));
    const way = isNamedByKey ? ` ${isMany ? 'that name it in' : 'named in'} ${link.key}` : '';
    const title = `${tableTitle(path)}${way}, linked`;
    const isUnderMany = many.includes(table.from.alias) || table.steps.some((step) => step.isMany);
    return [
      {
        title,
        items,
        isFurther: true,
        isEmpty: area.table.recordCount === 0,
        unrelatedPath: path,
        isMany,
        isUnderMany,
        aliasOnceRelated: async () => (await related()).alias,
      },
    ];
  } finally {
    area.table.close();
  }
}

/** Returns a page for each table that links lead to, the empty ones last. Picking one of its fields relates it. */
export async function linkedPages(desk: Desk, many: readonly string[]): Promise<FieldPage[]> {
  const { workspace, area } = desk;
  const excluded = workspace.settings.exclude.map((alias) => alias.toUpperCase());
  const tables = reachableTables(workspace, area, await linksOf(desk)).filter(
    ({ linked }) => !excluded.includes(aliasOfFile(linked.path)),
  );
  const isTwice = ({ linked }: ReachableTable): boolean =>
    tables.filter((other) => other.linked.path === linked.path).length > 1;
  const pages = tables.flatMap((table) => pageOf(desk, table, many, isTwice(table)));
  return pages.sort((a, b) => Number(a.isEmpty) - Number(b.isEmpty));
}
