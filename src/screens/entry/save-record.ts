import { grouped } from '../../base/wording.ts';
import { fullName } from '../../data/field.ts';
import { ChangedMeanwhile, editRecord } from '../../engine/changes/edit-record.ts';
import { appendRow, fieldsOf, outcomeText, type Edit } from '../../engine/changes/edit-rows.ts';
import type { Snapshot } from '../../engine/changes/snapshot.ts';
import { isCascading } from '../../engine/constraints/constraints-file.ts';
import { DatabaseSection } from '../../engine/constraints/database-section.ts';
import { constraintsOf } from '../../engine/constraints/table-constraints.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { fitted } from '../../widgets/text-width.ts';
import { replaceCommand } from '../desk/command-history.ts';
import type { Desk } from '../desk/desk.ts';
import type { RecordDraft } from './record-draft.ts';

const MOST_COMPARED = 6;
const [NAME_WIDTH, VALUE_WIDTH] = [11, 16];

/** What the user saw, what is there now, and what the user has typed. */
function comparison(seen: Snapshot, now: Snapshot, draft: RecordDraft | undefined, desk: Desk): string {
  const row = (name: string, ...values: string[]): string =>
    [fitted(name, NAME_WIDTH), ...values.map((value) => fitted(value, VALUE_WIDTH))].join(' ').trimEnd();
  const { settings } = desk.workspace;
  const lines = now.fieldsUnlike(seen).map((field) => {
    const entry = draft?.entryOf(field);
    return row(
      fullName(field),
      seen.textOf(field, settings),
      now.textOf(field, settings),
      entry?.isChanged ? entry.shown : '(not touched)',
    );
  });
  const mark =
    now.isDeleted === seen.isDeleted ? [] : [`It has been ${now.isDeleted ? 'deleted' : 'recalled'}.`];
  const more = lines.length > MOST_COMPARED ? [`and ${lines.length - MOST_COMPARED} more`] : [];
  const table =
    lines.length === 0 ? [] : [row('', 'You saw', 'Now', 'Yours'), ...lines.slice(0, MOST_COMPARED), ...more];
  return ['Someone else has changed this record meanwhile.', ...mark, '', ...table].join('\n').trimEnd();
}

function askAboutClash(
  desk: Desk,
  seen: Snapshot,
  now: Snapshot,
  draft: RecordDraft | undefined,
): Promise<'mine' | 'theirs' | 'back' | undefined> {
  const items = [
    { label: 'Back', detail: 'Decide later', value: 'back' as const },
    { label: 'Mine', detail: 'Make my change, and keep the rest of theirs', value: 'mine' as const },
    { label: 'Theirs', detail: 'Drop my change', value: 'theirs' as const },
  ];
  return desk.session.pickFrom(`Record ${grouped(seen.record.recno)} has changed`, items, {
    help: 'No lock is held while you type, so another user could change the record. Nothing of yours has been saved yet.',
    problem: comparison(seen, now, draft, desk),
  });
}

/**
 * A change that reaches into other tables is not made without a word. A macro is not asked about a database's cascades,
 * since those that were recorded before these were enforced have no answer.
 */
async function agreesToCascade(desk: Desk, seen: Snapshot, edit: Edit): Promise<boolean> {
  const cascades = constraintsOf(desk.workspace, seen.table).children.filter(isCascading);
  if (!cascades.some(({ section }) => desk.changes.mayAsk() || !(section instanceof DatabaseSection)))
    return true;
  const trial = editRecord(desk.workspace, seen, edit, { isTrial: true });
  const outcome = await desk.changes.tryOut('Checking the related tables', trial);
  return outcome.others.length === 0 || desk.session.confirm('Go on?', outcomeText(outcome, edit, true));
}

/** True once the change is made or given up, and false if the user wants to think again. */
export async function saveEdit(
  desk: Desk,
  first: Snapshot,
  edit: Edit,
  draft?: RecordDraft,
  area = draft?.area ?? desk.shown.editedArea,
): Promise<boolean> {
  const { session, workspace } = desk;
  const title = `${typeof edit === 'string' ? edit : 'change'} record ${grouped(first.record.recno)} of ${area.alias}`;
  for (let seen = first; ;) {
    try {
      if (!(await agreesToCascade(desk, seen, edit))) return false;
      const job = editRecord(workspace, seen, edit, { title });
      await desk.changes.make(
        'Saving the record',
        job,
        ({ others }) => ({
          fields:
            typeof edit === 'string' || others.length > 0 || area !== desk.shown.editedArea
              ? undefined
              : fieldsOf(edit),
        }),
        area,
      );
      if (area !== desk.area) return true;
      const { recno } = seen.record;
      desk.commands.add(
        `GO ${recno}`,
        typeof edit === 'string' ? edit.toUpperCase() : replaceCommand(seen.table, recno, fieldsOf(edit)),
      );
      return true;
    } catch (error) {
      if (!(error instanceof ChangedMeanwhile)) throw error;
      const choice = await askAboutClash(desk, seen, error.now, draft);
      if (choice === 'theirs') session.notify('Your change is dropped.');
      if (choice !== 'mine') return choice === 'theirs';
      seen = error.now;
    }
  }
}

/** Saves a typed record, new or changed. Gives false if the user wants to go on editing it. */
export async function saveDraft(desk: Desk, draft: RecordDraft): Promise<boolean> {
  const { session, workspace } = desk;
  const { area } = draft;
  const isShown = area === desk.area;
  if (draft.seen) return !draft.hasChanges || saveEdit(desk, draft.seen, draft.assignments, draft);
  const job = appendRow(workspace, new RowScope(workspace, area), draft.assignments, {
    title: `add a record to ${area.alias}`,
  });
  const { recno } = await desk.changes.make(
    'Adding the record',
    job,
    (added) => (isShown ? added : {}),
    area,
  );
  draft.recno = recno;
  if (!isShown) return true;
  desk.commands.add('APPEND BLANK', replaceCommand(area.table, recno, fieldsOf(draft.assignments)));
  session.notify(
    `Record ${grouped(recno)} is added${desk.open.recno === recno ? '' : ', but is not among the rows of this query'}.`,
  );
  return true;
}
