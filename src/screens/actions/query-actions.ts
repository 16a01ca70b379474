import { BLANK_DATE } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { lineAt, linesOf } from '../../query/conditions/lines.ts';
import { ExpressionError, reasonOf } from '../../query/expression-error.ts';
import type { Library } from '../../query/library/library.ts';
import { DESCRIPTION_LENGTH, type SavedQuery } from '../../query/library/saved-query.ts';
import type { Variables } from '../../query/scope.ts';
import { dateText } from '../../query/values/dates.ts';
import type { Item, ListOptions } from '../../widgets/list-popup.ts';
import { fitted } from '../../widgets/text-width.ts';
import { faultOfQuery, newQuery, undeclaredVariables } from '../../workspace/queries.ts';
import { blankAnswers } from '../../workspace/variables.ts';
import type { Menu } from '../action.ts';
import { askAnswers } from '../choosers/ask-answers.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { nameQuery } from '../choosers/name-query.ts';
import { relateTables } from '../choosers/relate-tables.ts';
import { needsTable, type Desk } from '../desk.ts';
import { confirm, pickFrom, underMenu } from '../dialogs.ts';
import { editQuery } from '../editor/edit-query.ts';
import { editFieldPopup } from './edit-field-popup.ts';

const LONGEST_NOTE = 400;

function libraryOf(desk: Desk): Library {
  return desk.workspace.libraryOf(desk.area);
}

function needsWritable(desk: Desk): string | undefined {
  return needsTable(desk) ?? libraryOf(desk).whyReadOnly;
}

async function queryItems(desk: Desk): Promise<Item<SavedQuery>[]> {
  const queries = await libraryOf(desk).list();
  const width = Math.min(
    DESCRIPTION_LENGTH - 5,
    Math.max(0, ...queries.map(({ description }) => description.length)),
  );
  return queries.map((query) => ({
    label: query.name,
    detail: `${fitted(query.description, width)}  ${query.lastEdit === BLANK_DATE ? '' : dateText(query.lastEdit, desk.workspace.settings)}`,
    note: query.fault ?? query.condition.slice(0, LONGEST_NOTE),
    help: `${query.description}\n\n${query.fault ?? query.condition}`,
    value: query,
  }));
}

/** `verb` is what Enter will do. */
export async function chooseQuery(
  desk: Desk,
  verb: string,
  first: readonly Item<SavedQuery>[] = [],
  more: Partial<ListOptions<SavedQuery>> = {},
): Promise<SavedQuery | undefined> {
  const items = [...first, ...(await queryItems(desk))];
  const inUse = desk.area.filter?.query.name;
  return pickFrom(desk.session, `${verb} which query of ${desk.area.alias}?`, items, {
    help: 'Each line gives the name, the description and the day of the last edit. The condition stands under the list.',
    lead:
      items.length === 0 ? `${desk.area.alias} has no saved queries yet. Query, New makes one.` : undefined,
    placement: underMenu(desk.session),
    startsOn: ({ name }) => name === inUse,
    enterHint: verb,
    ...more,
  });
}

/** Says what is wrong with a query, and offers the ways to mend it. True if it is worth another try. */
async function offerMending(desk: Desk, query: SavedQuery, fault: UserError): Promise<boolean> {
  const line = fault instanceof ExpressionError ? lineAt(linesOf(query.condition), fault.at) + 1 : undefined;
  const canEdit = !query.fault && !needsWritable(desk);
  const items = [
    ...(canEdit ? [{ label: line ? `Edit it at line ${line}` : 'Edit it', value: 'edit' }] : []),
    ...(/relate/i.test(fault.message) ? [{ label: 'Relate a table, and try again', value: 'relate' }] : []),
    { label: 'Back', value: 'back' },
  ];
  const problem = `${query.name} cannot be used. ${reasonOf(fault)}`;
  desk.session.onError(new UserError(problem));
  const choice = await pickFrom(desk.session, query.name, items, {
    problem,
    help: 'A query is checked whenever it is picked, and is never used with a part missing.',
  });
  if (choice === 'relate') return (await relateTables(menuBuilder(desk))) !== undefined;
  if (choice === 'edit') await editQuery(desk, { query, variables: new Map() }, query);
  return false;
}

export async function useQuery(desk: Desk, query: SavedQuery): Promise<void> {
  const variables = await readyToUse(desk, query);
  await (variables ? desk.useFilter({ query, variables, isSaved: true }) : desk.refresh());
}

/** Checks a query and asks its questions. Gives the answers, or undefined if it is not to be used. */
export async function readyToUse(desk: Desk, query: SavedQuery): Promise<Variables | undefined> {
  const { workspace, area } = desk;
  const known = undeclaredVariables(workspace, area, query, desk.options.given);
  const fault = faultOfQuery(
    workspace,
    area,
    query,
    'replace',
    new Map([...known, ...blankAnswers(query.questions)]),
  );
  if (fault && (await offerMending(desk, query, fault))) return readyToUse(desk, query);
  return fault ? undefined : askAnswers(desk, query, known);
}

function withQuery(
  verb: string,
  act: (desk: Desk, query: SavedQuery) => Promise<void>,
): (desk: Desk) => Promise<void> {
  return async (desk) => {
    const query = await chooseQuery(desk, verb);
    if (query) await act(desk, query);
  };
}

async function createQuery(desk: Desk): Promise<void> {
  const naming = await nameQuery(desk, { title: 'Name of the new query', mayReplace: true });
  if (naming)
    await editQuery(
      desk,
      { query: newQuery(desk.workspace, naming.name, naming.description), variables: new Map() },
      undefined,
    );
}

async function edit(desk: Desk): Promise<void> {
  const { filter } = desk.area;
  const unsaved =
    filter && !filter.isSaved
      ? [
          {
            label: '(in use)',
            detail: 'The query on screen, not saved yet',
            note: filter.query.condition,
            value: filter.query,
          },
        ]
      : [];
  const query = await chooseQuery(desk, 'Edit', unsaved);
  if (!query) return;
  if (query.fault) throw new UserError(`${query.name} cannot be edited. ${query.fault}`);
  // Its relations are restored here. What is wrong with it shows in the editor, at its line.
  faultOfQuery(desk.workspace, desk.area, query, 'replace');
  const stored =
    query === filter?.query ? (await libraryOf(desk).list()).find(({ name }) => name === query.name) : query;
  await editQuery(
    desk,
    { query, variables: filter?.query.name === query.name ? filter.variables : new Map() },
    stored,
  );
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
  if (!(await confirm(desk.session, `Delete ${name}?`, `${description}\n${condition}`.trim()))) return;
  await libraryOf(desk).delete(name);
  if (desk.area.filter?.query.name === name) await desk.showRows({ filter: undefined });
  desk.session.notify(`${name} is deleted.`);
}

async function pack(desk: Desk): Promise<void> {
  const library = libraryOf(desk);
  desk.session.notify(
    `${library.fileName} is packed: ${counted(await library.pack(), 'deleted query')} removed.`,
  );
}

export const QUERY_MENU: Menu<Desk> = {
  title: 'Query',
  help: 'Make, use and look after saved queries',
  items: [
    {
      id: 'query.list',
      title: 'List',
      help: 'List the saved queries with their conditions',
      whyNot: needsTable,
      run: withQuery('Use', useQuery),
    },
    {
      id: 'query.new',
      title: 'New',
      help: 'Build a new query from popups',
      details:
        'You give it a name and a description, then pick a field, a comparison and a value for each line. No syntax has to be typed.',
      whyNot: needsWritable,
      run: createQuery,
    },
    {
      id: 'query.edit',
      title: 'Edit',
      help: 'Change a saved query, or the one on screen',
      whyNot: needsWritable,
      run: edit,
    },
    {
      id: 'query.use',
      title: 'Use',
      help: "Show only a saved query's rows",
      whyNot: needsTable,
      run: withQuery('Use', useQuery),
    },
    {
      id: 'query.copy',
      title: 'Copy',
      help: 'Copy a query under a new name',
      whyNot: needsWritable,
      run: withQuery('Copy', copy),
    },
    {
      id: 'query.rename',
      title: 'Rename',
      help: "Change a query's name or description",
      whyNot: needsWritable,
      run: withQuery('Rename', rename),
    },
    {
      id: 'query.delete',
      title: 'Delete',
      help: 'Delete a saved query',
      whyNot: needsWritable,
      run: withQuery('Delete', remove),
    },
    {
      id: 'query.pack',
      title: 'Pack',
      help: 'Remove deleted queries from the library for good',
      details:
        'A deleted query keeps its row in the library, marked as deleted, until the library is packed. The data table is not touched.',
      whyNot: needsWritable,
      run: pack,
    },
    {
      id: 'query.off',
      title: 'Off',
      help: 'Show all rows again',
      whyNot: needsTable,
      run: (desk) => desk.showRows({ filter: undefined }),
    },
    {
      id: 'query.fields',
      title: 'Fields',
      help: "Change this table's field popup: title, descriptions, lines and child tables",
      whyNot: needsWritable,
      run: editFieldPopup,
    },
  ],
};
