// All the keys of a tag, in its order.
import type { RecordBytes } from '../../data/field.ts';
import type { KeyList } from '../../data/indexes/key-list.ts';
import type { Job } from '../../data/job.ts';
import type { UserError } from '../../data/user-error.ts';
import { grouped } from '../../data/wording.ts';
import { RefusedValue } from '../changes/assignment.ts';
import { readsOf, textOfExpression } from './key-text.ts';
import type { TagKeys } from './tag-keys.ts';

export function duplicateKey({ table, tag }: TagKeys, recno: number, other: number): UserError {
  const reason = `The tag ${tag.name} allows each ${textOfExpression(table, tag.key)} only once, and record ${grouped(other)} has the same.`;
  return new RefusedValue(table, recno, readsOf(table, tag).fields[0], reason);
}

export function unsureOrder({ table, tag }: TagKeys, recno: number): UserError {
  const reason = `The tag ${tag.name} is ordered by dBASE's language driver, so only capitals, digits and blanks can be put in it here.`;
  return new RefusedValue(table, recno, readsOf(table, tag).fields[0], reason);
}

export function addKey(keys: TagKeys, entries: KeyList, record: RecordBytes): void {
  const key = keys.keyOf(record);
  if (key !== undefined && !keys.isSureOf(key)) throw unsureOrder(keys, record.recno);
  if (key !== undefined) entries.add(key, record.recno);
}

/** Of equal keys a UNIQUE tag keeps the first, and a candidate tag refuses the second. */
export function* inTagOrder(keys: TagKeys, entries: KeyList): Job<Uint32Array> {
  const { isUnique, isCandidate } = keys.tag;
  const order = yield* entries.sorted();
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
