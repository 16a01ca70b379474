// This file carries out the repair that a diagnosis has worked out. The table, its memo file and its indexes are written in
// one transaction, over the old files, so the repair is made in full or not at all.
import { basename } from 'node:path';
import { isFile } from '../../../base/files/find-file.ts';
import { NewFiles } from '../../../base/files/new-files.ts';
import { withOpenFile, type OpenFile } from '../../../base/files/open-file.ts';
import { removeFile } from '../../../base/files/writable-file.ts';
import { stage, type Job } from '../../../base/job.ts';
import { UserError } from '../../../base/user-error.ts';
import { Cursor } from '../../../data/cursor.ts';
import { statedCount, STRUCTURAL_INDEX_FLAG, type Header } from '../../../data/header.ts';
import { formatOfFile } from '../../../data/indexes/formats/index.ts';
import { indexIn, indexInUse, openIndexesOf } from '../../../data/indexes/index-file.ts';
import { hasRoomForMark, newMarkId } from '../../../data/journal/change-mark.ts';
import type { ChangedFile } from '../../../data/journal/changed-file.ts';
import { journalPathOf } from '../../../data/journal/journal-place.ts';
import { Transaction } from '../../../data/journal/transaction.ts';
import { isOpenElsewhere } from '../../../data/locks/other-users.ts';
import { InUse, retrying } from '../../../data/locks/retry.ts';
import { lockOpening } from '../../../data/locks/system-locks.ts';
import { TableLocks } from '../../../data/locks/table-locks.ts';
import { TableImage } from '../../../data/structure/table-image.ts';
import type { Table } from '../../../data/table.ts';
import { isSameFile, type Connection } from '../../connection.ts';
import { scan } from '../../rows/scan.ts';
import { backUpFiles } from '../back-up-files.ts';
import type { Diagnosis } from './diagnose.ts';
import { writeIndex, type IndexBuild } from './index-damage.ts';
import { headerFrom } from './mend-header.ts';

function inUse(path: string): InUse {
  return new InUse(
    `${basename(path)} is open in another program, and a repair needs exclusive use of it. Nothing was changed; try again when it is free.`,
  );
}

function companionsOf(table: Table): string[] {
  return [...(table.memoFile ? [table.memoFile.file.path] : []), ...openIndexesOf(table)];
}

/** Takes exclusive use of the table, as a pack does. A `TableWriter` cannot, since it trusts the file's header. */
function lockTable(
  { settings, warn }: Connection,
  transaction: Transaction,
  table: Table,
  own: readonly OpenFile[],
): ChangedFile {
  const changed = transaction.openTable(table.path);
  const { file } = changed;
  const locks = new TableLocks(settings.locks, table);
  const isLocked = lockOpening(file, 'exclusive') && !changed.lock([...locks.file, ...locks.header]);
  if (!isLocked || isOpenElsewhere(file, own, warn)) throw inUse(table.path);
  for (const path of companionsOf(table))
    if (withOpenFile(path, (companion) => isOpenElsewhere(companion, own, () => undefined)))
      throw inUse(path);
  const { headerLength, recordLength, dialect } = table.header;
  changed.isWholeLocked = true;
  changed.table = { headerLength, recordLength, recordCount: statedCount(file, dialect.layout) };
  if (file.stats().size >= headerLength && hasRoomForMark(file, table.header)) changed.mark = newMarkId();
  return changed;
}

function withIndexFlag(header: Header, isThere: boolean | undefined): Header {
  const { flagsAt } = header.dialect.layout;
  if (isThere === undefined || flagsAt === undefined) return header;
  const bytes = Buffer.from(header.bytes);
  bytes[flagsAt] = (bytes[flagsAt]! & ~STRUCTURAL_INDEX_FLAG) | (isThere ? STRUCTURAL_INDEX_FLAG : 0);
  return headerFrom(bytes, header);
}

function* writeTable({ table, indexes, headerSource }: Diagnosis, changed: ChangedFile): Job {
  const image = new TableImage(withIndexFlag(table.header, indexes.hasStructuralIndex), changed, undefined);
  const cursor = new Cursor(table);
  // A borrowed header's counters may be behind the numbers that the records have already.
  const counted = headerSource === 'model' ? table.fields.filter(({ counter }) => counter) : [];
  const visit = (): void => {
    image.add(cursor);
    for (const { counter, reader } of counted) {
      const next = BigInt(Math.trunc(Number(reader.value(cursor))) + counter!.step);
      if (next > image.counterValue(counter!)) image.setCounter(counter!, next);
    }
  };
  yield* scan({ cursor, hidesDeleted: false, visit });
  image.finish(true);
  changed.endAt(image.size);
}

function* buildIndex(
  connection: Connection,
  table: Table,
  build: IndexBuild,
  owner: ChangedFile,
  transaction: Transaction,
  files: NewFiles,
): Job {
  const model = connection.access.files.open(build.modelPath);
  try {
    const changed = isFile(build.path) ? transaction.open(build.path) : undefined;
    if (changed?.lock(formatOfFile(model).locks(model, connection.settings.locks)))
      throw indexInUse(build.path);
    if (changed) {
      changed.owner = owner;
      changed.endAt(yield* writeIndex(connection, table, build, indexIn(model), changed));
    } else {
      const file = files.add(build.path, table.file.stats());
      file.truncate(yield* writeIndex(connection, table, build, indexIn(model), file));
    }
  } finally {
    model.close();
  }
}

function* mendOnce(connection: Connection, diagnosis: Diagnosis, own: readonly OpenFile[]): Job<string> {
  const { table, memos, indexes } = diagnosis;
  const transaction = new Transaction({ warn: connection.onWarning });
  const files = new NewFiles();
  try {
    const changed = lockTable(connection, transaction, table, own);
    if (diagnosis.hasChanged())
      throw new UserError(
        `${table.fileName} has been changed since it was examined. Nothing was done; start the repair again.`,
      );
    transaction.begin();
    yield* stage(0, 0.3, writeTable(diagnosis, changed));
    if (memos.mend) {
      const { path, write } = memos.mend;
      write(isFile(path) ? transaction.open(path) : files.add(path, table.file.stats()));
    }
    for (const build of indexes.builds)
      yield* stage(0.3, 0.6, buildIndex(connection, table, build, changed, transaction, files));
    const backups = yield* stage(0.6, 0.8, backUpFiles([table.path], companionsOf(table)));
    transaction.backup = basename(backups.get(table.path)!);
    files.publish();
    yield* stage(0.8, 1, transaction.commit());
    files.keep();
    if (indexes.ruined) removeFile(indexes.ruined);
    return transaction.backup;
  } finally {
    transaction.close();
    // A change that could not be rolled back may still need its new files.
    if (isFile(journalPathOf(table.path))) files.keep();
    files.close();
  }
}

/** Repairs a table as its diagnosis says, and gives the name of the backup. Work areas that have it open read it anew. */
export function* mendTable(connection: Connection, diagnosis: Diagnosis): Job<string> {
  const { path } = diagnosis.table;
  for (const one of [path, ...diagnosis.indexes.builds.map((build) => build.path)])
    connection.access.checkChange(one);
  connection.transaction.checkNotOpen(`Repairing ${basename(path)}`);
  const areas = connection.areas.filter(({ table }) => isSameFile(table.path, path));
  const own = [
    ...diagnosis.openings,
    ...areas.flatMap(({ table }) => [table.file, table.memoFile?.file ?? table.file]),
  ];
  connection.tagVerifiers.clear();
  for (const { table } of areas) lockOpening(table.file, 'none');
  let backup: string;
  try {
    backup = yield* retrying(connection.settings.reprocess, () => mendOnce(connection, diagnosis, own));
  } finally {
    for (const { table } of areas) lockOpening(table.file, 'shared');
  }
  connection.history?.forget(path);
  for (const area of areas) connection.reopen(area);
  return backup;
}
