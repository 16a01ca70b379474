import type { Expression } from '../../query/compile.ts';
import { GroupValues, type TextStore } from './group-values.ts';
import { shareOf, type KeyTable } from './key-table.ts';
import { combinedKeyReader, keyOf, storedKeyReader, valueKeyReader, type KeyReader } from './keys.ts';

/** A short key takes a little less than this in the hash table. */
const BYTES_A_KEY = 24;
const LEAST_ROOM = 1024;

/** Numbers the different values that some keys take, from 0, as they are met. NULL counts as one value. */
export class Groups {
  count = 0;
  /** Holds, for each key, its value in each group. */
  readonly keys: readonly GroupValues[];
  private readonly readKey: KeyReader;
  private nullGroup: number | undefined;

  /** If the keys read nothing but one joined table, this holds the group of each of its records that was met, plus 1. */
  private readonly byRecord: { readonly recno: () => number; readonly groups: Uint32Array } | undefined;

  /** No more than `most` groups are made, and fewer if their keys are long. `table` must be empty. */
  constructor(
    private readonly expressions: readonly Expression[],
    private readonly most: number,
    private readonly table: KeyTable,
    texts: TextStore,
  ) {
    const area = expressions[0]?.source?.area;
    if (area?.recno && expressions.every(({ source }) => source?.area === area))
      this.byRecord = { recno: area.recno, groups: new Uint32Array(area.table.recordCount + 1) };
    this.keys = expressions.map(({ width }) => new GroupValues(texts, width));
    this.readKey = combinedKeyReader(expressions.map((one) => storedKeyReader(one) ?? valueKeyReader(one)));
  }

  /** Gives the group of the current row, or -1 if it would be a new one past the limit. */
  numberOfRow(): number {
    const { byRecord } = this;
    if (!byRecord) return this.numberOfKey();
    const recno = byRecord.recno();
    return (byRecord.groups[recno] || (byRecord.groups[recno] = this.numberOfKey() + 1)) - 1;
  }

  /** Gives a number below `count` that is the same for all rows with the current row's keys. `seed` varies the choice. */
  shareOfRow(count: number, seed: number): number {
    return shareOf(this.readKey(), count, seed);
  }

  private numberOfKey(): number {
    const key = this.readKey();
    const fresh =
      this.count < this.most && this.table.byteCount < this.most * BYTES_A_KEY + LEAST_ROOM
        ? this.count + 1
        : 0;
    const number = key ? this.table.numberOf(key, fresh) - 1 : (this.nullGroup ??= this.count);
    if (number === this.count) this.addGroup();
    return number;
  }

  private addGroup(): void {
    this.expressions.forEach((expression, index) => this.keys[index]!.set(this.count, keyOf(expression)));
    this.count++;
  }
}
