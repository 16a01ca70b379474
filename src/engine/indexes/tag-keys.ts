// This file computes a tag's keys under one set of key rules, and opens the tree in which to look for them.
import { attempt, ifPossible, UserError } from '../../base/user-error.ts';
import { BLANK_VALUES, TYPE_NAMES } from '../../base/value.ts';
import { hasBinaryOrder } from '../../data/code-pages/marks.ts';
import type { ClipperCollation } from '../../data/collations/collation.ts';
import type { RecordBytes } from '../../data/field.ts';
import type { IndexFile } from '../../data/indexes/index-file.ts';
import type { IndexFormat, Tag, TagSpec } from '../../data/indexes/index-format.ts';
import {
  collatedKeys,
  complement,
  doubleOfKey,
  PLAIN_DOUBLES,
  SORTABLE_DOUBLES,
  type KeyEncoding,
  type KeyValue,
} from '../../data/indexes/key-encodings.ts';
import { withTransform, type KeyTransform, type PageCodec } from '../../data/indexes/page.ts';
import { Tree } from '../../data/indexes/tree.ts';
import type { Table } from '../../data/table.ts';
import { reasonOf } from '../../query/expression-error.ts';
import { KeyExpression, NONDETERMINISTIC } from './key-expression.ts';
import { keyTextWriter } from './key-parts.ts';
import type { KeyRules, TagPlace } from './key-rules.ts';
import { ownText, textOfExpression } from './key-text.ts';

const NOT_NULL = '\x80';
/** Text of these characters sorts the same way by its bytes and in every one of dBASE's dictionary orders. */
const ORDERED_ALIKE = /^[ 0-9A-Z]*$/;

const NATIONAL_TEXT = /[\x80-\xff]|ch/i;

/** This transform makes all NULL keys equal, since whatever follows their first byte does not count. */
const NULLABLE: KeyTransform = {
  sortable: (key) => (key[0] === '\0' ? '\0'.repeat(key.length) : key),
  stored: String,
};

/**
 * True if the tag leaves deleted records out. dBASE takes a deleted record out of a distinct tag, which frees
 * its key. FoxPro keeps it there.
 */
export function dropsDeleted({ title }: IndexFormat, { isCandidate }: TagSpec): boolean {
  return isCandidate && title === 'MDX';
}

/**
 * The keys of one tag under one set of key rules.
 *
 * A key has two forms. Its plain form is what the record gives, whatever the tag's order. Its sortable form
 * is made from that, and orders by its bytes as the tag does. They differ only in a tag that is stored
 * backwards or in a national order.
 */
export class TagKeys {
  readonly table: Table;
  readonly format: IndexFormat;
  readonly tag: TagSpec;
  readonly source: KeyExpression;
  /** The tag's condition as dbfdesk evaluates it, if it has one. */
  readonly condition: string | undefined;
  /** True if the key calls a user's function, so a change to any field may alter it. */
  readonly usesProgram: boolean;
  /** The national order of Clipper that the tag is in, if it is in one. */
  readonly order: ClipperCollation | undefined;
  /** The length of a key in its sortable form. */
  readonly sortableLength: number;
  private readonly encoding: KeyEncoding;
  /**
   * The value that is indexed in place of NULL. A program that knows no NULL sees a field's blanks, or a
   * number of its own choice where it cannot read one.
   */
  private readonly inPlaceOfNull: KeyValue | undefined;
  /** True if the tree holds the keys from the greatest down, so that their sortable forms are inverted. */
  readonly isInverted: boolean;
  private readonly holds: (() => boolean) | undefined;

  /**
   * Throws if the keys cannot be computed, with a message that follows "The tag". `blankDate` is the number
   * under which the tag keeps a blank date, where its format leaves that open.
   */
  constructor(
    { table, format, tag }: TagPlace,
    readonly rules: KeyRules,
    blankDate?: number,
  ) {
    [this.table, this.format, this.tag] = [table, format, tag];
    if (tag.whyUnsupported) throw new UserError(tag.whyUnsupported);
    // Harbour marks its custom tags with the bit that Visual FoxPro uses for candidates.
    if (tag.isCandidate && format.title === 'CDX' && !table.header.dialect.isVisualFoxPro)
      throw new UserError('is a custom one, whose keys its program chooses');
    const key = textOfExpression(table, tag.key);
    const source = (this.source = cannotEvaluate(() => new KeyExpression(table, key, rules)));
    const { facts } = source;
    const collation = facts.type === 'C' ? rules.collation : undefined;
    const length = tag.keyLength - Number(tag.isNullable);
    const encoding =
      collation?.kind === 'foxpro' ? collatedKeys(collation, length) : format.encodingOf(facts, tag);
    if (encoding?.length !== length)
      throw new UserError(
        `has keys of a kind that does not go with ${key}, which is ${TYPE_NAMES[facts.type]} here`,
      );
    this.encoding = (blankDate !== undefined && encoding.withBlankDate?.(blankDate)) || encoding;
    this.condition = conditionOf({ table, format, tag });
    const { condition } = this;
    const test = condition === undefined ? undefined : cannotEvaluate(() => source.conditionOf(condition));
    this.holds = test?.holds;
    this.usesProgram = Boolean(test?.usesProgram || source.expression.usesProgram);
    this.order = collation?.kind === 'clipper' ? collation : undefined;
    this.sortableLength = tag.keyLength * (1 + (this.order?.weightSize ?? 0));
    this.isInverted = tag.isDescending && format.storesDescending;
    const mayOverflow =
      facts.type === 'N' && encoding === SORTABLE_DOUBLES && !source.expression.readsNullable;
    if (mayOverflow) source.rulesUsed.add('overflowKey');
    const blank = facts.field || /^UPPER\(\w+\)$/i.test(key) ? BLANK_VALUES[facts.type] : undefined;
    this.inPlaceOfNull = mayOverflow && rules.dialect.overflowKey === 'infinity' ? Infinity : blank;
  }

  /** True if a key's plain and sortable forms are the same. */
  get isSortableAsItIs(): boolean {
    return !this.order && !this.isInverted;
  }

  get isText(): boolean {
    return this.source.facts.type === 'C';
  }

  /** True if a key is just the text, cut or padded with blanks, and is ordered by its bytes. */
  get isPaddedText(): boolean {
    return (
      this.encoding.isPaddedText === true &&
      !this.tag.isNullable &&
      this.isSortableAsItIs &&
      !this.hasDictionaryOrder
    );
  }

  /** False if a program with these rules would have given the tag's keys another length than they have. */
  get hasKeyLength(): boolean {
    const { source, tag, format, encoding } = this;
    if (!this.isText) return true;
    const [least, most] = [source.leastWidth, source.facts.width].map((width) =>
      Math.min(format.most.keyLength, width * (encoding.startOf ? 2 : 1) + Number(tag.isNullable)),
    ) as [number, number];
    return least <= tag.keyLength && tag.keyLength <= most;
  }

  /** Gives a record's key in its plain form, or undefined if the tag's condition leaves the record out. */
  plainKeyOf(record: RecordBytes, heedsCondition = true): string | undefined {
    this.source.standOn(record);
    if (heedsCondition && this.holds && !this.holds()) return undefined;
    const value = this.source.value();
    if (value !== null) return this.plainKeyFor(value);
    if (this.tag.isNullable) return '\0'.repeat(this.tag.keyLength);
    if (this.inPlaceOfNull !== undefined) return this.plainKeyFor(this.inPlaceOfNull);
    throw new UserError(`The key of the tag ${this.tag.name} would be NULL, which it cannot hold.`);
  }

  /**
   * Gives a function that writes the sortable key of the record that `source` stands on, or gives false for a record that
   * must be left to `keyOf`. Only tags whose keys are plain text have one.
   */
  quickWriter(): ((bytes: Buffer, at: number) => boolean) | undefined {
    const { isPaddedText, tag, source, holds } = this;
    return isPaddedText && !holds ? keyTextWriter(source.expression.node, tag.keyLength) : undefined;
  }

  /**
   * Returns a record's key in its sortable form, or undefined if the tag's condition leaves the record out.
   */
  keyOf(record: RecordBytes, heedsCondition = true): string | undefined {
    const key = this.plainKeyOf(record, heedsCondition);
    return key && this.sortable(key);
  }

  /**
   * Converts a plain key to its sortable form. In a national order the text follows its weights, so that
   * `plain` can recover it.
   */
  sortable(plain: string): string {
    return this.inverted(this.order ? this.order.weightsOf(plain) + plain : plain);
  }

  /** Gives bytes that order as the tag orders a plain key. They are equal for keys that the tag takes as equal. */
  rankOf(plain: string): string {
    return this.inverted(this.order ? this.order.weightsOf(plain) : plain);
  }

  /** True if the tag may hold the plain key `after` straight after `before`. */
  isInOrder(before: string, after: string): boolean {
    if (before === after) return true;
    // Every national order agrees with the bytes on ASCII text that has no "ch".
    if (!this.order || !(NATIONAL_TEXT.test(before) || NATIONAL_TEXT.test(after)))
      return before < after !== this.isInverted;
    return this.rankOf(before) <= this.rankOf(after);
  }

  /** Converts a sortable key back to its plain form. */
  plain(sortable: string): string {
    return this.inverted(this.order ? sortable.slice(-this.tag.keyLength) : sortable);
  }

  /** Gives the sortable key of a value. */
  keyFor(value: KeyValue): string {
    return this.sortable(this.plainKeyFor(value));
  }

  /** Gives the bytes with which a sortable key starts if its text starts with `value`. Other values must be equal. */
  startFor(value: KeyValue): string {
    const { encoding, order, tag, source } = this;
    if (typeof value !== 'string') return this.keyFor(value);
    const isWhole = value.length >= source.facts.width;
    const start = encoding.startOf && !isWhole ? encoding.startOf(value) : encoding.key(value);
    const text = (tag.isNullable ? NOT_NULL : '') + (encoding.startOf ? start : start.slice(0, value.length));
    return this.inverted(order ? order.weightsOf(text) : text);
  }

  /**
   * Returns false if a record's key starts with `value` only because trailing blanks were ignored. A
   * collation's key has no weights for them, so "ABC" would seem to start with "AB ".
   */
  hasBlanksOf(record: RecordBytes, value: KeyValue): boolean {
    const { startOf } = this.encoding;
    if (!startOf || typeof value !== 'string' || !value.endsWith(' ')) return true;
    this.source.standOn(record);
    const text = (this.source.value() ?? '') as string;
    return startOf(text) === startOf(value) || startOf(text).startsWith(startOf(`${value}.`).slice(0, -1));
  }

  /**
   * True if a plain key's position in the tag is certain. It may not be in an MDX, because dBASE orders text
   * by its language driver, whose order is not known here.
   */
  isSureOf(plain: string): boolean {
    return !this.hasDictionaryOrder || ORDERED_ALIKE.test(plain);
  }

  /** True if the tag is ordered by one of dBASE's language drivers rather than by bytes. */
  get hasDictionaryOrder(): boolean {
    return this.format.title === 'MDX' && this.isText && !hasBinaryOrder(this.table.header);
  }

  /** Gives the codec that reads and writes the tag's pages with their keys in the sortable form. */
  codecOf(tag: Tag): PageCodec {
    if (this.isSortableAsItIs) return this.plainCodecOf(tag);
    const { sortable = String, stored = String } = this.encoding.transform ?? {};
    return withTransform(this.format.codecOf(tag, this.encoding.filler), {
      sortable: (key) => this.sortable(sortable(key)),
      stored: (key) => stored(this.plain(key)),
    });
  }

  /** Returns the tag's tree with its keys in the sortable form, in which it can be searched. */
  treeIn({ file }: IndexFile, tag: Tag): Tree {
    return new Tree(file, this.codecOf(tag), tag.root, tag.name);
  }

  /** Gives the tree with its keys in the plain form. It can be walked through, but not searched. */
  plainTreeIn({ file }: IndexFile, tag: Tag): Tree {
    return new Tree(file, this.plainCodecOf(tag), tag.root, tag.name);
  }

  private plainKeyFor(value: KeyValue): string {
    const key = this.encoding.key(value);
    return this.tag.isNullable ? NOT_NULL + key : key;
  }

  private inverted(key: string): string {
    return this.isInverted ? complement(key) : key;
  }

  private plainCodecOf(tag: Tag): PageCodec {
    const { transform, filler } = this.encoding;
    return withTransform(this.format.codecOf(tag, filler), tag.isNullable ? NULLABLE : transform);
  }
}

function conditionOf({ table, format, tag }: TagPlace): string | undefined {
  const stored = textOfExpression(table, tag.condition);
  if (NONDETERMINISTIC.test(stored))
    throw new UserError(`has the condition ${stored}, which changes by itself`);
  const own = stored === '' ? undefined : cannotEvaluate(() => ownText(table, stored));
  return dropsDeleted(format, tag) ? `${own ? `(${own}) .AND. ` : ''}.NOT. DELETED()` : own;
}

function cannotEvaluate<T>(work: () => T): T {
  const result = attempt(work);
  if (result instanceof UserError)
    throw new UserError(
      `cannot be evaluated here (${reasonOf(result).replace(/\.( .*)?$/, '')})`,
      result.kind,
    );
  return result;
}

/**
 * Returns the number under which a tag stores a blank date. Versions of dBASE put it first, or at one of two
 * huge numbers, and the first and last keys show which.
 */
export function blankDateIn({ file, format }: IndexFile, tag: Tag): number | undefined {
  if (!/^[MN]DX$/.test(format.title) || tag.keyType === 'C' || tag.keyLength !== PLAIN_DOUBLES.length)
    return undefined;
  const codec = withTransform(format.codecOf(tag, 0), PLAIN_DOUBLES.transform);
  const tree = new Tree(file, codec, tag.root, tag.name);
  const ends = ifPossible(() => [tree.firstKey(), tree.lastKey()]) ?? [];
  const days = ends.flatMap((key) => (key ? doubleOfKey(key) : []));
  return days.find((day) => day === 0 || day > 1e99);
}

/**
 * Returns the tree of a tag whose keys cannot be computed here. It gives the order of the records and no
 * more.
 */
export function storedTree({ file, format }: IndexFile, tag: Tag): Tree {
  if (tag.isUnreadable)
    throw new UserError(`The tag ${tag.name} ${tag.whyUnsupported}, which gives no order.`);
  return new Tree(file, format.codecOf(tag, 0), tag.root, tag.name);
}
