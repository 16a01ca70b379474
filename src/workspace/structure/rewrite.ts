// What pack, zap and restructure share. The new content is written over the old through the journal, so the
// file stays the same file, with its owner, its mode and its links.
import { existsSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { findCompanion, namesIn, stemOf } from '../../data/find-file.ts';
import { readHeader, type Header } from '../../data/header.ts';
import { stage, type Job } from '../../data/job.ts';
import { journalPathOf } from '../../data/journal/journal-file.ts';
import { isOnNetwork, lockOpening } from '../../data/locks/system-locks.ts';
import type { MemoLayout } from '../../data/memo-file.ts';
import { NewFiles } from '../../data/structure/new-files.ts';
import { TableImage } from '../../data/structure/table-image.ts';
import type { Table } from '../../data/table.ts';
import { MemoWriter } from '../../data/writing/memo-writer.ts';
import type { TableWriter } from '../../data/writing/table-writer.ts';
import { makeChange } from '../changes/change.ts';
import { isSameFile, type Workspace } from '../workspace.ts';

export interface RewritePlan {
  readonly header: Header;
  /** Whether the memos are written anew. A layout and a path are for a table that gets its first. */
  readonly memos: boolean | { readonly layout: MemoLayout; readonly path: string };
  readonly fill: (image: TableImage) => Job;
}

export interface Rewritten {
  readonly recordCount: number;
  /** Absent when nothing had to change. */
  readonly backup: string | undefined;
  readonly bytesSaved: number;
}

/** Such as orders.bak3, which no file has yet. An older backup is never written over. */
function backupStem(path: string): string {
  const start = `${stemOf(path)}.bak`;
  const numbers = namesIn(dirname(path))
    .filter((name) => name.toUpperCase().startsWith(start.toUpperCase()))
    .map((name) => Number(/^\d+/.exec(name.slice(start.length))?.[0] ?? 0));
  return start + String(Math.max(0, ...numbers) + 1);
}

/** The backup is a table like any other, so that it can be opened and compared. */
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
  yield* plan.fill(image);
  image.finish(false);
  changed.endAt(image.size);
  memoFile?.endAt(memos!.size);
  const memosSaved = memoFile ? memoFile.file.stats().size - memos!.size : 0;
  return { recordCount: image.count, bytesSaved: changed.file.stats().size - image.size + memosSaved };
}

/** `plan` is given the header as it is once the table is ours alone. */
export function* rewrite(
  workspace: Workspace,
  table: Table,
  isTrial: boolean,
  plan: (header: Header, writer: TableWriter) => RewritePlan,
): Job<Rewritten> {
  const areas = workspace.areas.filter((area) => isSameFile(area.table.path, table.path));
  const declareUse = (mode: 'shared' | 'none'): void =>
    areas.forEach((area) => isTrial || lockOpening(area.table.file, mode));
  let files = new NewFiles();
  let writer: TableWriter | undefined;
  const job = makeChange(workspace, { isTrial }, function* (change): Job<Rewritten> {
    files.close();
    files = new NewFiles();
    writer = change.writerOf(table);
    writer.lockExclusively();
    const outcome = yield* stage(0, 0.9, planRewrite(writer, plan(readHeader(table.file), writer), files));
    if (isTrial || !change.transaction.isChanged) return { ...outcome, backup: undefined };
    const backup = yield* stage(0.9, 1, backUp(table, files));
    files.publish();
    change.transaction.backup = backup;
    return { ...outcome, backup };
  });
  if (!isTrial && isOnNetwork(table.path))
    workspace.warn(
      `${basename(table.path)} lies on a network share, where other users of it cannot be seen.`,
    );
  declareUse('none');
  try {
    const outcome = yield* job;
    files.keep();
    if (outcome.backup) workspace.history?.forget(table.path);
    for (const area of outcome.backup ? areas : []) workspace.reopen(area);
    return outcome;
  } finally {
    // A change that could not be taken back may still need its backup.
    if (writer?.transaction.backup && existsSync(journalPathOf(table.path))) files.keep();
    files.close();
    declareUse('shared');
  }
}
