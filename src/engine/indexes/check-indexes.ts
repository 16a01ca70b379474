// This file checks each tag's tree, and compares every key in it with the table.
import { basename } from 'node:path';
import { stage, type Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { counted, grouped, listed } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { checkTree } from '../../data/indexes/check-tree.ts';
import { openIndexesOf, readIndex } from '../../data/indexes/index-file.ts';
import { DamagedIndex } from '../../data/indexes/index-format.ts';
import { KeyList } from '../../data/indexes/key-list.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../connection.ts';
import { RecordTally } from '../record-tally.ts';
import { scan } from '../rows/scan.ts';
import type { KeyOutcome } from './candidates.ts';
import { inversionsIn } from './fit-candidates.ts';
import { storedTree } from './tag-keys.ts';
import { verifyTag, type TagVerifier } from './tag-verifier.ts';
import { beforeCheck } from './trusted-tags.ts';

const KINDS = {
  missing: 'is missing from it',
  wrong: 'is listed under a key that it no longer has',
  stray: 'is listed, but is left out by its condition or is not in the table',
  repeated: 'is listed twice',
  duplicate: 'repeats a key that may stand only once',
  unkeyed: 'has no key that can be worked out',
};

/** Tells whether a reported fault is that of a repeated key, which lies in the records and not in the tag. */
export function isRepeatedKey(fault: string): boolean {
  return fault.includes(KINDS.duplicate);
}

/** The records that have each kind of fault in one tag. */
type Findings = RecordTally<keyof typeof KINDS>;

function linesOf(findings: Findings): string[] {
  return [...findings].map(([kind, { count, first }]) => {
    const others = count > first.length ? [counted(count - first.length, 'other')] : [];
    return `${count === 1 ? 'record' : 'each of the records'} ${listed([...first.map(grouped), ...others], 'and')} ${KINDS[kind]}`;
  });
}

/** The tag or index file that a reported fault concerns. */
export interface IndexFault {
  /** The name of the tag, or of a file whose tags cannot be read. */
  readonly index: string;
  /** True if the tag is stale or damaged, so that building it again is the cure. */
  readonly isRebuildable: boolean;
}

/**
 * Returns, for each record, the position of its entry plus one, and notes the entries that cannot be right.
 */
function placesOf(table: Table, entries: KeyList, findings: Findings): Uint32Array {
  const places = new Uint32Array(table.recordCount + 1);
  for (let index = 0; index < entries.length; index++) {
    const recno = entries.recnoAt(index);
    if (recno < 1 || recno > table.recordCount) findings.note('stray', recno);
    else if (places[recno]) findings.note('repeated', recno);
    else places[recno] = index + 1;
  }
  return places;
}

/** Compares every record with its entry. Gives the number of records whose key a UNIQUE tag does not list at all. */
function* compare(
  { choice }: TagVerifier,
  entries: KeyList,
  places: Uint32Array,
  findings: Findings,
): Job<number> {
  const { table, tag } = choice.keys;
  const held = new Set<KeyOutcome>();
  for (let index = 0; index < entries.length && (tag.isUnique || tag.isCandidate); index++) {
    if (index > 0 && entries.keyAt(index) === entries.keyAt(index - 1))
      findings.note('duplicate', entries.recnoAt(index));
    if (tag.isUnique) held.add(entries.keyAt(index));
  }
  const cursor = new Cursor(table);
  let unlisted = 0;
  const visit = (): void => {
    const [keys, place] = [choice.outcomesOf(cursor), places[cursor.recno]];
    if (keys.includes(place ? entries.keyAt(place - 1) : undefined)) return;
    if (keys[0] instanceof UserError) findings.note('unkeyed', cursor.recno);
    else if (place) findings.note(keys[0] === undefined ? 'stray' : 'wrong', cursor.recno);
    else if (!tag.isUnique) findings.note('missing', cursor.recno);
    else if (!keys.some((key) => held.has(key))) unlisted++;
  };
  yield* scan({ cursor, hidesDeleted: false, visit }, places.length - 1);
  return unlisted;
}

/**
 * Reads a tag's entries, with plain keys, under its index's lock. `isInOrder` is judged by the key rules that
 * a sample of the entries suggests.
 */
function readTag(
  { settings }: Connection,
  table: Table,
  path: string,
  name: string,
): { verifier: TagVerifier | string; entries: KeyList; isInOrder: boolean } {
  return readIndex(path, settings, (index) => {
    const tag = index.tags.find((one) => one.name === name)!;
    const [verifier, entries] = [verifyTag(table, index, tag, settings), new KeyList(tag.keyLength)];
    const add = (key: string, recno: number): void => entries.add(key, recno);
    table.refresh();
    if (typeof verifier === 'string') {
      if (!tag.isUnreadable) checkTree(storedTree(index, tag), add);
      return { verifier, entries, isInOrder: true };
    }
    const { keys } = verifier;
    const { isInOrder } = checkTree(keys.plainTreeIn(index, tag), add, (key) => keys.rankOf(key));
    return { verifier, entries, isInOrder };
  });
}

/** Gives a tag's faults as whole sentences, and whether building the tag again would mend them. */
function* checkTag(
  connection: Connection,
  table: Table,
  path: string,
  name: string,
): Job<{ faults: string[]; isRebuildable: boolean }> {
  const title = `The tag ${name} of ${basename(path)}`;
  const read = attempt(() => readTag(connection, table, path, name));
  if (read instanceof UserError) {
    const fault =
      read instanceof DamagedIndex ? `${read.fault.replace(/^in the tag \S+ /, '')}.` : read.message;
    return { faults: [`${title}: ${fault}`], isRebuildable: read instanceof DamagedIndex };
  }
  const { verifier, entries } = read;
  const findings: Findings = new RecordTally();
  const places = placesOf(table, entries, findings);
  const stale = (): string[] => linesOf(findings).map((line) => `${title} is stale: ${line}.`);
  if (typeof verifier === 'string') {
    connection.onWarning(`${title} ${verifier}, so its keys are not compared with the records.`);
    return { faults: stale(), isRebuildable: false };
  }
  const { order } = verifier.keys;
  yield* stage(0, 0.5, verifier.verifyAll(entries));
  if (verifier.unknown?.isSound) connection.onWarning(verifier.unknownText);
  if (verifier.unknown)
    return { faults: verifier.unknown.isSound ? stale() : [verifier.unknownText], isRebuildable: false };
  const unlisted = yield* stage(0.5, 1, compare(verifier, entries, places, findings));
  if (unlisted > 0)
    connection.onWarning(
      `${title} is UNIQUE, and lists no record for the key of ${counted(unlisted, 'record')}. The old programs leave a tag so when the record that had a key gives it up.`,
    );
  const isInOrder =
    verifier.keys.order === order ? read.isInOrder : inversionsIn(entries, verifier.keys).length === 0;
  const damage = isInOrder ? [] : [`${title} is damaged: its keys are not in order.`];
  return { faults: [...damage, ...stale()], isRebuildable: true };
}

/**
 * Checks every tag of the open indexes, and returns the number of tags. Each fault is reported as a line of
 * text, with the tag or file that it concerns.
 */
export function* checkIndexes(
  connection: Connection,
  table: Table,
  report: (fault: string, about: IndexFault) => void,
): Job<number> {
  const tags = openIndexesOf(table).flatMap((path) => {
    const names = attempt(() =>
      readIndex(path, connection.settings, (index) => index.tags.map(({ name }) => name)),
    );
    if (names instanceof UserError) report(names.message, { index: basename(path), isRebuildable: false });
    return names instanceof UserError ? [] : names.map((name) => ({ path, name }));
  });
  for (const [number, { path, name }] of tags.entries()) {
    table.refresh();
    const { stamp } = table;
    const noteAsRight = beforeCheck(table, path, name);
    const job = checkTag(connection, table, path, name);
    const { faults, isRebuildable } = yield* stage(number / tags.length, (number + 1) / tags.length, job);
    table.refresh();
    // A tag that could be built again is one whose keys were all compared with the records.
    if (faults.length === 0 && isRebuildable) noteAsRight();
    const caveat = table.stamp === stamp ? '' : ' The table changed while it was read, so check again.';
    for (const fault of faults) report(fault + caveat, { index: name, isRebuildable });
  }
  return tags.length;
}
