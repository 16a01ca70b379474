// This file judges how much the bytes at any position of a file look like a record of a table.
import type { OpenFile } from '../../../base/files/open-file.ts';
import { buildFields } from '../../../data/build-fields.ts';
import { BYTE_PAGE } from '../../../data/code-pages/code-page.ts';
import { memoBlock } from '../../../data/field-types/memos.ts';
import type { Field, RecordBytes } from '../../../data/field.ts';
import type { Header } from '../../../data/header.ts';
import { DELETE_MARK, LIVE_MARK } from '../../../data/record-count.ts';

/** A value that cannot be read costs this much, where one that is merely unusual costs 1. */
export const FAULT_COST = 4;

const BLOCK_BYTES = 2 * 1024 * 1024;
/** A block starts this far before the position that was asked for, since a search looks back as well. */
const LOOK_BACK = BLOCK_BYTES / 4;
const BLANK = 0x20;
const ZERO = 0x30;
const SAMPLED_RECORDS = 8;

function isControl(byte: number): boolean {
  return byte < BLANK && byte !== 0 && (byte < 0x09 || byte > 0x0d);
}

/** Counts the signs that a text field holds other bytes than its own: text starts at its left, and ends in blanks. */
function textOddities(bytes: Buffer, start: number, end: number): number {
  let [last, hasControl, hasGap] = [-1, false, false];
  for (let at = start; at < end; at++) {
    const byte = bytes[at]!;
    if (byte === BLANK || byte === 0) continue;
    hasControl ||= isControl(byte);
    hasGap = last >= 0 && (hasGap || at - last > 3 || bytes[at - 1] === 0);
    last = at;
  }
  const isIndented = last >= 0 && (bytes[start] === BLANK || bytes[start] === 0);
  return Number(isIndented) + Number(hasControl) + Number(hasGap && last === end - 1);
}

/** Tells whether a value stops short of the right edge of its field, where all xBase programs put a number. */
function endsEarly(bytes: Buffer, start: number, end: number): boolean {
  return bytes[end - 1]! <= BLANK && bytes.subarray(start, end).some((byte) => byte > BLANK);
}

/** Reads a file at any positions, and says how well the bytes there fit a table's fields. */
export class RecordJudge {
  readonly fields: readonly Field[];
  readonly recordLength: number;
  readonly fileSize: number;
  /** A few writers start a live record with another byte than a blank. This is set to that byte. */
  liveMark = LIVE_MARK;
  /** These fields have a form that not all bytes fit. */
  private readonly typed: readonly Field[];
  private readonly pointers: readonly Field[];
  private readonly texts: readonly Field[];
  private flushLeft: readonly Field[];
  /** These are the numbers, and the text fields in which the application pushes codes to the right. */
  private flushRight: readonly Field[];
  private readonly record: { bytes: Buffer; at: number; recno: number };
  private blockAt = 0;
  private blockEnd = 0;
  private reported = 0;

  constructor(
    private readonly file: OpenFile,
    header: Header,
  ) {
    this.recordLength = header.recordLength;
    this.fileSize = file.stats().size;
    this.record = {
      bytes: Buffer.alloc(Math.min(BLOCK_BYTES, this.fileSize + this.recordLength)),
      at: 0,
      recno: 0,
    };
    this.fields = buildFields({
      header,
      codePage: BYTE_PAGE,
      memoFile: undefined,
      longNames: [],
      report: (_record, _field, kind) => void (this.reported += Number(kind !== 'asterisks')),
    });
    this.typed = this.fields.filter(
      ({ kind, type }) => 'DLT'.includes(kind.valueType) || 'NF'.includes(type),
    );
    this.pointers = this.fields.filter(({ kind, length }) => kind.isMemo && length > 4);
    this.texts = this.fields.filter(({ kind, isUntranslated }) => kind.isPlainText && !isUntranslated);
    this.flushLeft = this.texts;
    this.flushRight = this.fields.filter(({ type }) => 'NF'.includes(type));
  }

  /** Learns from the first records which text fields are filled from the right, so that those do not look shifted. */
  learnAlignment(start: number): void {
    const places = Array.from({ length: SAMPLED_RECORDS }, (_, index) => start + index * this.recordLength);
    const records = places.filter((at) => this.hasRoom(at)).map((at) => this.copyAt(at));
    const isFlushRight = ({ offset, length }: Field): boolean => {
      const values = records
        .map((record) => record.toString('latin1', offset, offset + length))
        .filter((text) => text.trim() !== '');
      return (
        values.some((text) => text.startsWith(' ')) &&
        4 * values.filter((text) => /^ *\S+$/.test(text)).length >= 3 * values.length
      );
    };
    this.flushRight = [...this.flushRight, ...this.texts.filter(isFlushRight)];
    this.flushLeft = this.texts.filter((field) => !this.flushRight.includes(field));
  }

  /** Gives the bytes of a record's length at a position. They are valid until the next call of any method. */
  recordAt(position: number): RecordBytes {
    const { record } = this;
    if (position < this.blockAt || Math.min(position + this.recordLength, this.fileSize) > this.blockEnd) {
      this.blockAt = Math.max(0, position - LOOK_BACK);
      this.blockEnd = this.blockAt + this.file.readInto(record.bytes, 0, record.bytes.length, this.blockAt);
    }
    record.at = position - this.blockAt;
    return record;
  }

  /** Gives a copy of the bytes of a record's length at a position, or of fewer at the end of the file. */
  copyAt(position: number, length = this.recordLength): Buffer {
    return this.file.read(position, length);
  }

  byteAt(position: number): number | undefined {
    if (position >= this.fileSize) return undefined;
    const { bytes, at } = this.recordAt(position);
    return bytes[at];
  }

  /** Tells whether a whole record fits between a position and the end of the file. */
  hasRoom(position: number): boolean {
    return position + this.recordLength <= this.fileSize;
  }

  hasMark(position: number): boolean {
    const mark = this.byteAt(position);
    return mark === LIVE_MARK || mark === DELETE_MARK || mark === this.liveMark;
  }

  /** Counts the NULs at the start of a record. */
  leadingNuls(position: number): number {
    const { bytes, at } = this.recordAt(position);
    let count = 0;
    while (count < this.recordLength && bytes[at + count] === 0) count++;
    return count;
  }

  /** Counts the values that cannot be read. The delete mark is not one of them. */
  badValues(position: number): number {
    const record = this.recordAt(position);
    this.reported = 0;
    for (const { reader } of this.typed) reader.value(record);
    for (const field of this.pointers) if (Number.isNaN(memoBlock(field, record))) this.reported++;
    return this.reported;
  }

  /** Tells whether a record has its delete mark, and no value that cannot be read. */
  isClean(position: number): boolean {
    return this.hasMark(position) && this.badValues(position) === 0;
  }

  /** Tells whether bytes that lack a delete mark are too unlike a record to be kept as one. */
  isJunk(position: number): boolean {
    const checked = this.typed.length + this.pointers.length;
    if (checked > 0 && 2 * this.badValues(position) >= checked) return true;
    const { bytes, at } = this.recordAt(position);
    return this.texts.some(({ offset, length }) =>
      bytes.subarray(at + offset, at + offset + length).some(isControl),
    );
  }

  /**
   * Gives a second measure, for where `cost` sees no difference. It counts the columns in which a record has a blank, a digit
   * or another byte although none of the first records has one there.
   */
  unlikeness(start: number): (position: number) => number {
    const kindOf = (byte: number): number => (byte <= BLANK ? 1 : byte >= ZERO && byte <= ZERO + 9 ? 2 : 4);
    const seen = new Uint8Array(this.recordLength);
    const sample = this.copyAt(start, SAMPLED_RECORDS * this.recordLength);
    for (const [at, byte] of sample.entries()) seen[at % this.recordLength]! |= kindOf(byte);
    return (position) => {
      const { bytes, at } = this.recordAt(position);
      return Math.min(
        FAULT_COST,
        seen.reduce(
          (sum, kinds, offset) => sum + Number(offset > 0 && !(kinds & kindOf(bytes[at + offset]!))),
          0,
        ),
      );
    };
  }

  /** Tells whether nearly all the values of a record are unreadable, which no slip of a program explains. */
  isHopeless(position: number): boolean {
    return this.badValues(position) >= Math.max(3, (2 * (this.typed.length + this.pointers.length)) / 3);
  }

  /** Gives the part of `cost` that comes from a missing delete mark and from values that cannot be read. */
  faultCost(position: number): number {
    return FAULT_COST * (Number(!this.hasMark(position)) + this.badValues(position));
  }

  /** Measures how unlike a record the bytes are. Most sound records cost nothing. */
  cost(position: number): number {
    let cost = this.faultCost(position);
    const { bytes, at } = this.recordAt(position);
    for (const { offset, length } of this.flushLeft)
      cost += textOddities(bytes, at + offset, at + offset + length);
    for (const { offset, length } of this.flushRight)
      cost += Number(endsEarly(bytes, at + offset, at + offset + length));
    return cost;
  }
}
