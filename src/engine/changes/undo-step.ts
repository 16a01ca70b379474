import { resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import { Spool } from '../../base/files/spool.ts';
import { memoBlock } from '../../data/field-types/memos.ts';
import type { RecordBytes } from '../../data/field.ts';
import { DELETE_MARK } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { copyOf, differsIn } from '../../data/writing/records.ts';
import type { Validator } from './validator.ts';

/** An entry is a record's number, a checksum of its memos before and after, and its bytes before and after. */
const ENTRY = { recnoAt: 0, beforeMemosAt: 4, afterMemosAt: 8, recordsAt: 12 };
const BATCH_BYTES = 256 * 1024;

/** A record's bytes before or after a change, with the checksum of the memos that the change replaced. */
export interface RecordState extends RecordBytes {
  readonly memos: number;
}

/** One record as it was before and after a change. */
export interface UndoEntry {
  readonly before: RecordState;
  readonly after: RecordState;
}

/**
 * Returns a checksum of a record's memos whose blocks differ from those of `other`. Other programs change a
 * memo in place, which the record's own bytes do not show.
 */
export function memoChecksum({ fields, memoFile }: Table, record: RecordBytes, other: RecordBytes): number {
  let checksum = 0;
  for (const field of memoFile ? fields : []) {
    const block = field.kind.isMemo && differsIn(field, record, other) ? memoBlock(field, record) : 0;
    if (block > 0) checksum = crc32(memoFile!.read(block).bytes ?? '', checksum);
  }
  return checksum;
}

/** The undo entries of one table in one step. */
export class TableLog {
  count = 0;
  readonly path: string;
  readonly recordLength: number;
  readonly spool = new Spool();

  constructor(table: Table) {
    this.path = resolve(table.path);
    this.recordLength = table.header.recordLength;
  }

  isOf({ path }: Table): boolean {
    return this.path === resolve(path);
  }

  *entries(): Generator<UndoEntry, void, void> {
    const size = ENTRY.recordsAt + 2 * this.recordLength;
    const batch = size * Math.ceil(BATCH_BYTES / size);
    for (let position = 0; position < this.spool.size; position += batch) {
      const bytes = this.spool.read(position, batch);
      for (let start = 0; start < bytes.length; start += size) {
        const recno = bytes.readUInt32LE(start + ENTRY.recnoAt);
        const at = start + ENTRY.recordsAt;
        const beforeMemos = bytes.readUInt32LE(start + ENTRY.beforeMemosAt);
        const afterMemos = bytes.readUInt32LE(start + ENTRY.afterMemosAt);
        yield {
          before: { bytes, at, recno, memos: beforeMemos },
          after: { bytes, at: at + this.recordLength, recno, memos: afterMemos },
        };
      }
    }
  }
}

/** The records of one change as they were before and after it, from which it can be undone and redone. */
export class UndoStep {
  readonly logs: TableLog[] = [];

  constructor(readonly title: string) {}

  get count(): number {
    return this.logs.reduce((sum, { count }) => sum + count, 0);
  }

  /** Starts the log of a table, and returns the function that adds a changed record to it. */
  logFor(table: Table): Validator['see'] {
    const log = new TableLog(table);
    const head = Buffer.alloc(ENTRY.recordsAt);
    this.logs.push(log);
    return (old, fresh) => {
      const before = old ?? asDeleted(fresh, table);
      head.writeUInt32LE(fresh.recno, ENTRY.recnoAt);
      head.writeUInt32LE(memoChecksum(table, before, fresh), ENTRY.beforeMemosAt);
      head.writeUInt32LE(memoChecksum(table, fresh, before), ENTRY.afterMemosAt);
      log.spool.add(head, 0, head.length);
      for (const { bytes, at } of [before, fresh]) log.spool.add(bytes, at, log.recordLength);
      log.count++;
    };
  }

  close(): void {
    for (const { spool } of this.logs) spool.close();
  }
}

/**
 * Returns the state to which undo takes a new record. It is marked as deleted rather than removed, since
 * other programs may have seen it already.
 */
function asDeleted(record: RecordBytes, { header }: Table): RecordBytes {
  const copy = copyOf(record, header);
  copy.bytes[0] = DELETE_MARK;
  return copy;
}
