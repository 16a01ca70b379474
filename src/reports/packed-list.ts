import { deflateRawSync, inflateRawSync } from 'node:zlib';

/** A long list of plain data, kept compressed, since a report can run to millions of lines. */
export class PackedList<T> {
  length = 0;
  private readonly packs: string[] = [];
  private open: T[] = [];
  private unpacked: { readonly index: number; readonly items: T[] } | undefined;

  constructor(private readonly perPack: number) {}

  push(item: T): void {
    this.length++;
    if (this.open.push(item) < this.perPack) return;
    // As text, since the buffer that zlib gives is a slice of a far larger one.
    this.packs.push(deflateRawSync(JSON.stringify(this.open), { level: 1 }).toString('latin1'));
    this.open = [];
  }

  at(place: number): T {
    const index = Math.floor(place / this.perPack);
    const pack = this.packs[index];
    if (pack !== undefined && this.unpacked?.index !== index)
      this.unpacked = {
        index,
        items: JSON.parse(inflateRawSync(Buffer.from(pack, 'latin1')).toString()) as T[],
      };
    return (pack === undefined ? this.open : this.unpacked!.items)[place % this.perPack]!;
  }
}
