import type { Field, RecordBytes, Storable, Writing } from '../../data/field.ts';
import type { ByteRange } from '../../data/locks/system-locks.ts';
import { DELETE_MARK, LIVE_MARK } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { blankRecord, copyOf, PLAIN_WRITING } from '../../data/writing/records.ts';
import { assign, KEEP, type Assignment } from '../changes/assignment.ts';
import type { Snapshot } from '../changes/snapshot.ts';
import type { RecordValidator } from '../constraints/record-validator.ts';

/** What has been set in a buffer and is still to be written. */
export interface BufferedEdit {
  readonly values: Map<Field, Storable>;
  mark?: number | undefined;
}

/**
 * How a stored record is guarded while it is in a buffer. A program holds the record's lock, as in FoxPro. A person
 * holds no lock while typing, so the record is compared with what was `seen` when it is saved.
 */
export interface Guard {
  lock?: readonly ByteRange[] | undefined;
  seen?: Snapshot | undefined;
}

/** An unsaved memo gets a block number past any real memo file, and within the four bytes or ten digits of a pointer. */
const MEMO_BLOCKS = { first: 2_100_000_000, count: 40_000_000, used: 0 };

/** Gives the assignments that write an edit's values. Every other field keeps its very bytes. */
export function assignmentsOf({ values }: BufferedEdit): Assignment[] {
  return [...values].map(([field, value]) => ({ field, value: () => value }));
}

/** A record in memory with its unsaved changes. Programs, rowsets and the entry screens all keep theirs in one. */
export class RecordBuffer implements RecordBytes {
  readonly at = 0;
  /** This is undefined until something is set. */
  edit: BufferedEdit | undefined;
  /** The size of the unsaved memos. */
  memoBytes = 0;
  private readonly memoBlocks: number[] = [];

  constructor(
    readonly table: Table,
    readonly bytes: Buffer,
    public recno: number,
    public isNew: boolean,
    readonly guard: Guard = {},
  ) {}

  /** Makes a buffer for a record as somebody has seen it. */
  static ofSeen(seen: Snapshot): RecordBuffer {
    const { table, record } = seen;
    return new RecordBuffer(table, copyOf(record, table.header).bytes, record.recno, false, { seen });
  }

  /** Makes a buffer for a new record, with its default values. `blank` spares making the blank record each time. */
  static ofNew(
    table: Table,
    validator: RecordValidator,
    recno = table.recordCount + 1,
    blank?: Buffer,
  ): RecordBuffer {
    const buffer = new RecordBuffer(
      table,
      Buffer.from(blank ?? blankRecord(table.header, table.fields)),
      recno,
      true,
    );
    validator.standOn(buffer);
    assign(table, buffer, validator.defaults, buffer.writing());
    return buffer;
  }

  /** Sets a field. If the field cannot hold the value, this throws and leaves the buffer as it was. */
  set({ field, value }: Assignment, onRounded?: Writing['onRounded']): void {
    const before = Buffer.from(this.bytes);
    let stored: Storable | typeof KEEP = KEEP;
    try {
      assign(this.table, this, [{ field, value: () => (stored = value()) }], this.writing(onRounded));
    } catch (error) {
      before.copy(this.bytes);
      throw error;
    }
    if (stored !== KEEP) this.startEdit().values.set(field, stored);
  }

  setDeleted(isDeleted: boolean): void {
    this.bytes[0] = this.startEdit().mark = isDeleted ? DELETE_MARK : LIVE_MARK;
  }

  startEdit(): BufferedEdit {
    return (this.edit ??= { values: new Map() });
  }

  /** Gives a buffer with the same unsaved values on top of a newer state of the record. */
  rebasedOn(now: Snapshot): RecordBuffer {
    const buffer = RecordBuffer.ofSeen(now);
    for (const assignment of this.edit ? assignmentsOf(this.edit) : []) buffer.set(assignment);
    return buffer;
  }

  /** Frees the unsaved memos. Call it once the buffer is saved or given up. */
  discard(): void {
    for (const block of this.memoBlocks.splice(0)) this.table.memoFile?.buffered.delete(block);
  }

  private writing(onRounded = PLAIN_WRITING.onRounded): Writing {
    const addMemo = (content: Buffer, type: string): number => {
      const { memoFile } = this.table;
      if (!memoFile) return PLAIN_WRITING.addMemo(content, type);
      const block = MEMO_BLOCKS.first + (MEMO_BLOCKS.used++ % MEMO_BLOCKS.count);
      memoFile.buffered.set(block, content);
      this.memoBlocks.push(block);
      this.memoBytes += content.length;
      return block;
    };
    return { addMemo, onRounded };
  }
}
