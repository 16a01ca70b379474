import { TYPE_NAMES } from '../../base/value.ts';
import { counted } from '../../base/wording.ts';
import { DamagedTable } from '../../data/header.ts';
import { describeTable, factsOf } from '../../engine/table-facts.ts';
import { describeRelation, type WorkArea } from '../../engine/work-area.ts';
import { rememberTable } from '../../workspace/files/recent-tables.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { chooseTable } from '../choosers/choose-table.ts';
import { relateTables } from '../choosers/relate-tables.ts';
import { fileWord } from '../desk/command-history.ts';
import { needsTable, type Desk } from '../desk/desk.ts';
import { offerRescued } from '../editor/offer-rescued.ts';
import { FOLDER_MENU } from '../folder/folder-actions.ts';
import type { Menu } from '../session/action.ts';

/**
 * Adds a newly opened table to the recent ones, and offers its rescued queries. A macro skips both, since it must
 * not depend on the user's past.
 */
export async function afterOpening(desk: Desk, area: WorkArea): Promise<void> {
  const { workspace, options } = desk;
  if (workspace.isTemporary(area) || options.isUnattended || !workspace.access.allows('saveOwnFiles')) return;
  await rememberTable(workspace.access, area.table.path, workspace.settings.recent);
  if (!options.onUse && !desk.macros?.isRecording) await offerRescued(desk);
}

/** Asks for a table, and opens it. */
export async function openTable(desk: Desk): Promise<void> {
  const choice = await chooseTable(desk, {
    title: 'Open a table',
    offersRecent: true,
    help: 'The tables that are open stay open. Areas, Select switches between them.',
  });
  if (choice) await openChosen(desk, choice);
}

/** Shows the first screen, which lists what the folder holds. */
export async function showFirstScreen(desk: Desk): Promise<void> {
  const { showStartScreen } = await import('./start-actions.ts');
  await showStartScreen(desk, (choice) => openChosen(desk, choice));
}

/** Shows a table that the user has picked, and notes the commands that would do the same. */
export async function openChosen(desk: Desk, choice: WorkArea | string): Promise<void> {
  const { folder, workspace } = desk;
  const before = [...workspace.areas];
  try {
    await showTable(desk, choice);
  } catch (error) {
    if (!(error instanceof DamagedTable)) throw error;
    return (await import('./repair-action.ts')).offerRepair(desk, error);
  }
  const { alias, table } = desk.area;
  desk.commands.add(
    ...(before.includes(desk.area)
      ? [`SELECT ${alias}`]
      : ['SELECT 0', `USE ${fileWord(table.path, folder)}`]),
  );
}

/** Makes an area, or the table at a path, the current one. */
export async function showTable(desk: Desk, choice: WorkArea | string): Promise<void> {
  const { workspace } = desk;
  const area = typeof choice === 'string' ? (workspace.areaOfFile(choice) ?? workspace.open(choice)) : choice;
  workspace.current = area;
  await desk.shown.refresh();
  await afterOpening(desk, area);
}

function chooseArea({ workspace, session }: Desk, verb: string): Promise<WorkArea | undefined> {
  const items = workspace.areas.map((area) => {
    const relations = workspace.relations
      .filter(({ parent, child }) => parent === area || child === area)
      .map(describeRelation);
    const detail = [
      counted(area.table.recordCount, 'record'),
      area.filter && `query ${area.filter.query.name}`,
    ]
      .filter(Boolean)
      .join(', ');
    return { label: area.alias, detail, note: relations.join('\n') || 'Not linked', value: area };
  });
  const help = 'These are the open tables. The links (relations) of each stand under the list.';
  return session.pickUnderMenu(`${verb} which table?`, items, {
    help,
    current: workspace.current,
    enterHint: verb,
  });
}

async function select(desk: Desk): Promise<void> {
  desk.workspace.current = (await chooseArea(desk, 'Select')) ?? desk.workspace.current;
  if (desk.workspace.current === desk.area) return;
  desk.commands.add(`SELECT ${desk.workspace.current!.alias}`);
  await desk.shown.refresh();
}

async function close(desk: Desk): Promise<void> {
  const area = await chooseArea(desk, 'Close');
  if (!area) return;
  desk.open.stopSearch();
  desk.workspace.close(area);
  desk.commands.add(`USE IN ${area.alias}`);
  await desk.shown.refresh();
}

/** Runs a flow that relates tables, and notes the commands that would do the same. */
async function relating(desk: Desk, flow: () => Promise<unknown>): Promise<void> {
  const before = desk.workspace.relations;
  await flow();
  for (const { key, child, parent } of desk.workspace.relations.filter((one) => !before.includes(one)))
    if (parent === desk.area) desk.commands.add(`SET RELATION TO ${key} INTO ${child.alias} ADDITIVE`);
}

async function unrelate(desk: Desk): Promise<void> {
  const { workspace, session } = desk;
  const items = workspace.relations.map((relation) => ({
    label: relation.child.alias,
    detail: describeRelation(relation),
    value: relation,
  }));
  const relation = await session.pickUnderMenu('Remove which relation?', items, {
    help: 'The table stays open, and saved queries keep their own links.',
  });
  if (!relation) return;
  workspace.relations = workspace.relations.filter((one) => one !== relation);
  desk.commands.add(`SET RELATION OFF INTO ${relation.child.alias}`);
  await desk.shown.refresh();
}

function describeResult({ table, source }: WorkArea): string {
  const origin = source?.origin;
  const head = `This is a result of ${counted(table.recordCount, 'row')}. It has no file.`;
  const columns = table.fields.map(({ label, kind }) => `  ${label}: ${TYPE_NAMES[kind.valueType]}`);
  const changes = origin ? `A change to a row is made in ${origin.path}.` : 'Its rows cannot be changed.';
  return [`${head} ${changes}`, source?.statement, ['Columns', ...columns].join('\n')]
    .filter(Boolean)
    .join('\n\n');
}

async function showFacts({ session, workspace, area }: Desk): Promise<void> {
  const { alias, table } = area;
  if (area.isResult) return session.tell({ title: alias, text: describeResult(area) });
  const facts = await session.wait('Counting the deleted records', factsOf(workspace, table));
  await session.tell({ title: alias, text: describeTable(table, facts) });
}

/** The Areas menu opens, selects, closes and links tables. */
export const AREAS_MENU: Menu<Desk> = {
  title: 'Areas',
  help: 'Open tables, switch between them, and link them',
  whyNot: needsTable,
  items: [
    { id: 'areas.open', title: 'Open', help: 'Open another table', whyNot: undefined, run: openTable },
    { id: 'areas.select', title: 'Select', help: 'Switch to another open table', run: select },
    { id: 'areas.close', title: 'Close', help: 'Close a table', run: close },
    {
      id: 'areas.relate',
      title: 'Relate',
      help: 'Link another table by keys that you pick yourself (a relation)',
      details:
        'Relate CUSTOMER to ORDERS, and queries on the orders can test any field of their customers. No index file is needed.',
      run: (desk) => relating(desk, () => relateTables(menuBuilder(desk))),
    },
    {
      id: 'areas.unrelate',
      title: 'Unrelate',
      help: 'Remove a link between two tables (a relation)',
      whyNot: ({ workspace }) => (workspace.relations.length === 0 ? 'No tables are linked.' : undefined),
      run: unrelate,
    },
    {
      id: 'areas.info',
      title: 'Info',
      help: "Show this table's dialect, code page, files and fields",
      run: showFacts,
    },
    {
      id: 'areas.link',
      title: 'Link',
      help: 'Link another table to this one, from the links that are found in the folder',
      details:
        'Links come from a database (.dbc), from rules and from saved views, or are guessed from names and values. The list says which.',
      words: 'join link relate lookup vlookup connect merge combine foreign relationship',
      run: (desk) => relating(desk, async () => (await import('../choosers/link-table.ts')).linkTable(desk)),
    },
    {
      id: 'areas.tables',
      title: 'Tables',
      help: "Show the first screen: this folder's tables, links, queries, views and reports",
      words: 'home start overview folder saved',
      whyNot: undefined,
      run: showFirstScreen,
    },
    FOLDER_MENU,
    {
      id: 'areas.navigator',
      title: 'Navigator',
      help: "List a folder's programs, forms, reports and projects, to run, edit or design them",
      words: 'files programs project explorer build application',
      whyNot: undefined,
      run: async (desk) => (await desk.navigator()).show(),
    },
  ],
};
