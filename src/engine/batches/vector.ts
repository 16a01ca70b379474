import type { KernelMemory } from '../../base/kernels/kernel-memory.ts';
import type { Address, KernelCall } from '../../base/kernels/kernels.ts';

/** An array with an entry for each record of a batch. Each slot has its own, so that threads can work ahead. */
export class Vector<T extends ArrayBufferView> {
  /** This is the array of the current batch. */
  values: T;
  address: Address;

  constructor(private readonly bySlot: readonly T[]) {
    this.values = bySlot[0]!;
    this.address = this.values.byteOffset;
  }

  /** Gives the address of the array in a slot. */
  at(slot: number): Address {
    return this.bySlot[slot]!.byteOffset;
  }

  turnTo(slot: number): void {
    this.values = this.bySlot[slot]!;
    this.address = this.values.byteOffset;
  }
}

/** What somebody who adds vectors needs of a pass in batches. `RecordBatches` describes each member. */
export interface VectorSource {
  readonly memory: KernelMemory;
  readonly stride: number;
  readonly blockRecords: number;
  readonly records: Vector<Buffer>;
  readonly recordCount: number;
  readonly recordsRead: number;
  vector<T extends ArrayBufferView>(allocate: () => T): Vector<T>;
  prepareBy(call: (slot: number) => KernelCall): void;
}
