// Carries out what a person has decided about an interrupted change that recovery would not touch by itself.
import { basename } from 'node:path';
import { OpenFile } from '../../data/files/open-file.ts';
import { readHeader } from '../../data/header.ts';
import { finish, type Job } from '../../data/job.ts';
import { readMark } from '../../data/journal/change-mark.ts';
import type { FoundFile } from '../../data/journal/found-file.ts';
import { Interruption } from '../../data/journal/interruption.ts';
import { journalPathOf } from '../../data/journal/journal-place.ts';
import { findJournal } from '../../data/journal/recover.ts';
import { isOpenElsewhere } from '../../data/locks/other-users.ts';
import { InUse, retrying } from '../../data/locks/retry.ts';
import { lockOpening } from '../../data/locks/system-locks.ts';
import { attempt, UserError } from '../../data/user-error.ts';
import { counted, grouped, listed } from '../../data/wording.ts';
import { openIndex } from '../indexes/table-tags.ts';
import type { Workspace } from '../workspace.ts';
import { backUpFiles } from './back-up-files.ts';
import { appendAgain, mendIndexes } from './finish-repair.ts';
import { planRepair, type RepairChoice, type RepairPlan } from './plan-repair.ts';

export interface RepairRequest {
  readonly choice?: RepairChoice | undefined;
  /** Only says what was found and what would be done. */
  readonly isTrial: boolean;
  /** Is given each line of the account as soon as it is true. */
  readonly say: (line: string) => void;
}

/** What is left to do for one table once the journal is gone. */
interface FollowUp {
  readonly path: string;
  readonly backup: string;
  readonly indexes: readonly string[];
  readonly added: readonly number[];
}

function journalToRepair(tablePath: string): string | undefined {
  const table = new OpenFile(tablePath);
  try {
    return findJournal(table) ?? (readMark(table) && journalPathOf(tablePath));
  } finally {
    table.close();
  }
}

/** An undo that moves records or keys would pull them from under any program that has the table open. */
function checkAlone({ warn }: Workspace, files: readonly FoundFile[]): void {
  for (const { file } of files)
    if (!lockOpening(file, 'exclusive') || isOpenElsewhere(file, [], warn))
      throw new InUse(
        `${basename(file.path)} is open in another program, and this needs exclusive use of it. Nothing was changed.`,
      );
}

function undo({ journal, files }: NonNullable<RepairPlan['change']>): void {
  const isRearranging = journal.manifest.backup !== undefined;
  for (const found of files) {
    // Other programs' records may point at the memos that they have added.
    if (found.kind === 'memo' && !isRearranging) found.putBack();
    else if (found.kind !== 'table' || isRearranging) found.forceBack();
    else {
      // An auto-increment counter that another program has raised must not go back. It lies among the field descriptors.
      const { firstDescriptorAt } = readHeader(found.file).dialect.layout;
      found.forceBack(
        ({ position }) => position >= firstDescriptorAt && position < found.entry.table!.headerLength,
      );
    }
  }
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

function* dealWithJournal(
  workspace: Workspace,
  journalPath: string,
  { choice, isTrial, say }: RepairRequest,
): Job<FollowUp[]> {
  const interruption = new Interruption(journalPath);
  try {
    const plan = planRepair(interruption, choice);
    const { change } = plan;
    const files = change?.files ?? [];
    const isUndo = change && plan.choice === 'undo';
    if (isUndo && !isTrial && change.verdict !== 'partial') checkAlone(workspace, files);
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
    say(
      `\nThe files as they were are kept as ${listed(
        [...backups.values()].map((path) => basename(path)),
        'and',
      )}.`,
    );
    if (isUndo) undo(change);
    interruption.end(change && { journal: change.journal, progress: isUndo ? 'undone' : 'kept' });
    say(
      isUndo
        ? 'The change is undone.'
        : 'The records are left as they were, and the table can be changed again.',
    );
    return tables.map((path) => ({
      path,
      backup: backups.get(path)!,
      indexes: indexesOf(files, path),
      added: plan.added.get(path) ?? [],
    }));
  } finally {
    interruption.close();
  }
}

function* followUp(
  workspace: Workspace,
  { path, backup, indexes, added }: FollowUp,
  say: RepairRequest['say'],
): Job {
  if (indexes.length + added.length === 0) return;
  const area = workspace.open(path);
  for (const index of indexes) openIndex(workspace, area, index);
  if (yield* mendIndexes(workspace, area.table)) say(`The indexes of ${basename(path)} are built again.`);
  if (added.length === 0) return;
  yield* appendAgain(workspace, area.table, backup, added);
  say(
    `${counted(added.length, 'record')} that other programs had appended ${added.length === 1 ? 'is' : 'are'} added again.`,
  );
}

/** Only the backup can be stopped. What follows it runs to its end, so that the table is not left between two states. */
export function* repairTable(workspace: Workspace, tablePath: string, request: RepairRequest): Job {
  if (!request.isTrial) workspace.checkChangeable();
  const journalPath = journalToRepair(tablePath);
  if (journalPath === undefined)
    return request.say(`${basename(tablePath)} has no interrupted change, so there is nothing to repair.`);
  const followUps = yield* retrying(workspace.settings.reprocess, () =>
    dealWithJournal(workspace, journalPath, request),
  );
  const failures = followUps.flatMap((one) => {
    const failure = attempt(() => finish(followUp(workspace, one, request.say)));
    if (!(failure instanceof UserError)) return [];
    const [first] = one.added;
    const records =
      first === undefined
        ? ''
        : ` The records that other programs appended are still in ${basename(one.backup)}, from record ${grouped(first)} on.`;
    return `The repair of ${basename(one.path)} could not be finished. ${failure.message}${records}`;
  });
  if (failures.length > 0) throw new UserError(failures.join(' '));
}
