import { basename } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { formatOfName } from '../../data/indexes/formats/index.ts';
import { openIndexesOf } from '../../data/indexes/index-file.ts';
import { checkTable } from '../../engine/check-table.ts';
import { checkNotDatabaseTag } from '../../engine/indexes/database-tags.ts';
import {
  checkedTagName,
  makeIndex,
  removeTag,
  structuralPathOf,
  type IndexRequest,
} from '../../engine/indexes/make-index.ts';
import { reindex } from '../../engine/indexes/reindex.ts';
import {
  describeTag,
  openIndex,
  openIndexes,
  tagsOf,
  type TagFacts,
} from '../../engine/indexes/table-tags.ts';
import { closedIndexesBeside, unopenedIndexesOf } from '../../engine/indexes/unopened-indexes.ts';
import { NATURAL_ORDER } from '../../engine/plans/order.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import { compileCondition } from '../../query/compile.ts';
import { menuBuilder } from '../choosers/builder.ts';
import { chooseField } from '../choosers/choose-expression.ts';
import { indexCommand } from '../desk/command-history.ts';
import { needsFile, needsTable, needsWritableTable, type Desk } from '../desk/desk.ts';
import type { Menu } from '../session/action.ts';

const MOST_FAULTS = 200;

/** Lets the user pick one of these tags, starting on the one in use. */
export function pickTag(
  { session, area }: Desk,
  title: string,
  tags: readonly TagFacts[],
): Promise<TagFacts | undefined> {
  const items = tags.map((tag) => ({
    label: tag.name,
    detail: describeTag(tag),
    note: `${describeTag(tag)}\nIn ${basename(tag.path)}`,
    value: tag,
  }));
  return session.pickUnderMenu(title, items, {
    help: 'A tag is one order in an index file. One with FOR or UNIQUE shows only some of the rows.',
    leadIfEmpty: 'There are none. Order, Index, Open opens an index file, and New makes a tag.',
    startsOn: ({ name }) => name === area.order.tag,
  });
}

function askPlace(
  { session, area: { table } }: Desk,
  key: string,
): Promise<Pick<IndexRequest, 'tag' | 'file'> | undefined> {
  const advice = `A name makes a tag in ${basename(structuralPathOf(table))}. A file name such as names.ntx, .ndx or .idx makes a file of its own.`;
  const prompt = {
    title: 'Name of the tag or the file',
    help: advice,
    note: advice,
    proposed: table.fieldNamed(key)?.name.slice(0, 10),
  };
  return session.askUnderMenu(prompt, (typed) => {
    const name = typed.trim();
    if (!name.includes('.')) return { tag: checkedTagName(name, table) };
    if (formatOfName(name).isCompound) throw new UserError('Type the name of the tag, and not of its file.');
    return { file: name };
  });
}

function askCondition({ session, area }: Desk, proposed: string | undefined): Promise<string | undefined> {
  const help = 'Only the records for which this is true are listed in the tag.';
  const prompt = {
    title: 'Condition',
    help,
    proposed,
    note: 'Such as .NOT. DELETED(); nothing for every record',
  };
  return session.askUnderMenu(
    prompt,
    (text) => text.trim() && compileCondition(text.trim(), recordScope(area.table)).text,
  );
}

async function askOptions(desk: Desk, start: IndexRequest): Promise<IndexRequest | undefined> {
  const switches = { isDescending: 'Descending', isUnique: 'Unique', isCandidate: 'Candidate' } as const;
  const notes = {
    isDescending: 'Highest first',
    isUnique: 'List only the first record with each key',
    isCandidate: 'Refuse a second record with the same key',
  };
  for (let request = start; ;) {
    const items = [
      { label: 'Build', detail: request.key, value: 'build' as const },
      ...(Object.keys(switches) as (keyof typeof switches)[]).map((name) => ({
        label: switches[name],
        detail: request[name] ? 'yes' : 'no',
        note: notes[name],
        value: name,
      })),
      {
        label: 'For',
        detail: request.condition || 'every record',
        note: 'List only some records',
        value: 'for' as const,
      },
    ];
    const choice = await desk.session.pickUnderMenu(`New index ${request.tag ?? request.file}`, items, {
      help: 'Pick an option to change it, and Build to go ahead.',
    });
    if (choice === undefined || choice === 'build') return choice && request;
    request =
      choice === 'for'
        ? { ...request, condition: (await askCondition(desk, request.condition)) ?? request.condition }
        : { ...request, [choice]: !request[choice] };
  }
}

async function create(desk: Desk): Promise<void> {
  const { session, workspace, area } = desk;
  const key = await chooseField(menuBuilder(desk), {
    title: 'Index on',
    omitsLinks: true,
    current: desk.open.column?.column.expression.text,
  });
  const place = key === undefined ? undefined : await askPlace(desk, key);
  const request = place && (await askOptions(desk, { key: key!, ...place }));
  if (!request) return;
  const old = tagsOf(workspace, area.table).find(
    ({ name, path }) => name === request.tag || basename(path).toUpperCase() === request.file?.toUpperCase(),
  );
  if (old && old.name === request.tag) checkNotDatabaseTag(area.table, old.path, old.name, 'replaced');
  const question = old && `It is now on ${describeTag(old)}. The application may depend on that.`;
  if (question && !(await session.confirm(`Replace ${old.name}?`, question))) return;
  const { path, name, keyCount } = await session.wait(
    'Building the index',
    makeIndex(workspace, area.table, request),
  );
  desk.commands.add(indexCommand(request, { path, name, keyCount }, area.table));
  openIndex(workspace, area, path);
  await desk.shown.showRows({ order: { keys: [], tag: name } });
  session.notify(`${name} is built, with ${counted(keyCount, 'key')}.`);
}

async function open(desk: Desk): Promise<void> {
  const { session, workspace, area } = desk;
  const own = unopenedIndexesOf(area.table, workspace.settings);
  const items = [...new Set([...own, ...closedIndexesBeside(area.table)])].map((path) => ({
    label: basename(path),
    detail: own.includes(path) ? `Belongs to ${area.alias}` : "Seems to be another table's",
    value: path,
  }));
  const path = await session.pickUnderMenu('Open which index?', items, {
    help: 'An open index is kept up to date by every change. Type the path of one that lies elsewhere.',
    leadIfEmpty: 'There is no other index file in this folder. Type the path of one.',
    fallback: (typed) => ({ label: typed, value: typed }),
  });
  if (path === undefined) return;
  openIndexes(workspace, area, [path]);
  await desk.shown.refresh();
}

async function refreshAfterTagLoss(desk: Desk): Promise<void> {
  const { workspace, area } = desk;
  if (
    area.order.tag !== undefined &&
    !tagsOf(workspace, area.table).some(({ name }) => name === area.order.tag)
  )
    area.order = NATURAL_ORDER;
  await desk.shown.refresh();
}

async function close(desk: Desk): Promise<void> {
  const { indexPaths } = desk.area.table;
  const items = indexPaths.map((path) => ({ label: basename(path), value: path }));
  const path = await desk.session.pickUnderMenu('Close which index?', items, {
    help: 'A closed index is no longer kept up to date.',
  });
  if (path === undefined) return;
  indexPaths.splice(indexPaths.indexOf(path), 1);
  await refreshAfterTagLoss(desk);
}

async function remove(desk: Desk): Promise<void> {
  const { session, workspace, area } = desk;
  const tags = tagsOf(workspace, area.table).filter(({ isAlone }) => !isAlone);
  const tag = await pickTag(desk, 'Delete which tag?', tags);
  if (!tag) return;
  checkNotDatabaseTag(area.table, tag.path, tag.name, 'deleted');
  const question = 'An application that uses this tag will fail without it.';
  if (!(await session.confirm(`Delete ${tag.name}?`, question))) return;
  await session.wait('Removing the tag', removeTag(workspace, area.table, tag.path, tag.name));
  desk.commands.add(`DELETE TAG ${tag.name}`);
  await refreshAfterTagLoss(desk);
}

async function rebuild(desk: Desk): Promise<void> {
  const built = await desk.changes.rearrange(
    'Building the indexes',
    reindex(desk.workspace, desk.area.table),
  );
  desk.commands.add('REINDEX');
  desk.session.notify(`${counted(built.length, 'tag')} built again.`);
}

async function verify({ session, workspace, area }: Desk): Promise<void> {
  const faults: string[] = [];
  const notes: string[] = [];
  let count = 0;
  const tags = await session.wait(
    'Checking',
    checkTable(
      workspace,
      area.table,
      (fault) => void (count++ < MOST_FAULTS && faults.push(fault)),
      (note) => notes.push(`Note: ${note}`),
    ),
  );
  const summary = `${counted(area.table.recordCount, 'record')} and ${counted(tags, 'tag')} read, ${count === 0 ? 'no fault' : counted(count, 'fault')} found.`;
  await session.tell({
    title: area.alias,
    text: [summary, ...faults, ...notes].join('\n\n'),
    isProblem: count > 0,
  });
}

const needsIndex = (desk: Desk): string | undefined =>
  needsWritableTable(desk) ??
  (openIndexesOf(desk.area.table).length > 0 ? undefined : 'No index of this table is open.');

/** The Order, Index menu makes and maintains index files. */
export const INDEX_MENU: Menu<Desk> = {
  title: 'Index',
  help: 'Make, open, check and rebuild index files',
  whyNot: needsFile,
  items: [
    {
      id: 'index.new',
      title: 'New',
      help: 'Build a tag, or an index file with one key',
      whyNot: needsWritableTable,
      run: create,
    },
    { id: 'index.open', title: 'Open', help: 'Open an index file, and keep it up to date', run: open },
    {
      id: 'index.close',
      title: 'Close',
      help: 'Close an index file',
      whyNot: (desk) =>
        needsTable(desk) ??
        (desk.area.table.indexPaths.length > 0 ? undefined : 'No index is open that can be closed.'),
      run: close,
    },
    {
      id: 'index.verify',
      title: 'Verify',
      help: 'Check every record, and every key of the open indexes',
      run: verify,
    },
    {
      id: 'index.rebuild',
      title: 'Rebuild',
      help: 'Build the open indexes again from the records',
      whyNot: needsIndex,
      run: rebuild,
    },
    {
      id: 'index.delete',
      title: 'Delete',
      help: 'Remove a tag from its index file',
      whyNot: needsIndex,
      run: remove,
    },
  ],
};
