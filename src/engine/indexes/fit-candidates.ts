// This file finds the candidates that best reproduce a tag's stored keys, their order and their length.
import type { Job } from '../../base/job.ts';
import { Cursor } from '../../data/cursor.ts';
import type { KeyList } from '../../data/indexes/key-list.ts';
import type { Table } from '../../data/table.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import type { Candidates, KeyCandidate } from './candidates.ts';
import { preferring } from './key-choice.ts';
import type { TagKeys } from './tag-keys.ts';

/** This result marks an entry that was not compared with its record. */
export const UNSEEN = 0;
/** This result marks an entry whose key some candidate reproduces. */
export const REPRODUCED = 1;
/** This result marks an entry whose key no candidate reproduces. */
export const UNEXPLAINED = 2;
/** This bit is added to a result if the candidates give different keys for the entry's record. */
export const AMBIGUOUS = 4;

const ENTRIES_A_STEP = 4096;
/** If there is an entry for at least one record in this many, it is cheaper to read the table in pages. */
const DENSE = 16;

/** The result of comparing the candidates with a tag's entries. */
export interface Fit {
  /** The candidates that reproduce the most keys. */
  readonly byKeys: readonly KeyCandidate[];
  /** Those of `byKeys` that have the fewest keys out of order, and the tag's key length if any has. */
  readonly best: readonly KeyCandidate[];
  /** For each entry, this holds UNSEEN, REPRODUCED or UNEXPLAINED, perhaps with AMBIGUOUS added. */
  readonly results: Uint8Array;
  /** The number of compared entries that the best candidates do not reproduce. */
  readonly mismatches: number;
  /**
   * The number of mismatches that another candidate reproduces, not counting dbfdesk's own rules under the
   * default settings.
   */
  readonly byOthers: number;
  /** The positions of the entries that sort before their predecessor, in the order of the best candidates. */
  readonly inversions: readonly number[];
}

/**
 * Moves a cursor to the record of every `step`th entry and calls `visit`. Many records are visited in record
 * order. Record numbers past the end of the table are skipped.
 */
export function* visitEntries(
  table: Table,
  entries: KeyList,
  step: number,
  visit: (record: Cursor, place: number) => void,
): Job {
  const { recordCount } = table;
  const isDense = (entries.length / step) * DENSE > recordCount;
  const picked: number[] = [];
  // A dense list is put in record order by storing, for each record, the position of its entry plus one.
  const byRecord = new Uint32Array(isDense ? recordCount + 1 : 0);
  for (let place = 0; place < entries.length; place += step) {
    const recno = entries.recnoAt(place);
    if (recno < 1 || recno > recordCount) continue;
    if (isDense) byRecord[recno] = place + 1;
    else picked.push(place + 1);
  }
  const cursor = new Cursor(table);
  const order = isDense ? byRecord : picked;
  for (let turn = 0; turn < order.length; turn++) {
    const place = order[turn]! - 1;
    if (place < 0) continue;
    if (isDense) cursor.goTo(turn);
    else cursor.readBlock(entries.recnoAt(place), 1);
    visit(cursor, place);
    if (turn % ENTRIES_A_STEP === 0) yield turn / order.length;
  }
}

/** Returns the positions of the entries that are out of order with the one before them. */
export function inversionsIn(entries: KeyList, keys: TagKeys): number[] {
  const places: number[] = [];
  for (let place = 0, before = ''; place < entries.length; place++) {
    const key = entries.keyAt(place);
    if (place > 0 && !keys.isInOrder(before, key)) places.push(place);
    before = key;
  }
  return places;
}

/** Keeps the candidates under which the fewest entries are out of order, and of them those that have the tag's key length. */
export function inBestOrder(
  list: readonly KeyCandidate[],
  entries: KeyList,
): Pick<Fit, 'best' | 'inversions'> {
  const byOrder = new Map<TagKeys['order'], number[]>();
  for (const { keys } of list)
    if (!byOrder.has(keys.order)) byOrder.set(keys.order, inversionsIn(entries, keys));
  const fewest = Math.min(...[...byOrder.values()].map(({ length }) => length));
  const inOrder = list.filter(({ keys }) => byOrder.get(keys.order)!.length === fewest);
  const best = preferring(inOrder, ({ keys }) => keys.hasKeyLength);
  return { best, inversions: byOrder.get(best[0]!.keys.order)! };
}

/**
 * Finds the candidates that fit a tag's entries best. `entries` are in the tree's order and have plain keys.
 * All of them are checked for order, and every `step`th is compared with its record.
 */
export function* fitCandidates(
  candidates: Candidates,
  list: readonly KeyCandidate[],
  entries: KeyList,
  step: number,
): Job<Fit> {
  const results = new Uint8Array(entries.length);
  // This counts the ambiguous entries by which candidates reproduce them, written as a 1 or a 0 for each.
  const partial = new Map<string, number>();
  let [compared, reproducedByAll] = [0, 0];
  yield* visitEntries(candidates.place.table, entries, step, (record, place) => {
    const [stored, outcomes] = [entries.keyAt(place), candidates.outcomesOf(list, record)];
    compared++;
    results[place] =
      (outcomes.includes(stored) ? REPRODUCED : UNEXPLAINED) | (outcomes.length > 1 ? AMBIGUOUS : 0);
    if (outcomes.length === 1) return void (reproducedByAll += Number(outcomes[0] === stored));
    const reproducers = outcomes.map((outcome) => Number(outcome === stored)).join('');
    partial.set(reproducers, (partial.get(reproducers) ?? 0) + 1);
  });
  const scores = list.map((_, at) =>
    [...partial].reduce((sum, [who, count]) => sum + count * Number(who[at]), 0),
  );
  const highest = Math.max(...scores);
  const byKeys = list.filter((_, at) => scores[at] === highest);
  const mismatches = compared - reproducedByAll - highest;
  const leader = scores.indexOf(highest);
  const isFirstOwn = !candidates.usesDateFormat || candidates.settings.date === DEFAULT_RULES.date;
  let byOthers = 0;
  for (const [reproducers, count] of partial)
    if (reproducers[leader] === '0' && reproducers.includes('1') && !(isFirstOwn && reproducers[0] === '1'))
      byOthers += count;
  return { byKeys, results, mismatches, byOthers, ...inBestOrder(byKeys, entries) };
}
