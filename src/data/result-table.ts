// The table that holds the result of a query. It lies in memory while it is small, and then in a nameless file.
import { isAsciiRange, SPACE } from '../base/ascii.ts';
import { latin1Text, putAsciiText } from '../base/byte-copy.ts';
import { decimalNumber, decimalOf, decimalText, parseDecimal, type Decimal } from '../base/decimal.ts';
import { ReadAheadSpool } from '../base/files/read-ahead-spool.ts';
import { Spool } from '../base/files/spool.ts';
import { UserError } from '../base/user-error.ts';
import { BLANK_VALUES, type Value, type ValueType } from '../base/value.ts';
import { LastView } from '../base/words.ts';
import { validName, withoutRepeats } from './build-fields.ts';
import type { CodePageChoice } from './code-pages/choice.ts';
import { UNKNOWN_DIALECT } from './dialects.ts';
import { BLANK, type Field, type FieldReader, type RecordBytes } from './field.ts';
import { recordLengthOf, type Header } from './header.ts';
import { LIVE_MARK } from './record-count.ts';
import { Table } from './table.ts';

/** What is known of a column before any of its values. */
export interface ResultColumn {
  readonly name: string;
  readonly type: ValueType;
  /** This is undefined for numbers, such as quotients, that can have any number of decimals. */
  readonly decimals?: number | undefined;
  /** For text that always has the same length, this is that length. */
  readonly width?: number | undefined;
  readonly isBinary?: boolean | undefined;
  /** True for numbers that can have more digits than a double keeps. */
  readonly isExact?: boolean | undefined;
  readonly isAlwaysNull?: boolean | undefined;
  /** For text whose length varies, this is a length that most values keep to. */
  readonly usualLength?: number | undefined;
}

/** A value that a result can hold. */
export type ResultValue = Value | Decimal | typeof BLANK;

/**
 * A value's slot starts with its state. An inline number is a double, and inline text is its length and its UTF-8.
 * Longer text and numbers of many digits lie in the heap, and the slot has their position and length.
 */
const STATE = { blank: 0, null: 1, inline: 2, inHeap: 3 };
const SLOT = { valueAt: 1, textAt: 2, positionSize: 6, lengthAt: 7, leastSize: 11 };
const INLINE_TEXT = { usual: 24, most: 120 };
const MEMORY_BYTES = 4 * 1024 * 1024;
const NO_BYTES = Buffer.alloc(0);

/** Gives the name by which a plan reads a column of a result, whatever its heading. No user can type such a name. */
export function columnName(index: number): string {
  return `#${index + 1}`;
}

function slotSize({ type, usualLength = INLINE_TEXT.usual, width = usualLength }: ResultColumn): number {
  return Math.max(SLOT.leastSize, type === 'C' ? SLOT.textAt + Math.min(width, INLINE_TEXT.most) : 0);
}

function readerOf({ type, width, isExact }: ResultColumn, offset: number, heap: Spool): FieldReader {
  const block = new LastView();
  const heapText = ({ bytes, at }: RecordBytes): string => {
    const position = bytes.readUIntLE(at + offset + SLOT.valueAt, SLOT.positionSize);
    return heap.read(position, bytes.readUInt32LE(at + offset + SLOT.lengthAt)).toString();
  };
  const stored = (record: RecordBytes): Value => {
    const { bytes } = record;
    const at = record.at + offset;
    const state = bytes[at];
    if (state === STATE.inHeap) return type === 'C' ? heapText(record) : Number(heapText(record));
    if (state !== STATE.inline) return state === STATE.null ? null : BLANK_VALUES[type];
    if (type === 'C') {
      const [start, end] = [at + SLOT.textAt, at + SLOT.textAt + bytes[at + SLOT.valueAt]!];
      return isAsciiRange(bytes, start, end)
        ? latin1Text(bytes, start, end)
        : bytes.toString('utf8', start, end);
    }
    const number = block.of(bytes).getFloat64(at + SLOT.valueAt, true);
    return type === 'L' ? number !== 0 : number;
  };
  const isInState = (state: number, { bytes, at }: RecordBytes): boolean => bytes[at + offset] === state;
  const exact = (record: RecordBytes): Decimal =>
    isInState(STATE.inHeap, record) ? parseDecimal(heapText(record))! : decimalOf(Number(stored(record)));
  const findAscii: FieldReader['findAscii'] = ({ bytes, at }, found) => {
    if (bytes[at + offset] !== STATE.inline) return false;
    const start = at + offset + SLOT.textAt;
    let end = start + bytes[at + offset + SLOT.valueAt]!;
    while (end > start && bytes[end - 1] === SPACE) end--;
    found.bytes = bytes;
    found.start = start;
    found.end = end;
    return isAsciiRange(bytes, start, end);
  };
  return {
    value:
      type === 'C' && width ? (record) => (stored(record) as string | null)?.padEnd(width) ?? null : stored,
    isBlank: type === 'N' || type === 'L' ? (record) => isInState(STATE.blank, record) : undefined,
    exact: isExact ? exact : undefined,
    findAscii: type === 'C' ? findAscii : undefined,
  };
}

function refuseChange(): never {
  throw new UserError(
    'These rows are the result of a query, so they cannot be changed. Export them to a table first.',
  );
}

/** Throws if a table is the result of a query, which has no file to change or to lock. */
export function checkHasFile(table: Table): void {
  if (table instanceof ResultTable) refuseChange();
}

function fieldsOf(columns: readonly ResultColumn[], heap: Spool): Field[] {
  const labels = withoutRepeats(columns.map(({ name }) => name));
  const names = withoutRepeats(labels.map(validName));
  let end = 1;
  return columns.map((column, index): Field => {
    const { type, decimals, isBinary, width } = column;
    const offset = end;
    const reader = readerOf(column, offset, heap);
    end += slotSize(column);
    return {
      name: names[index]!,
      label: labels[index]!,
      longName: undefined,
      type,
      kind: {
        letters: '',
        title: 'result',
        valueType: type,
        reader: () => reader,
        writer: refuseChange,
        textLength: () => width ?? Infinity,
        textWidth: width,
        isAlwaysNull: column.isAlwaysNull,
        hasAnyDecimals: decimals === undefined,
        ...(isBinary && { isBinary }),
      },
      offset,
      length: end - offset,
      decimals: decimals ?? 0,
      isNull: ({ bytes, at }) => bytes[at + offset] === STATE.null,
      isUntranslated: false,
      reader,
      write: refuseChange,
      counter: undefined,
    };
  });
}

function headerOf(fields: readonly Field[]): Header {
  return {
    dialect: UNKNOWN_DIALECT,
    version: 0,
    headerLength: 0,
    recordLength: recordLengthOf(fields),
    lastUpdate: 0,
    hasStructuralIndex: false,
    codePageMark: 0,
    driverName: '',
    containerPath: NO_BYTES,
    descriptors: [],
    bytes: NO_BYTES,
    tail: NO_BYTES,
    faults: [],
  };
}

/** A table that a query fills row by row. Cursors, expressions, sorts and exports read it like any other. */
export class ResultTable extends Table {
  private readonly records: Spool;
  private readonly heap: Spool;
  private readonly record: Buffer;
  private readonly view: DataView;

  /** `encoding` gives the order of its text, which is that of the table the rows came from. */
  constructor(
    columns: readonly ResultColumn[],
    encoding: CodePageChoice,
    memoryBytes = MEMORY_BYTES,
    name?: string,
  ) {
    const heap = new ReadAheadSpool(memoryBytes);
    const fields = fieldsOf(columns, heap);
    super({
      name,
      header: headerOf(fields),
      fields,
      encoding,
      longNames: [],
      onWarning: () => undefined,
      isPlanned: true,
    });
    this.heap = heap;
    this.records = new Spool(memoryBytes);
    this.record = Buffer.alloc(this.header.recordLength, LIVE_MARK);
    this.view = new LastView().of(this.record);
  }

  /** Sets one column of the next row. Every column must be set before the row is added. */
  set(index: number, value: ResultValue): void {
    const { record } = this;
    const { offset, length, kind } = this.fields[index]!;
    record[offset] = value === null ? STATE.null : value === BLANK ? STATE.blank : STATE.inline;
    if (value === null || value === BLANK) return;
    if (typeof value === 'string') {
      const room = length - SLOT.textAt;
      const isAscii = value.length <= room && putAsciiText(value, record, offset + SLOT.textAt);
      if (!isAscii && Buffer.byteLength(value) > room) return this.putInHeap(offset, value);
      record[offset + SLOT.valueAt] = isAscii ? value.length : record.write(value, offset + SLOT.textAt);
    } else if (typeof value !== 'object') this.view.setFloat64(offset + SLOT.valueAt, Number(value), true);
    else if (kind.valueType === 'N' && this.fields[index]!.reader.exact)
      this.putInHeap(offset, decimalText(value));
    else record.writeDoubleLE(decimalNumber(value), offset + SLOT.valueAt);
  }

  /** Adds the row whose columns have been set. */
  addRow(): void {
    this.records.add(this.record, 0, this.record.length);
    this.recordCount++;
  }

  override fieldNamed(name: string): Field | undefined {
    return name.startsWith('#') ? this.fields[Number(name.slice(1)) - 1] : super.fieldNamed(name);
  }

  override readRecords(target: Buffer, start: number, first: number, count: number): void {
    const { recordLength } = this.header;
    this.records.readInto(target, start, count * recordLength, (first - 1) * recordLength);
  }

  /** No other program can write to a result, so there is nothing to take note of. */
  override refresh(): void {}

  /** Drops every row, and frees the memory and the files that they took. The table can then be filled again. */
  override close(): void {
    this.records.close();
    this.heap.close();
    this.recordCount = 0;
  }

  private putInHeap(offset: number, text: string): void {
    const bytes = Buffer.from(text);
    this.record[offset] = STATE.inHeap;
    this.record.writeUIntLE(this.heap.size, offset + SLOT.valueAt, SLOT.positionSize);
    this.record.writeUInt32LE(bytes.length, offset + SLOT.lengthAt);
    this.heap.add(bytes, 0, bytes.length);
  }
}
