// Finding records by key, which reads only the pages on the way.
import { ifPossible, UserError } from '../../base/user-error.ts';
import { storedSpellings } from '../../data/code-pages/accents.ts';
import { Cursor } from '../../data/cursor.ts';
import { BLANK } from '../../data/field.ts';
import { readIndex } from '../../data/indexes/index-file.ts';
import type { KeyValue } from '../../data/indexes/key-encodings.ts';
import type { Table } from '../../data/table.ts';
import { compileExpression } from '../../query/compile.ts';
import { bytesOfText } from '../../query/text-as-bytes.ts';
import { storableOf } from '../changes/typed-entry.ts';
import type { Connection, EngineSettings } from '../connection.ts';
import { keyComparer, keyOf, type Key } from '../keys/keys.ts';
import { recordScope } from '../rows/record-scope.ts';
import type { Relation } from '../work-area.ts';
import { tagsOf, withTag } from './table-tags.ts';
import type { TagKeys } from './tag-keys.ts';
import { verifyTag, type TagVerifier } from './tag-verifier.ts';

/** A seek gives up after it has passed this many records that are not among the rows. */
const MOST_PASSED = 20_000;

/** Gives the one live record with a key, or undefined where an index file cannot be trusted to say. */
export type ChildSeeker = (key: Key) => number | undefined;

/** The record at which a search for typed text ends. */
export interface Sought {
  readonly recno: number;
  /** False for the record that follows where the key would be. */
  readonly isMatch: boolean;
}

function keyValueOf(value: NonNullable<Key>, { codePage }: Table): KeyValue {
  return typeof value === 'string' ? bytesOfText(value, codePage) : value;
}

/** Text is sought as it is typed, then in capitals, then with a capital first. */
function spellingsOf(typed: string, { source, table }: TagKeys, settings: EngineSettings): KeyValue[] {
  const { type } = source.expression;
  if (type === 'C') {
    const cases = [typed, typed.toUpperCase(), typed.charAt(0).toUpperCase() + typed.slice(1)];
    return [...new Set(cases.flatMap((text) => storedSpellings(text, table.codePage)))].map((text) =>
      keyValueOf(text, table),
    );
  }
  const value = storableOf(typed, type, settings);
  return value === BLANK || value === null ? [] : [value];
}

/** Finds the first record that `accepts` takes whose key starts with what was typed, or else the next in key order. */
export function seekTyped(
  connection: Connection,
  table: Table,
  name: string,
  typed: string,
  accepts: (recno: number) => boolean,
): Sought | undefined {
  return withTag(connection, table, name, (index, tag) => {
    const verifier = verifyTag(table, index, tag, connection.settings);
    const cannotSeek = (reason: string): UserError =>
      new UserError(`The tag ${name} ${reason}, so it cannot be searched. Use Search, Find.`);
    if (typeof verifier === 'string') throw cannotSeek(verifier);
    const seek = (value: KeyValue): Sought | undefined => {
      if (verifier.unknown) throw cannotSeek(verifier.unknown.reason);
      const from = verifier.keys.startFor(value);
      let found: Sought | undefined;
      let passed = 0;
      const visit = (key: string, recno: number): boolean => {
        if (accepts(recno)) found = { recno, isMatch: key.startsWith(from) };
        return found !== undefined || ++passed > MOST_PASSED;
      };
      verifier.keys.treeIn(index, tag).walk({ from, visit });
      const isOtherOrder =
        !found?.isMatch &&
        verifier.learnFromMiss(
          (use) => use(index, tag),
          (keys) => keys.startFor(value),
        );
      return isOtherOrder ? seek(value) : found;
    };
    const finds = spellingsOf(typed, verifier.keys, connection.settings).map(seek);
    return finds.find((found) => found?.isMatch) ?? finds[0];
  });
}

/**
 * Gives a quick way to find children for a relation whose child has a tag on its key. A hit is checked against the record. A miss proves nothing,
 * since the index may be stale, so the caller then asks the records.
 */
export function childSeeker(
  settings: EngineSettings,
  { child: { table }, on, rules }: Relation,
): ChildSeeker | undefined {
  const bare = (text: string): string => text.replace(/\s|\w+->/g, '').toUpperCase();
  const locking = { ...settings, reprocess: 0 };
  const found = tagsOf({ settings: locking, warn: () => undefined }, table).find(
    ({ key, condition }) => condition === '' && bare(key) === bare(on),
  );
  if (!found) return undefined;
  const scope = recordScope(table, rules);
  const own = compileExpression(on, scope);
  const compare = keyComparer(own, scope);
  const cursor = new Cursor(table);
  let verifier: TagVerifier | string | undefined;
  const seek = (key: NonNullable<Key>): number | undefined =>
    readIndex(found.path, locking, (index) => {
      const tag = index.tags.find(({ name }) => name === found.name);
      if (!tag || typeof (verifier ??= verifyTag(table, index, tag, settings)) === 'string') return undefined;
      const { keys } = verifier;
      const from = keys.keyFor(keyValueOf(key, table));
      const recnos: number[] = [];
      keys
        .treeIn(index, tag)
        .walk({ from, visit: (stored, recno) => stored !== from || recnos.push(recno) > 1 });
      cursor.forget();
      cursor.goTo(recnos.length === 1 && !tag.isUnique ? recnos[0]! : 0);
      scope.cursor.standOn(cursor);
      return cursor.isPastEnd || cursor.isDeleted || compare(keyOf(own), key) !== 0
        ? undefined
        : cursor.recno;
    });
  return (key) => (key === null ? undefined : ifPossible(() => seek(key)));
}
