import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { codePageNamed, findCodePage } from '../../data/code-pages/code-page.ts';
import { COMMON_PAGES } from '../../data/code-pages/guess.ts';
import type { Filter, Relation } from '../../engine/work-area.ts';
import type { Variables } from '../../query/scope.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { clipped } from '../../widgets/text-width.ts';
import {
  findView,
  openView,
  saveView,
  VIEW_EXTENSION,
  viewsIn,
  whyNoView,
  type ViewQuery,
  type ViewTotals,
} from '../../workspace/files/view-file.ts';
import { relate } from '../../workspace/relations/relate.ts';
import { summaryIn } from '../../workspace/totals/summary.ts';
import { Workspace } from '../../workspace/workspace.ts';
import { askNameToSave } from '../choosers/ask-file-name.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { relateTables } from '../choosers/relate-tables.ts';
import { settingCommand } from '../desk/command-history.ts';
import { needsFile, needsRow, needsTable, type Desk } from '../desk/desk.ts';
import { readyToUse } from '../queries/use-query.ts';
import type { Menu } from '../session/action.ts';
import { Stopped } from '../session/session.ts';
import { shownText } from '../sheet/sheet-column.ts';
import { offerRecords } from '../totals/show-summary.ts';
import { COLUMNS_MENU } from './column-actions.ts';
import { editSettings } from './edit-settings.ts';

const PREVIEW = { pieces: 3, length: 200 };

/** Switches between the grid and one record a page. */
export function switchRecordView(desk: Desk): Promise<void> {
  return desk.shown.showLayout({ isOneRecord: !desk.area.layout.isOneRecord });
}

/** Shows the whole value of the cell under the cursor. */
export function viewCell({ session, open: sheet }: Desk): Promise<void> {
  const { column, title } = sheet.column!;
  sheet.standOnRow();
  // The grid shows only "(error)" for a value that cannot be worked out. Reading it here throws the full message.
  column.cell();
  const text = shownText(column, sheet.row.rules);
  return session.tell({ title: `${title}, record ${grouped(sheet.recno!)}`, text: text || '(blank)' });
}

/**
 * Opens or closes the lower window. A relation into this table can be turned round, so that a customer shows its
 * orders.
 */
async function split(desk: Desk): Promise<void> {
  const { workspace, session, area } = desk;
  if (area.layout.split) return desk.shown.showLayout({ split: undefined });
  const routes = workspace.routesFrom(area);
  const inward = workspace.relations.filter(
    ({ parent, child }) => child === area && !routes.some((route) => route.child === parent),
  );
  const turned = inward.map(({ parent, key, child, on, rules }): Relation => ({
    match: 'equal',
    parent: child,
    key: on,
    child: parent,
    on: key,
    rules,
  }));
  const items: Item<Relation | 'other'>[] = [
    ...[...turned, ...routes].map((relation) => ({
      label: relation.child.alias,
      detail: `by ${relation.key}`,
      value: relation,
    })),
    { label: 'Another table...', value: 'other' },
  ];
  const help = 'The lower window lists every record of that table that belongs to the row under the cursor.';
  const choice =
    items.length === 1
      ? 'other'
      : await session.pickUnderMenu('Show the rows of which table?', items, { help });
  if (choice !== 'other' && choice && turned.includes(choice)) relate(workspace, area, choice);
  const child = choice === 'other' ? await relateTables(menuBuilder(desk)) : choice?.child;
  if (!child) return;
  area.layout = { ...area.layout, split: child.alias };
  await desk.shown.refresh();
}

async function switchDeleted(desk: Desk): Promise<void> {
  const { workspace, session } = desk;
  workspace.settings = { ...workspace.settings, deleted: !workspace.settings.deleted };
  desk.commands.add(settingCommand(workspace.settings, 'deleted'));
  await desk.shown.refresh();
  session.notify(
    workspace.settings.deleted
      ? 'Deleted records are hidden.'
      : 'Deleted records are shown, marked with *. They count in totals too.',
  );
  if (workspace.current?.source) session.notify('A result keeps its rows until its statement runs again.');
  if (summaryIn(workspace.current))
    session.notify('These totals stay as they are until Calc, Totals, Update.');
}

/** Lets the user pick a code page. Each line shows text from the table's own rows, as that code page reads it. */
async function chooseEncoding(desk: Desk): Promise<void> {
  const { workspace, session, area } = desk;
  const pieces = area.table.textSamples().slice(0, PREVIEW.pieces);
  const present = area.table.encoding.nameSoFar();
  const itemOf = (name: string): Item<string> => {
    const texts = pieces.map((piece) =>
      codePageNamed(name)
        .decode(piece, 0, Math.min(piece.length, PREVIEW.length))
        .replace(/\s+/g, ' ')
        .trim(),
    );
    return {
      label: name,
      aliases: [name.replace('cp', '')],
      detail: clipped(texts.join('; '), 54),
      note: texts.map((text) => clipped(text, 60)).join('\n'),
      value: name,
    };
  };
  const name = await session.pickUnderMenu(
    `Code page of ${area.alias}`,
    [...new Set([...(present ? [present] : []), ...COMMON_PAGES])].map(itemOf),
    {
      help: "Each line shows some of the table's rows as that code page reads them. Pick the one that looks right, or type the name of another. The file is not changed.",
      lead:
        pieces.length === 0
          ? 'All the text in this table is plain ASCII, which reads the same in every code page.'
          : undefined,
      fallback: (typed) => findCodePage(typed) && itemOf(codePageNamed(typed).name),
    },
  );
  if (name === undefined) return;
  desk.open.stopSearch();
  workspace.reopen(area, name);
  await desk.shown.refresh();
}

async function keep(desk: Desk): Promise<void> {
  const help =
    'A view holds the open tables with their relations, queries, orders and columns. "dbfdesk --view NAME" opens it.';
  const file = await askNameToSave(desk, 'view', VIEW_EXTENSION, help);
  if (!file) return;
  await saveView(desk.workspace, file.path);
  desk.session.notify(`The view ${file.name} is saved.`);
}

/** Works out the totals of a view. If that fails or is stopped, their work area is closed and the user is told. */
async function fillTotals(desk: Desk, { area, fill }: ViewTotals, filter: Filter | undefined): Promise<void> {
  try {
    await desk.session.wait('Working out the totals', fill(filter));
    offerRecords(desk, area);
  } catch (error) {
    if (!(error instanceof UserError || error instanceof Stopped)) throw error;
    desk.workspace.close(area);
    const reason = error instanceof Stopped ? 'Stopped.' : error.message;
    await desk.session.showError(new UserError(`${reason}\nThe view is open without its totals.`));
  }
}

/**
 * Puts the queries of a view to use, and works out its totals. Each query is checked, and asks its questions, in its
 * own work area. Totals are left out if their query cannot be used, since they would be of other records.
 */
export async function useViewQueries(desk: Desk, queries: readonly ViewQuery[]): Promise<void> {
  const { workspace } = desk;
  const { current } = workspace;
  const answers = new Map<string, Variables>();
  for (const { area, query, isSaved, totals } of queries) {
    let filter: Filter | undefined;
    if (query && workspace.areas.includes(area)) {
      workspace.current = area;
      await desk.shown.refresh();
      // Totals often have the same query as their table, whose questions are then asked only once.
      const identity = JSON.stringify([area.alias, query.name, query.condition, query.questions]);
      const variables = answers.get(identity) ?? (await readyToUse(desk, query));
      if (variables) answers.set(identity, variables);
      filter = variables && { query, variables, isSaved };
    }
    if (!totals) area.filter = filter;
    else if ((query && !filter) || !workspace.areas.includes(area)) workspace.close(totals.area);
    else await fillTotals(desk, totals, filter);
  }
  workspace.current = current && workspace.areas.includes(current) ? current : workspace.areas[0];
  await desk.shown.refresh();
}

/** Opens a saved view. It opens in a workspace of its own, so that a faulty view leaves the desk as it was. */
export async function openViewFile(desk: Desk, path: string): Promise<void> {
  const { workspace: before } = desk;
  const workspace = new Workspace({
    ...before.options,
    settings: before.settings,
    onWarning: before.onWarning,
  });
  const queries = await openView(workspace, path).catch((error: unknown) => {
    workspace.closeAll();
    throw error;
  });
  desk.shown.switchTo(workspace);
  await useViewQueries(desk, queries);
}

async function open(desk: Desk): Promise<void> {
  const { access, settings } = desk.workspace;
  const folders = [desk.folder, ...settings.path];
  const names = new Set(folders.flatMap((folder) => viewsIn(access.files, folder)));
  const items = [...names].map((name) => ({ label: name, value: name }));
  const name = await desk.session.pickUnderMenu('Open which view?', items, {
    help: 'The tables that are open now are closed.',
    leadIfEmpty: 'There are no views in this folder yet. View, Keep saves one.',
  });
  if (name !== undefined) await openViewFile(desk, findView(access.files, name, folders));
}

/** The View menu changes how the rows are shown, and keeps views and settings. */
export const VIEW_MENU: Menu<Desk> = {
  title: 'View',
  help: 'Columns, windows, saved views and settings',
  items: [
    COLUMNS_MENU,
    {
      id: 'view.record',
      title: 'Record',
      help: 'Switch between the grid and one record a page',
      whyNot: needsTable,
      run: switchRecordView,
    },
    {
      id: 'view.cell',
      title: 'Memo',
      help: 'Read the whole of this memo, or of any other cell',
      whyNot: needsRow,
      run: viewCell,
    },
    {
      id: 'view.split',
      title: 'Split',
      help: "Show this row's child rows in a lower window, or close that",
      whyNot: needsTable,
      run: split,
    },
    {
      id: 'view.deleted',
      title: 'Deleted',
      help: 'Show the records that are marked as deleted, or hide them again',
      run: switchDeleted,
    },
    {
      id: 'view.encoding',
      title: 'Encoding',
      help: 'Preview the text under other code pages, and switch',
      whyNot: needsFile,
      run: chooseEncoding,
    },
    {
      id: 'view.keep',
      title: 'Keep',
      help: 'Save the tables, relations, query, order and columns as a view',
      whyNot: (desk) =>
        needsTable(desk) ??
        whyNoView(desk.workspace) ??
        desk.workspace.access.whyNot('saveOwnFiles', 'No view can be saved'),
      run: keep,
    },
    { id: 'view.open', title: 'Open', help: 'Open a saved view', run: open },
    {
      id: 'view.settings',
      title: 'Preferences',
      help: 'Change the settings: dates, colours, keys and more',
      run: editSettings,
    },
  ],
};
