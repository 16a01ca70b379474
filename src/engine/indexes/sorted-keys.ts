// The keys that a change or a build gathers, and their order in the tag.
import type { Job } from '../../base/job.ts';
import { sortKeys } from '../../base/sort.ts';
import type { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { KeyList } from '../../data/indexes/key-list.ts';
import { RefusedValue } from '../changes/assignment.ts';
import type { KeyChoice } from './key-choice.ts';
import { readsOf, textOfExpression } from './key-text.ts';
import type { TagKeys } from './tag-keys.ts';

/** Gives the refusal of a record whose key another record has already, in a tag that allows each key once. */
export function duplicateKey({ table, tag }: TagKeys, recno: number, other: number): UserError {
  const reason = `The tag ${tag.name} allows each ${textOfExpression(table, tag.key)} only once, and record ${grouped(other)} has the same.`;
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

/**
 * Gives the places of sortable entries in the tag's order. Of equal keys a UNIQUE tag keeps the first, and a candidate
 * tag refuses the second.
 */
export function* inTagOrder(choice: KeyChoice, entries: KeyList): Job<Uint32Array> {
  const { keys } = choice;
  const { isUnique, isCandidate } = keys.tag;
  const order = yield* sortKeys(entries);
  choice.checkPlaces(order.length, (place) => ({
    plain: keys.plain(entries.keyAt(order[place]!)),
    recno: entries.recnoAt(order[place]!),
  }));
  if (!isUnique && !isCandidate) return order;
  let before: string | undefined;
  return order.filter((index, place) => {
    const key = entries.keyAt(index);
    const isRepeat = key === before;
    if (isRepeat && isCandidate)
      throw duplicateKey(keys, entries.recnoAt(index), entries.recnoAt(order[place - 1]!));
    before = key;
    return !isRepeat;
  });
}
