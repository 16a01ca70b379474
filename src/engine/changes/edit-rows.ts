// Replace, delete and recall over a selection of rows, and append.
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { fullName, type Field, type RecordBytes } from '../../data/field.ts';
import { DELETE_MARK, LIVE_MARK } from '../../data/record-count.ts';
import { hasChanged, spansOf } from '../../data/writing/records.ts';
import type { Rules } from '../../query/rules.ts';
import type { Connection } from '../connection.ts';
import type { RowScope } from '../rows/row-scope.ts';
import type { Selection } from '../rows/selection.ts';
import type { Assignment } from './assignment.ts';
import { makeChange, type Change, type ChangeOptions } from './change.ts';
import { recordTexts } from './record-texts.ts';
import { FEW_RECORDS, type TableChange } from './table-change.ts';

/** What is done to each row. Assignments are compiled in the selection's row. */
export type Edit = readonly Assignment[] | 'delete' | 'recall';

/** One value before and after a change, for a preview. */
export interface Sample {
  readonly recno: number;
  readonly field: string;
  readonly old: string;
  readonly fresh: string;
}

/** What a change did, or in a trial would do. */
export interface Outcome {
  readonly matched: number;
  /** The number of matched records that were not so already. */
  readonly changed: number;
  /** The first values that change. */
  readonly samples: readonly Sample[];
  /** Says how many records of other tables a cascade changes. */
  readonly others: readonly { readonly fileName: string; readonly count: number }[];
}

/** The options of a change to many rows. */
export interface EditOptions extends ChangeOptions {
  /** The count that the user has agreed to. */
  readonly expected?: number | undefined;
}

const MOST_SAMPLES = 10;

/** Gives a list that is filled with the first values that change in these fields. */
export function sampler(part: TableChange, fields: readonly Field[], rules: Rules): Sample[] {
  const samples: Sample[] = [];
  const textOf = recordTexts(part.table, rules);
  const see = (old: RecordBytes | undefined, fresh: RecordBytes): void => {
    if (samples.length >= MOST_SAMPLES) return;
    for (const field of fields.filter((one) => !old || hasChanged(one, old, fresh)))
      samples.push({
        recno: fresh.recno,
        field: fullName(field),
        old: old ? textOf(old, field) : '',
        fresh: textOf(fresh, field),
      });
  };
  part.validators.push({ see });
  return samples;
}

/** Counts the records that cascades have changed. Call it once the change is complete. */
export function othersOf({ tables }: Change, changed: number): Outcome['others'] {
  return [...tables.values()]
    .map(({ table, changedCount }, index) => ({
      fileName: table.fileName,
      count: changedCount - (index === 0 ? changed : 0),
    }))
    .filter(({ count }) => count > 0);
}

/** Gives the fields that an edit sets. */
export function fieldsOf(edit: Edit): Field[] {
  return typeof edit === 'string' ? [] : [...new Set(edit.map(({ field }) => field))];
}

/** Gives a function that makes the edit to whichever record `record` then stands on. */
export function editorOf(part: TableChange, record: RecordBytes, edit: Edit): () => void {
  const spans = spansOf(part.table.header, fieldsOf(edit));
  const alter =
    typeof edit === 'string'
      ? (): void => void (record.bytes[record.at] = edit === 'delete' ? DELETE_MARK : LIVE_MARK)
      : (): void => part.assign(record, edit);
  return () => part.update(record, spans, alter);
}

/** A few rows are found first and then locked, so each is tested again. For many, the file is locked first. */
function* visitRows(part: TableChange, selection: Selection, edit: Edit): Job<number> {
  const { row } = selection;
  const uses = typeof edit === 'string' ? [] : edit.map(({ expression }) => expression);
  const editRow = editorOf(part, row.cursor, edit);
  const found: number[] = [];
  let matched = 0;
  const visit = (): void => {
    matched++;
    editRow();
  };
  row.forget();
  yield* stage(
    0,
    0.1,
    selection.scan(() => found.push(row.cursor.recno) > FEW_RECORDS, uses),
  );
  if (found.length > FEW_RECORDS) part.writer.lockFile();
  row.forget();
  if (found.length > FEW_RECORDS) yield* stage(0.1, 1, selection.scan(visit));
  else yield* part.visitLocked(row.cursor, found, () => selection.passes() && visit());
  return matched;
}

/** Makes one edit to every row of a selection, all or nothing. */
export function* editRows(
  connection: Connection,
  selection: Selection,
  edit: Edit,
  options: EditOptions = {},
): Job<Outcome> {
  const { change, ...outcome } = yield* makeChange(connection, options, function* (change) {
    const part = change.of(selection.row.cursor.table);
    const samples = sampler(part, fieldsOf(edit), connection.settings);
    const matched = yield* visitRows(part, selection, edit);
    const changed = part.changedCount;
    if (changed !== (options.expected ?? changed))
      throw new UserError(
        `Someone else has changed the table: this would now alter ${counted(changed, 'record')}, and not ${options.expected}. Nothing was changed; try again.`,
      );
    return { change, matched, changed, samples };
  });
  return { ...outcome, others: othersOf(change, outcome.changed) };
}

/** Adds a record, and gives its number and its values. The assignments are compiled in `row`, and see the new record. */
export function appendRow(
  connection: Connection,
  row: RowScope,
  assignments: readonly Assignment[],
  options: ChangeOptions = {},
): Job<{ recno: number; samples: readonly Sample[] }> {
  return makeChange(connection, options, function* (change) {
    yield* row.prepare(assignments.map(({ expression }) => expression));
    const part = change.of(row.cursor.table);
    const samples = sampler(part, part.table.fields, connection.settings);
    const recno = part.append((record) => {
      row.forget();
      row.cursor.standOn(record);
      part.assign(record, assignments);
    });
    return { recno, samples };
  });
}

/** Words an outcome, such as "12 records changed, and 30 records of orders.dbf with them". */
export function outcomeText(
  { matched, changed, others }: Omit<Outcome, 'samples'>,
  edit: Edit,
  isTrial = false,
): string {
  const verb = edit === 'delete' ? 'deleted' : edit === 'recall' ? 'recalled' : 'changed';
  const besides = others.map(
    ({ fileName, count }) =>
      `, and ${counted(count, 'record')} of ${fileName} with ${changed === 1 ? 'it' : 'them'}`,
  );
  const same =
    matched > changed
      ? ` ${counted(matched - changed, 'other')} ${matched - changed === 1 ? 'is' : 'are'} so already.`
      : '';
  return `${counted(changed, 'record')} ${isTrial ? 'would be ' : ''}${verb}${besides.join('')}.${same}`;
}
