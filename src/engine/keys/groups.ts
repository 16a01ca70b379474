import type { Expression } from '../../query/compile.ts';
import { KeyTable } from './key-table.ts';
import { combinedKeyReader, keyOf, storedKeyReader, valueKeyReader, type Key, type KeyReader } from './keys.ts';

/** Numbers the different values that some keys take, from 0, as they are met. NULL counts as one value. */
export class Groups {
  count = 0;
  /** Holds, for each key, its value in each group. */
  readonly keys: readonly Key[][];
  private readonly table = new KeyTable();
  private readonly readKey: KeyReader;
  private nullGroup: number | undefined;

  constructor(private readonly expressions: readonly Expression[]) {
    this.keys = expressions.map(() => []);
    this.readKey = combinedKeyReader(expressions.map((one) => storedKeyReader(one) ?? valueKeyReader(one)));
  }

  /** Gives the group of the current row. */
  numberOfRow(): number {
    const key = this.readKey();
    const number = key ? this.table.numberOf(key, this.count + 1) - 1 : (this.nullGroup ??= this.count);
    if (number === this.count) this.addGroup();
    return number;
  }

  private addGroup(): void {
    this.expressions.forEach((expression, index) => this.keys[index]!.push(keyOf(expression)));
    this.count++;
  }
}
