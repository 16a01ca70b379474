import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { whyShapesForbid } from '../../data/shapefile.ts';
import type { Direction } from '../../engine/changes/history.ts';
import { ChangedSince, replay } from '../../engine/changes/replay.ts';
import { Snapshot } from '../../engine/changes/snapshot.ts';
import { needsChangeable, needsColumn, needsRecords, needsRow, type Desk } from '../desk/desk.ts';
import { editCell } from '../entry/cell-entry.ts';
import { whyNotTyped } from '../entry/field-entry.ts';
import { saveEdit } from '../entry/save-record.ts';
import type { Action, Menu } from '../session/action.ts';
import { BULK_MENU } from './bulk-actions.ts';
import { CONTENT_MENU } from './content-actions.ts';
import { FORM_LAYOUT_MENU, showRecord } from './form-actions.ts';
import { switchRecordView, viewCell } from './view-actions.ts';

/**
 * Requires a row of the upper window. The lower window's rows belong to another table, which is changed in its own
 * work area.
 */
function needsOwnRow(desk: Desk): string | undefined {
  const { children } = desk.sheet ?? {};
  return (
    needsRow(desk) ??
    (children?.hasFocus ? 'To change these rows, go to their table with Areas, Select.' : undefined)
  );
}

function whyNoNewRecord(desk: Desk): string | undefined {
  return (
    needsColumn(desk) ??
    needsChangeable(desk) ??
    (desk.area.isResult ? 'Records cannot be added to a result. Add them to the table itself.' : undefined) ??
    whyShapesForbid('add', desk.area.table.path, desk.area.table.shapeFile)
  );
}

/** Edits the cell under the cursor, or shows its whole value if it cannot be changed. */
async function edit(desk: Desk): Promise<void> {
  const { onEnter } = desk.results;
  if (onEnter) return onEnter.run(desk.open.recno!);
  if (needsRecords(desk)) return viewCell(desk);
  await desk.shown.recnoToEdit();
  const field = desk.shown.editedField;
  return field && !whyNotTyped(field) ? editCell(desk, field) : viewCell(desk);
}

async function mark(desk: Desk, kind: 'delete' | 'recall'): Promise<void> {
  const { session, open: sheet, workspace } = desk;
  const recno = await desk.shown.recnoToEdit();
  const { table } = desk.shown.editedArea;
  const shown = sheet.area.isResult ? undefined : sheet.shownRecord;
  const seen = shown ? new Snapshot(table, shown) : Snapshot.read(table, recno);
  const record = `Record ${grouped(seen.record.recno)}`;
  if (seen.isDeleted === (kind === 'delete'))
    throw new UserError(
      kind === 'delete'
        ? `${record} is deleted already.`
        : `${record} is not deleted. View, Deleted shows those that are.`,
    );
  const before = workspace.history?.next('undo');
  await saveEdit(desk, seen, kind);
  if (workspace.history?.next('undo') !== before)
    session.notify(`${record} is ${kind === 'delete' ? 'deleted' : 'recalled'}. ${desk.changes.undoAdvice}`);
}

async function offerToSkip(
  { session, workspace }: Desk,
  direction: Direction,
  { message }: Error,
): Promise<void> {
  const items = [
    { label: 'Keep', detail: 'Leave everything as it is', value: false },
    { label: 'Skip', detail: `Give this step up, to reach the next one`, value: true },
  ];
  const help = 'A change is only taken back where its records are still just as it left them.';
  if (await session.pickFrom(`Cannot ${direction}`, items, { help, problem: message }))
    workspace.history!.skip(direction);
}

async function step(desk: Desk, direction: Direction): Promise<void> {
  const { title, logs } = desk.workspace.history!.next(direction)!;
  const [only] =
    logs[0]!.count === 1 && desk.sheet && logs[0]!.isOf(desk.area.table) ? logs[0]!.entries() : [];
  try {
    await desk.changes.make(
      direction === 'undo' ? 'Undoing' : 'Redoing',
      replay(desk.workspace, direction),
      () => ({ recno: only?.after.recno }),
    );
    desk.session.notify(`${direction === 'undo' ? 'Undone' : 'Redone'}: ${title}.`);
  } catch (error) {
    if (!(error instanceof ChangedSince)) throw error;
    await offerToSkip(desk, direction, error);
  }
}

function stepAction(direction: Direction, title: string, help: string): Action<Desk> {
  return {
    id: `record.${direction}`,
    title,
    help,
    whyNot: ({ workspace }) =>
      workspace.history?.next(direction) ? undefined : `There is nothing to ${direction}.`,
    run: (desk) => step(desk, direction),
  };
}

/** The Record menu changes, adds and deletes records. */
export const RECORD_MENU: Menu<Desk> = {
  title: 'Record',
  help: 'Change, add and delete records',
  items: [
    {
      id: 'record.edit',
      title: 'Edit',
      help: 'Change this cell, or read it if it cannot be changed',
      whyNot: needsOwnRow,
      run: edit,
    },
    {
      id: 'record.form',
      title: 'Form',
      help: 'Change this record in a form',
      details: 'Under --read-only it shows one record a page.',
      whyNot: needsOwnRow,
      run: async (desk) =>
        needsRecords(desk) ? switchRecordView(desk) : showRecord(desk, await desk.shown.recnoToEdit()),
    },
    {
      id: 'record.append',
      title: 'Append',
      help: 'Add a record, starting from a blank one',
      whyNot: whyNoNewRecord,
      run: (desk) => showRecord(desk, 'blank'),
    },
    {
      id: 'record.carry',
      title: 'Carry',
      help: "Add a record, starting from the last one's values",
      whyNot: whyNoNewRecord,
      run: (desk) => showRecord(desk, 'carry'),
    },
    {
      id: 'record.delete',
      title: 'Delete',
      help: 'Mark this record as deleted',
      details: 'It stays in the file, and can be recalled, until the table is packed.',
      whyNot: (desk) => needsOwnRow(desk) ?? needsRecords(desk),
      run: (desk) => mark(desk, 'delete'),
    },
    {
      id: 'record.recall',
      title: 'Recall',
      help: 'Bring this deleted record back',
      details: 'View, Deleted shows the deleted records.',
      whyNot: (desk) => needsOwnRow(desk) ?? needsRecords(desk),
      run: (desk) => mark(desk, 'recall'),
    },
    BULK_MENU,
    FORM_LAYOUT_MENU,
    {
      title: 'Undo',
      help: 'Take changes back, or make them again',
      items: [
        stepAction('undo', 'Undo', 'Take back the last change'),
        stepAction('redo', 'Redo', 'Make the change that was undone again'),
      ],
    },
    CONTENT_MENU,
  ],
};
