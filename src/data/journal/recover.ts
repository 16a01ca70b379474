// Finds the journal of a writer that died, and keeps or undoes its change where that can be proven to be right.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { withOpenFile, type OpenFile } from '../../base/files/open-file.ts';
import { isInZip } from '../../base/files/zip-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { InUse } from '../locks/retry.ts';
import { WRITER_BYTE } from '../locks/schemes.ts';
import { lockWithin } from '../locks/system-locks.ts';
import { readMark } from './change-mark.ts';
import type { FoundFile } from './found-file.ts';
import { Interruption, UnusableJournal } from './interruption.ts';
import type { Journal } from './journal-file.ts';
import { journalPathOf, repairPathOf, setJournalAside, strayJournalOf } from './journal-place.ts';
import {
  AMBIGUITIES,
  isAmbiguous,
  othersChanges,
  verdictOn,
  type AmbiguousVerdict,
  type Verdict,
} from './verdict.ts';

/** Says what recovery found in a table, with a message for the user. */
export interface Recovery {
  /** `busy` may pass with time, and `stuck` will not. Both bar changes. `suspect` is only worth a warning. */
  readonly outcome: 'none' | 'recovered' | 'suspect' | 'busy' | 'stuck';
  readonly message: string;
}

const NOTHING: Recovery = { outcome: 'none', message: '' };
const UNSURE = 'What you see may hold part of it.';
const INTERRUPTED = 'The last change was interrupted';

/** Messages about a table start with this sentence while its repair is unfinished. */
export const UNFINISHED_REPAIR = 'A repair of the table has not been finished.';

/** Gives the sentence that names the subcommand which repairs a table. */
export function repairAdvice(tablePath: string): string {
  const name = /\.dbf$/i.test(tablePath) ? join(dirname(tablePath), stemOf(tablePath)) : tablePath;
  return `"dbfdesk repair ${name}" shows what can be done.`;
}

/** Gives the journal that a table has, under its own name or under another in its folder. */
export function findJournal(table: OpenFile): string | undefined {
  if (isInZip(table.path)) return undefined;
  const path = journalPathOf(table.path);
  if (existsSync(path)) return path;
  return table.stats().nlink > 1 || readMark(table) ? strayJournalOf(table.path) : undefined;
}

/** True if the table's mark shows that a change to it was interrupted, and it has other names where the journal may lie. */
export function hasJournalElsewhere(table: OpenFile): boolean {
  return table.stats().nlink > 1 && readMark(table) !== undefined;
}

/** Carries out a verdict that needs no person, ends the interruption, and says what was verified. */
function carryOut(
  verdict: Exclude<Verdict, AmbiguousVerdict>,
  interruption: Interruption,
  journal: Journal,
  files: readonly FoundFile[],
): string {
  for (const found of files) {
    if (verdict === 'partial') found.putBack();
    if (verdict === 'whole') found.file.sync();
  }
  interruption.end({ journal, progress: verdict === 'whole' ? 'kept' : 'undone' });
  const others = othersChanges(files);
  if (verdict === 'absent') return `${INTERRUPTED}, and none of it is in the table.${others}`;
  if (verdict === 'partial') return `${INTERRUPTED}. The table was recovered: the change is undone.${others}`;
  return others === ''
    ? `${INTERRUPTED} as it ended. It was recovered, and is kept.`
    : `${INTERRUPTED} as it ended, and nothing was undone.${others}`;
}

/** Gives what became of the change, if there was one. Throws if a person must decide. */
function recoverFrom(interruption: Interruption): string | undefined {
  const journal = interruption.read();
  if (journal === undefined) return undefined;
  if (journal === 'over') return void interruption.end();
  if (typeof journal === 'string' && readMark(interruption.table)?.stage === 'begun')
    throw new UnusableJournal('It is damaged.');
  if (journal === 'damaged') {
    const aside = basename(setJournalAside(interruption.path));
    return `The journal of an interrupted change is damaged, so nothing was undone. Look the records over. The journal is kept as ${aside}.`;
  }
  if (journal === 'unsealed') {
    interruption.end();
    return `${INTERRUPTED} before it began, and wrote nothing to the table.`;
  }
  const files = interruption.survey(journal);
  const verdict = verdictOn(journal, files);
  if (isAmbiguous(verdict)) throw new UnusableJournal(`It was not undone, because ${AMBIGUITIES[verdict]}.`);
  return carryOut(verdict, interruption, journal, files);
}

function isWriterAlive(table: OpenFile): boolean {
  const lock = attempt(() => lockWithin(table, WRITER_BYTE));
  return lock !== undefined && !(lock instanceof UserError);
}

function withoutJournal(table: OpenFile): Recovery {
  const advice = repairAdvice(table.path);
  if (hasJournalElsewhere(table))
    return {
      outcome: 'stuck',
      message: `A change was interrupted while it was made under another name of this file (a hard link), where its journal lies. ${UNSURE} Open the table once by that name. Until then it cannot be changed. If that name is gone, ${advice}`,
    };
  if (readMark(table)?.stage !== 'begun') return NOTHING;
  return {
    outcome: 'suspect',
    message: `Its header has the mark of a change that was under way, but no journal is here. If the file was copied during a change, it may hold part of that. ${advice}`,
  };
}

function recoverTable(table: OpenFile, mayWrite: boolean): Recovery {
  if (!findJournal(table) && !readMark(table)) return NOTHING;
  if (isWriterAlive(table)) return { outcome: 'busy', message: `A change is being made just now. ${UNSURE}` };
  // A writer may have ended since the first look.
  const path = findJournal(table);
  if (!path) return withoutJournal(table);
  const interruption = new Interruption(path);
  try {
    const result = mayWrite
      ? attempt(() => recoverFrom(interruption))
      : new UserError('Open the table once without --read-only.');
    if (typeof result === 'string') return { outcome: 'recovered', message: result };
    if (result === undefined || !existsSync(path)) return NOTHING;
    const message =
      result instanceof UnusableJournal
        ? `${basename(path)} holds an interrupted change. ${result.message} Nothing was touched, so what you see may hold part of it, and the table cannot be changed until you decide. ${repairAdvice(table.path)}`
        : `${basename(path)} holds an interrupted change that cannot be undone now. ${UNSURE} ${result.message}`;
    return { outcome: result instanceof InUse ? 'busy' : 'stuck', message };
  } finally {
    interruption.close();
  }
}

/** Looks for an interrupted change to a table, and keeps or undoes it if that is proven right and `mayWrite` allows. */
export function recover(tablePath: string, { mayWrite }: { readonly mayWrite: boolean }): Recovery {
  return withOpenFile(tablePath, (table) => {
    if (isInZip(tablePath)) return withoutJournal(table);
    const recovery = recoverTable(table, mayWrite);
    const isBarred = recovery.outcome === 'busy' || recovery.outcome === 'stuck';
    if (isBarred || !existsSync(repairPathOf(tablePath))) return recovery;
    const unfinished = `${UNFINISHED_REPAIR} Records may be missing, and indexes out of date. ${repairAdvice(tablePath)}`;
    return {
      outcome: recovery.outcome === 'recovered' ? 'recovered' : 'suspect',
      message: `${recovery.message} ${unfinished}`.trim(),
    };
  });
}
