import { finish } from '../../base/job.ts';
import { attempt, PlacedError, UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes, Storable } from '../../data/field.ts';
import { InUse, retrying } from '../../data/locks/retry.ts';
import { guardShapes } from '../../data/shapefile.ts';
import type { Table } from '../../data/table.ts';
import type { AreaAccess, Tagged } from '../../query/operands.ts';
import { AreaLocks } from '../buffer/area-locks.ts';
import type { BatchedRecord } from '../buffer/batched-record.ts';
import { WriteBatch } from '../buffer/write-batch.ts';
import type { Connection } from '../connection.ts';
import type { Order } from '../plans/order.ts';
import type { Filter, WorkArea } from '../work-area.ts';
import { naturalSequence, type Direction, type Pending, type Sequence } from './sequence.ts';
import { TagSequence, tagSequenceOf, type Landing } from './tag-sequence.ts';

/** What a pointer needs of the other areas. */
export interface Surroundings {
  readonly connection: Connection;
  /** Gives the sequence for the area's order. */
  sequenceOf(area: WorkArea, pending: Pending): Sequence;
  /** Tells whether the record that the pointer stands on passes the area's filter. */
  passes(pointer: Pointer, filter: Filter): boolean;
  /** Lets related areas know that they must follow. */
  moved(pointer: Pointer): void;
  /** Gives the other pointers on the same file. */
  othersOnFileOf(pointer: Pointer): readonly Pointer[];
  /** Writes the finished changes of every area but this one. */
  writeFinished(except: Pointer): void;
}

/** Narrows a pointer to the rows of a plan. */
export interface Restriction extends Sequence {
  admits(record: RecordBytes): boolean;
}

/** Gives the surroundings of a pointer that only reads, in the order of its area's tag or else of the file. */
export function loneSurroundings(connection: Connection, passes: Surroundings['passes']): Surroundings {
  const sequenceOf: Surroundings['sequenceOf'] = ({ table, order }, pending) => {
    const sequence =
      order.tag === undefined ? naturalSequence(pending) : tagSequenceOf(connection, table, order, pending);
    if (typeof sequence === 'string') throw new UserError(sequence);
    return sequence;
  };
  const nothing = (): void => undefined;
  return { connection, sequenceOf, passes, moved: nothing, othersOnFileOf: () => [], writeFinished: nothing };
}

/** The record pointer of a work area: one current record, which can be moved and changed, and can lie past either end. */
export class Pointer implements AreaAccess {
  readonly alias: string;
  table: Table;
  /** Two pointers on the same file have the same text here, even after their tables are closed. */
  readonly fileId: string;
  readonly locks: AreaLocks;
  /** The number of the work area, or 0 for one that has none, such as a form's own. */
  number = 0;
  isReadOnly = false;
  /** This is set during RECALL, which would otherwise never meet a deleted record. */
  showsDeleted = false;
  /** This is set when the parent has moved, and is run when the record is next asked for. */
  follow: (() => void) | undefined;
  othersOnFile: readonly Pointer[] = [];
  /** This rises whenever `refresh` finds that the table has been written to. */
  version = 0;

  private cursor: Cursor;
  private batch: WriteBatch;
  private buffer: BatchedRecord | undefined;
  private hasHitTop = false;
  private hasFound = false;
  /** While the pointer stands where a failed seek left it, this is the record with the next key, hidden or not, or 0. */
  private afterMiss: number | undefined;
  private ordered: { readonly order: Order; readonly sequence: Sequence } | undefined;
  private restriction: { readonly rows: Restriction; readonly isPath: boolean } | undefined;
  /** Tells whether a record has the key that was last sought. */
  private hasSoughtKey: Landing['matches'] | undefined;
  private stamp = '';

  constructor(
    private readonly surroundings: Surroundings,
    readonly area: WorkArea,
  ) {
    const { connection } = surroundings;
    this.alias = area.alias;
    this.table = area.table;
    const stats = area.isResult ? undefined : this.table.file.stats();
    this.fileId = stats ? `${stats.dev} ${stats.ino}` : `result ${area.id}`;
    this.locks = new AreaLocks(connection, area, () =>
      surroundings.othersOnFileOf(this).map(({ table }) => table),
    );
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

  get isAtStart(): boolean {
    this.locate();
    return this.hasHitTop;
  }

  get isFound(): boolean {
    this.locate();
    return this.hasFound;
  }

  set isFound(isFound: boolean) {
    this.hasFound = isFound;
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

  /** True from APPEND BLANK until the program leaves the record, or it is written. */
  get isOnNewRecord(): boolean {
    return this.buffer !== undefined && this.buffer.isNew && !this.buffer.finished;
  }

  get sequence(): Sequence {
    const { area, surroundings } = this;
    if (this.ordered?.order !== area.order)
      this.ordered = { order: area.order, sequence: surroundings.sequenceOf(area, this.batch) };
    return this.ordered.sequence;
  }

  /** Gives the sequence that moves follow, which is that of the area's order unless a restriction replaces it. */
  get path(): Sequence {
    return this.restriction?.isPath ? this.restriction.rows : this.sequence;
  }

  /** True unless the current record is hidden by its delete mark, by the filter or by a restriction. */
  get isVisible(): boolean {
    const { surroundings, area } = this;
    if (this.restriction) return this.restriction.rows.admits(this.cursor);
    if (this.cursor.isDeleted && surroundings.connection.settings.deleted && !this.showsDeleted) return false;
    return area.filter === undefined || surroundings.passes(this, area.filter);
  }

  /** Hides the records that `rows` does not admit. With `isPath`, moves follow its list in place of the area's order. */
  restrictTo(rows: Restriction, isPath: boolean): void {
    this.restriction = { rows, isPath };
  }

  /** Moves to the visible record after or before a record, and gives its number or 0. From 0 it gives the first that way. */
  neighbour(from: number, direction: Direction): number {
    const { path } = this;
    this.goTo(from);
    this.standOnVisible(from === 0 ? path.edge(direction) : path.step(this.cursor, direction), direction);
    return this.cursor.isPastEnd ? 0 : this.cursor.recno;
  }

  /** Moves to a record, ignoring the filter. Record 0 moves to end of file. */
  goTo(recno: number): void {
    // A new record's number is not sure until it is written.
    if (this.batch.isNew(recno)) this.commit();
    this.leave();
    this.stand(recno);
  }

  /** Moves to the first visible record, or with -1 to the last. */
  goToEdge(direction: Direction): void {
    const { path: sequence } = this;
    this.leave(sequence);
    this.refresh();
    this.standOnVisible(sequence.edge(direction), direction);
    this.hasHitTop = this.cursor.isPastEnd;
  }

  /** Moves by so many visible records. A count of 0 reads the current record again. */
  skip(count: number): void {
    const direction = count < 0 ? -1 : 1;
    const { path: sequence } = this;
    this.locate();
    if (count === 0) return this.reread();
    this.leave(sequence);
    for (let left = Math.abs(count); left > 0; left--) {
      const { isPastEnd } = this.cursor;
      if (isPastEnd && direction > 0) return;
      this.standOnVisible(
        isPastEnd ? sequence.edge(-1) : sequence.step(this.cursor, direction),
        direction,
        sequence,
      );
      if (direction > 0 || !this.cursor.isPastEnd) continue;
      this.goToEdge(1);
      return void (this.hasHitTop = true);
    }
  }

  /** Moves to the first visible record with a key. With `staysNear`, a miss leaves the pointer on the next key, and not past the end. */
  seek(sought: Tagged | null, staysNear: boolean, isExact: boolean): boolean {
    const { sequence } = this;
    if (!(sequence instanceof TagSequence)) throw this.cannotSeek();
    this.leave(sequence);
    const { recno, matches } = sought ? sequence.seek(sought, isExact) : { recno: 0, matches: () => false };
    this.hasSoughtKey = matches;
    this.stand(recno);
    // A miss need not wade through the records that a filter hides.
    while (!this.cursor.isPastEnd && (staysNear || matches(this.cursor)) && !this.isVisible)
      this.stand(sequence.step(this.cursor, 1));
    const isFound = !this.cursor.isPastEnd && matches(this.cursor);
    const next = this.cursor.isPastEnd ? 0 : this.cursor.recno;
    if (!isFound && !staysNear) this.stand(0);
    if (!isFound) this.afterMiss = next;
    return (this.hasFound = isFound);
  }

  /** Moves to the next visible record, and tells whether that too has the key that was last sought. */
  skipWithinSeek(): boolean {
    if (this.hasSoughtKey) this.skip(1);
    return !this.cursor.isPastEnd && this.hasSoughtKey?.(this.cursor) === true;
  }

  /** After a failed seek, gives the visible record with the next key, or 0 if there is none, and otherwise undefined. */
  nearestToMiss(): number | undefined {
    const { isPastEnd } = this.locate();
    if (this.afterMiss) this.writeFinished();
    if (!this.afterMiss || !isPastEnd) return this.afterMiss;
    let nearest = this.afterMiss;
    try {
      this.standOnVisible(nearest, 1);
      return (nearest = this.cursor.isPastEnd ? 0 : this.cursor.recno);
    } finally {
      this.stand(0);
      this.afterMiss = nearest;
    }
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
    const failure =
      batch.hasConstraints && batch.hasOpen && attempt(() => this.surroundings.writeFinished(this));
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
    for (const sequence of [this.ordered?.sequence, this.restriction?.rows])
      sequence?.forget(onlyChanged?.every((field) => !sequence.fields.includes(field)) ?? false);
    this.cursor.forget();
    this.place(this.cursor.isPastEnd ? 0 : this.cursor.recno);
  }

  reread(): void {
    for (const one of [this, ...this.othersOnFile]) one.commit(true);
    this.refresh(true);
  }

  /** Stands on a record that lies elsewhere while `work` runs, as one that a screen or an index is looking at. */
  whileOn<T>(record: RecordBytes & { readonly isPastEnd?: boolean }, work: () => T): T {
    const { cursor, follow, buffer, hasFound, hasHitTop } = this;
    const recno = cursor.isPastEnd ? 0 : cursor.recno;
    this.follow = undefined;
    if (record.isPastEnd) cursor.goPastEnd();
    else cursor.standOn(record);
    this.surroundings.moved(this);
    try {
      return work();
    } finally {
      Object.assign(this, { follow, buffer, hasFound, hasHitTop });
      if (buffer) cursor.standOn(buffer);
      else this.place(recno);
      this.surroundings.moved(this);
    }
  }

  checkWritable(): void {
    const { access } = this.surroundings.connection;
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
  private leave(sequence?: Sequence): void {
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

  private place(recno: number): void {
    this.buffer = this.batch.at(recno);
    // An index may list a record that was added a moment ago.
    if (!this.buffer && recno > this.table.recordCount) this.table.refresh();
    if (this.buffer) this.cursor.standOn(this.buffer);
    else this.cursor.goTo(recno);
  }

  private stand(recno: number): void {
    this.place(recno);
    this.follow = undefined;
    this.afterMiss = undefined;
    this.hasHitTop = this.hasFound = false;
    this.surroundings.moved(this);
  }

  private standOnVisible(first: number, direction: Direction, sequence = this.path): void {
    const { cursor } = this;
    for (let recno = first; ; recno = sequence.step(cursor, direction)) {
      this.stand(recno);
      if (recno > 0 && cursor.isPastEnd)
        throw new PlacedError(
          `The index of ${this.table.fileName} lists record ${grouped(recno)}, which the table lacks. REINDEX mends that.`,
        );
      if (recno === 0 || this.isVisible) return;
    }
  }

  /** The records in hand are written first, so that two programs never wait for each other. */
  private awaitRecord(recno: number): BatchedRecord {
    const { batch, table } = this;
    this.commit();
    return finish(
      retrying(this.surroundings.connection.settings.reprocess, function* () {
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
    this.batch = new WriteBatch(this.surroundings.connection, this.table, this.locks);
    this.ordered = undefined;
  }

  private cannotSeek(): UserError {
    return new UserError(
      this.sequence.whyNoSeek ??
        `${this.alias} has no order to seek in. Use INDEX ON or SET ORDER first, or use LOCATE.`,
      'noOrder',
    );
  }
}
