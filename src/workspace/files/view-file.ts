// This file reads and writes views. NAME.view holds the work areas with their relations, queries, orders and
// columns; see docs/views.md.
import { dirname, extname, join, resolve } from 'node:path';
import { findFile, stemOf } from '../../base/files/find-file.ts';
import { FORMAT_VERSION, iniSection, type IniSection } from '../../base/files/ini-file.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import type { ReadableFiles } from '../../engine/access-files.ts';
import { openIndex } from '../../engine/indexes/table-tags.ts';
import { keysText, parseOrder, reversed } from '../../engine/plans/order.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import { rulesOf } from '../../query/rules.ts';
import { relate } from '../relations/relate.ts';
import { pathIn, relativePath } from '../relations/saved-relations.ts';
import type { Workspace } from '../workspace.ts';
import { HELD_QUERY_KEYS, heldQuery, heldQuerySections } from './held-query.ts';

/** The extension of a view's file. */
export const VIEW_EXTENSION = '.view';

const KEYS = {
  view: ['version', 'current', 'showdeleted'],
  area: [
    'file',
    'alias',
    'encoding',
    'query',
    'order',
    'tag',
    'descending',
    'frozen',
    'record',
    'split',
    'form',
  ],
  index: ['file'],
  column: ['expression', 'width'],
  ...HELD_QUERY_KEYS,
  relation: ['parent', 'key', 'child', 'on'],
};

/** A query that a view names or holds. The caller puts it to use, since it may have to ask for values. */
export interface ViewQuery {
  readonly area: WorkArea;
  readonly query: SavedQuery;
  readonly isSaved: boolean;
}

/** Lists the names of the views in a folder. */
export function viewsIn(files: ReadableFiles, folder: string): string[] {
  return files
    .namesIn(folder)
    .filter((name) => extname(name).toLowerCase() === VIEW_EXTENSION)
    .map(stemOf);
}

/** Finds a view's file in these folders, or else by its own path. Throws if there is none. */
export function findView(files: ReadableFiles, name: string, folders: readonly string[]): string {
  const file = extname(name).toLowerCase() === VIEW_EXTENSION ? name : name + VIEW_EXTENSION;
  const path = [...folders.map((folder) => join(folder, file)), file].map(findFile).find(Boolean);
  if (path) return path;
  const views = folders.flatMap((folder) => viewsIn(files, folder));
  const advice = suggestion(name, views, 'Save one with View, Keep.');
  throw new UserError(`There is no view ${excerpt(name)}.${advice}`);
}

function areaSections({ table, alias, filter, order, layout }: WorkArea, folder: string): string[] {
  const head = iniSection('area', {
    file: relativePath(folder, table.path),
    alias,
    encoding: table.encoding.source === 'chosen' ? table.codePage.name : undefined,
    query: filter?.isSaved ? filter.query.name : undefined,
    order: order.keys.length > 0 ? keysText(order.keys) : undefined,
    tag: order.tag,
    descending: order.isReversed,
    frozen: layout.frozen || undefined,
    record: layout.isOneRecord,
    split: layout.split,
    form: layout.form && relativePath(folder, layout.form),
  });
  return [
    head,
    ...table.indexPaths.map((path) => iniSection('index', { file: relativePath(folder, path) })),
    // A saved query is kept by name, so that the view follows later changes to it.
    ...(filter && !filter.isSaved ? heldQuerySections(filter.query) : []),
    ...(layout.columns ?? []).map(({ expression, width }) => iniSection('column', { expression, width })),
  ];
}

/** Returns the reason why a view would lose a part of what is open. A result that nothing depends on is left out. */
export function whyNoView(workspace: Workspace): string | undefined {
  const { current, relations } = workspace;
  const needed = [current, ...relations.flatMap(({ parent, child }) => [parent, child])];
  const result = needed.find((area) => area && workspace.isTemporary(area));
  return result && `A view cannot hold ${result.alias}, which is a result. Save its SQL, or close it.`;
}

/** Saves the workspace's areas and relations as a view. */
export async function saveView(workspace: Workspace, path: string): Promise<void> {
  workspace.access.check('saveOwnFiles', 'The view cannot be saved');
  const refusal = whyNoView(workspace);
  if (refusal) throw new UserError(refusal);
  const sections = [
    iniSection('view', {
      version: FORMAT_VERSION,
      current: workspace.current?.alias,
      showdeleted: !workspace.settings.deleted,
    }),
    ...workspace.areas.flatMap((area) =>
      workspace.isTemporary(area) ? [] : areaSections(area, dirname(path)),
    ),
    ...workspace.relations.map(({ parent, key, child, on, prefix }) =>
      iniSection('relation', { parent: parent.alias, key, child: child.alias, on: prefix?.on ?? on }),
    ),
  ];
  await workspace.access.files.saveText(path, () => sections.join('\n'));
}

/** Opens the work area of an [area] section. `parts` are the sections that follow it, up to the next area. */
async function openArea(
  workspace: Workspace,
  section: IniSection,
  parts: readonly IniSection[],
): Promise<ViewQuery[]> {
  const partsNamed = (name: string): IniSection[] => parts.filter((part) => part.name === name);
  const folder = dirname(section.path);
  const [file, alias, encoding] = [pathIn(section, 'file'), section.text('alias'), section.text('encoding')];
  const area = section.at(section.line, () =>
    workspace.open(workspace.findTable(file, [folder]), alias, encoding),
  );
  const columns = partsNamed('column').map((part) => ({
    expression: part.required('expression'),
    width: part.count('width') || undefined,
  }));
  for (const part of partsNamed('index'))
    part.at(part.line, () => openIndex(workspace, area, resolve(folder, pathIn(part, 'file'))));
  const tag = section.text('tag')?.toUpperCase();
  const keys = tag === undefined ? section.text('order') : undefined;
  const order =
    keys === undefined ? { keys: [], tag } : section.at(section.lineOf('order'), () => parseOrder(keys));
  area.order = section.flag('descending') ? reversed(order) : order;
  area.layout = {
    columns: columns.length > 0 ? columns : undefined,
    frozen: section.count('frozen') ?? 0,
    isOneRecord: section.flag('record') ?? false,
    split: section.text('split')?.toUpperCase(),
    form: section.text('form') && resolve(folder, pathIn(section, 'form')),
  };
  const [name, [held]] = [section.text('query'), partsNamed('filter')];
  if (name && held) throw held.fault('An area can have a query or a [filter], not both. Remove one.');
  if (name) return [{ area, query: await workspace.libraryOf(area).get(name), isSaved: true }];
  return held ? [{ area, query: heldQuery(held, partsNamed('question')), isSaved: false }] : [];
}

function areaIn(workspace: Workspace, section: IniSection, key: string): WorkArea {
  const area = workspace.areaNamed(section.required(key));
  if (area) return area;
  throw section.fault(`${key} is ${excerpt(section.required(key))}, but no [area] has that alias.`);
}

/** Opens a view in an empty workspace, and returns the queries that the caller must still apply. */
export async function openView(workspace: Workspace, path: string): Promise<ViewQuery[]> {
  const [head, ...sections] = workspace.access.files.readIni(path, 'view', KEYS);
  if (sections[0]?.name !== 'area') throw (sections[0] ?? head).fault('An [area] must follow [view].');
  const queries: ViewQuery[] = [];
  const starts = sections.flatMap(({ name }, index) => (name === 'area' ? index : []));
  for (const [nth, start] of starts.entries())
    queries.push(
      ...(await openArea(workspace, sections[start]!, sections.slice(start + 1, starts[nth + 1]))),
    );
  if (head.flag('showdeleted')) workspace.settings = { ...workspace.settings, deleted: false };
  if (head.text('current')) workspace.current = areaIn(workspace, head, 'current');
  for (const section of sections.filter(({ name }) => name === 'relation')) {
    const [parent, child] = [areaIn(workspace, section, 'parent'), areaIn(workspace, section, 'child')];
    const key = section.required('key');
    const [on, rules] = [section.text('on') ?? key, rulesOf(workspace.settings)];
    section.at(section.line, () =>
      relate(workspace, parent, { match: 'equal', parent, key, child, on, rules }),
    );
  }
  return queries;
}
