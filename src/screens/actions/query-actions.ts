import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import type { Filter } from '../../engine/work-area.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import type { Variables } from '../../query/scope.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { faultOfQuery, filterInAnyCase, newQuery } from '../../workspace/queries.ts';
import { nameQuery } from '../choosers/name-query.ts';
import { needsFile, needsTable, type Desk } from '../desk/desk.ts';
import { editQuery } from '../editor/edit-query.ts';
import { chooseQuery, libraryOf, needsLibrary, needsWritable, useQuery } from '../queries/use-query.ts';
import { afterPicking, type Menu } from '../session/action.ts';
import { openTable } from './area-actions.ts';
import { editFieldPopup } from './edit-field-popup.ts';
import { LOCAL_VIEW_ACTION } from './local-view-action.ts';

const withQuery = afterPicking(chooseQuery);

/** A query on a result is never saved, so it needs no library that can be written. */
function needsEditor(desk: Desk): string | undefined {
  return desk.sheet?.area.isResult ? undefined : needsWritable(desk);
}

async function createQuery(desk: Desk): Promise<void> {
  const naming = desk.area.isResult
    ? { name: '', description: '' }
    : await nameQuery(desk, { title: 'Name of the new query', mayReplace: true });
  if (!naming) return;
  const query = newQuery(desk.workspace, naming.name, naming.description);
  await editQuery(desk, { query, variables: new Map() }, undefined);
}

/** Opens the editor with no name asked for. A question whose rows are on screen can be taken further. */
async function ask(desk: Desk): Promise<void> {
  if (!desk.sheet) await openTable(desk);
  if (!desk.sheet) return;
  const fresh = { query: newQuery(desk.workspace, '', ''), variables: new Map() };
  const { filter } = desk.area;
  const items: Item<Pick<Filter, 'query' | 'variables'> | undefined>[] = [
    { label: 'New question', detail: `Start again from all of ${desk.area.alias}`, value: fresh },
    { label: 'Change this one', detail: 'Add to the question on screen, or save it', value: filter },
  ];
  const help = 'The rows on screen answer a question that has no name. Save, in the editor, gives it one.';
  const start = filter?.query.name === '' ? await desk.session.pickUnderMenu('Ask', items, { help }) : fresh;
  if (start) await editQuery(desk, { ...start, isAsked: true }, undefined);
}

async function ignoreCase({ workspace, area, shown }: Desk): Promise<void> {
  const filter = area.filter && filterInAnyCase(workspace, area, area.filter);
  if (!filter) throw new UserError('No query on screen compares text in a way that heeds letter case.');
  await shown.showRows({ filter });
}

async function edit(desk: Desk): Promise<void> {
  const { filter } = desk.area;
  if (desk.area.isResult) return filter ? editQuery(desk, filter, undefined) : createQuery(desk);
  const inUse = { label: '(in use)', detail: 'The query on screen, not saved yet' };
  const unsaved =
    filter && !filter.isSaved ? [{ ...inUse, note: filter.query.condition, value: filter.query }] : [];
  const query = await chooseQuery(desk, 'Edit', unsaved);
  if (!query) return;
  if (query.fault) throw new UserError(`${query.name} cannot be edited. ${query.fault}`);
  // This restores the query's relations. An error in the query shows in the editor, at its line.
  faultOfQuery(desk.workspace, desk.area, query, 'replace');
  const stored =
    query === filter?.query ? (await libraryOf(desk).list()).find(({ name }) => name === query.name) : query;
  const variables: Variables = filter?.query.name === query.name ? filter.variables : new Map();
  await editQuery(desk, { query, variables }, stored);
}

async function copy(desk: Desk, query: SavedQuery): Promise<void> {
  const naming = await nameQuery(desk, {
    title: `Name for the copy of ${query.name}`,
    present: { description: query.description },
    mayReplace: false,
  });
  if (!naming) return;
  await libraryOf(desk).copy(query.name, naming.name, naming.description);
  desk.session.notify(`${query.name} is copied to ${naming.name}.`);
}

async function rename(desk: Desk, query: SavedQuery): Promise<void> {
  const naming = await nameQuery(desk, {
    title: `New name for ${query.name}`,
    present: query,
    mayReplace: false,
  });
  if (!naming) return;
  await libraryOf(desk).rename(query.name, naming.name, naming.description);
  const { filter } = desk.area;
  if (filter?.query.name === query.name)
    desk.area.filter = { ...filter, query: { ...filter.query, ...naming } };
  desk.session.notify(
    naming.name === query.name ? `${query.name} is saved.` : `${query.name} is now ${naming.name}.`,
  );
}

async function remove(desk: Desk, { name, description, condition }: SavedQuery): Promise<void> {
  if (!(await desk.session.confirm(`Delete ${name}?`, `${description}\n${condition}`.trim()))) return;
  await libraryOf(desk).delete(name);
  if (desk.area.filter?.query.name === name) await desk.shown.showRows({ filter: undefined });
  desk.session.notify(`${name} is deleted.`);
}

async function pack(desk: Desk): Promise<void> {
  const library = libraryOf(desk);
  desk.session.notify(
    `${library.fileName} is packed: ${counted(await library.pack(), 'deleted query')} removed.`,
  );
}

/** The Query menu makes, uses and maintains saved queries. */
export const QUERY_MENU: Menu<Desk> = {
  title: 'Query',
  help: 'Make, use and look after saved queries',
  whyNot: needsWritable,
  items: [
    {
      id: 'query.list',
      title: 'List',
      help: 'List the saved queries with their conditions',
      whyNot: needsLibrary,
      run: withQuery('Use', useQuery),
    },
    {
      id: 'query.new',
      title: 'New',
      help: 'Build a new query from popups',
      details:
        'You give it a name and a description, then pick a field, a comparison and a value for each line. No syntax has to be typed.',
      whyNot: needsEditor,
      run: createQuery,
    },
    {
      id: 'query.edit',
      title: 'Edit',
      help: 'Change a saved query, or the one on screen',
      whyNot: needsEditor,
      run: edit,
    },
    {
      id: 'query.use',
      title: 'Use',
      help: "Show only a saved query's rows",
      whyNot: needsLibrary,
      run: withQuery('Use', useQuery),
    },
    { id: 'query.copy', title: 'Copy', help: 'Copy a query under a new name', run: withQuery('Copy', copy) },
    {
      id: 'query.rename',
      title: 'Rename',
      help: "Change a query's name or description",
      run: withQuery('Rename', rename),
    },
    { id: 'query.delete', title: 'Delete', help: 'Delete a saved query', run: withQuery('Delete', remove) },
    {
      id: 'query.pack',
      title: 'Pack',
      help: 'Remove deleted queries from the library for good',
      details:
        'A deleted query keeps its row in the library, marked as deleted, until the library is packed. The data table is not touched.',
      run: pack,
    },
    {
      id: 'query.off',
      title: 'Off',
      help: 'Show all rows again',
      whyNot: needsTable,
      run: (desk) => desk.shown.showRows({ filter: undefined }),
    },
    {
      id: 'query.fields',
      title: 'Fields',
      help: "Change this table's field popup: title, descriptions, lines and child tables",
      whyNot: (desk) => needsFile(desk) ?? needsWritable(desk),
      run: editFieldPopup,
    },
    {
      id: 'query.ask',
      title: 'Ask',
      help: 'Ask a question of this table and those linked to it, from popups',
      details:
        'Pick a field, a comparison and a value for each line. No name is needed until you save the question. For a linked table with many records for one, you say whether you mean any, none or all of them, or their count or total.',
      words: 'filter where question select condition criteria',
      whyNot: undefined,
      run: ask,
    },
    {
      id: 'query.sql',
      title: 'SQL',
      help: 'Type SQL on the tables of this folder, and browse its result',
      details: 'No table has to be open. The window keeps its text until you leave dbfdesk.',
      whyNot: undefined,
      run: async (desk) => (await import('../sql/sql-window.ts')).showSqlWindow(desk),
    },
    LOCAL_VIEW_ACTION,
    {
      title: 'More',
      help: 'Design SQL from popups, show this query as SQL, or ignore letter case',
      whyNot: needsTable,
      items: [
        {
          id: 'query.design',
          title: 'Design',
          help: 'Build SQL over several tables from popups',
          details: 'The designer and the SQL window hold the same statement, so you can go on in either.',
          words: 'sql designer builder join group having',
          whyNot: undefined,
          run: async (desk) => (await import('../sql/sql-window.ts')).showSqlWindow(desk, 'design'),
        },
        {
          id: 'query.assql',
          title: 'SQL',
          help: 'Show the rows on screen as SQL, with their columns and order',
          words: 'select statement translate convert',
          run: async (desk) => (await import('../sql/show-as-sql.ts')).showAsSql(desk),
        },
        {
          id: 'query.ignorecase',
          title: 'Ignore',
          help: 'Run the query on screen again with letter case ignored',
          words: 'capitals upper lower insensitive',
          run: ignoreCase,
        },
      ],
    },
  ],
};
