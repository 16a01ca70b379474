import type { KernelMemory } from '../../base/kernels/kernel-memory.ts';
import type { Address } from '../../base/kernels/kernels.ts';
import type { Vector, VectorSource } from './vector.ts';

/** A stretch of every record. */
export interface Span {
  readonly offset: number;
  readonly length: number;
}

/** The hash table's layout is that of kernels/dictionary.ts. It grows when it is half full. Old tables stay in memory, so a large one goes straight to its greatest size. */
const TABLE = { slotsAt: 64, codeSize: 4, firstBits: 8, mostSteppedBits: 18, mostBytes: 32 * 2 ** 20 };
const VECTOR_BYTES = 16;
const SYSTEM_PAGE_BYTES = 4096;
/** A full table is given up once it has failed to know this many more records than it knew. */
const MOST_MISSES = 20_000;

/**
 * Numbers the different contents of some fields from 1, as they are met. Whatever those fields decide can then be kept
 * in an array by code. The code 0 means that nothing is known of a record.
 */
export class ValueCodes {
  /** Holds the codes of the batch's records. A content that was new when the batch was read has 0, until `codeAt` is asked. */
  readonly codes: Vector<Int32Array>;
  /** No code is greater than this. */
  readonly most: number;
  private readonly memory: KernelMemory;
  private readonly keys: Vector<Buffer> | undefined;
  private readonly keySize: number;
  /** Holds the address of the table for the kernel, or 0 once it has been given up. */
  private readonly root: Int32Array;
  private table: Address = 0;
  private bits = 0;
  private keyCount = 0;
  private lastCode = 0;
  private misses = 0;
  /** This larger table is being made ready, and its first `touched` bytes have been. */
  private next: { readonly table: Buffer; touched: number } | undefined;

  constructor(
    private readonly batches: VectorSource,
    spans: readonly Span[],
    most: number,
  ) {
    const { memory, stride, blockRecords, records } = batches;
    const length = spans.reduce((sum, span) => sum + span.length, 0);
    const size = (this.keySize = VECTOR_BYTES * Math.ceil((length + TABLE.codeSize) / VECTOR_BYTES));
    const codes = (this.codes = batches.vector(() => memory.integers(blockRecords + 1)));
    this.memory = memory;
    this.root = memory.integers(1);
    this.most = length === 1 ? 256 : Math.min(most, 2 ** Math.floor(Math.log2(TABLE.mostBytes / size) - 1));
    if (length === 1) {
      batches.prepareBy((slot) => [
        'readByteCodes',
        records.at(slot) + spans[0]!.offset,
        stride,
        codes.at(slot),
      ]);
      return;
    }
    // Packing a field writes zeros after it, for which each key has room to spare.
    const keyStride = size + VECTOR_BYTES;
    const keys = (this.keys = batches.vector(() => memory.bytes(blockRecords * keyStride)));
    let packed = 0;
    for (const { offset, length: own } of spans) {
      const to = (packed += own) - own;
      batches.prepareBy((slot) => [
        'packBytes',
        records.at(slot) + offset,
        stride,
        own,
        keys.at(slot) + to,
        keyStride,
      ]);
    }
    batches.prepareBy((slot) => [
      'findKeys',
      keys.at(slot),
      keyStride,
      size,
      this.root.byteOffset,
      codes.at(slot),
    ]);
    this.grow(TABLE.firstBits);
  }

  /** Gives the code of a record of the batch, which is a new one if its content is new and there is room. */
  codeAt(row: number): number {
    const codes = this.codes.values;
    if (codes[row] !== 0) return codes[row]!;
    if (Math.max(this.keyCount, this.lastCode) >= this.most) return this.miss();
    if (2 * this.keyCount >= 1 << this.bits) this.growGradually();
    const key = this.keys!.address + row * (this.keySize + VECTOR_BYTES);
    const code = this.memory.kernels.addKey(this.table, key, this.keySize, this.lastCode + 1);
    if (code > this.lastCode) this.noteKey(code);
    return (codes[row] = code);
  }

  /**
   * Makes room for `keyCount` keys that are to be given codes before the first batch is read. The function that it gives
   * takes them from a field of the current batch of `source`, and leaves out those whose code is 0 or too great.
   */
  presetFrom(source: VectorSource, field: Span, keyCount: number): (codes: Int32Array) => void {
    const { memory, keySize, most } = this;
    const keyStride = keySize + VECTOR_BYTES;
    const keys = memory.allocate(source.blockRecords * keyStride);
    const scratch = memory.integers(source.blockRecords + 1).byteOffset;
    this.grow(Math.min(this.mostBits, Math.max(this.bits, Math.ceil(Math.log2(2 * keyCount + 1)))));
    return (codes) => {
      const { recordCount: count, records, stride } = source;
      for (let row = 0; row < count; row++) {
        if (codes[row] === 0 || codes[row]! > most || this.keyCount >= most) codes[row] = 0;
        else this.noteKey(codes[row]!);
      }
      memory.kernels.packBytes(count, records.address + field.offset, stride, field.length, keys, keyStride);
      memory.kernels.addKeys(count, keys, keyStride, keySize, this.table, codes.byteOffset, scratch);
    };
  }

  private get mostBits(): number {
    return Math.ceil(Math.log2(2 * this.most));
  }

  private noteKey(code: number): void {
    this.keyCount++;
    if (code > this.lastCode) this.lastCode = code;
  }

  private miss(): 0 {
    if (this.misses >= 0 && ++this.misses > MOST_MISSES + this.batches.recordsRead / 2) {
      Atomics.store(this.root, 0, 0);
      this.misses = -1;
    }
    return 0;
  }

  /**
   * The first use of new memory is slow enough to keep a key waiting. So the next table is touched a part at a time,
   * while a sixteenth more of the present one's slots are filled.
   */
  private growGradually(): void {
    const bits = this.bits < TABLE.mostSteppedBits ? Math.min(this.bits + 2, this.mostBits) : this.mostBits;
    const next = (this.next ??= { table: this.newTable(bits), touched: 0 });
    const end = Math.min(
      next.table.length,
      next.touched + Math.ceil((16 * next.table.length) / 2 ** this.bits),
    );
    for (; next.touched < end; next.touched += SYSTEM_PAGE_BYTES) next.table[next.touched] = 0;
    if (next.touched < next.table.length) return;
    this.next = undefined;
    this.grow(bits, next.table);
  }

  private newTable(bits: number): Buffer {
    return this.memory.bytes(TABLE.slotsAt + this.keySize * (2 ** bits + 1));
  }

  /** The old table stays as it is, since another thread may be reading it. */
  private grow(bits: number, table = this.newTable(bits)): void {
    const { memory, keySize } = this;
    table.writeInt32LE(bits);
    if (this.table !== 0)
      memory.kernels.copyKeys(this.table, table.byteOffset, keySize, memory.allocate(keySize));
    [this.table, this.bits] = [table.byteOffset, bits];
    Atomics.store(this.root, 0, this.table);
  }
}
