import { threadLimit } from '../../base/environment.ts';
import { OpenFile } from '../../base/files/open-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { BlockReader } from '../../base/kernels/block-reader.ts';
import type { KernelMemory } from '../../base/kernels/kernel-memory.ts';
import { runKernel, type KernelCall } from '../../base/kernels/kernels.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Field } from '../../data/field.ts';
import type { AreaAccess } from '../../query/operands.ts';
import type { Typed } from '../../query/typed.ts';
import { atRecord } from '../rows/scan.ts';
import {
  asStored,
  decidingChildFields,
  decidingFields,
  dependsOnFlags,
  type ChildFields,
  type KeyedArea,
} from './deciding-fields.ts';
import { Numbering } from './numbering.ts';
import { ValueCodes, type Span } from './value-codes.ts';
import { Vector, type VectorSource } from './vector.ts';

/** These limits bear only on speed and memory. Tests lower them, to reach every path with small tables. */
export const BATCH_LIMITS = {
  /** A smaller table is read one record at a time. */
  leastRecords: 20_000,
  /** Each further thread must have this many bytes of the table to read, or it would not earn its start. */
  bytesForThread: 100 * 2 ** 20,
  threads: (): number => Math.min(threadLimit(), 4),
  blockRecords: Infinity,
  /** A field that a condition tests gets at most so many codes, and one that is a key gets `keyCodes`. */
  testCodes: 32_768,
  keyCodes: 2 ** 20,
};
/** A scan that is not heavy uses threads only from so many times `bytesForThread`. */
const LIGHT_SCAN_SHARES = 5;
const SLOTS_A_THREAD = 6;
const MOST = { dictionaries: 6, keyBytes: 256, decimals: 14 };
const NULL_FLAGS_TYPE = '0';

/**
 * One pass over a table, a batch of records at a time. Before it starts, its users ask for vectors, which kernels then
 * fill for each batch. A row is a record's place in its batch.
 */
export class RecordBatches implements VectorSource {
  readonly stride: number;
  readonly blockRecords: number;
  readonly records: Vector<Buffer>;
  /** The number of records in the current batch. */
  recordCount = 0;
  /** The number of records before the current batch. */
  recordsRead = 0;
  /** The first `count` entries are the rows that pass the scan's conditions. */
  readonly rows: Int32Array;
  count = 0;
  /** A join sets this, to move its other tables to the records that belong to the cursor's. */
  follow: (() => void) | undefined;

  private threadCount: number;
  private slotCount: number;
  /** True if the kernels write whole lines, so that threads pay sooner. A thread's start costs as much as reading 200 MB. */
  isHeavy = false;
  private readonly vectors: Vector<ArrayBufferView>[] = [];
  private readonly calls: ((slot: number) => KernelCall)[] = [];
  private readonly units = new Map<string, Vector<Float64Array>>();
  private readonly dictionaries = new Map<string, ValueCodes>();
  /** A dictionary is here while all its users read nothing but fields of the one related record that its key finds. */
  private readonly childFields = new Map<ValueCodes, ChildFields>();

  /** `areas` are those through which expressions read the cursor's record. */
  constructor(
    readonly memory: KernelMemory,
    readonly cursor: Cursor,
    private readonly areas: readonly AreaAccess[],
    mayReadAhead: boolean,
  ) {
    const { header, recordCount, file } = cursor.table;
    this.stride = header.recordLength;
    this.blockRecords = Math.min(cursor.blockRecords, BATCH_LIMITS.blockRecords);
    // Other threads would not see the changes of an open transaction.
    const isShared = mayReadAhead && file.constructor === OpenFile && OpenFile.overlays.size === 0;
    const worthwhile = Math.floor((recordCount * this.stride) / BATCH_LIMITS.bytesForThread);
    this.threadCount = isShared && worthwhile > 1 ? Math.min(worthwhile, BATCH_LIMITS.threads()) : 1;
    this.slotCount = this.threadCount > 1 ? SLOTS_A_THREAD * this.threadCount : 1;
    this.records = this.vector(() => memory.bytes(this.blockRecords * this.stride));
    this.rows = memory.integers(this.blockRecords);
  }

  /** Makes a vector. `allocate` gives its array for one slot. */
  vector<T extends ArrayBufferView>(allocate: () => T): Vector<T> {
    const vector = new Vector(Array.from({ length: this.slotCount }, allocate));
    this.vectors.push(vector);
    return vector;
  }

  /** Has a kernel run on each batch as soon as it is read, by whichever thread has read it. */
  prepareBy(call: (slot: number) => KernelCall): void {
    this.calls.push(call);
  }

  /** Runs a kernel on the current batch. */
  run(call: (slot: number) => KernelCall): void {
    runKernel(
      this.memory.kernels,
      call((this.recordsRead / this.blockRecords) % this.slotCount),
      this.recordCount,
    );
  }

  /**
   * Gives a field's values in units of its last decimal, with NaN where the ordinary code must read one. It gives
   * undefined unless the field is a number in digits of the scanned table.
   */
  unitsOf(
    source: { readonly area: AreaAccess; readonly field: Field } | undefined,
  ): Vector<Float64Array> | undefined {
    if (!source || !this.areas.includes(source.area)) return undefined;
    const { offset, length, decimals, reader, isNull } = source.field;
    if (!reader.units || isNull || decimals > MOST.decimals || decimals >= length) return undefined;
    const blank = reader.units({ bytes: Buffer.alloc(offset + length, ' '), at: 0, recno: 0 }) ?? NaN;
    const name = `${offset} ${blank}`;
    if (this.units.has(name)) return this.units.get(name);
    const units = this.vector(() => this.memory.doubles(this.blockRecords));
    this.prepareBy((slot) => [
      'readUnits',
      this.records.at(slot) + offset,
      this.stride,
      length,
      decimals,
      blank,
      units.at(slot),
    ]);
    this.units.set(name, units);
    return units;
  }

  /** Gives the fields of the scanned table that decide the values of some expressions, or undefined if more does. */
  fieldsOf(nodes: readonly Typed[]): ReturnType<typeof decidingFields> {
    return decidingFields(nodes, this.areas);
  }

  /** Gives codes that are equal only for records in which these expressions have equal values, where that can be done. */
  codesOf(nodes: readonly Typed[], use: 'test' | 'key', through?: KeyedArea): ValueCodes | undefined {
    const { fields = [], isThroughKeys = false } = this.fieldsOf(nodes) ?? {};
    const known = this.dictionaries.size;
    const dictionary = this.dictionaryOf(fields, use === 'key' || isThroughKeys);
    if (!dictionary) return undefined;
    const own = this.childFieldsOf(nodes, through);
    const earlier = this.dictionaries.size > known ? own : this.childFields.get(dictionary);
    if (own && own.area === earlier?.area)
      this.childFields.set(dictionary, { ...own, fields: [...new Set([...earlier.fields, ...own.fields])] });
    else this.childFields.delete(dictionary);
    return dictionary;
  }

  /** Gives the fields of a related table that decide some expressions, if that table is small enough to be read first. */
  childFieldsOf(nodes: readonly Typed[], through?: KeyedArea): ChildFields | undefined {
    const child = decidingChildFields(nodes, this.areas, through);
    const isSmall = child && child.area.table.recordCount <= this.cursor.table.recordCount;
    return isSmall && child.own.length > 1 ? child : undefined;
  }

  /**
   * Gives a function that finds a number, such as that of a group, for each of the batch's `rows`. `numberOf` gives it
   * for the current row, and must depend only on `nodes`. A number is remembered for like records, unless it is negative.
   */
  numbering(nodes: readonly Typed[], numberOf: () => number): () => Int32Array {
    const numbering = new Numbering(this.codesOf(nodes, 'key'), this.blockRecords, (row) => {
      this.goToRow(row);
      return numberOf();
    });
    return () => numbering.numbersOf(this.rows, this.count);
  }

  /** Stands the cursor on a record of the batch. */
  standOn(row: number): void {
    const { cursor } = this;
    cursor.bytes = this.records.values;
    cursor.at = row * this.stride;
    cursor.recno = this.recordsRead + row + 1;
  }

  /** Makes one of the batch's `rows` the current row, so that any expression can read it. */
  goToRow(row: number): void {
    this.standOn(row);
    this.follow?.();
  }

  /** Reads the table, and calls `take` for each batch until it gives true. It pauses after each. */
  *read(take: () => boolean | void): Job {
    const tableBytes = this.cursor.table.recordCount * this.stride;
    if (!this.isHeavy && tableBytes < LIGHT_SCAN_SHARES * BATCH_LIMITS.bytesForThread)
      this.threadCount = this.slotCount = 1;
    const { cursor, blockRecords, slotCount, records } = this;
    const { table } = cursor;
    const { recordCount } = table;
    const slots = Array.from({ length: slotCount }, (_, slot) => {
      records.turnTo(slot);
      return { bytes: records.values, calls: this.calls.map((call) => call(slot)) };
    });
    const reader = new BlockReader(
      this.memory,
      { recordCount, recordLength: this.stride, blockRecords, slots },
      (target, skipped, count) => table.readRecords(target, 0, skipped + 1, count),
    );
    try {
      if (this.threadCount > 1)
        reader.startThreads(this.threadCount - 1, {
          descriptor: table.file.descriptor,
          position: table.header.headerLength,
        });
      for (const [dictionary, child] of this.childFields) yield* this.presetCodes(dictionary, child);
      for (let block = 0; block * blockRecords < recordCount; block++) {
        // Reading no records throws if the table was closed during a pause, which the other threads cannot know.
        if (this.threadCount > 1) table.readRecords(records.values, 0, 1, 0);
        reader.take(block);
        for (const vector of this.vectors) vector.turnTo(block % slotCount);
        this.recordsRead = block * blockRecords;
        this.recordCount = Math.min(blockRecords, recordCount - this.recordsRead);
        try {
          if (take() === true) return;
        } catch (error) {
          throw atRecord(error, cursor);
        }
        yield (this.recordsRead + this.recordCount) / recordCount;
      }
    } finally {
      reader.close();
      // The memory goes to the next scan, but the caller may still read the record on which this one ended.
      const { bytes, at, recno } = cursor;
      if (slots.some((slot) => slot.bytes === bytes))
        cursor.standOn({ bytes: Buffer.from(bytes.subarray(at, at + this.stride)), at: 0, recno });
    }
  }

  private dictionaryOf(fields: readonly Field[], isOfKeys: boolean): ValueCodes | undefined {
    const hasFlags = fields.some((field) => dependsOnFlags(asStored(this.cursor.table, field)));
    const flags = this.cursor.table.header.descriptors.filter(
      ({ type }) => hasFlags && type === NULL_FLAGS_TYPE,
    );
    const spans: Span[] = [...fields, ...flags];
    const bytes = spans.reduce((sum, { length }) => sum + length, 0);
    const most = isOfKeys ? BATCH_LIMITS.keyCodes : BATCH_LIMITS.testCodes;
    const name = `${spans.map(({ offset }) => offset).join()} ${most}`;
    const hasRoom = bytes > 0 && bytes <= MOST.keyBytes && this.dictionaries.size < MOST.dictionaries;
    if (hasRoom && !this.dictionaries.has(name))
      this.dictionaries.set(name, new ValueCodes(this, spans, most));
    return this.dictionaries.get(name);
  }

  /**
   * Reads a related table, and gives one code to all the keys whose records there agree in the fields that matter. So
   * `customer->STATE = "OH"` is evaluated once for each state, and not once for each customer.
   */
  private *presetCodes(dictionary: ValueCodes, { area, own, fields, foundRecords }: ChildFields): Job {
    const child = new RecordBatches(this.memory, new Cursor(area.table), [], false);
    const contents = child.dictionaryOf(fields, true);
    if (!contents && fields.length > 0) return;
    const isFound = foundRecords();
    const codes = this.memory.integers(child.blockRecords);
    const preset = dictionary.presetFrom(child, own, area.table.recordCount);
    const take = (): void => {
      const { recordCount, recordsRead } = child;
      for (let row = 0; row < recordCount; row++)
        codes[row] = isFound[recordsRead + row + 1] === 1 ? (contents?.codeAt(row) ?? 1) : 0;
      preset(codes);
    };
    yield* stage(0, 0, child.read(take));
  }
}
