import type { Filter } from '../../engine/work-area.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import { rulesOf } from '../../query/rules.ts';
import { readFieldPopup } from '../../workspace/files/field-popup-file.ts';
import { restoreRelations } from '../../workspace/relations/saved-relations.ts';
import type { Desk } from '../desk/desk.ts';
import type { ShownArea } from '../desk/shown-area.ts';
import { Draft } from './draft.ts';
import { ADD_LINES, EDITOR_MENU, editorOf } from './editor-actions.ts';
import { EditorWindow, faultyLine } from './editor-window.ts';
import { showQuery } from './show-query.ts';

/** Relates the child tables that the table's field popup names. They never displace a relation that is in force. */
function openPopupTables({ workspace, area }: ShownArea): void {
  if (area.isResult) return;
  const relations = readFieldPopup(workspace, area.table).relations;
  const failure = restoreRelations(workspace, area, relations, rulesOf(workspace.settings), 'keep');
  if (failure) workspace.warn(`A table of the field popup cannot be related. ${failure.message}`);
}

/** Opens the editor on a query whose relations are in force. `stored` is the library's copy, if it has one. */
export async function editQuery(
  desk: Desk,
  start: Pick<Filter, 'query' | 'variables'> & { readonly isRescued?: boolean; readonly isAsked?: boolean },
  stored: SavedQuery | undefined,
): Promise<void> {
  const { session } = desk;
  openPopupTables(desk.shown);
  desk.open.stopSearch();
  const draft = new Draft(desk, start, stored, start.isAsked);
  draft.edited.scroller.moveTo(faultyLine(draft) ?? 0);
  if (start.isRescued) draft.markUnsaved();

  const filter = await session.show<Filter | undefined>((close) => {
    const window = new EditorWindow(session, EDITOR_MENU, editorOf(draft, close));
    if (draft.condition === '') window.performOnceShown(ADD_LINES);
    return window;
  });

  draft.stopCount();
  if (filter) return showQuery(desk, filter);
  const inUse = desk.area.filter;
  if (inUse?.isSaved && draft.stored !== stored && inUse.query.name === draft.stored?.name)
    desk.area.filter = { ...inUse, isSaved: false };
  await desk.shown.refresh();
}
