// The steps of a repair that come once the journal is gone and the table can be opened and changed as usual.
import { Cursor } from '../../data/cursor.ts';
import { memoBlock, setMemoBlock } from '../../data/field-types/memos.ts';
import type { RecordBytes } from '../../data/field.ts';
import { openIndexesOf } from '../../data/indexes/index-file.ts';
import type { Job } from '../../data/job.ts';
import { openTable } from '../../data/open-table.ts';
import type { Table } from '../../data/table.ts';
import { grouped } from '../../data/wording.ts';
import { makeChange } from '../changes/change.ts';
import type { TableChange } from '../changes/table-change.ts';
import { checkIndexes } from '../indexes/check-indexes.ts';
import { reindex } from '../indexes/reindex.ts';
import type { Workspace } from '../workspace.ts';

/** Builds the table's open indexes again if any of them no longer goes with it. Returns true if it did. */
export function* mendIndexes(workspace: Workspace, table: Table): Job<boolean> {
  if (openIndexesOf(table).length === 0) return false;
  let isStale = false;
  yield* checkIndexes(workspace, table, (_, { isRebuildable }) => (isStale ||= isRebuildable));
  if (isStale) yield* reindex(workspace, table);
  return isStale;
}

function copyRecord(
  from: Cursor,
  to: RecordBytes,
  { table, writer }: TableChange,
  warn: Workspace['warn'],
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

/** Appends records of a backup with the same fields, byte for byte and with their memos. */
export function* appendAgain(
  workspace: Workspace,
  table: Table,
  backupPath: string,
  recnos: readonly number[],
): Job {
  const backup = openTable(backupPath, { isReadOnly: true });
  try {
    const cursor = new Cursor(backup);
    yield* makeChange(workspace, { isReplay: true }, function* (change) {
      const target = change.of(table);
      for (const [number, recno] of recnos.entries()) {
        cursor.readBlock(recno, 1);
        target.append((record) => copyRecord(cursor, record, target, workspace.warn));
        yield number / recnos.length;
      }
    });
  } finally {
    backup.close();
  }
}
