import { GrowingList } from '../../base/growing-list.ts';
import type { Job } from '../../base/job.ts';
import { Cursor } from '../../data/cursor.ts';
import type { RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { scan } from '../rows/scan.ts';
import { visitAfresh } from '../rows/visit-afresh.ts';

/** This is the 32-bit FNV-1a hash. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

/**
 * A hash table from a constraint's key to the records that may have it. It holds no keys, and nothing is ever
 * taken out of it, so the caller must read the records to see which of them do.
 */
export class KeyLookup {
  private readonly hashes = new GrowingList();
  private readonly recnos = new GrowingList();
  /** These two hold an entry's place plus one, or 0 where a chain ends. */
  private readonly links = new GrowingList();
  private heads = new Uint32Array(1024);
  private recordsRead = 0;
  private readonly altered = new Set<number>();

  /** Takes note of records whose keys may have changed. */
  noteAltered(recnos: readonly number[]): void {
    for (const recno of recnos) if (recno <= this.recordsRead) this.altered.add(recno);
  }

  /** Reads the records that were added or altered since the last call. */
  *catchUp(table: Table, keyOf: (record: RecordBytes) => string | undefined): Job {
    const { recordCount } = table;
    if (this.altered.size === 0 && this.recordsRead === recordCount) return;
    const cursor = new Cursor(table);
    const visit = (): void => this.add(keyOf(cursor), cursor.recno);
    yield* visitAfresh(cursor, [...this.altered], visit);
    this.altered.clear();
    yield* scan({ cursor, hidesDeleted: true, visit }, recordCount, this.recordsRead);
    this.recordsRead = recordCount;
  }

  /** Gives, in record order, every record that has one of these keys, and perhaps some others. */
  candidatesFor(keys: readonly string[]): Uint32Array {
    const { hashes, recnos, links, heads } = this;
    const found = new Set<number>();
    for (const hash of new Set(keys.map(hashOf)))
      for (let entry = heads[hash % heads.length]!; entry > 0; entry = links.items[entry - 1]!)
        if (hashes.items[entry - 1] === hash) found.add(recnos.items[entry - 1]!);
    return Uint32Array.from(found).sort();
  }

  private add(key: string | undefined, recno: number): void {
    if (key === undefined) return;
    this.hashes.push(hashOf(key));
    this.recnos.push(recno);
    this.links.push(0);
    const { length } = this.hashes;
    if (length <= this.heads.length) return this.link(length - 1);
    this.heads = new Uint32Array(4 * this.heads.length);
    for (let place = 0; place < length; place++) this.link(place);
  }

  private link(place: number): void {
    const bucket = this.hashes.items[place]! % this.heads.length;
    this.links.items[place] = this.heads[bucket]!;
    this.heads[bucket] = place + 1;
  }
}
