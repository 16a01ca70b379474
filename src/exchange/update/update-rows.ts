// This file updates a table from a file. A row whose key a record has changes that record, and any other row is added.
// It is one change, so constraints and indexes are kept, and either all of it is made or none.
import { areSameBytes } from '../../base/byte-copy.ts';
import { GrowingList } from '../../base/growing-list.ts';
import { stage, type Job } from '../../base/job.ts';
import { PlacedError, UserError } from '../../base/user-error.ts';
import { counted, excerpt, grouped, listed } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { BLANK, fullName, type Field, type RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import {
  blankRecord,
  copySpan,
  hasChanged,
  PLAIN_WRITING,
  spansOf,
  type Span,
} from '../../data/writing/records.ts';
import { RefusedValue } from '../../engine/changes/assignment.ts';
import { makeChange, type ChangeOptions } from '../../engine/changes/change.ts';
import { othersOf, type Outcome } from '../../engine/changes/edit-rows.ts';
import { recordTexts } from '../../engine/changes/record-texts.ts';
import type { TableChange } from '../../engine/changes/table-change.ts';
import type { Validator } from '../../engine/changes/validator.ts';
import type { KeyBytes } from '../../engine/keys/key-table.ts';
import { scan } from '../../engine/rows/scan.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { recordFiller, type Match } from '../import/record-filler.ts';
import { usedColumns } from '../import/table-plan.ts';
import { headingAt, type Survey } from '../reading/survey.ts';
import { faultAt, type Row } from '../sources/source.ts';
import { isDigested, KeyNumbers, keyReaderOf } from './key-numbers.ts';
import { WaitingRows } from './waiting-rows.ts';

/** Describes an update of a table from a surveyed file. */
export interface UpdateRequest {
  readonly table: Table;
  readonly all: Survey;
  /** These columns fill fields. They may include those of the key. */
  readonly matches: readonly Match[];
  readonly key: readonly Match[];
  /** This limits the update to changing the records that match, or to adding the other rows. */
  readonly only?: 'change' | 'add' | undefined;
}

/** Counts what became of the file's rows, or in a trial would. */
export interface UpdateCounts {
  changed: number;
  /** These rows match a record that has their values already. */
  same: number;
  added: number;
  /** These rows belong to the half of the update that was not asked for. */
  skipped: number;
}

/** The options of an update. */
export interface UpdateOptions extends ChangeOptions {
  /** This makes a validator that sees each record that is changed or added. See `UpdatePreview`. */
  readonly preview?: ((keyText: (record: RecordBytes) => string) => Validator) | undefined;
  /** These are the counts that the user has agreed to. */
  readonly expected?: UpdateCounts | undefined;
}

/** Says what an update did, with the records of other tables that a cascade changed. */
export type UpdateOutcome = UpdateCounts & Pick<Outcome, 'others'>;

const READ_AHEAD = 64;

function areSameKeys(one: KeyBytes, other: KeyBytes | undefined): boolean {
  const length = one.end - one.start;
  return (
    other?.end === (other?.start ?? 0) + length &&
    areSameBytes(one.bytes, one.start, other.bytes, other.start, length)
  );
}

/** Tells whether a field has the same value in two records, however its bytes spell that. */
function hasSameValue({ reader }: Field, one: RecordBytes, other: RecordBytes): boolean {
  return (
    !reader.exact &&
    reader.value(one) === reader.value(other) &&
    reader.isBlank?.(one) === reader.isBlank?.(other)
  );
}

/** An export writes a binary text field in base64, and a memo loses the blanks at its end when it is read back. */
function isEcho(
  { reader, isUntranslated }: Field,
  record: RecordBytes,
  cell: string | null | undefined,
): boolean {
  if (!cell) return false;
  if (isUntranslated && reader.bytes?.(record)?.toString('base64') === cell) return true;
  const value = reader.value(record);
  return typeof value === 'string' && value.trimEnd() === cell.trimEnd();
}

/** Holds one attempt at an update. */
class Update {
  readonly counts: UpdateCounts = { changed: 0, same: 0, added: 0, skipped: 0 };
  private readonly table: Table;
  private readonly cursor: Cursor;
  private readonly keyFields: readonly Field[];
  private readonly values: readonly Match[];
  /** These fields do not come back from an export byte for byte. */
  private readonly looseValues: readonly Match[];
  private readonly spans: readonly Span[];
  /** This blank record takes the key of each row, so that it is read just as a record's key is. */
  private readonly probe: RecordBytes;
  private readonly blank: Buffer;
  private readonly old: RecordBytes;
  private readonly recnos: KeyNumbers;
  /** For a key that no record has, this gives the place of its row in the file. */
  private readonly newKeys: KeyNumbers;
  /** For each record, this has the place of the row that matched it, or 0. */
  private readonly matchedBy: Uint32Array;
  private readonly waiting: WaitingRows;
  private lastChanged = 0;
  private readUpTo = 0;
  private readonly addedBy = new GrowingList();
  private readonly keyOfRow: ReturnType<typeof keyReaderOf>;
  private readonly keyOfRecord: ReturnType<typeof keyReaderOf>;
  private readonly fillKey: ReturnType<typeof recordFiller>;
  private readonly fillValues: ReturnType<typeof recordFiller>;
  private readonly fillNew: ReturnType<typeof recordFiller>;
  private readonly textOf: ReturnType<typeof recordTexts>;
  /** In JSON, a property that a row lacks is a field that the file lacks. Elsewhere a missing cell is an empty one. */
  private readonly keepsMissing: boolean;

  constructor(
    workspace: Workspace,
    private readonly part: TableChange,
    private readonly request: UpdateRequest,
  ) {
    const { table, all, matches, key } = request;
    const { header, fields, recordCount } = table;
    const { addMemo } = part.writer;
    this.table = table;
    this.cursor = new Cursor(table);
    this.keyFields = key.map(({ field }) => field);
    this.values = matches.filter(({ field }) => !this.keyFields.includes(field));
    this.spans = spansOf(
      header,
      this.values.map(({ field }) => field),
    );
    this.looseValues = this.values.filter(({ field }) => field.kind.isMemo ?? field.isUntranslated);
    this.blank = blankRecord(header, fields);
    this.probe = { bytes: Buffer.from(this.blank), at: 0, recno: 0 };
    this.old = { bytes: Buffer.from(this.blank), at: 0, recno: 0 };
    this.recnos = new KeyNumbers(recordCount);
    this.newKeys = new KeyNumbers(all.rowCount);
    this.matchedBy = new Uint32Array(recordCount + 1);
    this.waiting = new WaitingRows(recordCount);
    this.keyOfRow = keyReaderOf(table, this.keyFields);
    this.keyOfRecord = keyReaderOf(table, this.keyFields);
    this.fillKey = recordFiller(all, key, addMemo);
    this.fillValues = recordFiller(all, this.values, addMemo, table.encoding.nameSoFar());
    this.fillNew = recordFiller(all, matches, addMemo, table.encoding.nameSoFar());
    this.textOf = recordTexts(table, workspace.settings);
    this.keepsMissing = /\.(json|jsonl|ndjson)$/i.test(all.source.name);
  }

  /** Gives a record's key as people read it. */
  readonly keyText = (record: RecordBytes): string =>
    this.keyFields.map((field) => this.textOf(record, field).trim()).join(', ');

  /** Gives the place in the file of the row that changed or added a record. */
  placeOf(recno: number): number {
    return this.matchedBy[recno] ?? this.addedBy.filled[recno - this.matchedBy.length] ?? 0;
  }

  *run(): Job {
    const { table, recnos } = this;
    const cursor = new Cursor(table);
    const visit = (): void => {
      const key = this.keyOfRecord(cursor);
      const first = key ? recnos.numberOf(key, cursor.recno) : cursor.recno;
      if (first !== cursor.recno)
        throw new PlacedError(
          `${table.fileName} has ${this.named(cursor)} twice, in records ${grouped(first)} and ${grouped(cursor.recno)}. Delete one of them, or add a field to the key. Nothing was changed.`,
        );
    };
    yield* stage(0, 0.1, scan({ cursor, hidesDeleted: true, visit }));
    try {
      yield* stage(
        0.1,
        0.6,
        this.request.all.source.each((row) => this.take(row)),
      );
      if (!this.waiting.isEmpty) yield* stage(0.6, 1, this.changeWaiting());
    } finally {
      this.waiting.close();
    }
  }

  private changeWaiting(): Job {
    const { cursor, waiting, matchedBy } = this;
    const visit = (): void => this.change(waiting.rowFor(cursor.recno, matchedBy[cursor.recno]!));
    return scan({ cursor, hidesDeleted: false, holds: () => waiting.has(cursor.recno), visit });
  }

  /** Changes a record at once if it lies after the last one that was changed. Otherwise the row waits for its turn. */
  private changeInTurn(row: Row, recno: number): void {
    // The memos of another table are copied straight from it, so its rows cannot wait.
    const mayWait = !this.request.all.source.columns || this.looseValues.length === 0;
    if (recno < this.lastChanged && mayWait && this.waiting.add(recno, row)) return;
    this.lastChanged = recno;
    this.standOn(recno);
    this.change(row);
  }

  /** Moves the cursor to a record. No record is visited twice, so this reads a little ahead and caches nothing else. */
  private standOn(recno: number): void {
    const { cursor, table } = this;
    if (recno < cursor.recno || recno >= this.readUpTo) {
      const count = Math.min(READ_AHEAD, cursor.blockRecords, this.matchedBy.length - recno);
      cursor.readBlock(recno, count);
      this.readUpTo = recno + count;
    }
    cursor.at += (recno - cursor.recno) * table.header.recordLength;
    cursor.recno = recno;
  }

  private keyOf(row: Row): KeyBytes | undefined {
    this.blank.copy(this.probe.bytes);
    this.fillKey(row, this.probe);
    return this.request.key.every(({ column }) => !row.cells[column]?.trim())
      ? undefined
      : this.keyOfRow(this.probe);
  }

  private named(record: RecordBytes): string {
    return `the ${listed(this.keyFields.map(fullName), 'and')} "${excerpt(this.keyText(record), 80)}"`;
  }

  private refuse({ place }: Row, reason: string): never {
    throw faultAt(this.request.all.source, place, `${reason} Nothing was changed.`);
  }

  private take(row: Row): void {
    const { probe, counts, matchedBy, keyFields } = this;
    const { only, all } = this.request;
    const key = this.keyOf(row);
    if (!key && !keyFields.some(({ counter }) => counter))
      this.refuse(
        row,
        `The row has no ${listed(keyFields.map(fullName))}, so it cannot be matched. Fill that in, or take the row out.`,
      );
    const recno = key ? this.recnos.numberOf(key) : 0;
    const earlier = recno > 0 ? matchedBy[recno]! : key ? this.newKeys.numberOf(key) : 0;
    if (earlier > 0)
      this.refuse(
        row,
        `The file has ${this.named(probe)} twice, here and in ${all.source.unit} ${grouped(earlier)}. Take one of them out.`,
      );
    if (recno > 0) matchedBy[recno] = row.place;
    else if (key) this.newKeys.numberOf(key, row.place);
    if (only === (recno > 0 ? 'add' : 'change')) counts.skipped++;
    else if (recno > 0) this.changeInTurn(row, recno);
    else this.add(row, key);
  }

  /** Changes the record that the cursor stands on. */
  private change(row: Row): void {
    const { cursor, part, old, values, counts } = this;
    const key = this.keyOfRecord(cursor)!;
    if (isDigested(key) && !areSameKeys(key, this.keyOf(row)))
      this.refuse(
        row,
        `The key cannot be told from that of record ${grouped(cursor.recno)}. Update this row by itself.`,
      );
    const before = part.changedCount;
    part.update(cursor, this.spans, () => {
      cursor.bytes.copy(old.bytes, 0, cursor.at, cursor.at + old.bytes.length);
      this.fillValues(this.withoutEchoes(row), cursor);
      for (const { column, field } of values) {
        const cell = row.cells[column];
        // A text file cannot tell NULL from blank, so an empty cell leaves a NULL alone.
        const isEmptied = (cell === '' || (cell === undefined && !this.keepsMissing)) && !field.isNull?.(old);
        if (isEmptied) field.write(cursor, BLANK, PLAIN_WRITING);
        if (
          !field.kind.isMemo &&
          !field.kind.isVarying &&
          hasChanged(field, old, cursor) &&
          hasSameValue(field, old, cursor)
        )
          copySpan(field, old, field, cursor);
      }
    });
    if (part.changedCount > before) counts.changed++;
    else counts.same++;
  }

  /** Takes out the cells that only repeat what the current record holds, in the form in which an export gives it. */
  private withoutEchoes(row: Row): Row {
    const echoes = this.looseValues.filter(({ column, field }) =>
      isEcho(field, this.cursor, row.cells[column]),
    );
    if (echoes.length === 0) return row;
    return {
      ...row,
      cells: row.cells.map((cell, column) =>
        echoes.some((one) => one.column === column) ? undefined : cell,
      ),
    };
  }

  private add(row: Row, key: KeyBytes | undefined): void {
    this.addedBy.push(row.place);
    this.counts.added++;
    this.part.append((record) => {
      this.fillNew(row, record);
      const counter = this.keyFields.find((field) => field.counter);
      if (counter && key && !areSameKeys(key, this.keyOfRecord(record)))
        this.refuse(
          row,
          `No record has ${this.named(this.probe)}, and ${fullName(counter)} numbers itself, so a new record cannot be given that. Leave the cell empty for a new number, or only change the records that match.`,
        );
    });
  }
}

function hasCounts(counts: UpdateCounts, { changed, added }: UpdateCounts): boolean {
  return counts.changed === changed && counts.added === added;
}

/** Updates a table from a file. When a constraint refuses a record, the error names the line that it came from. */
export function* updateRows(
  workspace: Workspace,
  request: UpdateRequest,
  options: UpdateOptions = {},
): Job<UpdateOutcome> {
  const { table, all, matches } = request;
  let update: Update | undefined;
  try {
    const change = yield* makeChange(workspace, options, function* (change) {
      const part = change.of(table);
      part.writer.lockFile();
      update = new Update(workspace, part, request);
      if (options.preview) part.validators.push(options.preview(update.keyText));
      yield* update.run();
      if (options.expected && !hasCounts(update.counts, options.expected))
        throw new UserError(
          `${table.fileName} or ${all.source.name} has changed since the preview. Nothing was changed; look at it again.`,
        );
      return change;
    });
    const { counts } = update!;
    return { ...counts, others: othersOf(change, counts.changed + counts.added) };
  } catch (error) {
    const place =
      error instanceof RefusedValue && error.table === table ? update?.placeOf(error.recno) : undefined;
    if (!place) throw error;
    const { field, reason } = error as RefusedValue;
    const column = matches.find((match) => match.field === field)?.column;
    const fault = `${column === undefined && field ? `${fullName(field)}: ` : ''}${reason} Nothing was changed.`;
    throw faultAt(all.source, place, fault, column === undefined ? undefined : headingAt(all.source, column));
  }
}

/** Words an outcome, such as "12 records changed and 3 added in rep.dbf. 5 rows have nothing new." */
export function updateText(
  { table, only }: UpdateRequest,
  { changed, same, added, skipped, others }: UpdateOutcome,
  isTrial: boolean,
): string {
  const verb = isTrial ? 'would be ' : '';
  const main =
    only === 'add'
      ? `${counted(added, 'record')} ${verb}added to ${table.fileName}.`
      : `${counted(changed, 'record')} ${verb}changed${only ? '' : ` and ${grouped(added)} added`} in ${table.fileName}.`;
  const rows = (count: number, one: string, many: string): string | false =>
    count > 0 && `${counted(count, 'row')} ${count === 1 ? one : many}.`;
  return [
    main,
    ...others.map(({ fileName, count }) => `${counted(count, 'record')} of ${fileName} ${verb}changed too.`),
    rows(same, 'has nothing new', 'have nothing new'),
    only === 'add'
      ? rows(skipped, 'is there already, and is left out', 'are there already, and are left out')
      : rows(skipped, 'matches no record, and is left out', 'match no record, and are left out'),
  ]
    .filter(Boolean)
    .join(' ');
}

/** Gives notes on the columns that are renamed or left out. It throws if the file has nothing to change a record with. */
export function notesOnUpdate({ table, all, matches, key, only }: UpdateRequest): string[] {
  const { source } = all;
  const used = [...matches, ...key];
  const heading = (column: number): string => `"${excerpt(headingAt(source, column))}"`;
  if (only === 'change' && matches.every(({ field }) => key.some((one) => one.field === field)))
    throw new UserError(
      `Apart from the key, no column of ${source.name} matches a field of ${table.fileName}. Head the columns with the fields' names.`,
    );
  const stray = usedColumns(all).filter((column) => !used.some((match) => match.column === column));
  return [
    ...matches
      .filter(({ column, field }) => table.fieldNamed(headingAt(source, column)) !== field)
      .map(({ column, field }) => `Column ${heading(column)} goes to ${fullName(field)}.`),
    ...(stray.length > 0
      ? [
          `No field takes ${listed(stray.map(heading), 'and')}, so ${stray.length === 1 ? 'that column is' : 'those columns are'} left out.`,
        ]
      : []),
  ];
}
