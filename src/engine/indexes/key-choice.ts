// This file chooses among the candidates that fit a tag's stored keys, and says when the choice is not safe.
import { basename } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import type { RecordBytes } from '../../data/field.ts';
import { refusal } from '../../data/writing/check-writable.ts';
import type { DialectRules } from '../../query/dialects.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import { dateSample, type Candidates, type KeyCandidate, type KeyOutcome } from './candidates.ts';
import type { KeyRules } from './key-rules.ts';
import type { TagKeys } from './tag-keys.ts';

/** A setting with which the user can say how a tag's keys are computed. */
export type DecidingSetting = 'keyrules' | 'collate' | 'date';

/** These phrases say what each setting tells, and follow the words "to say". */
const MEANINGS: Readonly<Record<DecidingSetting, string>> = {
  keyrules: 'which program made it, such as clipper5',
  collate: 'which order it is in, such as DE850 or machine',
  date: "the application's date format, such as dmy or mdy",
};

/** Tells the user how to decide, in words that follow "use". */
function howToDecide(setting: DecidingSetting): string {
  return `the setting ${setting} (in View, Preferences, or with --setting) to say ${MEANINGS[setting]}`;
}

/** Keeps the items that pass a test, unless none does. */
export function preferring<T>(items: readonly T[], test: (item: T, at: number) => boolean): readonly T[] {
  const passing = items.filter(test);
  return passing.length > 0 ? passing : items;
}

/** Narrows the candidates to the key rules that pass each test in turn. A test that none pass is skipped. */
function byRules(
  candidates: readonly KeyCandidate[],
  ...tests: ((rules: KeyRules) => boolean)[]
): readonly KeyCandidate[] {
  return tests.reduce((left, test) => {
    const passing = left.map((one) => ({ ...one, rules: one.rules.filter(test) }));
    return passing.some(({ rules }) => rules.length > 0)
      ? passing.filter(({ rules }) => rules.length > 0)
      : left;
  }, candidates);
}

function nameOfRules(rules: KeyRules): string {
  const values = Object.values(rules.dialect).map((rule: DialectRules[keyof DialectRules]) =>
    typeof rule === 'object' ? rule.name : rule,
  );
  return [rules.dialectName, ...values, dateSample(rules)].join();
}

function isNational({ rules }: KeyCandidate): boolean {
  return rules.every(({ dialect }) => typeof dialect.letterCase === 'object');
}

function settingBetween(one: KeyCandidate, other: KeyCandidate): DecidingSetting {
  if (dateSample(one.keys.rules) !== dateSample(other.keys.rules)) return 'date';
  return isNational(one) || isNational(other) ? 'collate' : 'keyrules';
}

/**
 * The candidates that still fit a tag, in order of preference. Keys are written as the first computes them.
 * Where another would differ, the key is ambiguous, which leads to a warning or a refusal.
 */
export class KeyChoice {
  /** The candidates that fit the stored keys and that no setting rules out. The trusted ones come first. */
  readonly fitting: readonly KeyCandidate[];
  /**
   * A key is written only if these candidates agree on it. If another that fits differs, the user is warned.
   */
  private readonly trusted: readonly KeyCandidate[];

  /** `ambiguities` gathers, for each candidate that was overruled, the first record on which it differed. */
  constructor(
    private readonly candidates: Candidates,
    fitting: readonly KeyCandidate[],
    private readonly path: string,
    private readonly ambiguities = new Map<TagKeys, { recno: number; chosen: KeyCandidate }>(),
  ) {
    const { settings, own, place } = candidates;
    const { keyrules, collate, date } = settings;
    const ownDate = dateSample(own.rules);
    const hasOwnDate = (rules: KeyRules): boolean =>
      dateSample({ ...rules, dates: { ...rules.dates, century: settings.century } }) === ownDate;
    const isNamedOrder = ({ dialect: { letterCase } }: KeyRules): boolean =>
      (typeof letterCase === 'object' ? letterCase.name.toLowerCase() : 'machine') === collate;
    const isUsualOf = (name: string) => (rules: KeyRules) => rules.dialectName === name && rules.isStandard;
    const allowed = byRules(
      fitting,
      ({ dialectName }) => dialectName === keyrules,
      ({ isLikely }) => isLikely,
      isNamedOrder,
      (rules) => date === DEFAULT_RULES.date || hasOwnDate(rules),
    );
    this.trusted = byRules(
      allowed,
      hasOwnDate,
      ({ dates }) => dates.century === settings.century,
      isUsualOf(keyrules === 'auto' && place.tag.isByHarbour ? 'harbour' : keyrules),
      isUsualOf('dbfdesk'),
      ({ isRemote }) => !isRemote,
    );
    const others = allowed.filter(({ keys }) => !this.trusted.some((one) => one.keys === keys));
    this.fitting = [...this.trusted, ...others];
  }

  /** The tag's keys as the preferred candidate computes them. */
  get keys(): TagKeys {
    return this.fitting[0]!.keys;
  }

  /** The key rules of the preferred candidate. */
  get rules(): KeyRules {
    return this.fitting[0]!.rules[0]!;
  }

  /**
   * Returns the choice that is left when only these candidates fit. The ambiguities so far are carried over.
   */
  among(fitting: readonly KeyCandidate[]): KeyChoice {
    return new KeyChoice(this.candidates, fitting, this.path, this.ambiguities);
  }

  /** Returns a choice of the same key rules for a new or altered tag, whose candidates are `planned`. */
  carriedTo(planned: Candidates): KeyChoice {
    const names = new Set(this.fitting.flatMap(({ rules }) => rules.map(nameOfRules)));
    const same = byRules(planned.list('all'), (rules) => names.has(nameOfRules(rules)));
    const fitting = preferring(same, ({ keys }) => keys.hasKeyLength);
    return new KeyChoice(planned, fitting, this.path);
  }

  /** Returns each fitting candidate's outcome for a record, or just one outcome if they all agree. */
  outcomesOf(record: RecordBytes, heedsCondition = true): KeyOutcome[] {
    return this.candidates.outcomesOf(this.fitting, record, heedsCondition);
  }

  /** Gives a quick test that is true only for records whose key is the preferred candidate's beyond doubt. */
  agreement(): (record: RecordBytes) => boolean {
    return this.candidates.agreementOf(this.fitting);
  }

  /** Gives the plain key to write for a record. Throws if the record has none, or if the trusted candidates disagree. */
  keyToWrite(record: RecordBytes, outcomes = this.outcomesOf(record)): string | undefined {
    const first = outcomes[0];
    if (outcomes.length === 1 && first instanceof UserError) throw first;
    if (outcomes.length === 1) return first as string | undefined;
    // Rules that give this record no key, as when the code page has no capital for a letter, cannot be the program's.
    if (first instanceof UserError)
      return this.among(this.fitting.filter((_, at) => !(outcomes[at] instanceof UserError))).keyToWrite(
        record,
      );
    for (const [at, outcome] of outcomes.entries())
      if (outcome !== first && !(outcome instanceof UserError))
        this.overrule(this.fitting[at]!, record.recno);
    return first;
  }

  /**
   * Notes that the candidates for which `differs` holds would treat a record otherwise than the preferred
   * one.
   */
  overruleAll(differs: (keys: TagKeys) => boolean, recno: number): void {
    for (const candidate of this.fitting) if (differs(candidate.keys)) this.overrule(candidate, recno);
  }

  /** True if the candidates do not all keep keys in one order. */
  get hasAmbiguousOrder(): boolean {
    return this.fitting.some(({ keys }) => keys.order !== this.keys.order);
  }

  /**
   * Checks that the other candidates would order some entries alike. `entryAt` returns the entries in the
   * order of the preferred candidate.
   */
  checkPlaces(
    count: number,
    entryAt: (place: number) => { readonly plain: string; readonly recno: number },
  ): void {
    for (const order of new Set(this.fitting.map(({ keys }) => keys.order))) {
      if (order === this.keys.order) continue;
      const { keys } = this.fitting.find((one) => one.keys.order === order)!;
      for (let place = 0, before = ''; place < count; place++) {
        const { plain, recno } = entryAt(place);
        if (place > 0 && !keys.isInOrder(before, plain)) {
          this.overruleAll((other) => other.order === order, recno || entryAt(place - 1).recno);
          break;
        }
        before = plain;
      }
    }
  }

  /**
   * Call this when every key of a change is known. It warns if a candidate that still fits was overruled, and
   * throws if a key was chosen by rules that later turned out not to fit. `firstLetter` is a record that brings
   * the tag its first letter above ASCII, which a national order that is not known here could put anywhere.
   */
  finish(warn: (warning: string) => void, firstLetter?: number): void {
    const fits = (keys: TagKeys): boolean => this.fitting.some((one) => one.keys === keys);
    for (const { recno, chosen } of this.ambiguities.values())
      if (!fits(chosen.keys)) throw this.undecided(settingBetween(chosen, this.fitting[0]!), recno);
    const overruled = this.fitting.find(({ keys }) => this.ambiguities.has(keys));
    const ambiguity = overruled && this.ambiguities.get(overruled.keys);
    const recno = ambiguity?.recno ?? firstLetter;
    if (recno === undefined) return;
    const setting = overruled && ambiguity ? settingBetween(ambiguity.chosen, overruled) : 'collate';
    warn(
      `The tag ${this.title} does not show whose rules it follows, and some programs would file record ${grouped(recno)} differently. If the application cannot find that record, use ${howToDecide(setting)}.`,
    );
  }

  private get title(): string {
    return `${this.keys.tag.name} of ${basename(this.path)}`;
  }

  private overrule(candidate: KeyCandidate, recno: number): void {
    const [chosen] = this.fitting as [KeyCandidate];
    if (this.trusted.includes(candidate)) throw this.undecided(settingBetween(chosen, candidate), recno);
    if (!this.ambiguities.has(candidate.keys)) this.ambiguities.set(candidate.keys, { recno, chosen });
  }

  private undecided(setting: DecidingSetting, recno: number): UserError {
    return refusal(
      this.keys.table,
      `The keys of the tag ${this.title} fit several sets of rules, which would file record ${grouped(recno)} differently. Use ${howToDecide(setting)}.`,
    );
  }
}
