// This file verifies by which key rules a tag was made, by comparing its stored keys with the records. It
// starts with a small sample, so that the cost does not grow with the table, and reads more only where the
// remaining candidates disagree.
import { basename } from 'node:path';
import { isAsciiText } from '../../base/ascii.ts';
import { finish, stage, type Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { RecordBytes } from '../../data/field.ts';
import type { IndexFile } from '../../data/indexes/index-file.ts';
import type { Tag, TagSpec } from '../../data/indexes/index-format.ts';
import { KeyList } from '../../data/indexes/key-list.ts';
import { sampleTree } from '../../data/indexes/sample-tree.ts';
import type { Table } from '../../data/table.ts';
import { refusal } from '../../data/writing/check-writable.ts';
import { Candidates, type KeyCandidate, type KeyOutcome } from './candidates.ts';
import { fitCandidates, inBestOrder, type Fit } from './fit-candidates.ts';
import { KeyChoice, preferring } from './key-choice.ts';
import { clipperCollationNamed, isSurelyClippers, mayBeClippers, type KeySettings } from './key-rules.ts';
import { blankDateIn, type TagKeys } from './tag-keys.ts';
import { judgeMisfit, type UnknownRules } from './unknown-rules.ts';

/** Each depth says how many leaves are read, and how many of their entries are compared with the records. */
const DEPTHS = {
  quick: { leaves: 4, compared: 32 },
  order: { leaves: 1024, compared: 32 },
  deep: { leaves: 1024, compared: 50_000 },
};

type Depth = keyof typeof DEPTHS;

/** Runs `use` on the tag as it is now, under its index's lock. */
export type TagAccess = <T>(use: (index: IndexFile, tag: Tag) => T) => T;

/** Gives text that is the same for two tags if they are made in the same way. */
export function definitionOf(tag: TagSpec): string {
  const { name, key, condition, keyLength, collation, isUnique, isCandidate, isDescending } = tag;
  const expressions = [key, condition].map((bytes) => bytes.toString('hex'));
  return [name, ...expressions, keyLength, collation, isUnique, isCandidate, isDescending].join();
}

function isPerfect({ mismatches, inversions, best }: Fit): boolean {
  return mismatches === 0 && inversions.length === 0 && best[0]!.keys.hasKeyLength;
}

/**
 * Finds out which key rules reproduce a tag's stored keys, and whether the tag is stale. No key is written to
 * a tag or sought in it without this check.
 */
export class TagVerifier {
  /**
   * The candidates that still fit. Reading more entries replaces it, so do not keep it or its keys across
   * calls.
   */
  choice: KeyChoice;
  /** This is set if no known rules fit the tag. Nothing may then be written to the tag, or sought in it. */
  unknown: UnknownRules | undefined;
  /** True if some of the entries that were read do not match the records. */
  isStale = false;
  /** The highest record number among the entries that were read. */
  highestRecno = 0;
  /**
   * True once the user has been told that the tag's rules are ambiguous, which later changes need not repeat.
   */
  hasWarned = false;
  readonly candidates: Candidates;
  readonly path: string;
  /** True once every key was seen to be in the order of each candidate that is left. */
  private hasSeenOrder = false;
  private hasSeenLetters = false;
  private readonly tried = new Set<Depth>();

  /**
   * Reads no keys yet. Throws if the keys cannot be computed at all, with a message that follows "The tag".
   */
  constructor(table: Table, index: IndexFile, tag: Tag, settings: KeySettings) {
    const blankDate = blankDateIn(index, tag);
    this.path = index.file.path;
    this.candidates = new Candidates({ table, format: index.format, tag }, settings, blankDate);
    this.choice = new KeyChoice(this.candidates, this.candidates.list('likely'), this.path);
  }

  /** The tag's keys as the preferred candidate computes them. */
  get keys(): TagKeys {
    return this.choice.keys;
  }

  /** True if an expression that is evaluated as conditions are gives the same values as the tag's key. */
  get followsOwnRules(): boolean {
    return !this.unknown && this.candidates.agreesWithOwn(this.choice.fitting[0]!);
  }

  /** True if the tag is, or may yet turn out to be, in a national order. */
  get mayBeNational(): boolean {
    return this.keys.isText && mayBeClippers(this.candidates.place);
  }

  /**
   * Prepares the verifier for a later change to the same tag, and returns false if it cannot be used again.
   * Candidates that were ruled out stay so. A deep sample is allowed again, since other programs may have
   * added keys that resolve an ambiguity.
   */
  resume(table: Table, tag: Tag, settings: KeySettings): boolean {
    const { candidates, keys, tried } = this;
    const { place } = candidates;
    const isSame =
      place.table === table &&
      candidates.settings === settings &&
      definitionOf(place.tag) === definitionOf(tag);
    if (!isSame || this.unknown || this.isStale || keys.usesProgram) return false;
    if (tried.delete('deep')) tried.add('quick').add('order');
    [this.hasSeenOrder, this.highestRecno] = [false, 0];
    this.choice = new KeyChoice(candidates, this.choice.fitting, this.path);
    return true;
  }

  /** Verifies a sample of the tag's entries, unless one as large was verified before. */
  sample(access: TagAccess, depth: Depth): this {
    if (this.tried.has(depth) || this.tried.has('deep')) return this;
    const { leaves, compared } = DEPTHS[depth];
    const entries = new KeyList(this.keys.tag.keyLength);
    // A damaged tree is reported by whatever goes on to use it. Until then, the part that can be read is evidence.
    const isWhole = access((index, tag) =>
      attempt(() =>
        sampleTree(this.keys.plainTreeIn(index, tag), leaves, (key, recno) => entries.add(key, recno)),
      ),
    );
    this.keys.table.refresh();
    const step = Math.ceil(entries.length / compared) || 1;
    const isFinal = depth === 'deep' || (isWhole !== false && step === 1);
    this.tried.add(isFinal ? 'deep' : depth);
    this.hasSeenOrder = isWhole !== false;
    if (this.hasSeenOrder) this.tried.add('order');
    const isDecided = finish(this.verify(entries, step, isFinal ? DEPTHS.deep.compared : 0));
    return isDecided ? this : this.sample(access, 'deep');
  }

  /**
   * Verifies all the entries of the tag, which come in the tree's order with plain keys. Where no rule can
   * affect the keys, only a large sample is compared with the records, since that shows as much.
   */
  *verifyAll(entries: KeyList): Job {
    this.tried.add('deep');
    this.hasSeenOrder = true;
    const step = this.candidates.isPortable ? Math.ceil(entries.length / DEPTHS.deep.compared) || 1 : 1;
    yield* this.verify(entries, step, Infinity);
  }

  /**
   * Reads and verifies every entry, as far as the tree is undamaged. The caller holds the index's lock
   * throughout.
   */
  *readAll(index: IndexFile, tag: Tag): Job {
    const entries = new KeyList(tag.keyLength);
    attempt(() => this.keys.plainTreeIn(index, tag).walk({ visit: (key, recno) => entries.add(key, recno) }));
    yield* this.verifyAll(entries);
  }

  /**
   * Returns the plain key under which the tag should hold a record. Where the candidates disagree, each one's
   * key is looked up in the tag, and those that turn out wrong are dropped.
   */
  storedKeyOf(record: RecordBytes, access: TagAccess, heedsCondition = true): string | undefined {
    let outcomes = this.choice.outcomesOf(record, heedsCondition);
    if (outcomes.length > 1) outcomes = this.sample(access, 'deep').choice.outcomesOf(record, heedsCondition);
    if (outcomes.length > 1) {
      const { fitting } = this.choice;
      const holding = access((index, tag) =>
        fitting.map(({ keys }, at) => holds(keys, index, tag, outcomes[at], record.recno)),
      );
      const isRight = (_: KeyCandidate, at: number): boolean =>
        holding.includes(true) ? holding[at]! : outcomes[at] === undefined;
      this.choice = this.choice.among(preferring(fitting, isRight));
      outcomes = this.choice.outcomesOf(record, heedsCondition);
    }
    const usable = outcomes.findIndex((outcome) => !(outcome instanceof UserError));
    if (usable < 0) throw outcomes[0] as UserError;
    return outcomes[usable] as string | undefined;
  }

  /**
   * Checks whether a search missed because the tag is in another order than was thought. If so, it adopts the
   * order in which the search succeeds, and returns true. `startOf` gives the sortable start of the key that
   * is sought.
   */
  learnFromMiss(access: TagAccess, startOf: (keys: TagKeys) => string): boolean {
    if (!this.mayBeNational) return false;
    const before = this.keys;
    if (this.sample(access, 'order').choice.hasAmbiguousOrder && !this.hasSeenOrder) {
      const { fitting } = this.choice;
      const finds = (keys: TagKeys, index: IndexFile, tag: Tag): boolean =>
        keys.treeIn(index, tag).firstKey(startOf(keys))?.startsWith(startOf(keys)) === true;
      this.choice = this.choice.among(
        access((index, tag) => preferring(fitting, ({ keys }) => finds(keys, index, tag))),
      );
    }
    return this.keys.order !== before.order || this.unknown !== undefined;
  }

  /** True if the tag is Clipper's, and neither its keys so far nor a setting show what it does with letters above ASCII. */
  get isNewToLetters(): boolean {
    const { place, settings } = this.candidates;
    const isNamed = settings.collate === 'machine' || clipperCollationNamed(settings.collate) !== undefined;
    return (
      this.keys.isText &&
      this.candidates.isOrdinary &&
      isSurelyClippers(place) &&
      !this.hasSeenLetters &&
      !isNamed
    );
  }

  /** The message that says that the tag's rules are not known, and what the user can do about it. */
  get unknownText(): string {
    const { reason, setting } = this.unknown!;
    return `The tag ${this.keys.tag.name} of ${basename(this.path)} ${reason}. Leave it to its own application. If you are sure of its rules, the setting ${setting} can decide; the manual's page on index keys says how.`;
  }

  /** Throws the refusal of a change, if the tag's rules are not known. */
  checkKnown(): void {
    if (this.unknown) throw refusal(this.keys.table, this.unknownText);
  }

  /**
   * Compares entries with their records and narrows the choice. Returns false, having decided nothing, if the
   * entries fit badly and `mostRecords` allows no closer look.
   */
  private *verify(entries: KeyList, step: number, mostRecords: number): Job<boolean> {
    const { candidates } = this;
    for (let place = 0; place < entries.length; place++) {
      this.highestRecno = Math.max(this.highestRecno, entries.recnoAt(place));
      this.hasSeenLetters ||= !this.mayBeNational || !isAsciiText(entries.keyAt(place));
    }
    let fit = yield* stage(0, 0.8, fitCandidates(candidates, candidates.list('likely'), entries, step));
    const hasWrongKeys = fit.mismatches > 0 || fit.inversions.length > 0;
    if (hasWrongKeys && mostRecords === 0) return false;
    let fitting = fit.best;
    [this.unknown, this.isStale] = [undefined, false];
    if (!isPerfect(fit)) {
      const list = candidates.list('all');
      fit = yield* stage(0.8, 0.9, fitCandidates(candidates, list, entries, step));
      const job = judgeMisfit(candidates, list, fit, { entries, step, mostRecords });
      const verdict = yield* stage(0.9, 1, job);
      if ('reason' in verdict)
        [this.unknown, fitting] = [verdict, verdict.setting === 'collate' ? fit.byKeys : list];
      else fitting = this.preferringLength(list, inBestOrder(verdict, entries).best);
      this.isStale =
        !this.unknown &&
        (fit.mismatches > 0 || fit.inversions.length > 0 || !fitting.some((one) => fit.best.includes(one)));
    }
    this.isStale ||= this.highestRecno > this.keys.table.recordCount;
    this.choice = this.choice.among(fitting);
    return true;
  }

  /**
   * Prefers the candidates that give the tag's key length, in one case: a Clipper tag that was once rebuilt
   * by FoxPro's rules holds their keys, cut to Clipper's length. The length is then right, and the keys are
   * stale.
   */
  private preferringLength(
    list: readonly KeyCandidate[],
    fitting: readonly KeyCandidate[],
  ): readonly KeyCandidate[] {
    const { candidates } = this;
    const isCut =
      fitting.every((one) => !one.keys.hasKeyLength) && fitting.some((one) => candidates.agreesWithOwn(one));
    if (!isCut || !candidates.hasFixedWidth || !mayBeClippers(candidates.place)) return fitting;
    const ofLength = list.filter(
      ({ keys, rules }) => keys.hasKeyLength && rules.some(({ isLikely }) => isLikely),
    );
    return ofLength.length > 0 ? ofLength : fitting;
  }
}

/** True if the tag lists a record under this plain key. A UNIQUE tag may list another record with the key in its place. */
function holds(keys: TagKeys, index: IndexFile, tag: Tag, plain: KeyOutcome, recno: number): boolean {
  if (typeof plain !== 'string') return false;
  const from = keys.sortable(plain);
  let isHeld = false;
  keys.treeIn(index, tag).walk({
    from,
    visit: (key, holder) => key !== from || (isHeld = tag.isUnique || holder === recno),
  });
  return isHeld;
}

/**
 * Returns a tag's verifier, after a sample of its keys unless `depth` is `none`. If the keys cannot be computed, it
 * returns the reason instead, in words that follow "The tag".
 */
export function verifyTag(
  table: Table,
  index: IndexFile,
  tag: Tag,
  settings: KeySettings,
  depth: Depth | 'none' = 'quick',
): TagVerifier | string {
  const verifier = attempt(() => new TagVerifier(table, index, tag, settings));
  if (verifier instanceof UserError) return verifier.message;
  return depth === 'none' ? verifier : verifier.sample((use) => use(index, tag), depth);
}
