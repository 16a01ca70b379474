// This file matches the rows of a file with the records of a table, and has each row change its record or add one.
import { areSameBytes } from '../../base/byte-copy.ts';
import { GrowingList } from '../../base/growing-list.ts';
import { stage, type Job } from '../../base/job.ts';
import { PlacedError } from '../../base/user-error.ts';
import { excerpt, grouped, listed } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { fullName, type Field, type RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { blankRecord } from '../../data/writing/records.ts';
import { recordTexts } from '../../engine/changes/record-texts.ts';
import type { TableChange } from '../../engine/changes/table-change.ts';
import type { KeyBytes } from '../../engine/keys/key-bytes.ts';
import { scan } from '../../engine/rows/scan.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { recordFiller } from '../import/record-filler.ts';
import { faultAt, type Row } from '../sources/source.ts';
import { isDigested, KeyNumbers, keyReaderOf } from './key-numbers.ts';
import { RecordChanger } from './record-changer.ts';
import type { UpdateCounts, UpdateRequest } from './update-request.ts';
import { WaitingRows } from './waiting-rows.ts';

const READ_AHEAD = 64;

function areSameKeys(one: KeyBytes, other: KeyBytes | undefined): boolean {
  const length = one.end - one.start;
  return (
    other?.end === (other?.start ?? 0) + length &&
    areSameBytes(one.bytes, one.start, other.bytes, other.start, length)
  );
}

/** Holds one attempt at an update. */
export class Update {
  readonly counts: UpdateCounts = { changed: 0, same: 0, added: 0, skipped: 0 };
  private readonly table: Table;
  private readonly cursor: Cursor;
  private readonly keyFields: readonly Field[];
  private readonly changer: RecordChanger;
  /** This blank record takes the key of each row, so that it is read just as a record's key is. */
  private readonly probe: RecordBytes;
  private readonly blank: Buffer;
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
  private readonly fillNew: ReturnType<typeof recordFiller>;
  private readonly textOf: ReturnType<typeof recordTexts>;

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
    this.changer = new RecordChanger(part, request);
    this.blank = blankRecord(header, fields);
    this.probe = { bytes: Buffer.from(this.blank), at: 0, recno: 0 };
    this.recnos = new KeyNumbers(recordCount);
    // Most rows usually match a record, so this starts with room only for those that cannot.
    this.newKeys = new KeyNumbers(Math.max(0, all.rowCount - recordCount));
    this.matchedBy = new Uint32Array(recordCount + 1);
    this.waiting = new WaitingRows(recordCount);
    this.keyOfRow = keyReaderOf(table, this.keyFields);
    this.keyOfRecord = keyReaderOf(table, this.keyFields);
    this.fillKey = recordFiller(all, key, addMemo);
    this.fillNew = recordFiller(all, matches, addMemo, table.encoding.nameSoFar());
    this.textOf = recordTexts(table, workspace.settings);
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
    this.changer.checkWhole(row);
    if (recno < this.lastChanged && this.changer.canRowsWait && this.waiting.add(recno, row)) return;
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
    const { cursor, counts } = this;
    const key = this.keyOfRecord(cursor)!;
    if (isDigested(key) && !areSameKeys(key, this.keyOf(row)))
      this.refuse(
        row,
        `The key cannot be told from that of record ${grouped(cursor.recno)}. Update this row by itself.`,
      );
    if (this.changer.change(row, cursor)) counts.changed++;
    else counts.same++;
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
