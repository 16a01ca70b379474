import { basename } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { appendRows } from '../../exchange/import/append-rows.ts';
import { noteOnAmbiguity } from '../../exchange/import/column-type.ts';
import { writeTable } from '../../exchange/import/write-table.ts';
import { Undecided } from '../../exchange/sources/source.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { askNewTable } from '../choosers/ask-file-name.ts';
import { chooseDialect } from '../choosers/choose-dialect.ts';
import type { Desk } from '../desk/desk.ts';
import { resolveQuestion } from '../importer/corrections.ts';
import { ImportDraft } from '../importer/import-draft.ts';
import {
  chooseFile,
  correct,
  onScreen,
  readingEntries,
  skippedEntry,
  type ReadingEntry,
} from '../importer/reading-entries.ts';
import { showTable } from './area-actions.ts';

type Entry = 'go' | 'dialect' | ReadingEntry;

/** Says why a column of a new table stays text, unless the user has chosen its type. */
function ambiguityOf({ survey: all, table, columns }: ImportDraft, column: number): string | undefined {
  const note = all && !table && !columns.get(column)?.type ? noteOnAmbiguity(all, column) : undefined;
  return note && onScreen(note);
}

function leadOf(draft: ImportDraft, fault: UserError | undefined): string {
  if (fault instanceof Undecided) return `${fault.question} Enter on Import lets you choose.`;
  if (fault) return onScreen(fault.message);
  const ambiguities = (draft.survey?.columns ?? []).flatMap((_, column) => ambiguityOf(draft, column) ?? []);
  return `${ambiguities[0] ?? 'Enter on a column or a setting corrects it.'}${ambiguities.length > 1 ? ' F1 tells of the other columns.' : ''}`;
}

function entriesOf(draft: ImportDraft): Item<Entry>[] {
  const { survey: all, table } = draft;
  const outcomes = all && draft.outcomes();
  const plan = outcomes && !table ? draft.plan : undefined;
  return [
    {
      label: 'Import',
      detail: all && `${counted(all.rowCount, 'row')} ${table ? `into ${table.fileName}` : 'as a new table'}`,
      value: 'go',
    },
    ...readingEntries(draft, outcomes),
    ...(plan
      ? [{ label: 'Dialect...', detail: `${plan.family.title}, ${plan.codePage}`, value: 'dialect' as const }]
      : []),
    ...skippedEntry(draft),
  ];
}

/** Imports the rows. Returns false if the user backs out. */
async function runImport(draft: ImportDraft): Promise<boolean> {
  const { desk, table, survey: all, notes } = draft;
  const { session, workspace } = desk;
  if (table) {
    const job = appendRows(workspace, table, all!, draft.matches, {
      title: `the import of ${basename(draft.path)}`,
    });
    session.notify(
      `${counted(await desk.changes.make('Importing', job), 'record')} added. ${desk.changes.undoAdvice}`,
    );
  } else {
    const path = await askNewTable(desk, 'Name of the new table', stemOf(draft.path).toLowerCase());
    if (path === undefined) return false;
    const count = await session.wait('Importing', writeTable(all!, draft.plan, path));
    await showTable(desk, path);
    session.notify(`${basename(path)} is made, with ${counted(count, 'record')}.`);
  }
  for (const note of notes) workspace.onWarning(onScreen(note));
  return true;
}

async function preview(draft: ImportDraft): Promise<void> {
  const { desk } = draft;
  await draft.read();
  for (let last: Entry | undefined; ;) {
    const { fault } = draft;
    last = await desk.session.pickFrom(`Import ${basename(draft.path)}`, entriesOf(draft), {
      lead: leadOf(draft, fault),
      help: `Each column stands with the field that it becomes, and its first value.\n\n${fault ? '' : draft.notes.map(onScreen).join('\n')}`,
      current: last,
    });
    if (last === undefined) return;
    if (last === 'dialect') {
      draft.dialect = (await chooseDialect(desk)) ?? draft.dialect;
      await draft.read();
    } else if (last !== 'go') await correct(draft, last);
    else if (fault instanceof Undecided) await resolveQuestion(draft, fault);
    else if (await tryImport(draft)) return;
  }
}

/**
 * Tries the import, and returns true if it is done. A refused value leaves the preview open, with all its
 * corrections.
 */
async function tryImport(draft: ImportDraft): Promise<boolean> {
  try {
    if (draft.fault) throw new UserError(onScreen(draft.fault.message));
    return await runImport(draft);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    await draft.desk.session.showError(error);
    await draft.read();
    return false;
  }
}

/** Asks for a file, previews it, and imports it as a new table or into the current one. */
export async function importFromFile(desk: Desk): Promise<void> {
  const { session, sheet } = desk;
  const path = await chooseFile(desk, 'Import which file');
  if (path === undefined) return;
  const items = [
    { label: 'New table', detail: 'With fields that fit the columns', value: false },
    ...(sheet && !sheet.area.isResult
      ? [{ label: 'Append', detail: `Add the rows to ${sheet.area.alias}`, value: true }]
      : []),
  ];
  const appends = await session.pickUnderMenu('Import into', items, {
    help: 'A preview comes next. Nothing is written before you accept that.',
  });
  if (appends === undefined) return;
  const draft = new ImportDraft(desk, path, appends ? sheet!.area.table : undefined);
  await preview(draft).finally(() => draft.close());
}
