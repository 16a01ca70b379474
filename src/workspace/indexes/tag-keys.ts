// A tag's expressions, put through the one evaluator, so that any record gives its key.
import { latin1Text } from '../../data/byte-copy.ts';
import { isAsciiText } from '../../data/code-pages/code-page.ts';
import { hasBinaryOrder } from '../../data/code-pages/marks.ts';
import { encodedText } from '../../data/field-types/text.ts';
import type { RecordBytes } from '../../data/field.ts';
import type { IndexFile } from '../../data/indexes/index-file.ts';
import type { IndexFormat, Tag, TagSpec } from '../../data/indexes/index-format.ts';
import {
  complement,
  doubleOfKey,
  type KeyEncoding,
  type KeyFacts,
  type KeyValue,
} from '../../data/indexes/key-encodings.ts';
import { withTransform, type KeyTransform, type PageCodec } from '../../data/indexes/page.ts';
import { Tree } from '../../data/indexes/tree.ts';
import type { Table } from '../../data/table.ts';
import { attempt, UserError } from '../../data/user-error.ts';
import { TYPE_NAMES } from '../../data/value.ts';
import { blankRecord } from '../../data/writing/records.ts';
import { compileCondition, compileExpression, type Expression } from '../../query/compile.ts';
import { reasonOf } from '../../query/expression-error.ts';
import { DEFAULT_RULES, type Rules } from '../../query/rules.ts';
import { keyOf } from '../keys/keys.ts';
import { recordScope, type RecordScope } from '../record-scope.ts';
import { ownText, textOfExpression } from './key-text.ts';

const BLANKS = { C: '', N: 0, D: 0, T: 0, L: false };
const NOT_NULL = '\x80';
/** Their values change by themselves, so no key that uses one can be found again. */
const UNSTEADY = /\b(DATE|DATETIME|TIME|SECONDS|RAND|RECCOUNT|LASTREC)\s*\(\s*\)/i;
/** Dictionary orders agree with the bytes on these. */
const ORDERED_ALIKE = /^[ 0-9A-Z]*$/;

function bytesOf(text: string, { codePage }: Table): string {
  return isAsciiText(text) ? text : encodedText(text, codePage).toString('latin1');
}

/** A key's expression, ready for a format. */
export class KeyExpression {
  readonly scope: RecordScope;
  readonly expression: Expression;

  constructor(
    readonly table: Table,
    text: string,
    format: IndexFormat,
    rules: Rules,
  ) {
    if (UNSTEADY.test(text)) throw new UserError(`${text} does not always give the same value for a record.`);
    this.scope = { ...recordScope(table, rules), hasAsciiCase: format.hasAsciiCase };
    this.expression = compileExpression(ownText(table, text), this.scope);
  }

  /** Text is measured on a blank record and on a full one, since TRIM makes it vary. */
  get facts(): KeyFacts {
    const { table, expression, scope } = this;
    const { type, source, decimals } = expression;
    const widths = (type === 'C' ? [' ', 'x'] : []).map((filler) => {
      const record = { bytes: blankRecord(table.header, table.fields), at: 0, recno: 1 };
      for (const { kind, offset, length } of table.fields)
        if (kind.isPlainText) record.bytes.fill(filler, offset, offset + length);
      scope.cursor.standOn(record);
      const value = attempt(expression.value);
      return typeof value === 'string' ? bytesOf(value, table).length : 0;
    });
    const field = source?.field;
    return {
      type,
      field,
      decimals,
      width: Math.max(field && !field.kind.isMemo ? field.length : 0, ...widths),
    };
  }

  /** Of the record that the scope stands on. A text field is taken as it lies, NULs and all, as its own program takes it. */
  reader(): () => KeyValue | null {
    const {
      expression,
      table,
      scope: { cursor },
    } = this;
    const field = expression.source?.field;
    if (field?.kind.isPlainText)
      return () =>
        field.isNull?.(cursor)
          ? null
          : latin1Text(cursor.bytes, cursor.at + field.offset, cursor.at + field.offset + field.length);
    if (expression.type !== 'C') return () => keyOf(expression);
    return () => {
      const text = expression.value() as string | null;
      return text === null || field?.kind.isBinary ? text : bytesOf(text, table);
    };
  }
}

/** A key of a date in text is as long as CENTURY made it when the tag was built. */
function rulesFor({ date, mark, epoch }: Rules, century: boolean): Rules {
  return { ...DEFAULT_RULES, date, mark, epoch, century };
}

/** dBASE takes a deleted record out of a distinct tag, which frees its key. FoxPro keeps it there. */
export function dropsDeleted({ title }: IndexFormat, { isCandidate }: TagSpec): boolean {
  return isCandidate && title === 'MDX';
}

export class TagKeys {
  readonly source: KeyExpression;
  /** The condition as it reads here, if there is one. */
  readonly condition: string | undefined;
  /** Then any field may bear on the key. */
  readonly usesProgram: boolean;
  private encoding: KeyEncoding;
  private readonly blank: KeyValue | undefined;
  private readonly isTurned: boolean;
  private readonly read: () => KeyValue | null;
  private readonly holds: (() => boolean) | undefined;

  /** Throws why the keys cannot be worked out, in words that follow "The tag". */
  constructor(
    readonly table: Table,
    private readonly format: IndexFormat,
    readonly tag: TagSpec,
    settings: Rules,
  ) {
    if (tag.doubt) throw new UserError(tag.doubt);
    // Harbour marks its custom tags with the bit that Visual FoxPro uses for candidates.
    if (tag.isCandidate && format.title === 'CDX' && !table.header.dialect.isVisualFoxPro)
      throw new UserError('is a custom one, whose keys its program chooses');
    const [key, condition] = [tag.key, tag.condition].map((bytes) => textOfExpression(table, bytes)) as [
      string,
      string,
    ];
    const sourceWith = (century: boolean): KeyExpression =>
      cannotEvaluate(() => new KeyExpression(table, key, format, rulesFor(settings, century)));
    const usual = sourceWith(settings.century);
    const fits = ({ facts }: KeyExpression): boolean =>
      facts.width === tag.keyLength - Number(tag.isNullable);
    this.source =
      /DTOC|TTOC/i.test(key) && !fits(usual) ? ([sourceWith(!settings.century)].find(fits) ?? usual) : usual;
    const { facts, scope } = this.source;
    const encoding = format.encodingOf(facts, tag);
    if (!encoding || encoding.length + Number(tag.isNullable) !== tag.keyLength)
      throw new UserError(
        `has keys of a kind that does not go with ${key}, which is ${TYPE_NAMES[facts.type]} here`,
      );
    if (UNSTEADY.test(condition))
      throw new UserError(`has the condition ${condition}, which changes by itself`);
    const own = condition === '' ? undefined : cannotEvaluate(() => ownText(table, condition));
    this.condition = dropsDeleted(format, tag) ? `${own ? `(${own}) .AND. ` : ''}.NOT. DELETED()` : own;
    const test =
      this.condition === undefined
        ? undefined
        : cannotEvaluate(() => compileCondition(this.condition!, scope));
    this.holds = test?.holds;
    this.usesProgram = Boolean(test?.usesProgram || this.source.expression.usesProgram);
    this.encoding = encoding;
    this.isTurned = tag.isDescending && format.storesDescending;
    this.read = this.source.reader();
    this.blank = facts.field || /^UPPER\(\w+\)$/i.test(key) ? BLANKS[facts.type] : undefined;
  }

  /** Undefined for a record that the tag's condition leaves out. */
  keyOf(record: RecordBytes, heedsCondition = true): string | undefined {
    this.source.scope.cursor.standOn(record);
    if (heedsCondition && this.holds && !this.holds()) return undefined;
    const value = this.read();
    if (value !== null) return this.keyFor(value);
    if (this.tag.isNullable) return '\0'.repeat(this.tag.keyLength);
    // A program that knows no NULL sees the field's blanks, and takes a number that it cannot read for zero.
    if (this.blank !== undefined) return this.keyFor(this.blank);
    throw new UserError(`The key of the tag ${this.tag.name} would be NULL, which it cannot hold.`);
  }

  /** With `isStart`, text is not padded, so the result is what every key that starts so starts with. */
  keyFor(value: KeyValue, isStart = false): string {
    const whole = this.encoding.key(value);
    const key =
      (this.tag.isNullable ? NOT_NULL : '') +
      (isStart && typeof value === 'string' ? whole.slice(0, value.length) : whole);
    return this.isTurned ? complement(key) : key;
  }

  /** dBASE orders text by its language driver, which is not known here. */
  isSureOf(key: string): boolean {
    const isCollated =
      this.format.title === 'MDX' &&
      this.source.expression.type === 'C' &&
      !hasBinaryOrder(this.table.header);
    return !isCollated || ORDERED_ALIKE.test(this.isTurned ? complement(key) : key);
  }

  codecOf(tag: Tag): PageCodec {
    const { transform, filler } = this.encoding;
    const { sortable = String, stored = String } = transform ?? {};
    const turned: KeyTransform = {
      sortable: (key) => complement(sortable(key)),
      stored: (key) => stored(complement(key)),
    };
    // What follows the first byte of a NULL key does not count.
    const nullable: KeyTransform = {
      sortable: (key) => (key[0] === '\0' ? '\0'.repeat(key.length) : key),
      stored: String,
    };
    return withTransform(
      this.format.codecOf(tag, filler),
      this.isTurned ? turned : tag.isNullable ? nullable : transform,
    );
  }

  treeIn({ file }: IndexFile, tag: Tag): Tree {
    return new Tree(file, this.codecOf(tag), tag.root, tag.name);
  }

  /** Programs put a blank date first, or at one of two huge numbers. The tag's own ends show which. */
  learnFrom(index: IndexFile, tag: Tag): this {
    const { withBlankDate } = this.encoding;
    const tree = withBlankDate && this.treeIn(index, tag);
    const ends = tree ? attempt(() => [tree.firstKey(), tree.lastKey()]) : [];
    const days = (ends instanceof UserError ? [] : ends).flatMap((key) =>
      key ? doubleOfKey(this.isTurned ? complement(key) : key) : [],
    );
    const blank = days.find((day) => day === 0 || day > 1e99);
    if (blank !== undefined) this.encoding = withBlankDate!(blank);
    return this;
  }
}

function cannotEvaluate<T>(work: () => T): T {
  const result = attempt(work);
  if (result instanceof UserError)
    throw new UserError(`cannot be evaluated here (${reasonOf(result).replace(/\.( .*)?$/, '')})`);
  return result;
}

/** Gives the reason in place of the keys where they cannot be worked out. */
export function keysOf(table: Table, index: IndexFile, tag: Tag, settings: Rules): TagKeys | string {
  const keys = attempt(() => new TagKeys(table, index.format, tag, settings));
  return keys instanceof UserError ? keys.message : keys.learnFrom(index, tag);
}

/** For a tag whose keys mean nothing here: good for its order, and for nothing else. */
export function storedTree({ file, format }: IndexFile, tag: Tag): Tree {
  if (tag.isUnreadable) throw new UserError(`The tag ${tag.name} ${tag.doubt}, which gives no order.`);
  return new Tree(file, format.codecOf(tag, 0), tag.root, tag.name);
}
