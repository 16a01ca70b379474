import { latin1Text } from '../../base/byte-copy.ts';
import { DIGIT_BYTES, type SortableKeys } from '../../base/sort.ts';
import { putKey } from './page.ts';

const BLOCK_ENTRIES = 1 << 16;
/** Most lists hold the few keys of one change, so the first block starts with room for only this many. */
const FIRST_ENTRIES = 1024;

/** The entries of a tag, each a key of fixed length and a record number. Keys lie in blocks, so growing copies none. */
export class KeyList implements SortableKeys {
  length = 0;
  private isByRecord = true;
  private readonly keys: Buffer[] = [];
  private readonly recnos: Uint32Array[] = [];

  constructor(private readonly keyLength: number) {}

  add(key: string, recno: number): void {
    this.isByRecord &&= this.length === 0 || this.recnoAt(this.length - 1) < recno;
    const slot = this.length++ & (BLOCK_ENTRIES - 1);
    if (slot === 0) {
      const room = this.keys.length === 0 ? FIRST_ENTRIES : BLOCK_ENTRIES;
      this.keys.push(Buffer.allocUnsafeSlow(room * this.keyLength));
      this.recnos.push(new Uint32Array(room));
    } else if (this.length === FIRST_ENTRIES + 1) {
      const recnos = new Uint32Array(BLOCK_ENTRIES);
      recnos.set(this.recnos[0]!);
      [this.keys[0], this.recnos[0]] = [Buffer.concat(this.keys, BLOCK_ENTRIES * this.keyLength), recnos];
    }
    putKey(key, this.keys.at(-1)!, slot * this.keyLength);
    this.recnos.at(-1)![slot] = recno;
  }

  keyAt(index: number): string {
    const at = (index & (BLOCK_ENTRIES - 1)) * this.keyLength;
    return latin1Text(this.keys[index >>> 16]!, at, at + this.keyLength);
  }

  recnoAt(index: number): number {
    return this.recnos[index >>> 16]![index & (BLOCK_ENTRIES - 1)]!;
  }

  digitsAt(index: number, depth: number): number {
    const { keyLength } = this;
    if (depth >= keyLength) return this.recnoAt(index);
    const keys = this.keys[index >>> 16]!;
    const start = (index & (BLOCK_ENTRIES - 1)) * keyLength;
    let digits = 0;
    for (let at = depth; at < depth + DIGIT_BYTES; at++)
      digits = (digits << 8) | (at < keyLength ? keys[start + at]! : 0);
    return digits;
  }

  /** Equal keys sort by record. Unless they were added in that order, the record number counts as more of the key. */
  lengthOf(): number {
    return this.keyLength + (this.isByRecord ? 0 : DIGIT_BYTES);
  }
}
