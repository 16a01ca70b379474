// This file opens dbfdesk's own screens for a program, each with only the menu entries that the command stands for.
import type { Filter, WorkArea } from '../../engine/work-area.ts';
import type { BrowseRequest, QueryRequest, Screens } from '../../language/console/stage.ts';
import { Interrupted } from '../../language/errors.ts';
import { Machine } from '../../language/machine.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import { narrowedFilter, queryWithAnswers } from '../../workspace/queries.ts';
import { AREAS_MENU, openTable } from '../actions/area-actions.ts';
import { QUERY_MENU } from '../actions/query-actions.ts';
import { RECORD_MENU } from '../actions/record-actions.ts';
import { SEARCH_MENU } from '../actions/search-actions.ts';
import { designNewTable, redesignTable } from '../actions/table-actions.ts';
import { switchRecordView, viewCell } from '../actions/view-actions.ts';
import { BrowseWindow } from '../browse/browse-window.ts';
import type { Desk } from '../desk/desk.ts';
import { showForm } from '../entry/generated-form.ts';
import { offerQueries } from '../queries/pick-query.ts';
import { showReport } from '../reports/viewer-window.ts';
import type { Action, Menu, MenuItems } from '../session/action.ts';
import { Stopped } from '../session/session.ts';
import { designFieldPopup, designQuery, designReport } from './design-files.ts';

function only(menu: Menu<Desk>, keeps: (id: string) => boolean): Menu<Desk> {
  return { ...menu, items: menu.items.filter((item) => 'id' in item && keeps(item.id)) };
}

/** Shows the current area until Exit, Esc or Ctrl+W, or until `start` or an action calls `close`. */
function showBrowse(
  desk: Desk,
  menus: MenuItems<Desk>,
  start?: (close: () => void) => Promise<void>,
): Promise<void> {
  return desk.session.show<void>((close) => {
    const exit = { id: 'desk.exit', title: 'Exit', help: 'Go back to the program', run: () => close() };
    if (start) desk.session.start(() => Promise.resolve().then(() => start(close)));
    return new BrowseWindow(desk, [...menus, exit], close);
  });
}

function recordMenu({ forbids }: BrowseRequest): Menu<Desk> {
  const lookOnly: Readonly<Record<string, Action<Desk>['run']>> = forbids.edit
    ? { 'record.edit': viewCell, 'record.form': switchRecordView }
    : {};
  const isOffered = (id: string): boolean =>
    !(forbids.append && /append|carry/.test(id)) && !(forbids.delete && /delete|recall/.test(id));
  const menu = only(RECORD_MENU, isOffered);
  return {
    ...menu,
    items: menu.items.map((item) => ('id' in item ? { ...item, run: lookOnly[item.id] ?? item.run } : item)),
  };
}

/** Shows the rows on screen over a program's other windows, until Esc or Ctrl+W. */
export function browseCurrent(desk: Desk): Promise<void> {
  return showBrowse(desk, [RECORD_MENU, SEARCH_MENU]);
}

async function browse(desk: Desk, request: BrowseRequest): Promise<void> {
  const { workspace } = desk;
  const area = workspace.current!;
  const { filter, layout } = area;
  const { kind, columns, condition, forbids } = request;
  const isForm =
    kind === 'edit' && !forbids.edit && !area.isResult && workspace.access.allows('changeTables');
  area.filter =
    condition === undefined ? filter : { ...narrowedFilter(workspace, filter, condition), wider: undefined };
  area.layout = {
    ...layout,
    columns: columns?.map((expression) => ({ expression })) ?? layout.columns,
    isOneRecord: kind === 'edit' && !isForm,
    form: undefined,
  };
  try {
    await desk.shown.showStrictly();
    if (kind === 'append') await showForm(desk, 'blank');
    else if (!isForm) await showBrowse(desk, [recordMenu(request), SEARCH_MENU]);
    else if (desk.open.recno !== undefined) await showForm(desk, desk.open.recno);
    area.recno = desk.sheet?.recno ?? area.recno;
  } finally {
    Object.assign(area, { filter, layout });
  }
}

async function manageQueries(
  desk: Desk,
  { isReadOnly, settings }: QueryRequest,
): Promise<SavedQuery | undefined> {
  const { workspace, options } = desk;
  const before = workspace.settings;
  const queries = only(QUERY_MENU, (id) => (isReadOnly ? /list|use/.test(id) : id !== 'query.sql'));
  let picked: SavedQuery | undefined;
  workspace.settings = { ...before, ...settings };
  try {
    await (workspace.current ? desk.shown.showStrictly() : openTable(desk));
    if (!workspace.current) return undefined;
    await showBrowse(desk, [queries, only(AREAS_MENU, (id) => id === 'areas.relate')], (close) => {
      const onUse = (filter: Filter, area: WorkArea): void => {
        [area.filter, picked] = [filter, queryWithAnswers(filter, area.table)];
        close();
      };
      desk.options = { ...options, onUse };
      return offerQueries(desk, close);
    });
    return picked;
  } finally {
    [workspace.settings, desk.options] = [before, options];
  }
}

async function editText(desk: Desk, path: string | undefined, line: number, message?: string): Promise<void> {
  const { editSource } = await import('../source/edit-source.ts');
  await editSource(desk, { path, line, message });
}

/** Returns the screens that commands such as BROWSE open. `after` is called when each has closed. */
export function deskScreens(desk: Desk, after: () => void): Screens {
  const { session } = desk;
  const shown = <T>(work: Promise<T>): Promise<T> =>
    work
      .catch((error: unknown) => {
        throw error instanceof Stopped ? new Interrupted(true) : error;
      })
      .finally(() => {
        desk.shown.release();
        after();
      });
  return {
    browse: (request) => shown(browse(desk, request)),
    manageQueries: (request) => shown(manageQueries(desk, request)),
    design: (path) =>
      shown(
        path === undefined
          ? desk.shown.showStrictly().then(() => redesignTable(desk))
          : designNewTable(desk, path),
      ),
    editText: (path, line, message) => shown(editText(desk, path, line, message)),
    async attachDebugger(machine) {
      if (machine instanceof Machine) (await desk.programs()).attachDebugger(machine, after);
    },
    designQuery: (path) => shown(designQuery(desk, path, () => showBrowse(desk, [SEARCH_MENU]))),
    designReport: (path, kind) => shown(designReport(desk, path, kind)),
    designFieldPopup: () => shown(designFieldPopup(desk)),
    project: (request) => shown(desk.navigator().then((navigator) => navigator.showProject(request))),
    showReport: (request) => shown(desk.shown.showStrictly().then(() => showReport(desk, request))),
    async choose(title, text, answers, first) {
      const items = answers.map((label, value) => ({ label, value }));
      return (
        (await shown(
          session.pickFrom(title, items, {
            lead: text,
            current: first,
            help: 'The program asks this. Pick an answer with Enter.',
          }),
        )) ?? -1
      );
    },
  };
}
