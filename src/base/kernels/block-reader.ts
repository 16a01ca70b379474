// This file shares the first part of a scan among threads: reading blocks of records, and running kernels on them. The
// main thread still takes the blocks in the order of the file, so no answer depends on the number of threads.
import type { readSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { errorCode } from '../user-error.ts';
import type { KernelMemory, SharedMemory, WebAssemblyApi } from './kernel-memory.ts';
import { runKernel, type KernelCall, type Kernels } from './kernels.ts';

/** The room for one block, with the kernels that are to run on it. */
export interface Slot {
  readonly bytes: Buffer;
  readonly calls: readonly KernelCall[];
}

/** Records of one length that follow one another in a file. Block `n` is read into slot `n % slots.length`. */
export interface Blocks {
  readonly recordCount: number;
  readonly recordLength: number;
  readonly blockRecords: number;
  readonly slots: readonly Slot[];
}

/** Says where other threads find the first record. They use the open file of the main thread, and never close it. */
export interface FilePlace {
  readonly descriptor: number;
  readonly position: number;
}

/**
 * The places in the array through which the threads agree. `next` is the first block that nobody has claimed, and blocks
 * below `limit` have a free slot. From `ready` on, each slot has its block's number plus 1, negated if reading failed.
 */
const STATE = { next: 0, limit: 16, ready: 32, stopped: 2 ** 30 };

interface ThreadData extends Blocks, FilePlace {
  readonly module: object;
  readonly memory: SharedMemory;
  readonly state: Int32Array;
  readonly places: typeof STATE;
}

/** This is all that a thread runs. It names nothing outside itself, so that it can be sent as text. */
function readAhead(data: ThreadData, read: typeof readSync, { Instance }: WebAssemblyApi): void {
  const { state, places, slots, recordCount, recordLength, blockRecords } = data;
  const kernels = new Instance(data.module, { env: { memory: data.memory } }).exports;
  for (;;) {
    const [block, limit] = [Atomics.load(state, places.next), Atomics.load(state, places.limit)];
    const count = Math.min(blockRecords, recordCount - block * blockRecords);
    if (count <= 0) return;
    if (block >= limit) Atomics.wait(state, places.limit, limit);
    if (block >= limit || Atomics.compareExchange(state, places.next, block, block + 1) !== block) continue;
    const { bytes, calls } = slots[block % slots.length]!;
    let outcome = -(block + 1);
    try {
      const [length, position] = [count * recordLength, data.position + block * blockRecords * recordLength];
      if (read(data.descriptor, bytes, 0, length, position) < length) return;
      for (const [name, ...args] of calls) Reflect.apply(kernels[name], undefined, [count, ...args]);
      outcome = block + 1;
    } finally {
      Atomics.store(state, places.ready + (block % slots.length), outcome);
      Atomics.notify(state, places.ready + (block % slots.length));
    }
  }
}

/** Gives the blocks of a file in turn, with the results of their kernels. Always `close` it. */
export class BlockReader {
  private readonly state: Int32Array;
  private readonly kernels: Kernels;
  private readonly blockCount: number;
  private hasThreads = false;

  /** `read` fills a buffer with `count` records, after the first `skipped`, or throws. */
  constructor(
    private readonly memory: KernelMemory,
    private readonly blocks: Blocks,
    private readonly read: (target: Buffer, skipped: number, count: number) => void,
  ) {
    this.kernels = memory.kernels;
    this.blockCount = Math.ceil(blocks.recordCount / blocks.blockRecords);
    this.state = new Int32Array(new SharedArrayBuffer(4 * (STATE.ready + blocks.slots.length)));
  }

  /** Starts threads that read ahead. Nothing waits for them to start, and the scan goes on without one that fails. */
  startThreads(count: number, place: FilePlace): void {
    const { memory, blocks, state } = this;
    const workerData: ThreadData = {
      ...blocks,
      ...place,
      module: memory.module,
      memory: memory.shared,
      state,
      places: STATE,
    };
    const code = `(${String(readAhead)})(require('node:worker_threads').workerData, require('node:fs').readSync, WebAssembly)`;
    this.hasThreads = true;
    try {
      for (let started = 0; started < count; started++)
        new Worker(code, { eval: true, workerData, execArgv: [], env: {}, trackUnmanagedFds: false })
          .on('error', () => undefined)
          .unref();
    } catch (error) {
      // An error with a code says that the system allows no more threads.
      if (errorCode(error) === undefined) throw error;
    }
  }

  /** Makes a block ready in its slot, and frees the slots of those before it. Blocks must be asked for in turn. */
  take(block: number): void {
    const { state } = this;
    const slotCount = this.blocks.slots.length;
    const place = STATE.ready + (block % slotCount);
    const limit = Math.min(block + slotCount, this.blockCount);
    Atomics.store(state, STATE.limit, limit);
    // Waking a thread is slow, so those that wait for room are woken only once there is room for several blocks.
    if (this.hasThreads && 2 * (limit - Atomics.load(state, STATE.next)) >= slotCount)
      Atomics.notify(state, STATE.limit);
    for (let ready; (ready = Atomics.load(state, place)) !== block + 1;) {
      const next = Atomics.load(state, STATE.next);
      if (ready === -(block + 1)) this.prepare(block);
      else if (next >= limit) Atomics.wait(state, place, ready);
      else if (Atomics.compareExchange(state, STATE.next, next, next + 1) === next) this.prepare(next);
    }
  }

  /** Stops the threads, and waits until none of them uses the memory or the file. */
  close(): void {
    const { state } = this;
    const slotCount = this.blocks.slots.length;
    const claimed = Atomics.exchange(state, STATE.next, STATE.stopped);
    Atomics.store(state, STATE.limit, STATE.stopped);
    Atomics.notify(state, STATE.limit);
    for (let block = Math.max(0, claimed - slotCount); block < claimed; block++) {
      const place = STATE.ready + (block % slotCount);
      for (let ready; Math.abs((ready = Atomics.load(state, place))) !== block + 1;)
        Atomics.wait(state, place, ready);
    }
  }

  private prepare(block: number): void {
    const { slots, recordCount, blockRecords } = this.blocks;
    const { bytes, calls } = slots[block % slots.length]!;
    const count = Math.min(blockRecords, recordCount - block * blockRecords);
    try {
      this.read(bytes, block * blockRecords, count);
      for (const call of calls) runKernel(this.kernels, call, count);
    } finally {
      Atomics.store(this.state, STATE.ready + (block % slots.length), block + 1);
    }
  }
}
