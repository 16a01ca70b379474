// Short runs of bytes are copied millions of times in a bulk change. Buffer.copy costs more than they do.

/** Past this length the built-in copy is the quicker. */
const SHORT = 512;

/** Copies between a few long-lived buffers, four bytes at a time. */
export class Copier {
  private source: Uint8Array | undefined;
  private target: Uint8Array | undefined;
  private from: DataView = new DataView(new ArrayBuffer(0));
  private to: DataView = this.from;

  copy(source: Uint8Array, start: number, target: Uint8Array, at: number, length: number): void {
    if (length > SHORT) return target.set(source.subarray(start, start + length), at);
    if (source !== this.source) this.from = viewOf((this.source = source));
    if (target !== this.target) this.to = viewOf((this.target = target));
    const { from, to } = this;
    let done = 0;
    for (; done + 4 <= length; done += 4) to.setInt32(at + done, from.getInt32(start + done, true), true);
    for (; done < length; done++) target[at + done] = source[start + done]!;
  }
}

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

export function areSameBytes(
  a: Uint8Array,
  inA: number,
  b: Uint8Array,
  inB: number,
  length: number,
): boolean {
  for (let index = 0; index < length; index++) if (a[inA + index] !== b[inB + index]) return false;
  return true;
}
