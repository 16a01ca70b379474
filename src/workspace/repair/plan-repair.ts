// Works out what a repair would do about an interrupted change, and words it.
import { basename } from 'node:path';
import { recordsAddedTo } from '../../data/journal/added-records.ts';
import type { FoundFile } from '../../data/journal/found-file.ts';
import { UnusableJournal, type Interruption } from '../../data/journal/interruption.ts';
import type { Journal } from '../../data/journal/journal-file.ts';
import { DOUBTS, isDoubt, verdictOn, type Verdict } from '../../data/journal/verdict.ts';
import { attempt, UserError } from '../../data/user-error.ts';
import { counted } from '../../data/wording.ts';
import { describeJournal } from './describe-journal.ts';

/** To keep is to leave the files as they are. To undo is to take back whatever they hold of the change. */
export type RepairChoice = 'keep' | 'undo';

export interface RepairPlan {
  readonly choice: RepairChoice;
  /** The journal, its files and the verdict on them, unless it cannot be used. */
  readonly change?: {
    readonly journal: Journal;
    readonly files: readonly FoundFile[];
    readonly verdict: Verdict;
  };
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
  unproven: `It was not undone by itself, because ${DOUBTS.unproven}.`,
  moved: `It cannot be undone, because ${DOUBTS.moved}.`,
  mixed: `It was not undone by itself, because ${DOUBTS.mixed}.`,
};

function withoutJournal(finding: string, asked: RepairChoice | undefined): RepairPlan {
  if (asked === 'undo')
    throw new UserError(`${finding} So nothing can be undone. Leave --undo out, or restore a backup.`);
  return {
    choice: 'keep',
    added: new Map(),
    findings: [finding],
    steps: ['leave the records as they are, and let the table be changed again'],
  };
}

function usualChoice(verdict: Verdict, { manifest }: Journal, files: readonly FoundFile[]): RepairChoice {
  if (verdict !== 'unproven') return verdict === 'partial' || verdict === 'mixed' ? 'undo' : 'keep';
  // No backup is half packed, so such a table is the one that was being written, though its mark is gone.
  const isHalfPacked = files.some(({ kind, hasMade, hasUnmade }) => kind === 'table' && hasMade && hasUnmade);
  return manifest.backup !== undefined && isHalfPacked ? 'undo' : 'keep';
}

function undoSteps(
  { manifest }: Journal,
  added: ReadonlyMap<FoundFile, readonly number[] | undefined>,
): string[] {
  const others =
    manifest.backup === undefined
      ? 'Fields that other programs have changed since stay as they are'
      : 'What other programs have changed in its records since may then be only in the backup';
  return [
    `undo the change. ${others}`,
    ...[...added].flatMap(([{ file }, recnos]) => {
      const name = basename(file.path);
      if (!recnos)
        return `leave any records that were added to ${name} under its new fields in the backup only`;
      return recnos.length === 0
        ? []
        : `put back into ${name} what other programs have appended since: ${counted(recnos.length, 'record')}`;
    }),
  ];
}

/** Reads and locks the interruption's files, but changes nothing. `asked` overrides the usual choice. */
export function planRepair(interruption: Interruption, asked: RepairChoice | undefined): RepairPlan {
  const name = basename(interruption.path);
  const read = attempt(() => {
    const journal = interruption.read();
    return typeof journal === 'object' ? { journal, files: interruption.survey(journal) } : journal;
  });
  if (read instanceof UnusableJournal)
    return withoutJournal(`${name} cannot be used. ${read.message}`, asked);
  if (read instanceof UserError) throw read;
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
      `The change cannot be undone, because ${DOUBTS.moved}. Leave --undo out, or restore a backup.`,
    );
  const choice = asked ?? usualChoice(verdict, journal, files);
  const tables = files.filter(({ kind }) => kind === 'table');
  const added = new Map(choice === 'undo' ? tables.map((found) => [found, recordsAddedTo(found)]) : []);
  const hasIndex = files.some(({ kind }) => kind === 'index');
  const alternatives = {
    keep: 'If you have not restored a backup, add --undo to have the change taken back instead.',
    undo: 'To leave the files as they are instead, as after restoring a backup, add --keep.',
  };
  return {
    choice,
    change: { journal, files, verdict },
    added: new Map([...added].map(([{ file }, recnos]) => [file.path, recnos ?? []])),
    findings: [...describeJournal(journal, files), FINDINGS[verdict]],
    steps: [
      ...(choice === 'keep' ? [LEAVE] : undoSteps(journal, added)),
      ...(hasIndex ? ['check the indexes, and build them again if they do not go with the table'] : []),
    ],
    alternative:
      asked === undefined && isDoubt(verdict) && verdict !== 'moved' ? alternatives[choice] : undefined,
  };
}
