import { finish } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Field, Storable } from '../../data/field.ts';
import { InUse, retrying } from '../../data/locks/retry.ts';
import { guardShapes } from '../../data/shapefile.ts';
import type { Table } from '../../data/table.ts';
import type { AreaAccess } from '../../query/operands.ts';
import { AreaLocks } from '../buffer/area-locks.ts';
import type { BatchedRecord } from '../buffer/batched-record.ts';
import { WriteBatch } from '../buffer/write-batch.ts';
import type { Connection } from '../connection.ts';
import type { Order } from '../plans/order.ts';
import type { WorkArea } from '../work-area.ts';
import type { Sequence } from './sequence.ts';

/** What the writing of one area's changes needs of the other areas. */
export interface OtherAreas {
  readonly connection: Connection;
  /** Gives the current records of the other areas on the same file. */
  othersOnFileOf(own: CurrentRecord): readonly CurrentRecord[];
  /** Writes the finished changes of every area but this one. */
  writeFinished(except: CurrentRecord): void;
}

/**
 * The record that a work area stands on, with the changes that are not written yet. This class locks, changes and writes
 * records, and takes note of what others have written. `Pointer` adds the moves.
 */
export abstract class CurrentRecord implements AreaAccess {
  readonly alias: string;
  table: Table;
  /** Two pointers on the same file have the same text here, even after their tables are closed. */
  readonly fileId: string;
  readonly locks: AreaLocks;
  isReadOnly = false;
  /** This is set when the parent has moved, and is run when the record is next asked for. */
  follow: (() => void) | undefined;
  othersOnFile: readonly this[] = [];
  /** This rises whenever `refresh` finds that the table has been written to. */
  version = 0;
  protected cursor: Cursor;
  protected batch: WriteBatch;
  protected buffer: BatchedRecord | undefined;
  /** While the pointer stands where a failed seek left it, this is the record with the next key, hidden or not, or 0. */
  protected afterMiss: number | undefined;
  protected ordered: { readonly order: Order; readonly sequence: Sequence } | undefined;
  private stamp = '';

  constructor(
    private readonly others: OtherAreas,
    readonly area: WorkArea,
  ) {
    const { connection } = others;
    this.alias = area.alias;
    this.table = area.table;
    const stats = area.isResult ? undefined : this.table.file.stats();
    this.fileId = stats ? `${stats.dev} ${stats.ino}` : `result ${area.id}`;
    this.locks = new AreaLocks(connection, area, () => others.othersOnFileOf(this).map(({ table }) => table));
    this.cursor = new Cursor(this.table);
    this.batch = new WriteBatch(connection, this.table, this.locks);
  }

  readonly locate = (): Cursor => {
    const { follow } = this;
    if (follow) {
      this.follow = undefined;
      follow();
    }
    return this.cursor;
  };

  get isAtEnd(): boolean {
    return this.locate().isPastEnd;
  }

  /** Another program may add a record first, so a new one is written before its number is told. */
  get recordNumber(): number {
    if (this.buffer?.isNew && !this.batch.hasConstraints) this.commit();
    if (this.buffer?.isNew && this.buffer.finished) this.writeFinished();
    return this.isAtEnd ? this.recordCount + 1 : this.cursor.recno;
  }

  get recordCount(): number {
    return this.table.recordCount + this.batch.added.length;
  }

  /** True if changes are waiting to be written, whose records are locked meanwhile. */
  get hasUnwritten(): boolean {
    return !this.batch.isEmpty;
  }

  /** True from APPEND BLANK until the program leaves the record, or it is written. */
  get isOnNewRecord(): boolean {
    return this.buffer !== undefined && this.buffer.isNew && !this.buffer.finished;
  }

  /** Locks the current record for a change, and reads it anew. Gives false past the end, where a change does nothing. */
  beginChange(): boolean {
    this.checkWritable();
    if (this.isAtEnd || this.buffer) return this.buffer !== undefined;
    const { recno } = this.cursor;
    for (const other of this.othersOnFile) other.commit();
    this.buffer = this.batch.begin(recno) ?? this.awaitRecord(recno);
    this.cursor.standOn(this.buffer);
    return true;
  }

  replace(field: Field, value: Storable): void {
    if (!this.beginChange()) return;
    this.batch.set(this.buffer!, field, value);
  }

  mark(isDeleted: boolean): void {
    if (this.beginChange()) this.batch.mark(this.buffer!, isDeleted);
  }

  append(): void {
    this.checkWritable();
    // The writer would refuse too, but only at a later line, when the record is written.
    if (this.table.shapeFile) guardShapes('add', this.table.path);
    const { batch } = this;
    if (batch.hasConstraints && batch.hasOpen) this.finishRecords();
    if (batch.isFull || this.othersOnFile.length > 0) this.commit();
    this.stand(0);
    this.buffer = this.batch.add();
    this.cursor.standOn(this.buffer);
    if (!this.batch.hasConstraints && this.table.fields.some(({ counter }) => counter)) this.commit();
  }

  /** Writes what has been changed. With `isPause`, a new record that a constraint may refuse waits to be filled in. */
  commit(isPause = false): void {
    const { batch } = this;
    if (batch.isEmpty) return;
    if (isPause && this.isOnNewRecord && batch.hasConstraints) return this.writeFinished();
    // A constraint may look at another table, which must by then hold what the program has put in it.
    const failure = batch.hasConstraints && batch.hasOpen && attempt(() => this.others.writeFinished(this));
    this.afterWriting(() => batch.commit());
    if (failure) throw failure;
  }

  /** Writes the changes that wait only for their batch, and none that the program may still be making. */
  writeFinished(): void {
    const { batch } = this;
    if (batch.changes.length > 0) this.afterWriting(() => batch.commitFinished());
  }

  /** Frees the locks of a program that is busy elsewhere. A record that a constraint may refuse may be only half changed. */
  release(): void {
    if (this.batch.isEmpty) return;
    if (this.batch.hasConstraints) this.writeFinished();
    else this.commit();
  }

  /**
   * Takes note of what others have written. `isKnown` says that something has been. `onlyChanged` names the fields that
   * were written, where it is known that no record was added or deleted.
   */
  refresh(isKnown = false, onlyChanged?: readonly Field[]): void {
    if (this.batch.hasOpenNew) return;
    if (this.table !== this.area.table) this.takeNewTable();
    this.table.refresh();
    if (this.table.stamp === this.stamp && !isKnown) return;
    if (this.batch.added.length > 0) this.writeFinished();
    this.version++;
    this.stamp = this.table.stamp;
    for (const sequence of [this.ordered?.sequence, this.restrictedRows])
      sequence?.forget(onlyChanged?.every((field) => !sequence.fields.includes(field)) ?? false);
    this.cursor.forget();
    this.place(this.cursor.isPastEnd ? 0 : this.cursor.recno);
  }

  reread(): void {
    for (const one of [this, ...this.othersOnFile]) one.commit(true);
    this.refresh(true);
  }

  checkWritable(): void {
    const { access } = this.others.connection;
    if (this.area.isResult)
      throw new UserError(`${this.alias} is a result with no file, so it cannot be changed here.`);
    access.checkChange(this.table.path);
    if (!this.isReadOnly) return;
    throw new UserError(
      access.scratch.has(this.table.path)
        ? `The cursor ${this.alias} is read-only. To change it, add READWRITE after INTO CURSOR.`
        : `${this.alias} is open with NOUPDATE, so it cannot be changed.`,
      'readOnly',
    );
  }

  /** Drops the cached order. Call it after a tag was added, rebuilt or removed. */
  forgetOrder(): void {
    this.ordered = undefined;
  }

  /** Readies the changes in hand for a move in this order, or for a move to a record's number. */
  protected leave(sequence?: Sequence): void {
    const { batch } = this;
    if (!batch.isEmpty) {
      if (batch.mustFinishFor(sequence?.fields ?? [])) this.finishRecords();
      if (batch.isFull || sequence?.showsPending() === false) this.commit();
    }
    if (this.othersOnFile.length > 0) for (const other of this.othersOnFile) other.commit(true);
  }

  /** The open records join the batch if nothing can refuse them and nobody else has written. Otherwise all is written. */
  private finishRecords(): void {
    this.table.refresh();
    const isAlone = this.othersOnFile.length === 0 && this.table.stamp === this.stamp;
    if (!isAlone || !this.batch.finishOpen()) this.commit();
  }

  /** Runs `write`, which writes some or all of the batch, and finds the pointer's place again. */
  private afterWriting(write: () => void): void {
    const { batch, buffer } = this;
    const sequence = this.ordered?.sequence;
    const keepsPlaces = !batch.disturbs(sequence?.fields ?? []);
    const recno = this.cursor.isPastEnd ? 0 : this.cursor.recno;
    const nextToMiss = batch.at(this.afterMiss ?? 0);
    try {
      write();
    } finally {
      this.table.refresh();
      this.stamp = this.table.stamp;
      sequence?.forget(keepsPlaces);
      this.cursor.forget();
      this.place(buffer ? batch.numberOf(buffer) : recno);
      if (nextToMiss) this.afterMiss = batch.numberOf(nextToMiss);
      for (const other of this.othersOnFile) other.refresh(true);
    }
  }

  protected place(recno: number): void {
    this.buffer = this.batch.at(recno);
    // An index may list a record that was added a moment ago.
    if (!this.buffer && recno > this.table.recordCount) this.table.refresh();
    if (this.buffer) this.cursor.standOn(this.buffer);
    else this.cursor.goTo(recno);
  }

  /** The records in hand are written first, so that two programs never wait for each other. */
  private awaitRecord(recno: number): BatchedRecord {
    const { batch, table } = this;
    this.commit();
    return finish(
      retrying(this.others.connection.settings.reprocess, function* () {
        yield 0;
        const buffer = batch.begin(recno);
        if (buffer) return buffer;
        throw new InUse(
          `${table.fileName}, record ${grouped(recno)} is in use: another program has locked it. Try again when it is free.`,
          'recordInUse',
        );
      }),
    );
  }

  private takeNewTable(): void {
    this.table = this.area.table;
    this.cursor = new Cursor(this.table);
    this.batch = new WriteBatch(this.others.connection, this.table, this.locks);
    this.ordered = undefined;
  }

  /** Gives the rows that moves are narrowed to, which must hear of changes as the area's order does. */
  protected abstract get restrictedRows(): Sequence | undefined;

  /** Makes a record the current one, as the end of a move. */
  protected abstract stand(recno: number): void;
}
