import { PlacedError, UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { RecordBytes } from '../../data/field.ts';
import type { Tagged } from '../../query/operands.ts';
import type { Connection } from '../connection.ts';
import type { Order } from '../plans/order.ts';
import type { Filter, WorkArea } from '../work-area.ts';
import { CurrentRecord, type OtherAreas } from './current-record.ts';
import { naturalSequence, type Direction, type Pending, type Sequence } from './sequence.ts';
import { TagSequence, tagSequenceOf, type KeyRange, type Landing } from './tag-sequence.ts';

/** What a pointer needs of the other areas. */
export interface Surroundings extends OtherAreas {
  /** Gives the sequence for the area's order. */
  sequenceOf(area: WorkArea, pending: Pending): Sequence;
  /** Tells whether the record that the pointer stands on passes the area's filter. */
  passes(pointer: Pointer, filter: Filter): boolean;
  /** Lets related areas know that they must follow. */
  moved(pointer: Pointer): void;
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
export class Pointer extends CurrentRecord {
  /** The number of the work area, or 0 for one that has none, such as a form's own. */
  number = 0;
  /** This is set during RECALL, which would otherwise never meet a deleted record. */
  showsDeleted = false;
  private hasHitTop = false;
  private hasFound = false;
  private restriction: { readonly rows: Restriction; readonly isPath: boolean } | undefined;
  /** The range of keys that the pointer is limited to, with the order for which it holds. */
  private limit: { readonly order: Order; readonly range: KeyRange } | undefined;
  /** Tells whether a record has the key that was last sought. */
  private hasSoughtKey: Landing['matches'] | undefined;

  constructor(
    private readonly surroundings: Surroundings,
    area: WorkArea,
  ) {
    super(surroundings, area);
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

  /** True unless the current record is hidden by its delete mark, by the filter, by a range of keys or by a restriction. */
  get isVisible(): boolean {
    const { surroundings, area } = this;
    if (this.restriction) return this.restriction.rows.admits(this.cursor);
    if (this.cursor.isDeleted && surroundings.connection.settings.deleted && !this.showsDeleted) return false;
    if (this.limit && this.sideOfRange() !== 0) return false;
    return area.filter === undefined || surroundings.passes(this, area.filter);
  }

  /** The range of keys that holds now. It ends when the area's order is changed. */
  get keyRange(): KeyRange | undefined {
    return this.limit?.order === this.area.order ? this.limit.range : undefined;
  }

  /** Hides the records whose key lies outside a range, or with none shows them again. Throws unless a tag orders the area. */
  limitKeys(range: KeyRange | undefined): void {
    if (range) {
      const { sequence } = this;
      if (!(sequence instanceof TagSequence)) throw this.cannotSeek();
      this.leave(sequence);
      sequence.edgeOf(range, 1);
    }
    this.limit = range && { order: this.area.order, range };
  }

  /** Hides the records that `rows` does not admit. With `isPath`, moves follow its list in place of the area's order. */
  restrictTo(rows: Restriction, isPath: boolean): void {
    this.restriction = { rows, isPath };
  }

  /** Moves to the visible record after or before a record, and gives its number or 0. From 0 it gives the first that way. */
  neighbour(from: number, direction: Direction): number {
    const { path } = this;
    this.goTo(from);
    this.standOnVisible(
      from === 0 ? this.edgeIn(path, direction) : path.step(this.cursor, direction),
      direction,
    );
    return this.cursor.isPastEnd ? 0 : this.cursor.recno;
  }

  /** Moves to a record, ignoring the filter. Record 0 moves to end of file. */
  goTo(recno: number): void {
    // A new record's number is not sure until it is written.
    if (this.batch.isNew(recno)) this.commit();
    this.leave();
    this.stand(recno);
  }

  /** Moves to no record at all, where the pointer counts as past both ends. */
  goOutside(): void {
    this.goTo(0);
    this.hasHitTop = true;
  }

  /** Moves to the first visible record, or with -1 to the last. */
  goToEdge(direction: Direction): void {
    const { path: sequence } = this;
    this.leave(sequence);
    this.refresh();
    this.standOnVisible(this.edgeIn(sequence, direction), direction);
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
        isPastEnd ? this.edgeIn(sequence, -1) : sequence.step(this.cursor, direction),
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

  protected get restrictedRows(): Sequence | undefined {
    return this.restriction?.rows;
  }

  protected stand(recno: number): void {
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
      if (this.limit && this.sideOfRange() === direction) return this.stand(0);
    }
  }

  private edgeIn(sequence: Sequence, direction: Direction): number {
    const range = this.limit && this.keyRange;
    return range && sequence instanceof TagSequence
      ? sequence.edgeOf(range, direction)
      : sequence.edge(direction);
  }

  /** Tells whether the current record lies before the range of keys, within it or after it, by -1, 0 or 1. */
  private sideOfRange(): number {
    const { keyRange } = this;
    if (!keyRange || this.cursor.isPastEnd) return 0;
    const { sequence } = this;
    if (!(sequence instanceof TagSequence)) throw this.cannotSeek();
    return sequence.sideOf(keyRange, this.cursor);
  }

  private cannotSeek(): UserError {
    return new UserError(
      this.sequence.whyNoSeek ??
        `${this.alias} has no order to seek in. Use INDEX ON or SET ORDER first, or use LOCATE.`,
      'noOrder',
    );
  }
}
