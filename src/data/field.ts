import type { Decimal } from '../base/decimal.ts';
import type { Value, ValueType } from '../base/value.ts';
import type { CodePage } from './code-pages/code-page.ts';
import type { Descriptor, Header } from './header.ts';
import type { MemoFile } from './memo-file.ts';

/** A record's bytes, lying somewhere in a larger block. */
export interface RecordBytes {
  readonly bytes: Buffer;
  readonly at: number;
  readonly recno: number;
}

export interface FieldReader {
  /** The value for expressions, in which a blank number is 0 and a blank logical is false. */
  readonly value: (record: RecordBytes) => Value;
  /**
   * Only for numbers in digits: the value in units of the field's last decimal, such as cents. Undefined unless
   * it is written in the usual way. It heeds no NULL flag.
   */
  readonly units?: (record: RecordBytes) => number | undefined;
  /** Only for types that tell "never filled in" from zero or false. */
  readonly isBlank?: (record: RecordBytes) => boolean;
  /** Only for numbers that can have more digits than a double keeps. Not asked about NULL. */
  readonly exact?: (record: RecordBytes) => Decimal;
  /**
   * Only for text, memos and binary fields: the content exactly as it is stored, or undefined for a memo that cannot
   * be read. It heeds no NULL flag, and may share memory with the record.
   */
  readonly bytes?: (record: RecordBytes) => Buffer | undefined;
}

/** No value at all, which a number or a logical tells apart from zero or false. */
export const BLANK = Symbol('blank');

/** A number that a numeric field takes with fewer decimals than its own, because it has no room for them all. */
export interface ShortenedNumber extends Decimal {
  readonly keepsScale: true;
}

/** What can be put in a field. It must be of the field's type. A field whose reader has `bytes` also takes a buffer, as it stands. */
export type Storable = Value | Decimal | ShortenedNumber | Buffer | typeof BLANK;

/** What writing a value needs besides the record. */
export interface Writing {
  /** Stores a memo, and gives its block. `type` is the field's letter. */
  readonly addMemo: (bytes: Buffer, type: string) => number;
  /** Called when a number has more decimals than its field. It may throw to refuse that. */
  readonly onRounded: () => void;
}

/** Sets one field in a record in memory, or throws why the value does not fit. */
export type FieldWriter<T = NonNullable<Storable>> = (
  record: RecordBytes,
  value: T,
  writing: Writing,
) => void;

/** What a field type needs in order to read and write one field of one table. */
export interface FieldSetting extends Descriptor {
  readonly codePage: CodePage;
  /** See `Field`. */
  readonly isUntranslated: boolean;
  readonly memoFile: MemoFile | undefined;
  /** Whether the field's "shorter than its width" bit is set in this record. */
  readonly isShortened: (record: RecordBytes) => boolean;
  readonly setShortened: (record: RecordBytes, isShortened: boolean) => void;
  /** Tells of a value that cannot be read as it stands. Users are warned once for each `kind`. */
  readonly report: (record: RecordBytes, kind: string, fault: string) => void;
}

export interface FieldType {
  readonly letters: string;
  readonly title: string;
  readonly valueType: ValueType;
  /** Settles which entry reads a letter that dialects use differently. */
  readonly fits?: (descriptor: Descriptor, header: Header) => boolean;
  readonly reader: (field: FieldSetting) => FieldReader;
  readonly writer: (field: FieldSetting) => FieldWriter;
  /** The most characters of text that a field of this length gives, where that is not the length itself. */
  readonly textLength?: (length: number) => number;
  /** Decimals, where the type fixes them. */
  readonly decimals?: number;
  /** The value is bytes, held one to a character, and not text in the code page. */
  readonly isBinary?: true;
  readonly isMemo?: true;
  /** A bit among the record's null flags says whether the value is shorter than the field. */
  readonly isVarying?: true;
  /** The field is no memo, but may point into the memo file in a way of its own. */
  readonly mayPointAtMemo?: true;
  /** The bytes in the record are the text itself, padded with blanks. */
  readonly isPlainText?: true;
  /** The bytes can be unreadable, and then read as NULL. */
  readonly canFail?: true;
}

export interface Counter {
  readonly at: number;
  readonly size: 4 | 8;
  readonly step: number;
}

export interface Field {
  /** Unique in the table, and a valid name in expressions. */
  readonly name: string;
  /** The name in output: the header's own, with a suffix if it is repeated. */
  readonly label: string;
  /** The name in the Visual FoxPro database container, where it is longer than the header's. */
  readonly longName: string | undefined;
  /** The header's letter. */
  readonly type: string;
  readonly kind: FieldType;
  readonly offset: number;
  readonly length: number;
  readonly decimals: number;
  /** Only for fields that are declared to take NULL. */
  readonly isNull: ((record: RecordBytes) => boolean) | undefined;
  /** True for a text field or memo that is marked as binary (NOCPTRANS). It may hold text or any other bytes. */
  readonly isUntranslated: boolean;
  readonly reader: FieldReader;
  readonly write: FieldWriter<Storable>;
  /** Only for auto-increment fields: where the header keeps the next value. */
  readonly counter: Counter | undefined;
}

/** The name that popups offer. */
export function fullName({ longName, name }: Field): string {
  return longName ?? name;
}

/** The most characters that a text field which is no memo can hold. */
export function textLengthOf({ kind, length }: Field): number {
  return kind.textLength?.(length) ?? length;
}
