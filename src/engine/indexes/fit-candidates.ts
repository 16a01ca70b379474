// Finds the candidates that best reproduce a tag's stored keys, their order and their length.
import type { Job } from '../../base/job.ts';
import { Cursor } from '../../data/cursor.ts';
import type { KeyList } from '../../data/indexes/key-list.ts';
import type { Table } from '../../data/table.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import type { Candidate, Candidates } from './candidates.ts';
import { preferring } from './key-choice.ts';
import type { TagKeys } from './tag-keys.ts';

/** An entry was not compared, or some candidate reproduces it, or none does. */
export const UNSEEN = 0;
export const REPRODUCED = 1;
export const UNEXPLAINED = 2;
/** This bit is added to either result if the candidates give different keys for the entry's record. */
export const DISPUTED = 4;

const ENTRIES_A_STEP = 4096;
/** Where there is an entry for at least one record in so many, reading the table in pages costs less. */
const DENSE = 16;

export interface Fit {
  /** The candidates that reproduce the most keys. */
  readonly byKeys: readonly Candidate[];
  /** Those of them that have the fewest keys out of order, and the tag's key length if any has. */
  readonly best: readonly Candidate[];
  /** What was found for each entry. */
  readonly results: Uint8Array;
  /** How many of the compared entries the best candidates do not reproduce. */
  readonly mismatches: number;
  /** How many of those another candidate reproduces, not counting dbfdesk's own rules under the default settings. */
  readonly byRivals: number;
  /** The places of the entries that come before the one above them, in the order of the best candidates. */
  readonly inversions: readonly number[];
}

/** Stands a cursor on the record of every `step`th entry, in the order of the records. It skips numbers past the table. */
export function* visitEntries(
  table: Table,
  entries: KeyList,
  step: number,
  visit: (record: Cursor, place: number) => void,
): Job {
  const { recordCount } = table;
  const isDense = (entries.length / step) * DENSE > recordCount;
  const picked: number[] = [];
  // A dense list is put in order by holding, for each record, the place of its entry plus one.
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

/** Gives the places of the entries that may not follow the one before them. */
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
export function inBestOrder(list: readonly Candidate[], entries: KeyList): Pick<Fit, 'best' | 'inversions'> {
  const byOrder = new Map<TagKeys['order'], number[]>();
  for (const { keys } of list)
    if (!byOrder.has(keys.order)) byOrder.set(keys.order, inversionsIn(entries, keys));
  const fewest = Math.min(...[...byOrder.values()].map(({ length }) => length));
  const inOrder = list.filter(({ keys }) => byOrder.get(keys.order)!.length === fewest);
  const best = preferring(inOrder, ({ keys }) => keys.hasKeyLength);
  return { best, inversions: byOrder.get(best[0]!.keys.order)! };
}

/** `entries` are in the tree's order, with plain keys. All show the order, and every `step`th is compared with its record. */
export function* fitCandidates(
  candidates: Candidates,
  list: readonly Candidate[],
  entries: KeyList,
  step: number,
): Job<Fit> {
  const results = new Uint8Array(entries.length);
  // This counts the disputed entries by who reproduces them, written as a 1 or a 0 for each candidate.
  const partial = new Map<string, number>();
  let [compared, reproducedByAll] = [0, 0];
  yield* visitEntries(candidates.place.table, entries, step, (record, place) => {
    const [stored, outcomes] = [entries.keyAt(place), candidates.outcomesOf(list, record)];
    compared++;
    results[place] =
      (outcomes.includes(stored) ? REPRODUCED : UNEXPLAINED) | (outcomes.length > 1 ? DISPUTED : 0);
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
  let byRivals = 0;
  for (const [reproducers, count] of partial)
    if (reproducers[leader] === '0' && reproducers.includes('1') && !(isFirstOwn && reproducers[0] === '1'))
      byRivals += count;
  return { byKeys, results, mismatches, byRivals, ...inBestOrder(byKeys, entries) };
}
