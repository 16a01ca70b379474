// This file decides what happens in a UNIQUE tag when a record gives its key up. The old programs drop the
// key, even if another record has it too. dbfdesk's own rule passes it to the next such record, which leaves
// the tag as a rebuild would.
import type { Job } from '../../base/job.ts';
import { Cursor } from '../../data/cursor.ts';
import type { KeyList } from '../../data/indexes/key-list.ts';
import type { TreeEditor } from '../../data/indexes/tree-editor.ts';
import { scan } from '../rows/scan.ts';
import { preferring, type KeyChoice } from './key-choice.ts';
import type { TagKeys } from './tag-keys.ts';
import type { TagVerifier } from './tag-verifier.ts';

/** At most this many records are looked up in the tag, in search of a key that was dropped before. */
const MOST_LOOKED_UP = 50_000;

function dropsKeys({ rules }: TagKeys): boolean {
  return rules.dialect.vacatedKey === 'dropped';
}

/**
 * True if a key that is given up passes to another record. It does not if the tag shows that its program has
 * dropped one before.
 */
export function* passesKeysOn(verifier: TagVerifier, editor: TreeEditor, removed: KeyList): Job<boolean> {
  const { keys, choice } = verifier;
  if (dropsKeys(keys) || removed.length === 0) return !dropsKeys(keys);
  const cursor = new Cursor(keys.table);
  let hasDropped = false;
  const visit = (): boolean => {
    const [key, ...others] = choice.outcomesOf(cursor);
    hasDropped =
      typeof key === 'string' && others.length === 0 && editor.holderOf(keys.sortable(key)) === undefined;
    return hasDropped;
  };
  yield* scan({ cursor, hidesDeleted: false, visit }, Math.min(MOST_LOOKED_UP, keys.table.recordCount));
  if (hasDropped) verifier.choice = choice.among(preferring(choice.fitting, (one) => dropsKeys(one.keys)));
  return !dropsKeys(verifier.keys);
}

/** Adds to `added`, for each plain key in `removed`, the first other record that has it. */
export function* passKeysOn(choice: KeyChoice, removed: KeyList, added: KeyList): Job {
  const [vacated, leaving] = [new Map<string, number>(), new Set<number>()];
  for (let index = removed.length - 1; index >= 0; index--) {
    vacated.set(removed.keyAt(index), removed.recnoAt(index));
    leaving.add(removed.recnoAt(index));
  }
  const cursor = new Cursor(choice.keys.table);
  const visit = (): boolean => {
    const key = leaving.has(cursor.recno) ? undefined : choice.keys.plainKeyOf(cursor);
    const giver = key === undefined ? undefined : vacated.get(key);
    if (giver === undefined) return false;
    vacated.delete(key!);
    added.add(key!, cursor.recno);
    if (giver < cursor.recno) choice.overruleAll(dropsKeys, cursor.recno);
    return vacated.size === 0;
  };
  if (vacated.size > 0) yield* scan({ cursor, hidesDeleted: false, visit });
}
