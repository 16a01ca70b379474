// This file is the action Link, which offers the links that are found in the folder, and relates by the one picked.
import { dirname, resolve } from 'node:path';
import type { WorkArea } from '../../engine/work-area.ts';
import type { Item, Page } from '../../widgets/list-popup.ts';
import { folderLinks } from '../../workspace/links/folder-links.ts';
import {
  followLink,
  linkedTables,
  relationFollowing,
  type LinkedTable,
} from '../../workspace/links/follow-link.ts';
import { describeLink, tableTitle, type LinkSource } from '../../workspace/links/table-link.ts';
import type { Desk } from '../desk/desk.ts';
import { menuBuilder } from './builder.ts';
import { relateTables, reportMatches } from './relate-tables.ts';

/** Is a link to follow from an area, or the wish to pick a table and its keys. */
type Choice = { readonly from: WorkArea; readonly linked: LinkedTable } | 'other';

const SOURCES: Readonly<Record<LinkSource, string>> = {
  database: 'from the database',
  rules: 'from the rules',
  view: 'from a view',
  guess: 'a guess',
};

const HELP = `Pick a table, and its record for each row shows under the grid. Its fields can then be used in questions, \
columns and reports. If a row has many records there, they are listed in a lower window.

A guess rests on the names of the fields and on a sample of their values. Check that it makes sense for your data.

Left and Right lead to the links of the tables that are linked already.`;

const OTHER: Item<Choice> = {
  label: 'Another table...',
  note: 'Pick any table, and then the fields that must be equal.',
  value: 'other',
};

function itemOf({ workspace, area }: Desk, from: WorkArea, linked: LinkedTable): Item<Choice> {
  const { link, path, isMany } = linked;
  const state = relationFollowing(workspace, area, linked, from) ? ', in use' : '';
  return {
    label: `${tableTitle(path)} by ${link.key}`,
    detail: `${isMany ? 'many' : 'one '} for each row, ${SOURCES[link.source]}${state}`,
    note: `${describeLink(link)}\nThis link is ${link.reason}.`,
    value: { from, linked },
  };
}

/** Makes a page for the current table, and one for each table that it reaches and that has links to go on by. */
async function pagesOf(desk: Desk): Promise<Page<Choice>[]> {
  const { workspace, session, area } = desk;
  const routes = workspace.routesFrom(area);
  const pages: Page<Choice>[] = [];
  for (const from of [area, ...routes.map(({ child }) => child)]) {
    const { path } = from.table;
    const links = workspace.isTemporary(from)
      ? []
      : await session.wait('Looking for links', folderLinks(workspace, dirname(path)));
    const cameFrom = routes.find(({ child }) => child === from)?.parent.table.path;
    const items = linkedTables(links, path)
      .filter((linked) => cameFrom === undefined || resolve(linked.path) !== resolve(cameFrom))
      .map((linked) => itemOf(desk, from, linked));
    const title = `Link which table to ${from.alias}?`;
    if (from === area) pages.push({ title, items: [...items, OTHER] });
    else if (items.length > 0) pages.push({ title, items });
  }
  return pages;
}

/** Offers the links of the current table, in both directions, and follows the one that is picked. */
export async function linkTable(desk: Desk): Promise<void> {
  const { workspace, session, area } = desk;
  const pages = await pagesOf(desk);
  const choice = await session.pick({
    pages,
    help: HELP,
    lead:
      pages.length === 1 && pages[0]!.items.length === 1
        ? `No link was found for ${area.alias}. You can pick a table and its key yourself.`
        : undefined,
    placement: session.underMenu(),
    enterHint: 'Link',
  });
  if (choice === 'other') await relateTables(menuBuilder(desk));
  if (!choice || choice === 'other') return;
  const { child } = followLink(workspace, area, choice.linked, choice.from);
  // One record under the grid would pass for all of them, so a table with many gets the lower window.
  if (choice.linked.isMany) area.layout = { ...area.layout, split: child.alias };
  try {
    await reportMatches(desk, child);
  } finally {
    await desk.shown.refresh();
  }
}
