import { deflateRawSync, inflateRawSync } from 'node:zlib';

/** Turns an item into text that has no line feed, and back. */
export interface Packing<T> {
  readonly lineOf: (item: T) => string;
  readonly itemOf: (line: string) => T;
}

/** A long list of plain data, kept compressed, since a report can run to millions of lines. */
export class PackedList<T> {
  length = 0;
  private readonly packs: string[] = [];
  private open: string[] = [];
  private unpacked: { readonly index: number; readonly lines: string[] } | undefined;

  constructor(
    private readonly perPack: number,
    private readonly packing: Packing<T> = {
      lineOf: JSON.stringify,
      itemOf: (line) => JSON.parse(line) as T,
    },
  ) {}

  push(item: T): void {
    this.length++;
    if (this.open.push(this.packing.lineOf(item)) < this.perPack) return;
    // The pack is kept as text, since the buffer that zlib gives is a slice of a far larger one.
    this.packs.push(deflateRawSync(this.open.join('\n'), { level: 1 }).toString('latin1'));
    this.open = [];
  }

  at(place: number): T {
    const index = Math.floor(place / this.perPack);
    const pack = this.packs[index];
    if (pack !== undefined && this.unpacked?.index !== index)
      this.unpacked = { index, lines: inflateRawSync(Buffer.from(pack, 'latin1')).toString().split('\n') };
    return this.packing.itemOf(
      (pack === undefined ? this.open : this.unpacked!.lines)[place % this.perPack]!,
    );
  }
}
