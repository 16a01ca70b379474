// When no candidate fits a tag in full, the tag is either stale or was made by rules that are not known here. A stale tag
// may be built again. The other kind must be left alone, since its own program would not find the keys that we wrote.
import { stage, type Job } from '../../base/job.ts';
import { trimBlanks } from '../../base/value.ts';
import { Cursor } from '../../data/cursor.ts';
import type { RecordBytes } from '../../data/field.ts';
import type { KeyList } from '../../data/indexes/key-list.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import { scan } from '../rows/scan.ts';
import type { Candidates, KeyCandidate } from './candidates.ts';
import { AMBIGUOUS, REPRODUCED, UNEXPLAINED, UNSEEN, visitEntries, type Fit } from './fit-candidates.ts';
import type { DecidingSetting } from './key-choice.ts';
import { mayHaveOtherOrder } from './key-rules.ts';
import { readsOf } from './key-text.ts';
import type { TagKeys } from './tag-keys.ts';

/** The finding that no known key rules fit a tag, with the setting by which the user could name them. */
export interface UnknownRules {
  /** Says what is not known, in words that follow "The tag". */
  readonly reason: string;
  readonly setting: DecidingSetting;
  /** True if the keys evidently belong to the records, so that the tag's own program has no trouble with it. */
  readonly isSound: boolean;
}

const NOT_KNOWN = 'was made by rules that dbfdesk does not know';

const UNKNOWN = {
  order: { reason: `${NOT_KNOWN}: it seems to use a national collation`, setting: 'collate', isSound: true },
  letters: {
    reason: `${NOT_KNOWN}: it treats accented letters in its own way`,
    setting: 'keyrules',
    isSound: true,
  },
  digits: { reason: `${NOT_KNOWN}: it rounds numbers in its own way`, setting: 'keyrules', isSound: true },
  length: { reason: `${NOT_KNOWN}: none gives keys of its length`, setting: 'keyrules', isSound: true },
  keys: { reason: `${NOT_KNOWN}: none gives the keys that it holds`, setting: 'keyrules', isSound: false },
  mixed: {
    reason: 'holds keys that were made by two different sets of rules',
    setting: 'keyrules',
    isSound: false,
  },
} as const satisfies Record<string, UnknownRules>;

/** Two doubles that share this many leading bytes differ by less than one part in ten thousand million. */
const SHARED_BY_ROUNDING = 6;

/** Every language puts two digits, or two plain letters of one case, in the order of their bytes, apart from "ch". */
function couldBeNational(before: string, after: string): boolean {
  let at = 0;
  while (at < before.length && before[at] === after[at]) at++;
  const isAtCh = [before, after].some((key) => /ch/i.test(key.slice(Math.max(0, at - 1), at + 2)));
  return isAtCh || !/^([ \dA-Z]{2}|[ \da-z]{2})$/.test(before.charAt(at) + after.charAt(at));
}

function hasUnknownOrder({ place }: Candidates, { best, inversions }: Fit, entries: KeyList): boolean {
  const { keys } = best[0]!;
  const mayBeNational = keys.hasDictionaryOrder || mayHaveOtherOrder(place);
  if (!keys.isText || !mayBeNational || keys.rules.collation?.kind === 'foxpro') return false;
  const national = inversions.filter((at) => couldBeNational(entries.keyAt(at - 1), entries.keyAt(at)));
  return national.length > 0 && 2 * national.length >= inversions.length;
}

/** Gives a key without its digits and in capitals, since a change to every record often alters only those. */
function lettersIn(key: string): string {
  return key.replace(/[\d\x80-\xff]/g, '').toUpperCase();
}

/** Gives the bytes above ASCII in the text fields that a tag reads. */
function letterReader({ table, tag }: TagKeys): (record: RecordBytes) => number[] {
  const fields = readsOf(table, tag).fields.filter(({ kind }) => kind.isPlainText);
  return ({ bytes, at }) =>
    fields.flatMap(({ offset, length }) =>
      [...bytes.subarray(at + offset, at + offset + length)].filter((byte) => byte >= 0x80),
    );
}

/** True if two keys could be of one text, under different rules for the letters above ASCII. */
function differOnlyInLetters(stored: string, ours: string, keys: TagKeys): boolean {
  if (keys.rules.collation?.kind !== 'foxpro')
    return [...ours].every((byte, at) => byte === stored[at] || byte >= '\x80' || stored[at]! >= '\x80');
  const asciiStart = /^[ -~]*/.exec((keys.source.value() ?? '') as string)![0].trimEnd();
  return stored.startsWith(ours.slice(0, asciiStart.length));
}

/**
 * Looks for stored keys that are very nearly the computed ones, which an edit made with the index closed
 * would not leave. It also notices if no key matches and yet each is a scrambled form of its own record's
 * text, since that shows another way of making keys.
 */
function* nearMisses(
  candidates: Candidates,
  fit: Fit,
  entries: KeyList,
  step: number,
): Job<UnknownRules | undefined> {
  const { keys } = fit.best[0]!;
  const caresForLetters = candidates.uses('letterCase') || keys.rules.collation?.kind === 'foxpro';
  const isDouble = !keys.isText && keys.tag.keyLength === 8 && keys.format.title !== 'NTX';
  const lettersOf = letterReader(keys);
  const [confirmed, lengths] = [new Set<number>(), new Set<number>()];
  const suspects: number[][] = [];
  let [isRounded, hasSameLengths] = [false, keys.isText];
  yield* visitEntries(keys.table, entries, step, (record, place) => {
    if (fit.results[place]! & REPRODUCED) {
      if (caresForLetters) for (const letter of lettersOf(record)) confirmed.add(letter);
      return;
    }
    const [stored, [ours]] = [entries.keyAt(place), candidates.outcomesOf([fit.best[0]!], record)];
    if (typeof ours !== 'string') return;
    if (caresForLetters && differOnlyInLetters(stored, ours, keys)) suspects.push(lettersOf(record));
    isRounded ||=
      isDouble &&
      keys.source.facts.type === 'N' &&
      stored.startsWith(ours.slice(0, SHARED_BY_ROUNDING)) &&
      !Number.isInteger(keys.source.value());
    hasSameLengths &&= stored.trim().length === ours.trim().length && lettersIn(stored) !== lettersIn(ours);
    lengths.add(stored.trim().length);
  });
  // One such record may simply have had its accent corrected.
  if (suspects.filter((letters) => letters.some((letter) => !confirmed.has(letter))).length > 1)
    return UNKNOWN.letters;
  if (isRounded) return UNKNOWN.digits;
  const isMirrored =
    hasSameLengths && lengths.size > 1 && !fit.results.some((result) => result === REPRODUCED);
  return isMirrored ? UNKNOWN.keys : undefined;
}

/**
 * Gives the traits of a key that its rules decide, whatever the record holds. They are control characters, small letters
 * where the key changes case, and the places where its numbers end where the key formats values.
 */
function traitsOf(candidates: Candidates, key: string): string[] {
  const numberEnds = (): string => [...key.matchAll(/\d(?!\d)/g)].map(({ index }) => index).join();
  return [
    /[^ -\xff]/.test(key) && 'control',
    !/[ -~]/.test(key) && 'high',
    candidates.uses('letterCase') && /[a-z]/.test(key) && 'small',
    candidates.formatsValues && `numbers end at ${numberEnds()}`,
  ].filter((trait) => trait !== false);
}

/**
 * Looks for the stored keys among those that any record gives, since a pack or a sort with the index closed
 * only moves them. Returns the candidates that find at least half of them, and whether most at least look
 * like the keys of `best`.
 */
function* findElsewhere(
  candidates: Candidates,
  list: readonly KeyCandidate[],
  best: KeyCandidate,
  stored: ReadonlySet<string>,
  mostRecords: number,
): Job<{ readonly finders: KeyCandidate[]; readonly looksAlike: boolean }> {
  const cursor = new Cursor(candidates.place.table);
  const found = list.map(() => new Set<string>());
  const traits = new Set<string>();
  const visit = (): void => {
    const outcomes = candidates.outcomesOf(list, cursor);
    for (const [at, keys] of found.entries()) {
      const key = outcomes[outcomes.length > 1 ? at : 0];
      if (typeof key === 'string' && stored.has(key)) keys.add(key);
    }
    const own = outcomes[outcomes.length > 1 ? list.indexOf(best) : 0];
    if (typeof own === 'string') for (const trait of traitsOf(candidates, own)) traits.add(trait);
  };
  yield* scan({ cursor, hidesDeleted: false, visit }, Math.min(mostRecords, cursor.table.recordCount));
  const most = Math.max(...found.map(({ size }) => size));
  const unlike = [...stored].filter((key) => traitsOf(candidates, key).some((trait) => !traits.has(trait)));
  return {
    finders: 2 * most >= stored.size ? list.filter((_, at) => found[at]!.size === most) : [],
    looksAlike: !candidates.own.isText || 2 * unlike.length < stored.size,
  };
}

/** Gives the different keys, blank ones apart, of the entries whose result has one of these bits. */
function distinctKeys({ results }: Fit, entries: KeyList, bits: number): Set<string> {
  const keys = new Set<string>();
  for (let place = 0; place < entries.length; place++)
    if (results[place]! & bits && trimBlanks(entries.keyAt(place)) !== '') keys.add(entries.keyAt(place));
  return keys;
}

/** True if the keys are wrong exactly where dialects differ, and nowhere else. */
function failsOnlyAmbiguous({ results }: Fit): boolean {
  const count = (wanted: number): number =>
    results.reduce((sum, result) => sum + Number(result === wanted), 0);
  return (
    count(UNEXPLAINED | AMBIGUOUS) > 1 &&
    count(REPRODUCED | AMBIGUOUS) + count(UNEXPLAINED) === 0 &&
    count(REPRODUCED) > 0
  );
}

/**
 * True if no candidate gives the tag's key length, and the stored keys do not confirm one in spite of that.
 */
function hasUnknownLength(candidates: Candidates, fit: Fit, list: readonly KeyCandidate[]): boolean {
  const isConfirmed = fit.mismatches === 0 && fit.results.some((result) => result !== UNSEEN);
  if (isConfirmed || list.some(({ keys }) => keys.hasKeyLength)) return false;
  const hasStrayName = candidates.place.tag.collation !== undefined && !fit.best[0]!.keys.rules.collation;
  return hasStrayName || (candidates.formatsValues && candidates.hasFixedWidth);
}

/**
 * Says why a tag's rules are not known, or gives the candidates by which it may be built again. `list` holds every
 * candidate, and `fit` says how they fared on every `step`th of `entries`. At most `mostRecords` further records are read.
 */
export function* judgeMisfit(
  candidates: Candidates,
  list: readonly KeyCandidate[],
  fit: Fit,
  { entries, step, mostRecords }: { entries: KeyList; step: number; mostRecords: number },
): Job<UnknownRules | readonly KeyCandidate[]> {
  if (hasUnknownOrder(candidates, fit, entries)) return UNKNOWN.order;
  if (hasUnknownLength(candidates, fit, list)) return fit.mismatches > 0 ? UNKNOWN.keys : UNKNOWN.length;
  if (fit.mismatches === 0) return fit.best;
  // Keys that dbfdesk's own rules put among another program's are simply wrong. Otherwise either kind may be the right one.
  if (fit.byOthers > 1 && 2 * fit.byOthers >= fit.mismatches)
    return { ...UNKNOWN.mixed, setting: candidates.usesDateFormat ? 'date' : 'keyrules' };
  const near = yield* stage(0, 0.5, nearMisses(candidates, fit, entries, step));
  if (near) return near;
  if (failsOnlyAmbiguous(fit)) return UNKNOWN.keys;
  const all = distinctKeys(fit, entries, REPRODUCED | UNEXPLAINED);
  if (all.size > 0 && 2 * distinctKeys(fit, entries, REPRODUCED).size >= all.size) return fit.best;
  const { finders, looksAlike } = yield* stage(
    0.5,
    1,
    findElsewhere(candidates, list, fit.best[0]!, all, mostRecords),
  );
  if (all.size > 0 && finders.length > 0) return finders;
  // The table was filled anew, so the keys show nothing but their form. That is not enough to tell a date's format.
  const { isOrdinary, usesDateFormat, settings, place, own } = candidates;
  if (usesDateFormat && settings.date === DEFAULT_RULES.date && all.size > 0)
    return { ...UNKNOWN.keys, setting: 'date' };
  const isPlain = isOrdinary && !(own.isText && place.tag.collation !== undefined);
  return isPlain && (looksAlike || all.size === 0) ? fit.best : UNKNOWN.keys;
}
