// This file has what pack, zap and restructure share. The new content is written over the old through the
// journal, so the file stays the same file, with its owner, its mode and its links.
import { dirname, extname, join } from 'node:path';
import { findCompanion } from '../../base/files/find-file.ts';
import type { NewFiles } from '../../base/files/new-files.ts';
import { stage, type Job } from '../../base/job.ts';
import type { RecordBytes } from '../../data/field.ts';
import { readHeader, type Header } from '../../data/header.ts';
import type { MemoLayout } from '../../data/memo-file.ts';
import { guardShapes } from '../../data/shapefile.ts';
import { TableImage } from '../../data/structure/table-image.ts';
import type { Table } from '../../data/table.ts';
import { MemoWriter } from '../../data/writing/memo-writer.ts';
import type { TableWriter } from '../../data/writing/table-writer.ts';
import { changeAlone } from '../changes/change-alone.ts';
import { isSameFile, type Connection } from '../connection.ts';
import { carryIndexes, type Redesign } from '../indexes/carry-indexes.ts';
import { warnOfUnopenedIndexes } from '../indexes/unopened-indexes.ts';
import { backupStem } from './backup-name.ts';

/** The new content of a table that is being rewritten. */
export interface RewritePlan {
  readonly header: Header;
  /**
   * True if the memos are written anew. A table that gets its first memo file has that file's layout and path
   * here.
   */
  readonly memos: boolean | { readonly layout: MemoLayout; readonly path: string };
  /** Adds the records to `image`, and passes each to `onRecord` under its new number, for the indexes. */
  readonly fill: (image: TableImage, onRecord: (record: RecordBytes) => void) => Job;
  readonly redesign?: Redesign;
}

/** The result of rewriting a table. */
export interface Rewritten {
  readonly recordCount: number;
  /** The name of the backup. It is undefined after a trial, or if nothing had to change. */
  readonly backup: string | undefined;
  readonly bytesSaved: number;
}

/** Copies a table with its memo and .cpg files, so that the backup can be opened like any other table. */
function* backUp(table: Table, files: NewFiles): Job<string> {
  const stem = backupStem(table.path);
  const paths = [table.path, table.memoFile?.file.path, findCompanion(table.path, '.cpg')];
  for (const path of paths)
    if (path) yield* stage(0, 0, files.addCopy(join(dirname(table.path), stem + extname(path)), path));
  return stem + extname(table.path);
}

function* planRewrite(
  writer: TableWriter,
  plan: RewritePlan,
  files: NewFiles,
  onRecord: (record: RecordBytes) => void,
): Job<Omit<Rewritten, 'backup'>> {
  const { table, transaction, changed } = writer;
  const first = typeof plan.memos === 'object' ? plan.memos : undefined;
  const memoFile = plan.memos === true ? writer.openMemoFile() : undefined;
  const newFile =
    first && !transaction.isTrial ? files.add(first.path, table.file.stats()) : { write: () => undefined };
  const memos = memoFile
    ? MemoWriter.starting(table.memoFile!.layout, memoFile, table.memoFile)
    : first && MemoWriter.starting(first.layout, newFile);
  const image = new TableImage(plan.header, changed, memos);
  yield* plan.fill(image, onRecord);
  if (image.count !== table.recordCount) guardShapes('remove', table.path);
  image.finish(false);
  changed.endAt(image.size);
  memoFile?.endAt(memos!.size);
  const memosSaved = memoFile ? memoFile.file.stats().size - memos!.size : 0;
  return { recordCount: image.count, bytesSaved: changed.file.stats().size - image.size + memosSaved };
}

/**
 * Rewrites a table and rebuilds its open indexes, after making a backup. `plan` is given the header as it is
 * once the table is in exclusive use.
 */
export function* rewrite(
  connection: Connection,
  table: Table,
  isTrial: boolean,
  plan: (header: Header, writer: TableWriter) => RewritePlan,
): Job<Rewritten> {
  const outcome = yield* changeAlone(
    connection,
    table,
    { isTrial },
    function* (writer, files): Job<Rewritten> {
      const { transaction } = writer;
      warnOfUnopenedIndexes(connection, table);
      const planned = plan(readHeader(table.file), writer);
      const indexes = yield* carryIndexes(connection, writer, planned.redesign);
      const sizes = yield* stage(0, 0.9, planRewrite(writer, planned, files, indexes.add));
      if (!transaction.isChanged) return { ...sizes, backup: undefined };
      yield* indexes.write();
      if (isTrial) return { ...sizes, backup: undefined };
      transaction.backup = yield* stage(0.9, 1, backUp(table, files));
      files.publish();
      return { ...sizes, backup: transaction.backup };
    },
  );
  if (!outcome.backup) return outcome;
  connection.history?.forget(table.path);
  for (const area of connection.areas) if (isSameFile(area.table.path, table.path)) connection.reopen(area);
  return outcome;
}
