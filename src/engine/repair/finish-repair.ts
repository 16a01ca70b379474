// This file has the steps of a repair that come once the journal is gone and the table can be changed as
// usual.
import type { Job } from '../../base/job.ts';
import { grouped } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { memoBlock, setMemoBlock } from '../../data/field-types/memos.ts';
import type { RecordBytes } from '../../data/field.ts';
import { openIndexesOf } from '../../data/indexes/index-file.ts';
import type { Table } from '../../data/table.ts';
import { differsIn } from '../../data/writing/records.ts';
import { makeChange } from '../changes/change.ts';
import type { TableChange } from '../changes/table-change.ts';
import type { Connection } from '../connection.ts';
import { checkIndexes } from '../indexes/check-indexes.ts';
import { reindex } from '../indexes/reindex.ts';
import type { FollowUp } from './unfinished-repair.ts';

/** Rebuilds the table's open indexes if any of them is stale or damaged. Returns true if it did. */
export function* mendIndexes(connection: Connection, table: Table): Job<boolean> {
  if (openIndexesOf(table).length === 0) return false;
  let isStale = false;
  yield* checkIndexes(connection, table, (_, { isRebuildable }) => (isStale ||= isRebuildable));
  if (isStale) yield* reindex(connection, table);
  return isStale;
}

function copyRecord(
  from: Cursor,
  to: RecordBytes,
  { table, writer }: TableChange,
  warn: Connection['warn'],
): void {
  from.bytes.copy(to.bytes, to.at, from.at, from.at + table.header.recordLength);
  for (const field of table.fields.filter(({ kind }) => kind.isMemo)) {
    const block = memoBlock(field, from);
    const { bytes, fault } = block === 0 ? {} : (from.table.memoFile?.read(block) ?? {});
    if (fault)
      warn(
        `${from.table.fileName}, record ${grouped(from.recno)}, ${field.label}: ${fault} It was not carried over whole.`,
      );
    setMemoBlock(field, to, bytes?.length ? writer.addMemo(bytes, field.type) : 0);
  }
}

/** True if a record of the table after the first `recordCount` is the same as this one, but for where its memos lie. */
function holds(table: Table, recordCount: number, record: RecordBytes): boolean {
  const cursor = new Cursor(table);
  const fields = table.fields.filter(({ kind }) => !kind.isMemo);
  for (let recno = recordCount + 1; recno <= table.recordCount; recno++) {
    cursor.goTo(recno);
    if (!fields.some((field) => differsIn(field, cursor, record))) return true;
  }
  return false;
}

/**
 * Appends records of a backup with the same fields, byte for byte and with their memos. Returns false if an earlier repair
 * has done so already.
 */
export function* appendAgain(
  connection: Connection,
  table: Table,
  { backup: backupPath, added: recnos, recordCount }: Pick<FollowUp, 'backup' | 'added' | 'recordCount'>,
): Job<boolean> {
  const backup = connection.access.openTable(backupPath, { isReadOnly: true });
  try {
    const cursor = new Cursor(backup);
    cursor.readBlock(recnos[0]!, 1);
    table.refresh();
    if (holds(table, recordCount, cursor)) return false;
    yield* makeChange(connection, { isReplay: true }, function* (change) {
      const target = change.of(table);
      for (const [number, recno] of recnos.entries()) {
        cursor.readBlock(recno, 1);
        target.append((record) => copyRecord(cursor, record, target, connection.warn));
        yield number / recnos.length;
      }
    });
    return true;
  } finally {
    backup.close();
  }
}
