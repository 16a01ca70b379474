// A work area as a program sees it: one current record, which commands move, and which can lie past either end.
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
import type { Draft } from '../buffer/draft.ts';
import { Drafts } from '../buffer/drafts.ts';
import type { Connection } from '../connection.ts';
import type { Filter, Order, WorkArea } from '../work-area.ts';
import type { Direction, Sequence } from './sequence.ts';
import { sequenceOf, TagSequence } from './tag-sequence.ts';

/** What a pointer needs of the other areas. */
export interface Surroundings {
  readonly connection: Connection;
  /** Whether the record that the pointer stands on passes the area's filter. */
  passes(pointer: Pointer, filter: Filter): boolean;
  /** Lets related areas know that they must follow. */
  moved(pointer: Pointer): void;
  /** The other pointers on the same file. */
  othersOnFileOf(pointer: Pointer): readonly Pointer[];
  /** Writes the finished changes of every area but this one. */
  writeFinished(except: Pointer): void;
}

export class Pointer implements AreaAccess {
  readonly alias: string;
  table: Table;
  readonly locks: AreaLocks;
  /** 0 for an area that has none, such as a form's own. */
  number = 0;
  isReadOnly = false;
  /** For RECALL, which would otherwise never meet a deleted record. */
  showsDeleted = false;
  /** Set when the parent has moved. It is run when the record is next asked for. */
  follow: (() => void) | undefined;
  othersOnFile: readonly Pointer[] = [];
  /** Rises whenever `refresh` finds that the table has been written to. */
  version = 0;

  private cursor: Cursor;
  private drafts: Drafts;
  private draft: Draft | undefined;
  private hasHitTop = false;
  private hasFound = false;
  /** While the pointer stands where a failed seek left it: the record with the next key, hidden or not, or 0. */
  private afterMiss: number | undefined;
  private ordered: { readonly order: Order; readonly sequence: Sequence } | undefined;
  private stamp = '';

  constructor(
    private readonly surroundings: Surroundings,
    readonly area: WorkArea,
  ) {
    const { connection } = surroundings;
    this.alias = area.alias;
    this.table = area.table;
    this.locks = new AreaLocks(connection, area, () =>
      surroundings.othersOnFileOf(this).map(({ table }) => table),
    );
    this.cursor = new Cursor(this.table);
    this.drafts = new Drafts(connection, this.table, this.locks);
  }

  readonly locate = (): Cursor => {
    const { follow } = this;
    this.follow = undefined;
    follow?.();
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
    if (this.draft?.isNew && !this.drafts.isGuarded) this.commit();
    if (this.draft?.isNew && this.draft.finished) this.writeFinished();
    return this.isAtEnd ? this.recordCount + 1 : this.cursor.recno;
  }

  get recordCount(): number {
    return this.table.recordCount + this.drafts.added.length;
  }

  /** True from APPEND BLANK until the program leaves the record, or it is written. */
  get isOnNewRecord(): boolean {
    return this.draft !== undefined && this.draft.isNew && !this.draft.finished;
  }

  get sequence(): Sequence {
    const { area, surroundings } = this;
    if (this.ordered?.order !== area.order)
      this.ordered = { order: area.order, sequence: sequenceOf(surroundings.connection, area, this.drafts) };
    return this.ordered.sequence;
  }

  get isVisible(): boolean {
    const { surroundings, area } = this;
    if (this.cursor.isDeleted && surroundings.connection.settings.deleted && !this.showsDeleted) return false;
    return area.filter === undefined || surroundings.passes(this, area.filter);
  }

  /** Whatever the filter. 0 leads past the end. */
  goTo(recno: number): void {
    // A new record's number is not sure until it is written.
    if (this.drafts.isNew(recno)) this.commit();
    this.leave();
    this.stand(recno);
  }

  goToEdge(direction: Direction): void {
    const { sequence } = this;
    this.leave(sequence);
    this.refresh();
    this.standOnVisible(sequence.edge(direction), direction);
    this.hasHitTop = this.cursor.isPastEnd;
  }

  skip(count: number): void {
    const direction = count < 0 ? -1 : 1;
    const { sequence } = this;
    this.locate();
    if (count === 0) return this.reread();
    this.leave(sequence);
    for (let left = Math.abs(count); left > 0; left--) {
      const { isPastEnd } = this.cursor;
      if (isPastEnd && direction > 0) return;
      this.standOnVisible(isPastEnd ? sequence.edge(-1) : sequence.step(this.cursor, direction), direction);
      if (direction > 0 || !this.cursor.isPastEnd) continue;
      this.goToEdge(1);
      return void (this.hasHitTop = true);
    }
  }

  /** With `staysNear`, a miss leaves the pointer on the next key, and not past the end. */
  seek(sought: Tagged | null, staysNear: boolean, isExact: boolean): boolean {
    const { sequence } = this;
    if (!(sequence instanceof TagSequence)) throw this.cannotSeek();
    this.leave(sequence);
    const { recno, matches } = sought ? sequence.seek(sought, isExact) : { recno: 0, matches: () => false };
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

  /** After a failed seek, gives the visible record with the next key, or 0 if there is none. Otherwise undefined. */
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

  /** Locks the current record for a change, and reads it anew. False past the end, where a change does nothing. */
  beginChange(): boolean {
    this.checkWritable();
    if (this.isAtEnd || this.draft) return this.draft !== undefined;
    const { recno } = this.cursor;
    for (const other of this.othersOnFile) other.commit();
    this.draft = this.drafts.begin(recno) ?? this.awaitRecord(recno);
    this.cursor.standOn(this.draft);
    return true;
  }

  replace(field: Field, value: Storable): void {
    if (!this.beginChange()) return;
    this.drafts.set(this.draft!, field, value);
  }

  mark(isDeleted: boolean): void {
    if (this.beginChange()) this.drafts.mark(this.draft!, isDeleted);
  }

  append(): void {
    this.checkWritable();
    // The writer would refuse too, but only at a later line, when the record is written.
    if (this.table.shapeFile) guardShapes('add', this.table.path);
    const { drafts } = this;
    if (drafts.isGuarded && drafts.hasOpen) this.finishRecords();
    if (drafts.isFull || this.othersOnFile.length > 0) this.commit();
    this.stand(0);
    this.draft = this.drafts.add();
    this.cursor.standOn(this.draft);
    if (!this.drafts.isGuarded && this.table.fields.some(({ counter }) => counter)) this.commit();
  }

  /** Writes what has been changed. With `isPause`, a new record that rules may refuse waits to be filled in. */
  commit(isPause = false): void {
    const { drafts } = this;
    if (drafts.isEmpty) return;
    if (isPause && this.isOnNewRecord && drafts.isGuarded) return this.writeFinished();
    // A rule may look at another table, which must by then hold what the program has put in it.
    const failure =
      drafts.isGuarded && drafts.hasOpen && attempt(() => this.surroundings.writeFinished(this));
    this.afterWriting(() => drafts.commit());
    if (failure) throw failure;
  }

  /** Writes the changes that wait only for their batch, and none that the program may still be making. */
  writeFinished(): void {
    const { drafts } = this;
    if (drafts.changes.length > 0) this.afterWriting(() => drafts.commitFinished());
  }

  /** Frees the locks of a program that is busy elsewhere. A record that rules may refuse may be only half changed. */
  release(): void {
    if (this.drafts.isEmpty) return;
    if (this.drafts.isGuarded) this.writeFinished();
    else this.commit();
  }

  /** Takes note of what others have written. `isKnown` says that something has been. */
  refresh(isKnown = false): void {
    if (this.drafts.hasOpenNew) return;
    if (this.table !== this.area.table) this.takeNewTable();
    this.table.refresh();
    if (this.table.stamp === this.stamp && !isKnown) return;
    if (this.drafts.added.length > 0) this.writeFinished();
    this.version++;
    this.stamp = this.table.stamp;
    this.ordered?.sequence.forget(false);
    this.cursor.forget();
    this.place(this.cursor.isPastEnd ? 0 : this.cursor.recno);
  }

  reread(): void {
    for (const one of [this, ...this.othersOnFile]) one.commit(true);
    this.refresh(true);
  }

  /** Stands on a record that lies elsewhere while `work` runs, as one that a screen or an index is looking at. */
  whileOn<T>(record: RecordBytes & { readonly isPastEnd?: boolean }, work: () => T): T {
    const { cursor, follow, draft, hasFound, hasHitTop } = this;
    const recno = cursor.isPastEnd ? 0 : cursor.recno;
    this.follow = undefined;
    if (record.isPastEnd) cursor.goPastEnd();
    else cursor.standOn(record);
    this.surroundings.moved(this);
    try {
      return work();
    } finally {
      Object.assign(this, { follow, draft, hasFound, hasHitTop });
      if (draft) cursor.standOn(draft);
      else this.place(recno);
      this.surroundings.moved(this);
    }
  }

  checkWritable(): void {
    this.surroundings.connection.access.check('changeTables');
    if (this.isReadOnly) throw new UserError(`${this.alias} is open with NOUPDATE, so it cannot be changed.`);
  }

  /** After a change to its indexes. */
  forgetOrder(): void {
    this.ordered = undefined;
  }

  /** Readies the changes in hand for a move in this order, or for a move to a record's number. */
  private leave(sequence?: Sequence): void {
    const { drafts } = this;
    if (!drafts.isEmpty) {
      if (drafts.mustFinishFor(sequence?.fields ?? [])) this.finishRecords();
      if (drafts.isFull || sequence?.showsPending() === false) this.commit();
    }
    for (const other of this.othersOnFile) other.commit(true);
  }

  /** The open records join the batch if nothing can refuse them and nobody else has written. Otherwise all is written. */
  private finishRecords(): void {
    this.table.refresh();
    const isAlone = this.othersOnFile.length === 0 && this.table.stamp === this.stamp;
    if (!isAlone || !this.drafts.finishOpen()) this.commit();
  }

  /** Runs `write`, which writes some or all of the drafts, and finds the pointer's place again. */
  private afterWriting(write: () => void): void {
    const { drafts, draft } = this;
    const sequence = this.ordered?.sequence;
    const keepsPlaces = !drafts.disturbs(sequence?.fields ?? []);
    const recno = this.cursor.isPastEnd ? 0 : this.cursor.recno;
    const nextToMiss = drafts.at(this.afterMiss ?? 0);
    try {
      write();
    } finally {
      this.table.refresh();
      this.stamp = this.table.stamp;
      sequence?.forget(keepsPlaces);
      this.cursor.forget();
      this.place(draft ? drafts.numberOf(draft) : recno);
      if (nextToMiss) this.afterMiss = drafts.numberOf(nextToMiss);
      for (const other of this.othersOnFile) other.refresh(true);
    }
  }

  private place(recno: number): void {
    this.draft = this.drafts.at(recno);
    // An index may list a record that was added a moment ago.
    if (!this.draft && recno > this.table.recordCount) this.table.refresh();
    if (this.draft) this.cursor.standOn(this.draft);
    else this.cursor.goTo(recno);
  }

  private stand(recno: number): void {
    this.place(recno);
    this.follow = undefined;
    this.afterMiss = undefined;
    this.hasHitTop = this.hasFound = false;
    this.surroundings.moved(this);
  }

  private standOnVisible(first: number, direction: Direction): void {
    const { sequence, cursor } = this;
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
  private awaitRecord(recno: number): Draft {
    const { drafts, table } = this;
    this.commit();
    return finish(
      retrying(this.surroundings.connection.settings.reprocess, function* () {
        yield 0;
        const draft = drafts.begin(recno);
        if (draft) return draft;
        throw new InUse(
          `${table.fileName}, record ${grouped(recno)} is in use: another program has locked it. Try again when it is free.`,
        );
      }),
    );
  }

  private takeNewTable(): void {
    this.table = this.area.table;
    this.cursor = new Cursor(this.table);
    this.drafts = new Drafts(this.surroundings.connection, this.table, this.locks);
    this.ordered = undefined;
  }

  private cannotSeek(): UserError {
    return new UserError(
      this.sequence.whyNoSeek ??
        `${this.alias} has no order to seek in. Use INDEX ON or SET ORDER first, or use LOCATE.`,
    );
  }
}
