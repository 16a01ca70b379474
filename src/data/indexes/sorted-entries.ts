// This file hands out a tag's entries in order, a few thousand at a time. Entries that are too many for memory are
// sorted in runs, which wait in a temporary file until they are merged.
import { Spool } from '../../base/files/spool.ts';
import type { Job } from '../../base/job.ts';
import { EntrySort } from '../../base/kernels/entry-sort.ts';
import { KernelMemory } from '../../base/kernels/kernel-memory.ts';
import { DIGIT_BYTES, sortKeys } from '../../base/sort.ts';
import { EntryBlock, KeyList } from './key-list.ts';

/** Some entries that follow one another. */
export interface Entries {
  readonly keys: string[];
  readonly recnos: number[];
}

/** A tag's entries in their order. They can be read more than once. */
export interface SortedEntries {
  readonly count: number;
  readonly keyLength: number;
  read(): Generator<Entries, void>;
}

/** A run has about `runBytes`, and sorting it takes twice as much again. Tests lower these limits. */
export const ENTRY_LIMITS = { runBytes: 40 * 2 ** 20, chunkEntries: 2048, leastForKernels: 20_000 };
const RECNO_SIZE = 4;

function decoded({ bytes, view }: EntryBlock, count: number, { entrySize, keyLength }: KeyList): Entries {
  // Cutting keys out of one text is much quicker than making a text of each.
  const text = bytes.toString('latin1', 0, count * entrySize);
  const [keys, recnos] = [new Array<string>(count), new Array<number>(count)];
  for (let index = 0, at = 0; index < count; index++, at += entrySize) {
    keys[index] = text.slice(at, at + keyLength);
    recnos[index] = view.getUint32(at + entrySize - RECNO_SIZE);
  }
  return { keys, recnos };
}

/** Sorted entries, as blocks with the number of entries in each. A block is valid until the next is asked for. */
type Chunks = () => Generator<[block: EntryBlock, count: number]>;

function* sortedChunks(list: KeyList): Job<Chunks> {
  const order = yield* sortKeys(list);
  const { chunkEntries } = ENTRY_LIMITS;
  return function* () {
    const block = new EntryBlock(Buffer.alloc(Math.min(chunkEntries, order.length) * list.entrySize));
    for (let from = 0; from < order.length; from += chunkEntries) {
      const places = order.subarray(from, from + chunkEntries);
      list.gather(places, block);
      yield [block, places.length];
    }
  };
}

function entriesOf(chunks: Chunks, count: number, list: KeyList): SortedEntries {
  return {
    count,
    keyLength: list.keyLength,
    *read() {
      for (const [block, own] of chunks()) yield decoded(block, own, list);
    },
  };
}

/** Sorts the entries of a list by their keys, and equal keys by their records. */
export function* sortedEntries(list: KeyList): Job<SortedEntries> {
  return entriesOf(yield* sortedChunks(list), list.length, list);
}

/** Reads one run. Its current entry is at offset `at` of `block`. */
class RunReader {
  readonly block: EntryBlock;
  at = 0;
  private filled = 0;

  constructor(
    private readonly spool: Spool,
    private position: number,
    private readonly end: number,
    private readonly entrySize: number,
  ) {
    this.block = new EntryBlock(Buffer.alloc(ENTRY_LIMITS.chunkEntries * entrySize));
    this.next();
  }

  /** Moves to the next entry, and tells whether there is one. */
  next(): boolean {
    if ((this.at += this.entrySize) < this.filled) return true;
    this.filled = Math.min(this.block.bytes.length, this.end - this.position);
    this.spool.readInto(this.block.bytes, 0, this.filled, this.position);
    this.position += this.filled;
    this.at = 0;
    return this.filled > 0;
  }

  isBefore(other: RunReader): boolean {
    for (let depth = 0; depth < this.entrySize; depth += DIGIT_BYTES) {
      const order = this.block.view.getUint32(this.at + depth) - other.block.view.getUint32(other.at + depth);
      if (order !== 0) return order < 0;
    }
    return false;
  }
}

/** Fills a block with the next entries of some runs, which are a heap with the first on top. Gives their number. */
function mergeInto({ words }: EntryBlock, heap: RunReader[], entrySize: number): number {
  const size = entrySize / DIGIT_BYTES;
  let to = 0;
  while (to < words.length && heap.length > 0) {
    const first = heap[0]!;
    for (let at = first.at / DIGIT_BYTES, end = at + size; at < end; at++)
      words[to++] = first.block.words[at]!;
    const sinking = first.next() ? first : heap.pop()!;
    let place = 0;
    for (let child = 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && heap[child + 1]!.isBefore(heap[child]!)) child++;
      if (!heap[child]!.isBefore(sinking)) break;
      heap[place] = heap[child]!;
      place = child;
    }
    if (heap.length > 0) heap[place] = sinking;
  }
  return to / size;
}

/** Sorts any number of entries in bounded memory. Add them to `list`, and `spill` whenever it `isFull`. */
export class EntrySorter {
  readonly list: KeyList;
  private readonly spool = new Spool();
  private readonly ends: number[] = [];
  private memory: KernelMemory | undefined;
  private kernelSort: EntrySort | undefined;

  constructor(keyLength: number) {
    this.list = new KeyList(keyLength);
  }

  /** Later runs are a little shorter than the first, so that they fit in the memory that it was sorted in. */
  get isFull(): boolean {
    const { length, entrySize } = this.list;
    return length * entrySize >= ENTRY_LIMITS.runBytes / (this.ends.length > 0 ? 1.1 : 1);
  }

  /** Writes the list's entries as a run, and empties it. */
  *spill(): Job {
    const { list, spool } = this;
    if (list.length === 0) return;
    for (const [{ bytes }, count] of (yield* this.sortRun())()) {
      spool.add(bytes, 0, count * list.entrySize);
      yield 1;
    }
    this.ends.push(spool.size);
    list.clear();
  }

  /** Gives all the entries that were added. They can be read until the sorter is closed. */
  *sorted(): Job<SortedEntries> {
    const { list, spool } = this;
    if (this.ends.length === 0) return entriesOf(yield* this.sortRun(), list.length, list);
    yield* this.spill();
    return entriesOf(() => this.merged(), spool.size / list.entrySize, list);
  }

  close(): void {
    this.spool.close();
    this.memory?.release();
    this.memory = this.kernelSort = undefined;
  }

  private *sortRun(): Job<Chunks> {
    const { list } = this;
    const { length, entrySize } = list;
    const { chunkEntries, leastForKernels } = ENTRY_LIMITS;
    if (length >= leastForKernels) this.memory ??= KernelMemory.take();
    if (!this.memory) return yield* sortedChunks(list);
    if (!this.kernelSort || this.kernelSort.bytes.length < length * entrySize)
      this.kernelSort = new EntrySort(this.memory, length, entrySize);
    const { bytes } = this.kernelSort;
    yield* list.copyTo(bytes);
    yield* this.kernelSort.sort(length);
    return function* () {
      for (let from = 0; from < length; from += chunkEntries) {
        const count = Math.min(chunkEntries, length - from);
        yield [new EntryBlock(bytes.subarray(from * entrySize, (from + count) * entrySize)), count];
      }
    };
  }

  private *merged(): ReturnType<Chunks> {
    const { spool, ends } = this;
    const { entrySize } = this.list;
    const heap = ends
      .map((end, index) => new RunReader(spool, ends[index - 1] ?? 0, end, entrySize))
      .sort((a, b) => (a.isBefore(b) ? -1 : 1));
    const block = new EntryBlock(Buffer.alloc(ENTRY_LIMITS.chunkEntries * entrySize));
    while (heap.length > 0) yield [block, mergeInto(block, heap, entrySize)];
  }
}
