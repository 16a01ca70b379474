// Records that a program has changed and that are not written yet. As in FoxPro, each is locked meanwhile.
// Gathering them lets constraints see a whole record, and lets a loop pay for one journal in many records.
//
// A change is open while the program may still be making it. When the program moves on, it is written, unless nothing
// can refuse it. Then it is finished: it waits for the rest of its batch, and seeks and skips see it as if it were written.
import { attempt, PlacedError } from '../../base/user-error.ts';
import { fieldProperties } from '../../data/field-properties.ts';
import type { Field, Storable } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { blankRecord } from '../../data/writing/records.ts';
import { FEW_RECORDS } from '../changes/table-change.ts';
import type { Connection } from '../connection.ts';
import { RecordValidator } from '../constraints/record-validator.ts';
import { constraintsOf } from '../constraints/table-constraints.ts';
import { tagsOf } from '../indexes/table-tags.ts';
import type { Pending, PendingChange } from '../navigation/sequence.ts';
import type { AreaLocks } from './area-locks.ts';
import { BatchCheck } from './batch-check.ts';
import { BatchWriter } from './batch-writer.ts';
import type { BatchedRecord, Part } from './batched-record.ts';
import { RecordBuffer } from './record-buffer.ts';

/** A batch is written when it reaches any of these. */
const MOST = { records: 2000, changes: 10_000, memoBytes: 16 * 2 ** 20, milliseconds: 250 };
/** Where no change can be finished, the attempt is only made once in so many records. */
const MOST_UNTRIED = 64;

/** The batch of one work area. */
export class WriteBatch implements Pending {
  readonly added: BatchedRecord[] = [];
  changes: PendingChange[] = [];
  private readonly changed = new Map<number, BatchedRecord>();
  private readonly open = new Set<BatchedRecord>();
  /** Holds what has been set in any record of the batch, and in the open changes alone. */
  private touched = { inAll: new Set<Field | 'mark'>(), inOpen: new Set<Field | 'mark'>() };
  private memoBytes = 0;
  private dueAt = Infinity;
  /** The size of a batch starts small, so that a table that cannot be written says so at the first record. */
  private room = 1;
  private readonly untried = { left: 0, next: 0 };
  private known:
    | { readonly validator: RecordValidator; readonly hasConstraints: boolean; readonly blank: Buffer }
    | undefined;
  private readonly check: BatchCheck;
  private readonly writer: BatchWriter;

  constructor(
    private readonly connection: Connection,
    private readonly table: Table,
    private readonly locks: AreaLocks,
  ) {
    this.check = new BatchCheck(connection, table);
    this.writer = new BatchWriter(connection, table, () =>
      [...this.touched.inAll].filter((one) => one !== 'mark'),
    );
  }

  get isEmpty(): boolean {
    return this.changed.size === 0 && this.added.length === 0;
  }

  get hasOpen(): boolean {
    return this.open.size > 0;
  }

  /** True if some new record has not been finished yet. Such records are always the last. */
  get hasOpenNew(): boolean {
    return this.added.length > 0 && !this.added.at(-1)!.finished;
  }

  get recordCount(): number {
    return this.added.length > 0 ? this.added.at(-1)!.recno : this.table.recordCount;
  }

  /** True if a constraint may refuse a record. Each is then judged by itself, as the program leaves it. */
  get hasConstraints(): boolean {
    return this.facts.hasConstraints;
  }

  get isFull(): boolean {
    const { room, changes } = this;
    return (
      this.changed.size >= (this.locks.isWhole ? room : Math.min(room, FEW_RECORDS)) ||
      this.added.length >= room ||
      this.memoBytes >= MOST.memoBytes ||
      changes.length >= MOST.changes ||
      (changes.length > 0 && performance.now() >= this.dueAt)
    );
  }

  isNew(recno: number): boolean {
    return this.added.length > 0 && recno >= this.added[0]!.recno && recno <= this.recordCount;
  }

  at(recno: number): BatchedRecord | undefined {
    if (this.isNew(recno)) return this.added[recno - this.added[0]!.recno];
    return this.changed.size > 0 ? this.changed.get(recno) : undefined;
  }

  /** Gives the number that a record of the batch has now, or 0 if it was new and has been given up. */
  numberOf(buffer: BatchedRecord): number {
    return buffer.isNew && this.at(buffer.recno) !== buffer ? 0 : buffer.recno;
  }

  /** Tells whether writing the batch could move a record in an order that rests on these fields. */
  disturbs(fields: readonly Field[]): boolean {
    return this.added.length > 0 || bearsOn(this.touched.inAll, fields);
  }

  /** Tells whether the open changes must end before the pointer moves in an order that rests on these fields. */
  mustFinishFor(fields: readonly Field[]): boolean {
    return this.hasOpen && (this.hasConstraints || this.hasOpenNew || bearsOn(this.touched.inOpen, fields));
  }

  /** Locks the record and reads it anew. Gives undefined if another program has it locked. */
  begin(recno: number): BatchedRecord | undefined {
    const { table, locks } = this;
    const isHeld = locks.holds(recno);
    const claim = isHeld ? undefined : locks.claim(recno);
    if (!isHeld && !claim) return undefined;
    const buffer = new RecordBuffer(table, Buffer.allocUnsafe(table.header.recordLength), recno, false, {
      lock: claim,
    });
    this.changed.set(recno, buffer);
    try {
      table.readRecords(buffer.bytes, 0, recno, 1);
    } finally {
      this.openChange(buffer);
    }
    return buffer;
  }

  add(): BatchedRecord {
    const { validator, blank } = this.facts;
    const buffer = RecordBuffer.ofNew(this.table, validator, this.recordCount + 1, blank);
    this.added.push(buffer);
    this.openChange(buffer);
    return buffer;
  }

  set(buffer: BatchedRecord, field: Field, value: Storable): void {
    const { memoBytes } = buffer;
    this.openChange(buffer);
    buffer.set({ field, value: () => value });
    this.memoBytes += buffer.memoBytes - memoBytes;
    this.touch(field);
  }

  mark(buffer: BatchedRecord, isDeleted: boolean): void {
    this.openChange(buffer);
    buffer.setDeleted(isDeleted);
    this.touch('mark');
  }

  /** Makes every open change a finished one. It gives false, and does nothing, if one of them might be refused. */
  finishOpen(): boolean {
    const { untried } = this;
    if (this.room === 1 || untried.left-- > 0) return false;
    const changes = [...this.open].map(({ before, bytes, recno }) => ({
      old: before && { bytes: before, at: 0, recno },
      fresh: { bytes: Buffer.from(bytes), at: 0, recno },
    }));
    if (!changes.every(({ old, fresh }) => this.check.isSureOf(old, fresh))) {
      untried.left = untried.next;
      untried.next = Math.min(MOST_UNTRIED, 2 * untried.next + 1);
      return false;
    }
    untried.next = 0;
    if (this.changes.length === 0) this.dueAt = performance.now() + MOST.milliseconds;
    this.changes.push(...changes);
    for (const buffer of this.open) {
      const { values, mark } = buffer.edit!;
      buffer.finished = {
        values: buffer.finished ? new Map([...buffer.finished.values, ...values]) : values,
        mark: mark ?? buffer.finished?.mark,
      };
      buffer.edit = undefined;
    }
    this.open.clear();
    this.touched.inOpen.clear();
    return true;
  }

  /** Writes everything. New records get their real numbers. Whatever cannot be written is given up. */
  commit(): void {
    if (this.changes.length > 0 && this.hasOpen) this.finishOpen();
    const earlier = attempt(() => this.commitFinished());
    const later = attempt(() => this.commitPart('edit', (records) => this.writer.write(records, 'edit')));
    if (earlier && later) throw new PlacedError(`${earlier.message} ${later.message}`, earlier.kind);
    if (earlier) throw earlier;
    if (later) throw later;
  }

  /** Writes the finished changes, and keeps the open ones. */
  commitFinished(): void {
    this.commitPart('finished', (records) => this.writer.writeFinished(records));
  }

  private openChange(buffer: BatchedRecord): void {
    if (buffer.edit) return;
    if (!buffer.isNew || buffer.finished) buffer.before = Buffer.from(buffer.bytes);
    this.open.add(buffer);
    buffer.startEdit();
  }

  private touch(what: Field | 'mark'): void {
    this.touched.inAll.add(what);
    this.touched.inOpen.add(what);
  }

  private commitPart(part: Part, write: (records: readonly BatchedRecord[]) => void): void {
    const all = [...this.changed.values(), ...this.added];
    const records = all.filter((buffer) => buffer[part]);
    if (records.length === 0) return;
    try {
      write(records);
      this.room = Math.min(MOST.records, 4 * this.room);
    } finally {
      // An open change cannot stand without the finished one before it.
      const isKept = (buffer: BatchedRecord): boolean =>
        part === 'finished' && Boolean(buffer.edit) && !buffer.finished;
      const done = all.filter((buffer) => !isKept(buffer));
      this.locks.release(done.map(({ guard }) => guard.lock));
      for (const buffer of done) buffer.discard();
      this.startBatch(all.filter(isKept));
    }
  }

  /** `kept` are the records with open changes that the last batch has left. */
  private startBatch(kept: readonly BatchedRecord[]): void {
    const { table, locks, touched } = this;
    this.check.close();
    this.changed.clear();
    this.open.clear();
    this.added.length = 0;
    this.changes = [];
    if (kept.length === 0) {
      touched.inOpen.clear();
      this.memoBytes = 0;
    } else table.refresh();
    touched.inAll = new Set(touched.inOpen);
    for (const buffer of kept) {
      this.open.add(buffer);
      if (buffer.isNew) {
        buffer.recno = this.recordCount + 1;
        this.added.push(buffer);
      } else {
        if (!locks.holds(buffer.recno)) buffer.guard.lock ??= locks.claim(buffer.recno);
        this.changed.set(buffer.recno, buffer);
      }
    }
  }

  private get facts(): NonNullable<typeof this.known> {
    if (this.known) return this.known;
    const { table, connection } = this;
    const constraints = constraintsOf(connection, table);
    const { sections } = constraints;
    const hasConstraints =
      Object.values(constraints).flat().length + fieldProperties(table.header).length > 0 ||
      tagsOf(connection, table).some(({ isCandidate }) => isCandidate);
    const validator = new RecordValidator(table, sections, connection.settings);
    return (this.known = { validator, hasConstraints, blank: blankRecord(table.header, table.fields) });
  }
}

function bearsOn(touched: ReadonlySet<Field | 'mark'>, fields: readonly Field[]): boolean {
  return fields.length > 0 && (touched.has('mark') || fields.some((field) => touched.has(field)));
}
