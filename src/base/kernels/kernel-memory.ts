import { COMPILED_KERNELS } from './compiled.ts';
import type { Address, Kernels } from './kernels.ts';

/** The memory of a WebAssembly module. Node's types do not describe WebAssembly, so the parts in use are declared here. */
export interface SharedMemory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}

/** The parts of the global object `WebAssembly` that are in use. */
export interface WebAssemblyApi {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => SharedMemory;
  Instance: new (module: object, imports: { env: { memory: SharedMemory } }) => { exports: Kernels };
}

declare const WebAssembly: WebAssemblyApi;

const PAGE_BYTES = 65_536;
const MOST_KEPT_BYTES = 64 * 2 ** 20;
const MOST_PAGES = 16_384;
/** Every allocation starts on a cache line, and has at least this much room around it for loads that reach past it. */
const MARGIN = 64;

/** The memory in which kernels work. Whoever takes one allocates from it, and gives it all back at once. */
export class KernelMemory {
  private static compiled: object | undefined;
  private static spare: KernelMemory | undefined;

  readonly module = (KernelMemory.compiled ??= new WebAssembly.Module(
    Buffer.from(COMPILED_KERNELS, 'base64'),
  ));
  /** The memory is shared, so that threads can use it, and so that its views stay valid when it grows. */
  readonly shared = new WebAssembly.Memory({ initial: 16, maximum: MOST_PAGES, shared: true });
  readonly kernels = new WebAssembly.Instance(this.module, { env: { memory: this.shared } }).exports;
  private used = MARGIN;
  /** The bytes from here on have never been handed out, and so are still zeros. */
  private untouched = 0;

  /**
   * Gives a memory, or undefined where there can be none: the processor may lack vector instructions, or the system may
   * limit address space. The caller then does its work in the ordinary way.
   */
  static take(): KernelMemory | undefined {
    const { spare } = KernelMemory;
    KernelMemory.spare = undefined;
    try {
      return spare ?? new KernelMemory();
    } catch {
      return undefined;
    }
  }

  /** Gives the address of so many bytes, which are all zeros. */
  allocate(length: number): Address {
    const address = this.used;
    this.used += MARGIN * (Math.ceil(length / MARGIN) + 1);
    const lacking = this.used - this.shared.buffer.byteLength;
    if (lacking > 0) this.shared.grow(Math.ceil(lacking / PAGE_BYTES));
    if (address < this.untouched)
      this.bytesAt(address, Math.min(this.used, this.untouched) - address).fill(0);
    this.untouched = Math.max(this.untouched, this.used);
    return address;
  }

  /** Allocates a buffer. As with all arrays in this memory, its `byteOffset` is its address. */
  bytes(length: number): Buffer {
    return this.bytesAt(this.allocate(length), length);
  }

  integers(length: number): Int32Array {
    const address = this.allocate(Int32Array.BYTES_PER_ELEMENT * length);
    return new Int32Array(this.shared.buffer, address, length);
  }

  doubles(length: number): Float64Array {
    const address = this.allocate(Float64Array.BYTES_PER_ELEMENT * length);
    return new Float64Array(this.shared.buffer, address, length);
  }

  /** Keeps the memory for the next taker, unless it has grown large. Nothing that was allocated from it may be used after this. */
  release(): void {
    this.used = MARGIN;
    if (this.untouched <= MOST_KEPT_BYTES) KernelMemory.spare = this;
  }

  private bytesAt(address: Address, length: number): Buffer {
    return Buffer.from(this.shared.buffer, address, length);
  }
}
