// This file carries out what a person has decided about an interrupted change that recovery would not touch
// by itself.
import { basename } from 'node:path';
import { isFile } from '../../base/files/find-file.ts';
import { withOpenFile } from '../../base/files/open-file.ts';
import { removeFile } from '../../base/files/writable-file.ts';
import { checkNotInZip, isInZip } from '../../base/files/zip-file.ts';
import { finish, type Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { counted, grouped, listed } from '../../base/wording.ts';
import { readMark } from '../../data/journal/change-mark.ts';
import type { FoundFile } from '../../data/journal/found-file.ts';
import { Interruption } from '../../data/journal/interruption.ts';
import { journalPathOf, repairPathOf } from '../../data/journal/journal-place.ts';
import { findJournal, UNFINISHED_REPAIR } from '../../data/journal/recover.ts';
import { isOpenElsewhere } from '../../data/locks/other-users.ts';
import { InUse, retrying } from '../../data/locks/retry.ts';
import { lockOpening } from '../../data/locks/system-locks.ts';
import { aliasOfFile, type Connection } from '../connection.ts';
import { openIndex } from '../indexes/table-tags.ts';
import { backUpFiles } from './back-up-files.ts';
import { appendAgain, mendIndexes } from './finish-repair.ts';
import { namesOf, planRepair, type RepairChoice } from './plan-repair.ts';
import { undoFiles } from './undo-files.ts';
import { readFollowUps, saveFollowUps, type FollowUp } from './unfinished-repair.ts';

/** What the user asks of a repair. Without a `choice`, the plan makes one. */
export interface RepairRequest {
  readonly choice?: RepairChoice | undefined;
  /** If true, the repair only says what was found and what would be done. */
  readonly isTrial: boolean;
  /** Is called with each line of the report, as soon as that line is true. */
  readonly say: (line: string) => void;
}

function journalToRepair(tablePath: string): string | undefined {
  return withOpenFile(
    tablePath,
    (table) => findJournal(table) ?? (readMark(table) && journalPathOf(tablePath)),
  );
}

/** Tells whether a table has an interrupted change or an unfinished repair of one, which comes before any other repair. */
export function hasInterruption(tablePath: string): boolean {
  return !isInZip(tablePath) && (journalToRepair(tablePath) !== undefined || isFile(repairPathOf(tablePath)));
}

/**
 * Throws if another program has one of the files open, since an undo may move the records or keys that it is
 * using.
 */
function checkAlone({ warn }: Connection, files: readonly FoundFile[]): void {
  for (const { file } of files)
    if (!lockOpening(file, 'exclusive') || isOpenElsewhere(file, [], warn))
      throw new InUse(
        `${basename(file.path)} is open in another program, and this needs exclusive use of it. Nothing was changed.`,
      );
}

function indexesOf(files: readonly FoundFile[], tablePath: string): string[] {
  const isOnlyTable = files.filter(({ kind }) => kind === 'table').length === 1;
  return files
    .filter(
      ({ kind, entry }) =>
        kind === 'index' && (isOnlyTable || files[entry.owner ?? -1]?.file.path === tablePath),
    )
    .map(({ file }) => file.path);
}

/**
 * Backs the files up, undoes or keeps the change, and removes the journal. `earlier` is what an unfinished
 * repair had left to do. It is kept, because its backup was made before any record was taken out.
 */
function* resolveJournal(
  connection: Connection,
  journalPath: string,
  earlier: FollowUp[] | undefined,
  save: (followUps: readonly FollowUp[]) => void,
  { choice, isTrial, say }: RepairRequest,
): Job<FollowUp[]> {
  const interruption = new Interruption(journalPath);
  try {
    const plan = planRepair(interruption, choice);
    const { change } = plan;
    const files = change?.files ?? [];
    const isUndo = change && plan.undone.length > 0;
    if (isUndo && !isTrial && change.verdict !== 'partial') checkAlone(connection, plan.undone);
    plan.findings.forEach(say);
    if (isTrial) {
      say('\nWith --yes, dbfdesk will:');
      for (const step of ['copy the files as they are now to a backup', ...plan.steps]) say(`- ${step}.`);
      if (plan.alternative) say(`\n${plan.alternative}`);
      return [];
    }
    const tables = change
      ? files.filter(({ kind }) => kind === 'table').map(({ file }) => file.path)
      : [interruption.table.path];
    const backups = yield* backUpFiles(tables, [interruption.path, ...files.map(({ file }) => file.path)]);
    const kept = [...backups.values()].map((path) => basename(path));
    say(`\nThe files as they were are kept as ${listed(kept, 'and')}.`);
    const followUps =
      earlier ??
      tables.map((path) => ({
        path,
        backup: backups.get(path)!,
        indexes: indexesOf(files, path),
        added: plan.added.get(path) ?? [],
        recordCount: files.find(({ file }) => file.path === path)?.entry.table?.recordCount ?? 0,
      }));
    save(followUps);
    if (isUndo) undoFiles(change.journal, plan.undone);
    interruption.end(change && { journal: change.journal, progress: isUndo ? 'undone' : 'kept' });

    say(
      isUndo
        ? `The change is undone${plan.choice === 'undo' ? '' : ` in ${namesOf(plan.undone)}`}.`
        : 'The records are left as they were, and the table can be changed again.',
    );
    return followUps;
  } finally {
    interruption.close();
  }
}

function* followUp(
  connection: Connection,
  { path, backup, indexes, added, recordCount }: FollowUp,
  say: RepairRequest['say'],
): Job {
  if (indexes.length + added.length === 0) return;
  const area = connection.openApart(path, aliasOfFile(path));
  connection.areas.push(area);
  for (const index of indexes) openIndex(connection, area, index);
  if (yield* mendIndexes(connection, area.table)) say(`The indexes of ${basename(path)} are built again.`);
  if (added.length === 0) return;
  if (!(yield* appendAgain(connection, area.table, { backup, added, recordCount }))) return;
  say(
    `${counted(added.length, 'record')} that other programs had appended ${added.length === 1 ? 'is' : 'are'} added again.`,
  );
}

/**
 * Repairs a table after an interrupted change. Only the backup can be stopped. What follows it runs to its
 * end, so that the table is not left between two states.
 */
export function* repairTable(connection: Connection, tablePath: string, request: RepairRequest): Job {
  checkNotInZip(tablePath);
  if (!request.isTrial) connection.access.check('changeTables');
  const journalPath = journalToRepair(tablePath);
  const repairPath = repairPathOf(tablePath);
  const earlier = readFollowUps(repairPath);
  if (journalPath === undefined && !earlier)
    return request.say(`${basename(tablePath)} has no interrupted change, so there is nothing to repair.`);
  if (earlier)
    request.say(`${UNFINISHED_REPAIR} ${request.isTrial ? 'With --yes it goes on' : 'It goes on now'}.`);
  const save = (followUps: readonly FollowUp[]): void => saveFollowUps(repairPath, followUps);
  const followUps =
    journalPath === undefined
      ? earlier!
      : yield* retrying(connection.settings.reprocess, () =>
          resolveJournal(connection, journalPath, earlier, save, request),
        );
  if (request.isTrial) return;
  // Opening the table warns of the unfinished repair, which is this one.
  const { onWarning } = connection;
  connection.onWarning = (warning) => void (warning.includes(UNFINISHED_REPAIR) || onWarning(warning));
  const failures = followUps.flatMap((one) => {
    const failure = attempt(() => finish(followUp(connection, one, request.say)));
    if (!(failure instanceof UserError)) return [];
    const [first] = one.added;
    const records =
      first === undefined
        ? ''
        : ` The records that other programs appended are still in ${basename(one.backup)}, from record ${grouped(first)} on.`;
    return `The repair of ${basename(one.path)} could not be finished. ${failure.message}${records}`;
  });
  connection.onWarning = onWarning;
  removeFile(repairPath);
  if (failures.length > 0) throw new UserError(failures.join(' '));
}
