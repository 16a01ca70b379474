// The keys that a change or a build gathers, and their order in the tag.
import type { Job } from '../../base/job.ts';
import type { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { KeyList } from '../../data/indexes/key-list.ts';
import type { Entries, SortedEntries } from '../../data/indexes/sorted-entries.ts';
import { RefusedValue } from '../changes/assignment.ts';
import type { KeyChoice } from './key-choice.ts';
import { readsOf, textOfExpression } from './key-text.ts';
import type { TagKeys } from './tag-keys.ts';

/** Gives the refusal of a record whose key another record has already, in a tag that allows each key once. */
export function duplicateKey(
  { table, tag }: TagKeys,
  recno: number,
  other: number,
  isOtherDeleted = false,
): UserError {
  const advice = isOtherDeleted ? ' That record is marked as deleted; recall it, or pack the table.' : '';
  const reason = `The tag ${tag.name} allows each ${textOfExpression(table, tag.key)} only once, and record ${grouped(other)} has the same.${advice}`;
  return new RefusedValue(table, recno, readsOf(table, tag).fields[0], reason);
}

/** Throws unless the place of a plain key in its tag is sure. */
export function checkSure(keys: TagKeys, plain: string, recno: number): void {
  if (keys.isSureOf(plain)) return;
  const { table, tag } = keys;
  const reason = `The tag ${tag.name} is ordered by dBASE's language driver, so only capitals, digits and blanks can be put in it here.`;
  throw new RefusedValue(table, recno, readsOf(table, tag).fields[0], reason);
}

/** Gives a list of plain keys in their sortable form. Where the two forms are the same, so is the list. */
export function sortableList(keys: TagKeys, plain: KeyList): KeyList {
  if (keys.isSortableAsItIs) return plain;
  const sortable = new KeyList(keys.sortableLength);
  for (let at = 0; at < plain.length; at++) sortable.add(keys.sortable(plain.keyAt(at)), plain.recnoAt(at));
  return sortable;
}

/** Gives the entries without those whose key the one before has. A candidate tag refuses such an entry. */
function* withoutRepeats(keys: TagKeys, entries: SortedEntries): Generator<Entries, void> {
  let [keyBefore, recnoBefore] = ['', 0];
  for (const chunk of entries.read()) {
    const kept: Entries = { keys: [], recnos: [] };
    for (const [index, key] of chunk.keys.entries()) {
      const recno = chunk.recnos[index]!;
      if (key === keyBefore && keys.tag.isCandidate) throw duplicateKey(keys, recno, recnoBefore);
      if (key === keyBefore) continue;
      kept.keys.push((keyBefore = key));
      kept.recnos.push((recnoBefore = recno));
    }
    yield kept;
  }
}

function* checkPlaces(choice: KeyChoice, entries: SortedEntries): Job {
  let last: Entries = { keys: [], recnos: [] };
  for (const chunk of entries.read()) {
    const [keys, recnos] = [
      [...last.keys, ...chunk.keys],
      [...last.recnos, ...chunk.recnos],
    ];
    choice.checkPlaces(keys.length, (place) => ({
      plain: choice.keys.plain(keys[place]!),
      recno: recnos[place]!,
    }));
    last = { keys: keys.slice(-1), recnos: recnos.slice(-1) };
    yield 1;
  }
}

/**
 * Runs the sort of some sortable entries, and gives those that the tag is to hold. Of equal keys a UNIQUE tag keeps the
 * first, and a candidate tag refuses the second, unless `keepsRepeats`.
 */
export function* inTagOrder(
  choice: KeyChoice,
  sorting: Job<SortedEntries>,
  keepsRepeats = false,
): Job<SortedEntries> {
  const { keys } = choice;
  const entries = yield* sorting;
  if (choice.hasAmbiguousOrder) yield* checkPlaces(choice, entries);
  if (keys.tag.isCandidate ? keepsRepeats : !keys.tag.isUnique) return entries;
  let count = 0;
  for (const { recnos } of withoutRepeats(keys, entries)) {
    count += recnos.length;
    yield 1;
  }
  return { ...entries, count, read: () => withoutRepeats(keys, entries) };
}
