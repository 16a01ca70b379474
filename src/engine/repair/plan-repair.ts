// This file works out what a repair would do about an interrupted change, and puts that in words.
import { basename } from 'node:path';
import { attempt, UserError } from '../../base/user-error.ts';
import { counted, listed } from '../../base/wording.ts';
import { recordsAddedTo } from '../../data/journal/added-records.ts';
import type { FoundFile } from '../../data/journal/found-file.ts';
import { UnusableJournal, type Interruption } from '../../data/journal/interruption.ts';
import type { Journal } from '../../data/journal/journal-file.ts';
import { hasJournalElsewhere } from '../../data/journal/recover.ts';
import { AMBIGUITIES, isAmbiguous, verdictOn, type Verdict } from '../../data/journal/verdict.ts';
import { describeJournal } from './describe-journal.ts';

/**
 * What a repair does. `keep` leaves the files as they are, and `undo` rolls back whatever they hold of the
 * change.
 */
export type RepairChoice = 'keep' | 'undo';

/** What a repair has found and will do, both as data and as sentences for the user. */
export interface RepairPlan {
  readonly choice: RepairChoice;
  /** The journal, its files and the verdict on them. It is absent if the journal cannot be used. */
  readonly change?: {
    readonly journal: Journal;
    readonly files: readonly FoundFile[];
    readonly verdict: Verdict;
  };
  /**
   * The files in which the change is rolled back. Under `keep`, these are the ones that no backup has
   * replaced.
   */
  readonly undone: readonly FoundFile[];
  /** For an undo, the records that other programs have appended since, by the path of their table. */
  readonly added: ReadonlyMap<string, readonly number[]>;
  /** These lines say what was found. */
  readonly findings: readonly string[];
  /** These say what the repair does after the backup. Each follows "It will". */
  readonly steps: readonly string[];
  /** This says how to ask for the other choice, where that is open. */
  readonly alternative?: string | undefined;
}

const LEAVE = 'leave the table as it is, and take the journal away';

const FINDINGS: Readonly<Record<Verdict, string>> = {
  absent: 'None of the change is in the files.',
  whole: 'The change was written to its end.',
  partial: 'The files are those that were being written, and hold part of the change.',
  unproven: `It was not undone by itself, because ${AMBIGUITIES.unproven}.`,
  moved: `It cannot be undone, because ${AMBIGUITIES.moved}.`,
  mixed: `It was not undone by itself, because ${AMBIGUITIES.mixed}.`,
};

/** Names some files as a sentence lists them. */
export function namesOf(files: readonly FoundFile[]): string {
  const names = files.map(({ file }) => basename(file.path));
  return listed(names, 'and');
}

function withoutJournal(finding: string, asked: RepairChoice | undefined): RepairPlan {
  if (asked === 'undo')
    throw new UserError(`${finding} So nothing can be undone. Leave --undo out, or restore a backup.`);
  return {
    choice: 'keep',
    undone: [],
    added: new Map(),
    findings: [finding],
    steps: ['leave the records as they are, and let the table be changed again'],
  };
}

/** True if nothing of the change is missing, and other programs have only gone on from there. */
function isAllThere(files: readonly FoundFile[]): boolean {
  return files.every((found) => {
    const { table, sizes } = found.entry;
    if (found.hasUnmade || !table || !sizes) return !found.hasUnmade;
    const planned = Math.floor((sizes.after - table.headerLength) / table.recordLength);
    return (
      (found.recordCount ?? 0) >= planned && recordsAddedTo(found)?.every((recno) => recno > planned) === true
    );
  });
}

function usualChoice(verdict: Verdict, { manifest }: Journal, files: readonly FoundFile[]): RepairChoice {
  const isRearranging = manifest.backup !== undefined;
  if (verdict === 'mixed') return !isRearranging && isAllThere(files) ? 'keep' : 'undo';
  if (verdict !== 'unproven') return verdict === 'partial' ? 'undo' : 'keep';
  // No backup is half packed, so such a table is the one that was being written, though its mark is gone.
  const isHalfPacked = files.some(
    ({ kind, hasWritten, hasUnmade }) => kind === 'table' && hasWritten && hasUnmade,
  );
  return isRearranging && isHalfPacked ? 'undo' : 'keep';
}

/**
 * Where only some files were restored, gives the others that still hold part of the change and would not go with them.
 * They are the tables that bear the mark, and a memo file that was packed for a table that is not.
 */
function notRestored({ manifest }: Journal, files: readonly FoundFile[]): FoundFile[] {
  const isTablePacked = files.some(({ kind, hasWritten }) => kind === 'table' && hasWritten);
  return files.filter((found) => {
    if (found.kind === 'table') return found.hasMade && found.markStage !== undefined && !found.hasMoved;
    return (
      found.kind === 'memo' &&
      manifest.backup !== undefined &&
      found.hasWritten &&
      !found.isForeign &&
      !isTablePacked
    );
  });
}

function undoSteps(
  { manifest }: Journal,
  where: string,
  added: ReadonlyMap<FoundFile, readonly number[] | undefined>,
): string[] {
  const others =
    manifest.backup === undefined
      ? 'Fields that other programs have changed since stay as they are'
      : 'What other programs have changed in its records since may then be only in the backup';
  return [
    `undo the change${where}. ${others}`,
    ...[...added].flatMap(([{ file }, recnos]) => {
      const name = basename(file.path);
      if (!recnos)
        return `leave any records that other programs have added to ${name} in the backup only, since they cannot be told from the rest`;
      return recnos.length === 0
        ? []
        : `put back into ${name} what other programs have appended since: ${counted(recnos.length, 'record')}`;
    }),
  ];
}

/**
 * Plans a repair. It reads and locks the interrupted change's files, but alters nothing. `asked` overrides
 * the usual choice.
 */
export function planRepair(interruption: Interruption, asked: RepairChoice | undefined): RepairPlan {
  const name = basename(interruption.path);
  const read = attempt(() => {
    const journal = interruption.read();
    return typeof journal === 'object' ? { journal, files: interruption.survey(journal) } : journal;
  });
  if (read instanceof UnusableJournal)
    return withoutJournal(`${name} cannot be used. ${read.message}`, asked);
  if (read instanceof UserError) throw read;
  if (read === undefined && hasJournalElsewhere(interruption.table))
    return withoutJournal(
      'A change was interrupted under another name of this file (a hard link). Open the table by that name, and it is recovered. Go on here only if that name is gone.',
      asked,
    );
  if (read === undefined)
    return withoutJournal(
      'The header has the mark of a change that was under way, but no journal is here.',
      asked,
    );
  if (typeof read === 'string')
    return withoutJournal(
      read === 'over' ? `${name} is left from a change that is over.` : `${name} is damaged or incomplete.`,
      asked,
    );

  const { journal, files } = read;
  const verdict = verdictOn(journal, files);
  if (
    asked === 'undo' &&
    (verdict === 'moved' || (journal.manifest.backup === undefined && files.some((one) => one.hasMoved)))
  )
    throw new UserError(
      `The change cannot be undone, because ${AMBIGUITIES.moved}. Leave --undo out, or restore a backup.`,
    );
  const choice = asked ?? usualChoice(verdict, journal, files);
  const undone =
    choice === 'undo' ? files : verdict === 'unproven' && !asked ? notRestored(journal, files) : [];
  const added = new Map(
    undone.filter(({ kind }) => kind === 'table').map((found) => [found, recordsAddedTo(found)]),
  );

  const where =
    choice === 'undo'
      ? ''
      : ` in ${namesOf(undone)}, which no backup has replaced, and leave the other files as they are`;
  const hasIndex = files.some(({ kind }) => kind === 'index');
  const alternatives = {
    keep: `${verdict === 'mixed' ? 'All of the change is in the table. To take it back' : 'If you have not restored a backup, and want the change taken back'} instead, add --undo.`,
    undo: 'To leave the files as they are instead, as after restoring a backup, add --keep.',
  };
  return {
    choice,
    change: { journal, files, verdict },
    undone,
    added: new Map([...added].map(([{ file }, recnos]) => [file.path, recnos ?? []])),
    findings: [...describeJournal(journal, files), FINDINGS[verdict]],
    steps: [
      ...(undone.length === 0 ? [LEAVE] : undoSteps(journal, where, added)),
      ...(hasIndex ? ['check the indexes, and build them again if they do not go with the table'] : []),
    ],
    alternative:
      asked === undefined && isAmbiguous(verdict) && verdict !== 'moved' ? alternatives[choice] : undefined,
  };
}
