// Decides what may be done about a change whose writer died, from what its files hold now.
import { basename } from 'node:path';
import { counted, grouped, listed } from '../../base/wording.ts';
import type { FoundFile } from './found-file.ts';
import type { Journal } from './journal-file.ts';

/**
 * Says what the files prove about an interrupted change. Recovery acts by itself on the first three: none of the change
 * is in the files, all of it is, or part of it is and can be taken back. The others are for a person to decide: the
 * files are not proven to be those that were being written, another program has packed the table since, or it has added
 * to the files where the change was adding too.
 */
export type Verdict = 'absent' | 'whole' | 'partial' | 'unproven' | 'moved' | 'mixed';

/** These are the verdicts on which recovery does not act, because a person must decide. */
export type AmbiguousVerdict = Exclude<Verdict, 'absent' | 'whole' | 'partial'>;

const MOST_NAMED = 5;

/** Gives the reason for each verdict that a person must decide, worded to follow "because". */
export const AMBIGUITIES: Readonly<Record<AmbiguousVerdict, string>> = {
  unproven: 'these may not be the files that it was writing. A backup may have been restored since',
  moved: 'another program has packed the table or changed its fields since',
  mixed: 'another program has written to the same parts of the files since',
};

/** Tells whether a verdict is one that a person must decide. */
export function isAmbiguous(verdict: Verdict): verdict is AmbiguousVerdict {
  return Object.hasOwn(AMBIGUITIES, verdict);
}

/** Gives the verdict where a table should hold the journal's mark and does not. No file may then be changed. */
function verdictWithoutMark({ progress }: Journal, files: readonly FoundFile[]): Verdict {
  const isForeign = files.some((found) => found.isForeign);
  if (!files.some((found) => found.hasUnmade) && (progress === 'kept' || !isForeign)) return 'whole';
  // A table that has only gained records is the live one. A backup would be older, and have no more records.
  const hasGoneOn = files.some(({ hasGrown }) => hasGrown) && files.every(({ recnos }) => recnos.size === 0);
  const isUntouched = progress === 'undone' || (progress === 'sealed' && (!isForeign || hasGoneOn));
  return isUntouched && !files.some((found) => found.hasMade) ? 'absent' : 'unproven';
}

/** Judges an interrupted change from its journal and from what its files hold now. It changes nothing. */
export function verdictOn(journal: Journal, files: readonly FoundFile[]): Verdict {
  const tables = files.filter(({ kind }) => kind === 'table');
  const marked = tables.filter(({ entry }) => entry.mark !== undefined);
  if (marked.some(({ markStage }) => !markStage)) return verdictWithoutMark(journal, files);
  // Where a table has no room for a mark, as in a journal of version 1, the order of the patches is all the proof there is.
  if (marked.length < tables.length && !files.every((found) => found.isInWritingOrder)) return 'unproven';

  const [hasMade, hasUnmade] = [files.some((one) => one.hasMade), files.some((one) => one.hasUnmade)];
  if (!hasUnmade && tables.every(({ markStage }) => markStage === 'written')) return 'whole';
  const isRearranging = journal.manifest.backup !== undefined;
  if (!isRearranging && hasMade && files.some((found) => found.hasMoved)) return 'moved';
  // Only fields can be put back one by one, and only if no index depends on them. Memos that are left over do no harm.
  const changesIndex = files.some(
    ({ kind, hasMade, isForeign }) => kind === 'index' && (hasMade || isForeign),
  );
  const isEntangled = (found: FoundFile): boolean =>
    isRearranging || changesIndex ? found.isForeign : found.isFrameForeign && found.kind !== 'memo';
  if (files.some(isEntangled)) return 'mixed';
  return !hasMade ? 'absent' : hasUnmade ? 'partial' : 'whole';
}

/** Gives a sentence, with a blank before it, that names what other programs have written since. It may be empty. */
export function othersChanges(files: readonly FoundFile[]): string {
  const places = files
    .filter(({ isForeign }) => isForeign)
    .map(({ file, recnos }) => {
      const named = [...recnos].slice(0, MOST_NAMED).map(grouped);
      const rest = recnos.size > MOST_NAMED ? [counted(recnos.size - MOST_NAMED, 'other')] : [];
      const name = basename(file.path);
      return recnos.size === 0 ? name : `record ${listed([...named, ...rest], 'and')} of ${name}`;
    });
  if (places.length === 0) return '';
  return ` Another program has written to ${listed(places, 'and')} since. That is left as it is; look it over.`;
}
