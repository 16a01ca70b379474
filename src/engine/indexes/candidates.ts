// A candidate is one way in which a tag's keys may have been computed. (It has nothing to do with a CANDIDATE
// tag.) Sets of key rules that cannot differ on the tag's expression make a single candidate, so most tags
// have only one.
import { STAR } from '../../base/ascii.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import { DIALECTS } from '../../query/dialects.ts';
import { dateText } from '../../query/values/dates.ts';
import type { RuleName } from './key-expression.ts';
import {
  evaluationRules,
  ownRules,
  possibleRules,
  type KeyRules,
  type KeySettings,
  type TagPlace,
} from './key-rules.ts';
import { readsOf, textOfExpression } from './key-text.ts';
import { TagKeys } from './tag-keys.ts';

/** One way of computing a tag's keys, which is tested against the keys that the tag holds. */
export interface KeyCandidate {
  readonly keys: TagKeys;
  /** These are all the sets of key rules that give these keys in this order. */
  readonly rules: readonly KeyRules[];
  /**
   * Candidates with the same ASCII signature give the same key for a record whose text is ASCII and whose
   * numbers are readable.
   */
  readonly asciiSignature: string;
}

/**
 * The result of computing a record's key: the key in its plain form, undefined if the tag leaves the record
 * out, or the error that prevents a key.
 */
export type KeyOutcome = string | undefined | UserError;

/** These rules bear only on a record with text that is not ASCII, or with a number that is stored as asterisks. */
const RULES_ON_ODD_BYTES: readonly RuleName[] = ['textUnit', 'letterCase', 'overflowKey'];

/** These functions make only ASCII from ASCII, and every program has them. */
const ORDINARY_FUNCTION =
  /^(UPPE|LOWE|STR$|STRZ|DTO[SC]|TTO[CD]|LEFT$|RIGHT?$|SUBST?R?$|[LR]?TRIM?|ALLT|PAD|SPAC|VAL|YEAR|MONT|DAY|HOUR|MINU|SEC$|IIF|EMPT|DELE|RECN|INT|ABS|AND|OR|NOT)/i;

const USES_DATE_FORMAT = /\b([DT]TOC|CTO[DT]|TRAN\w*)\s*\(|\{\s*\d/i;

/** 31 December 1999, whose day, month and year cannot be mistaken for one another. */
const SAMPLE_DAY = 2_451_544;

/** Gives a sample date as these rules write it. */
export function dateSample(rules: KeyRules): string {
  return dateText(SAMPLE_DAY, evaluationRules(rules));
}

function ruleText({ dialect }: KeyRules, name: RuleName): string {
  const rule = dialect[name];
  return typeof rule === 'object' ? rule.name : String(rule);
}

/** A user's function is given text as characters, whatever the dialect. */
function forPrograms(rules: KeyRules): KeyRules {
  const letterCase = rules.dialect.letterCase === 'ascii' ? 'ascii' : 'unicode';
  return { ...rules, dialect: { ...rules.dialect, textUnit: 'characters', letterCase } };
}

function outcomeOf({ keys }: KeyCandidate, record: RecordBytes, heedsCondition: boolean): KeyOutcome {
  try {
    return keys.plainKeyOf(record, heedsCondition);
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

/** The candidates for one tag, with the facts about its expression that decide which of them can differ. */
export class Candidates {
  /** These are the keys under dbfdesk's own rules, with no collation. */
  readonly own: TagKeys;
  /** True if the key and the condition call only functions that every xBase program has. */
  readonly isOrdinary: boolean;
  /** True if the key's text is as long for one record as for another. */
  readonly hasFixedWidth: boolean;
  /** True if the key or the condition depends on the application's date format. */
  readonly usesDateFormat: boolean;
  /** True if the key turns a number or a date into text in a way that it leaves to the program. */
  readonly formatsValues: boolean;
  private readonly rulesUsed: readonly RuleName[];
  /**
   * The text and number fields that the tag reads. It is undefined if their bytes cannot show whether a
   * record has only ASCII text and readable numbers.
   */
  private readonly testedFields: readonly Field[] | undefined;
  private readonly compiled = new Map<string, TagKeys | UserError>();

  /**
   * Throws if the keys cannot be computed, with a message that follows "The tag". `blankDate` is as for
   * `TagKeys`.
   */
  constructor(
    readonly place: TagPlace,
    readonly settings: KeySettings,
    readonly blankDate?: number,
  ) {
    const { table, tag } = place;
    const rules = ownRules(place, settings);
    this.own = new TagKeys(place, rules, blankDate);
    const { rulesUsed } = this.own.source;
    // STR consults further rules only in a dialect that takes its width from the number's source, so the key
    // is compiled under such a dialect too.
    const probe =
      rulesUsed.has('strWidth') && attempt(() => new TagKeys(place, { ...rules, dialect: DIALECTS.harbour }));
    this.rulesUsed = [
      ...new Set([...rulesUsed, ...(probe instanceof TagKeys ? probe.source.rulesUsed : [])]),
    ];
    const texts = [tag.key, tag.condition].map((bytes) => textOfExpression(table, bytes));
    const text = texts.join(' ');
    const read = readsOf(table, tag).fields;
    const pads = (types: RegExp): boolean =>
      /\bPAD/i.test(text) && read.some(({ kind }) => types.test(kind.valueType));
    this.usesDateFormat = USES_DATE_FORMAT.test(text) || pads(/[DT]/);
    this.formatsValues = this.usesDateFormat || this.uses('strWidth') || pads(/N/);
    const calls = text.match(/\w+(?=\s*\()/g) ?? [];
    this.isOrdinary = !this.own.usesProgram && calls.every((name) => ORDINARY_FUNCTION.test(name));
    this.hasFixedWidth = this.isOrdinary && !/TRIM?|ALLT|IIF/i.test(texts[0]!);
    const fields = read.filter(({ kind, type }) => kind.valueType === 'C' || 'NF'.includes(type));
    const isTestable = this.isOrdinary && /^[ -~]*$/.test(text) && fields.every(({ kind }) => !kind.isMemo);
    this.testedFields = isTestable ? [...new Set(fields)] : undefined;
    this.compiled.set(this.signatureOf(rules), this.own);
  }

  /** True if every program that is known here gives the same keys, but for double-byte text and unreadable numbers. */
  get isPortable(): boolean {
    const { isOrdinary, rulesUsed, place } = this;
    const usesRules =
      rulesUsed.some((name) => name !== 'textUnit' && name !== 'overflowKey') || this.formatsValues;
    return isOrdinary && !usesRules && place.tag.collation === undefined;
  }

  /** True if the tag's key or condition depends on this rule of the dialect. */
  uses(rule: RuleName): boolean {
    return this.rulesUsed.includes(rule);
  }

  /** Lists the candidates, with dbfdesk's own first. Throws if the tag's collation is not known. */
  list(which: 'likely' | 'all'): KeyCandidate[] {
    const { place, own, usesDateFormat, settings } = this;
    const groups = new Map<string, KeyRules[]>();
    for (const possible of possibleRules(place, { isText: own.isText, usesDateFormat }, settings)) {
      const rules = own.usesProgram ? forPrograms(possible) : possible;
      const signature = this.signatureOf(rules);
      if (!groups.get(signature)?.push(rules)) groups.set(signature, [rules]);
    }
    return [...groups].flatMap(([signature, rules]) => {
      if (which === 'likely' && !rules.some(({ isLikely }) => isLikely)) return [];
      const keys = this.compiled.get(signature) ?? this.compile(signature, rules[0]!);
      return keys instanceof UserError
        ? []
        : { keys, rules, asciiSignature: this.asciiSignatureOf(rules[0]!) };
    });
  }

  /** True if a candidate gives the same keys as dbfdesk's own rules do for ASCII text. */
  agreesWithOwn({ keys }: KeyCandidate): boolean {
    return (
      this.asciiSignatureOf({ ...keys.rules, collation: undefined }) === this.asciiSignatureOf(this.own.rules)
    );
  }

  /** Gives each candidate's outcome for a record, or just one outcome if they all agree. */
  outcomesOf(candidates: readonly KeyCandidate[], record: RecordBytes, heedsCondition = true): KeyOutcome[] {
    const first = candidates[0]!;
    if (candidates.length === 1) return [outcomeOf(first, record, heedsCondition)];
    const isPlainAscii = this.isPlainAscii(record);
    if (isPlainAscii && candidates.every(({ asciiSignature }) => asciiSignature === first.asciiSignature))
      return [outcomeOf(first, record, heedsCondition)];
    const outcomes: KeyOutcome[] = [];
    for (const [number, candidate] of candidates.entries()) {
      const alike = isPlainAscii
        ? candidates.findIndex(({ asciiSignature }) => asciiSignature === candidate.asciiSignature)
        : number;
      outcomes.push(alike < number ? outcomes[alike] : outcomeOf(candidate, record, heedsCondition));
    }
    const agrees = (outcome: KeyOutcome): boolean =>
      outcome instanceof UserError ? outcomes[0] instanceof UserError : outcome === outcomes[0];
    return outcomes.every(agrees) ? [outcomes[0]] : outcomes;
  }

  /** Gives a quick test that is true only for records on which the candidates are sure to agree. */
  agreementOf(candidates: readonly KeyCandidate[]): (record: RecordBytes) => boolean {
    if (candidates.length === 1) return () => true;
    const agreeOnAscii = candidates.every(
      ({ asciiSignature }) => asciiSignature === candidates[0]!.asciiSignature,
    );
    return (record) => agreeOnAscii && this.isPlainAscii(record);
  }

  /** True if the fields that the tag reads hold only ASCII text, no NULs and no overflowed numbers. */
  private isPlainAscii({ bytes, at }: RecordBytes): boolean {
    if (!this.testedFields) return false;
    for (const { offset, length, type } of this.testedFields) {
      if (type !== 'C' && bytes[at + offset] === STAR) return false;
      for (let place = at + offset; place < at + offset + length; place++)
        if (bytes[place]! >= 0x80 || bytes[place] === 0) return false;
    }
    return true;
  }

  private compile(signature: string, rules: KeyRules): TagKeys | UserError {
    const keys = attempt(() => new TagKeys(this.place, rules, this.blankDate));
    this.compiled.set(signature, keys);
    return keys;
  }

  private asciiSignatureOf(rules: KeyRules): string {
    const { collation } = rules;
    return [
      ...this.rulesUsed
        .filter((name) => !RULES_ON_ODD_BYTES.includes(name))
        .map((name) => ruleText(rules, name)),
      this.usesDateFormat && dateSample(rules),
      collation?.kind === 'foxpro' && collation.codePage,
    ].join();
  }

  private signatureOf(rules: KeyRules): string {
    return [
      this.asciiSignatureOf(rules),
      ...RULES_ON_ODD_BYTES.filter((name) => this.uses(name)).map((name) => ruleText(rules, name)),
      this.own.isText && rules.collation?.name,
      this.place.tag.isUnique && rules.dialect.vacatedKey,
    ].join();
  }
}
