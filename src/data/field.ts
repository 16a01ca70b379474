import type { Decimal } from '../base/decimal.ts';
import type { Value, ValueType } from '../base/value.ts';
import type { CodePage } from './code-pages/code-page.ts';
import type { Descriptor, Header } from './header.ts';
import type { MemoFile } from './memo-file.ts';

/** Points at one record, whose bytes start at offset `at` of a block that may hold many. */
export interface RecordBytes {
  readonly bytes: Buffer;
  readonly at: number;
  readonly recno: number;
}

/** Reads one field out of any record of its table. */
export interface FieldReader {
  /** Gives the value for expressions, in which a blank number is 0 and a blank logical is false. */
  readonly value: (record: RecordBytes) => Value;
  /**
   * Gives the value in units of the field's last decimal, such as cents, or undefined unless it is written in the usual
   * way. Only numbers that are stored as digits have this. It ignores the NULL flag.
   */
  readonly units?: (record: RecordBytes) => number | undefined;
  /** Tells whether the field was never filled in. Only types that tell that from zero or false have this. */
  readonly isBlank?: (record: RecordBytes) => boolean;
  /**
   * Gives the exact value of a field that is not NULL. Only numbers that can have more digits than a double keeps have
   * this.
   */
  readonly exact?: (record: RecordBytes) => Decimal;
  /**
   * Gives the content exactly as it is stored, or undefined for a memo that cannot be read. Only text, memos and binary
   * fields have this. It ignores the NULL flag, and may share memory with the record.
   */
  readonly bytes?: (record: RecordBytes) => Buffer | undefined;
  /**
   * Points `found` at the text where it lies in the record, without its trailing blanks. It gives false unless the text is
   * there, and is all ASCII. Only the text of a result has this.
   */
  readonly findAscii?: (record: RecordBytes, found: { bytes: Buffer; start: number; end: number }) => boolean;
}

/** Writing this makes a field blank, which a number or a logical tells apart from zero or false. */
export const BLANK = Symbol('blank');

/**
 * Holds a number that is to be written with fewer decimals than its field has, because there is no room for them all.
 */
export interface ShortenedNumber extends Decimal {
  readonly keepsScale: true;
}

/**
 * A field can be given any of these, provided that it is of the field's type. A field whose reader has `bytes` also
 * takes a buffer, and stores it unchanged.
 */
export type Storable = Value | Decimal | ShortenedNumber | Buffer | typeof BLANK;

/** Supplies what a field's writer needs besides the record. */
export interface Writing {
  /** Stores a memo, and gives its block. `type` is the field's letter. */
  readonly addMemo: (bytes: Buffer, type: string) => number;
  /** This is called when a number has more decimals than its field. It may throw to refuse that. */
  readonly onRounded: () => void;
}

/** Sets one field of a record in memory, or throws an error that says why the value does not fit. */
export type FieldWriter<T = NonNullable<Storable>> = (
  record: RecordBytes,
  value: T,
  writing: Writing,
) => void;

/** Gives a field its memos. It has no file while they are only planned. */
export type MemoSource = Pick<MemoFile, 'read'> & Partial<Pick<MemoFile, 'file' | 'layout'>>;

/** Holds what a field type needs in order to read and write one field of one table. */
export interface FieldSetting extends Descriptor {
  readonly codePage: CodePage;
  /** True for a text field or memo that is marked as binary (NOCPTRANS). */
  readonly isUntranslated: boolean;
  readonly memoFile: MemoSource | undefined;
  /** Tells whether the field's "shorter than its width" bit is set in this record. */
  readonly isShortened: (record: RecordBytes) => boolean;
  readonly setShortened: (record: RecordBytes, isShortened: boolean) => void;
  /** Reports a value that cannot be read as it stands. Users are warned once for each `kind`. */
  readonly report: (record: RecordBytes, kind: string, fault: string) => void;
}

/** Describes one way of storing values, and makes the readers and writers for fields that use it. */
export interface FieldType {
  readonly letters: string;
  readonly title: string;
  readonly valueType: ValueType;
  /** Tells whether a descriptor is of this type, where dialects use one letter for different types. */
  readonly fits?: (descriptor: Descriptor, header: Header) => boolean;
  readonly reader: (field: FieldSetting) => FieldReader;
  readonly writer: (field: FieldSetting) => FieldWriter;
  /** Gives the most characters that a field of this length holds, where that is not the length itself. */
  readonly textLength?: (length: number) => number;
  /** This is the number of decimals, for a type that fixes it. */
  readonly decimals?: number;
  /** True for calculated numbers, such as quotients, that keep as many decimals as they happen to have. */
  readonly hasAnyDecimals?: boolean;
  /** For calculated text that always has one length, this is that length. */
  readonly textWidth?: number | undefined;
  /** True for a column of a result that holds the constant NULL, which fits every type. */
  readonly isAlwaysNull?: boolean | undefined;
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

/** Says where the header keeps an auto-increment field's next value, and by how much that rises for each record. */
export interface Counter {
  readonly at: number;
  readonly size: 4 | 8;
  readonly step: number;
}

/** Describes one field of an open table, with the functions that read and write it. */
export interface Field {
  /** This name is unique in the table, and is valid in expressions. */
  readonly name: string;
  /** Output uses this name, which is the header's own, with a suffix if it is repeated. */
  readonly label: string;
  /** This is the name in the Visual FoxPro database container, where it is longer than the header's. */
  readonly longName: string | undefined;
  /** This is the type letter that the header gives. */
  readonly type: string;
  readonly kind: FieldType;
  readonly offset: number;
  readonly length: number;
  readonly decimals: number;
  /** Tells whether the field is NULL in a record. Only fields that are declared to take NULL have this. */
  readonly isNull: ((record: RecordBytes) => boolean) | undefined;
  /** True for a text field or memo that is marked as binary (NOCPTRANS). It may hold text or any other bytes. */
  readonly isUntranslated: boolean;
  readonly reader: FieldReader;
  readonly write: FieldWriter<Storable>;
  /** Only auto-increment fields have a counter. */
  readonly counter: Counter | undefined;
}

/** Gives the field's long name if it has one, or else its ordinary name. Popups offer this one. */
export function fullName({ longName, name }: Field): string {
  return longName ?? name;
}

/** Gives the most characters that a text field can hold. It does not apply to memos. */
export function textLengthOf({ kind, length }: Field): number {
  return kind.textLength?.(length) ?? length;
}
