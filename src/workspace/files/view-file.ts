// This file reads and writes views. NAME.view holds the work areas with their relations, queries, orders and
// columns; see docs/views.md.
import { dirname, extname, join, resolve } from 'node:path';
import { findFile, stemOf } from '../../base/files/find-file.ts';
import { FORMAT_VERSION, iniSection, type IniSection } from '../../base/files/ini-file.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import type { ReadableFiles } from '../../engine/access-files.ts';
import { openIndex } from '../../engine/indexes/table-tags.ts';
import { keysText, parseOrder, reversed } from '../../engine/plans/order.ts';
import type { Filter, WorkArea } from '../../engine/work-area.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import { rulesOf } from '../../query/rules.ts';
import { relate } from '../relations/relate.ts';
import { pathIn, relativePath } from '../relations/saved-relations.ts';
import { addResultArea, tableOfRows } from '../results.ts';
import { summarised, summaryIn, TOTALS_ALIAS, type Asked } from '../totals/summary.ts';
import type { Workspace } from '../workspace.ts';
import { HELD_QUERY_KEYS, heldQuery, heldQuerySections } from './held-query.ts';
import { TOTALS_KEYS, totalsQuestionIn, totalsSections } from './view-totals.ts';

/** The extension of a view's file. */
export const VIEW_EXTENSION = '.view';

/** A view that holds totals is of this version. Any other is still saved as version 1, which every release opens. */
const VERSION_WITH_TOTALS = 2;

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
  ...TOTALS_KEYS,
  relation: ['parent', 'key', 'child', 'on'],
};

/** Holds totals of a view that are not worked out yet. Until they are, their work area has no columns. */
export interface ViewTotals {
  readonly area: WorkArea;
  /** This works them out from the records that pass a filter. */
  readonly fill: (filter: Filter | undefined) => Job;
}

/**
 * A query that a view names or holds. The caller puts it to use, since it may have to ask for values. With `totals`,
 * it chooses the records of `area` for those totals, and without a query they are of all the records.
 */
export interface ViewQuery {
  readonly area: WorkArea;
  readonly query: SavedQuery | undefined;
  readonly isSaved: boolean;
  readonly totals?: ViewTotals;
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

/** A saved query is kept by its name, so that the view follows later changes to it. Any other is kept whole. */
function filterParts(filter: Filter | undefined): { query: string | undefined; sections: string[] } {
  return {
    query: filter?.isSaved ? filter.query.name : undefined,
    sections: filter && !filter.isSaved ? heldQuerySections(filter.query) : [],
  };
}

function summarySections(alias: string, { question, base, filter }: Asked): string[] {
  const { query, sections } = filterParts(filter);
  return [...totalsSections({ alias, of: base.alias, query }, question), ...sections];
}

function areaSections(area: WorkArea, folder: string): string[] {
  const { table, alias, filter, order, layout } = area;
  const [summary, { query, sections }] = [summaryIn(area), filterParts(filter)];
  const head = iniSection('area', {
    file: summary ? undefined : relativePath(folder, table.path),
    alias,
    encoding: !summary && table.encoding.source === 'chosen' ? table.codePage.name : undefined,
    query,
    order: order.keys.length > 0 ? keysText(order.keys) : undefined,
    tag: order.tag,
    descending: order.isReversed,
    frozen: layout.frozen || undefined,
    record: layout.isOneRecord,
    split: layout.split,
    form: layout.form && relativePath(folder, layout.form),
  });
  // A list of a cross-tab's columns would hide the values that turn up later.
  const columns = summary?.isCrossTab ? [] : (layout.columns ?? []);
  return [
    ...(summary ? summarySections(alias, summary.asked) : []),
    head,
    ...table.indexPaths.map((path) => iniSection('index', { file: relativePath(folder, path) })),
    ...sections,
    ...columns.map(({ expression, width }) => iniSection('column', { expression, width })),
  ];
}

/** Lists the current area and the related ones, with the areas whose records any totals among them are of. */
function neededAreas({ current, relations }: Workspace): Set<WorkArea> {
  const needed = new Set([
    ...(current ? [current] : []),
    ...relations.flatMap(({ parent, child }) => [parent, child]),
  ]);
  for (const area of needed) {
    const base = summaryIn(area)?.base;
    if (base) needed.add(base);
  }
  return needed;
}

/** Returns the reason why a view would lose a part of what is open. A result that nothing depends on is left out. */
export function whyNoView(workspace: Workspace): string | undefined {
  const needed = [...neededAreas(workspace)];
  const closed = needed.find((area) => !workspace.areas.includes(area));
  if (closed) return `The totals are of ${closed.alias}, which is closed. Open it, and ask for them again.`;
  const result = needed.find((area) => workspace.isTemporary(area) && !summaryIn(area));
  const advice = result?.details ? 'Export it, or close it.' : 'Save its SQL, or close it.';
  return result && `A view cannot hold ${result.alias}, which is a result. ${advice}`;
}

/** Saves the workspace's areas and relations as a view. Totals are saved as their question. */
export async function saveView(workspace: Workspace, path: string): Promise<void> {
  workspace.access.check('saveOwnFiles', 'The view cannot be saved');
  const refusal = whyNoView(workspace);
  if (refusal) throw new UserError(refusal);
  const needed = neededAreas(workspace);
  const areas = workspace.areas.filter((area) => needed.has(area) || !workspace.isTemporary(area));
  const sections = [
    iniSection('view', {
      version: areas.some(summaryIn) ? VERSION_WITH_TOTALS : FORMAT_VERSION,
      current: workspace.current?.alias,
      showdeleted: !workspace.settings.deleted,
    }),
    ...areas.flatMap((area) => areaSections(area, dirname(path))),
    ...workspace.relations.map(({ parent, key, child, on, prefix }) =>
      iniSection('relation', { parent: parent.alias, key, child: child.alias, on: prefix?.on ?? on }),
    ),
  ];
  await workspace.access.files.saveText(path, () => sections.join('\n'));
}

/** Reads the query that an [area] or [totals] section names, or that the sections after it hold. */
async function queryIn(
  workspace: Workspace,
  area: WorkArea,
  section: IniSection,
  parts: readonly IniSection[],
): Promise<ViewQuery> {
  const [name, held] = [section.text('query'), parts.find((part) => part.name === 'filter')];
  if (name && held) throw held.fault('An area can have a query or a [filter], not both. Remove one.');
  if (name) return { area, query: await workspace.libraryOf(area).get(name), isSaved: true };
  const questions = parts.filter((part) => part.name === 'question');
  return { area, query: held && heldQuery(held, questions), isSaved: false };
}

/** Opens the table of an [area] section. One with no file is the area of the totals that have its alias. */
function areaOf(workspace: Workspace, section: IniSection): WorkArea {
  const [alias, encoding] = [section.text('alias'), section.text('encoding')];
  const totals = alias !== undefined && !section.text('file') ? workspace.areaNamed(alias) : undefined;
  if (totals?.isResult) return totals;
  const file = pathIn(section, 'file');
  return section.at(section.line, () =>
    workspace.open(workspace.findTable(file, [dirname(section.path)]), alias, encoding),
  );
}

/** Opens the work area of an [area] section. `parts` are the sections that follow it, up to the next area. */
async function openArea(
  workspace: Workspace,
  section: IniSection,
  parts: readonly IniSection[],
): Promise<ViewQuery[]> {
  const partsNamed = (name: string): IniSection[] => parts.filter((part) => part.name === name);
  const folder = dirname(section.path);
  const area = areaOf(workspace, section);
  const [stray] = [...partsNamed('key'), ...partsNamed('figure')];
  if (stray) throw stray.fault(`A [${stray.name}] must follow [totals], and not an [area].`);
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
  const query = await queryIn(workspace, area, section, parts);
  return query.query ? [query] : [];
}

function areaIn(workspace: Workspace, section: IniSection, key: string): WorkArea {
  const area = workspace.areaNamed(section.required(key));
  if (area) return area;
  throw section.fault(`${key} is ${excerpt(section.required(key))}, but no [area] has that alias.`);
}

/** Opens the still empty work area of a [totals] section. `onFilled` is called once the totals are in it. */
async function openTotals(
  workspace: Workspace,
  section: IniSection,
  parts: readonly IniSection[],
  onFilled: () => void,
): Promise<ViewQuery> {
  const [base, question] = [areaIn(workspace, section, 'of'), totalsQuestionIn(section, parts)];
  const alias = section.text('alias')?.toUpperCase() ?? TOTALS_ALIAS;
  if (workspace.areaNamed(alias))
    throw section.fault(`The alias ${alias} is in use. Give these totals another.`);
  const area = addResultArea(workspace, alias, tableOfRows([], []));
  function* fill(filter: Filter | undefined): Job {
    try {
      Object.assign(area, yield* summarised(workspace, { question, base, filter }));
    } catch (error) {
      throw error instanceof UserError ? section.fault(error.message) : error;
    }
    onFilled();
  }
  return { ...(await queryIn(workspace, base, section, parts)), totals: { area, fill } };
}

function openRelation(workspace: Workspace, section: IniSection): void {
  const [parent, child] = [areaIn(workspace, section, 'parent'), areaIn(workspace, section, 'child')];
  const key = section.required('key');
  const [on, rules] = [section.text('on') ?? key, rulesOf(workspace.settings)];
  section.at(section.line, () =>
    relate(workspace, parent, { match: 'equal', parent, key, child, on, rules }),
  );
}

/** Opens a view in an empty workspace. Returns the totals and the queries that the caller must still apply, in that order. */
export async function openView(workspace: Workspace, path: string): Promise<ViewQuery[]> {
  const [head, ...sections] = workspace.access.files.readIni(path, 'view', KEYS, VERSION_WITH_TOTALS);
  if (sections[0]?.name !== 'area') throw (sections[0] ?? head).fault('An [area] must follow [view].');
  const relations = new Set(sections.filter(({ name }) => name === 'relation'));
  // A relation to or from totals has to wait until they have their columns.
  const relateReady = (): void => {
    const isReady = (area: WorkArea): boolean => !area.isResult || area.details !== undefined;
    for (const section of relations)
      if (
        ['parent', 'child'].every((key) => isReady(areaIn(workspace, section, key))) &&
        relations.delete(section)
      )
        openRelation(workspace, section);
  };
  const totals: ViewQuery[] = [];
  const queries: ViewQuery[] = [];
  const starts = sections.flatMap(({ name }, index) => (name === 'area' || name === 'totals' ? index : []));
  for (const [nth, start] of starts.entries()) {
    const [section, ...parts] = sections.slice(start, starts[nth + 1]) as [IniSection, ...IniSection[]];
    if (section.name === 'totals') totals.push(await openTotals(workspace, section, parts, relateReady));
    else queries.push(...(await openArea(workspace, section, parts)));
  }
  if (head.flag('showdeleted')) workspace.settings = { ...workspace.settings, deleted: false };
  if (head.text('current')) workspace.current = areaIn(workspace, head, 'current');
  relateReady();
  return [...totals, ...queries];
}
