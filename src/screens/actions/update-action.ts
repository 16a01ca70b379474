// Table, Update changes the records of a table from a file, by key. It reads the file as Table, Import does.
import { basename } from 'node:path';
import { attempt, UserError } from '../../base/user-error.ts';
import { counted, listed } from '../../base/wording.ts';
import { fullName, type Field } from '../../data/field.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { Undecided } from '../../exchange/sources/source.ts';
import { notesOnUpdate, updateText } from '../../exchange/update/describe-update.ts';
import { columnOfKey, keyColumns, keyFieldsIn } from '../../exchange/update/key-columns.ts';
import { UpdatePreview } from '../../exchange/update/update-preview.ts';
import type { UpdateOutcome, UpdateRequest } from '../../exchange/update/update-request.ts';
import { updateRows } from '../../exchange/update/update-rows.ts';
import type { Item } from '../../widgets/list-popup.ts';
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

type Entry = 'go' | 'preview' | 'key' | 'only' | ReadingEntry;

const HALVES: readonly Item<'both' | 'change' | 'add'>[] = [
  { label: 'Both', detail: 'Change the records that match, and add the other rows', value: 'both' },
  { label: 'Change only', detail: 'Change the records that match, and add none', value: 'change' },
  { label: 'Add only', detail: 'Add the rows that match no record, and change none', value: 'add' },
];
const PREVIEW_HEADINGS = ['Change', 'Key', 'Record', 'Field', 'Old value', 'New value'];

/** Holds an update that is being set up: the file, the key, and which rows are to be used. */
class UpdateDraft extends ImportDraft {
  keyFields: readonly Field[] = [];
  only: UpdateRequest['only'];

  constructor(
    desk: Desk,
    path: string,
    readonly area: WorkArea,
  ) {
    super(desk, path, area.table);
  }

  /** Gives the request as things stand, or throws the reason why there is none. */
  get request(): UpdateRequest {
    const { fault, area, keyFields, only } = this;
    if (fault) throw fault;
    if (keyFields.length === 0) throw new UserError('No key is chosen yet. Enter on Key lets you pick one.');
    const [all, matches] = [this.survey!, this.matches];
    const request = {
      table: area.table,
      all,
      matches,
      key: keyColumns(all, area.table, matches, keyFields),
      only,
    };
    notesOnUpdate(request);
    return request;
  }
}

async function chooseKey(draft: UpdateDraft): Promise<void> {
  const { table } = draft.area;
  const { session } = draft.desk;
  const all = draft.survey;
  const offered = table.fields.filter(
    (field) => !field.kind.isMemo && all && columnOfKey(all, table, draft.matches, field),
  );
  const items: Item<Field | 'several'>[] = [
    ...offered.map((field) => ({ label: fullName(field), value: field })),
    { label: 'Several fields...', value: 'several' },
  ];
  const help =
    'A row changes the record that has the same key. No two records, and no two rows, may have the same.';
  const lead = 'Which field says what record a row belongs to?';
  const choice = await session.pickFrom('The key', items, { lead, help, current: draft.keyFields[0] });
  const prompt = {
    title: 'The key fields',
    help,
    note: 'Put commas between them.',
    proposed: draft.keyFields.map(fullName).join(', '),
  };
  const fields =
    choice === 'several' ? await session.ask(prompt, (text) => keyFieldsIn(text, table)) : choice && [choice];
  draft.keyFields = fields ?? draft.keyFields;
}

async function chooseHalf(draft: UpdateDraft): Promise<void> {
  const help = 'Records that no row matches always stay as they are.';
  const half = await draft.desk.session.pickFrom<'both' | 'change' | 'add'>('Which rows', HALVES, {
    help,
    current: draft.only ?? 'both',
  });
  if (half) draft.only = half === 'both' ? undefined : half;
}

function entriesOf(draft: UpdateDraft): Item<Entry>[] {
  const { survey: all, area, keyFields, only } = draft;
  const outcomes = new Map(all && draft.outcomes());
  for (const field of all ? keyFields : []) {
    const match = columnOfKey(all!, area.table, draft.matches, field);
    if (match) outcomes.set(match.column, `${fullName(field).padEnd(10)} key`);
  }
  return [
    { label: 'Preview', detail: 'See each value that would change', value: 'preview' },
    {
      label: 'Update',
      detail: all && `${area.table.fileName} from ${counted(all.rowCount, 'row')}`,
      value: 'go',
    },
    { label: 'Key...', detail: listed(keyFields.map(fullName), 'and') || 'Not chosen', value: 'key' },
    {
      label: 'Which rows...',
      detail: HALVES.find(({ value }) => value === (only ?? 'both'))!.detail,
      value: 'only',
    },
    ...readingEntries(draft, outcomes),
    ...skippedEntry(draft),
  ];
}

/** Asks whether to make the update that a trial has worked out, and makes it. It gives false if the user backs out. */
async function carryOut(draft: UpdateDraft, expected: UpdateOutcome, isPreviewed: boolean): Promise<boolean> {
  const { desk, area } = draft;
  const { session, workspace, changes } = desk;
  if (!(await session.confirm(`Update ${area.alias}?`, updateText(draft.request, expected, true))))
    return false;
  if (isPreviewed) {
    await desk.results.goBack();
    if (workspace.current !== area)
      throw new UserError(`${area.alias} is no longer open. Nothing was changed.`);
    await draft.read();
  }
  const { request } = draft;
  const job = updateRows(workspace, request, { title: `the update from ${basename(draft.path)}`, expected });
  const outcome = await changes.make('Updating', job);
  session.notify(`${updateText(request, { ...outcome, same: 0, skipped: 0 }, false)} ${changes.undoAdvice}`);
  return true;
}

/** Tries the update, and shows its rows or makes it. It gives true if the list of entries is done with. */
async function tryOut(draft: UpdateDraft, wantsRows: boolean): Promise<boolean> {
  const { desk, request } = draft;
  const { session, workspace } = desk;
  const preview = wantsRows ? new UpdatePreview(request, workspace.settings, PREVIEW_HEADINGS) : undefined;
  const trial = await session.wait(
    'Trying the update',
    updateRows(workspace, request, { isTrial: true, preview: preview?.watch }),
  );
  const text = updateText(request, trial, true);
  if (trial.changed + trial.added === 0) await session.tell({ title: 'There is nothing to do', text });
  if (trial.changed + trial.added === 0) return false;
  if (!preview) return carryOut(draft, trial, false);
  const run = (): Promise<void> =>
    carryOut(draft, trial, true)
      .then(() => undefined)
      .finally(() => draft.close());
  const title = `Preview of ${basename(draft.path)} into ${draft.area.alias}`;
  await desk.results.show({ alias: 'PREVIEW', title, table: preview.rows, onEnter: { hint: 'Update', run } });
  session.notify('Nothing is changed yet. Enter makes the whole update, and Esc drops it.');
  return true;
}

async function tryOrExplain(draft: UpdateDraft, wantsRows: boolean): Promise<boolean> {
  try {
    return await tryOut(draft, wantsRows);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    await draft.desk.session.showError(new UserError(onScreen(error.message)));
    await draft.read();
    return false;
  }
}

async function setUp(draft: UpdateDraft): Promise<void> {
  await draft.read();
  if (!draft.fault) await chooseKey(draft);
  for (let last: Entry | undefined; ;) {
    const request = attempt(() => draft.request);
    const lead =
      request instanceof Undecided
        ? `${request.question} Enter on Preview lets you choose.`
        : request instanceof UserError
          ? onScreen(request.message)
          : 'Fields that the file lacks stay as they are. An empty cell makes its field blank.';
    last = await draft.desk.session.pickFrom(`Update from ${basename(draft.path)}`, entriesOf(draft), {
      lead,
      help: 'Each column stands with the field that it goes to, and its first value. Enter on a column or a setting corrects it.',
      current: last,
    });
    if (last === undefined) return;
    if (last === 'key') await chooseKey(draft);
    else if (last === 'only') await chooseHalf(draft);
    else if (last !== 'go' && last !== 'preview') await correct(draft, last);
    else if (request instanceof Undecided) await resolveQuestion(draft, request);
    else if (await tryOrExplain(draft, last === 'preview')) return;
  }
}

/** Asks for a file and a key, and updates the current table from the file. */
export async function updateFromFile(desk: Desk): Promise<void> {
  const path = await chooseFile(desk, 'Update from which file');
  if (path === undefined) return;
  const draft = new UpdateDraft(desk, path, desk.area);
  await setUp(draft).finally(() => draft.close());
}
