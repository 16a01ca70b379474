import type { Job } from '../../base/job.ts';
import { collatorNamed } from '../../data/collations/collator.ts';
import type { Expression } from '../../query/compile.ts';
import { codePageOf, type Scope } from '../../query/scope.ts';
import { KeyTable } from './key-table.ts';
import { keyOf, storedKeyReader, valueKeyReader, type Key, type KeyReader } from './keys.ts';
import { sortBytesWriter } from './sort-bytes.ts';
import { SortKeys } from './sort-keys.ts';

/** Sorts rows into groups of equal key. Group 0 is that of NULL, whether or not any row has it. */
export class Groups {
  readonly keys: Key[] = [null];
  private readonly table = new KeyTable();
  private readonly readKey: KeyReader;

  constructor(
    private readonly expression: Expression,
    private readonly scope: Scope,
  ) {
    this.readKey = storedKeyReader(expression) ?? valueKeyReader(expression);
  }

  /** The group of the row in hand. */
  numberOfRow(): number {
    const key = this.readKey();
    const number = key ? this.table.numberOf(key, this.keys.length) : 0;
    if (number === this.keys.length) this.keys.push(keyOf(this.expression));
    return number;
  }

  /** The groups' numbers, in the order of their keys. */
  *inOrder(): Job<Uint32Array> {
    const page = codePageOf(this.scope);
    const [keys, write] = [new SortKeys(), sortBytesWriter(page, collatorNamed(this.scope.ordersBy, page))];
    for (const key of this.keys) if (key !== null) keys.add(write(key));
    const order = new Uint32Array(this.keys.length);
    order.set(
      (yield* keys.sorted()).map((index) => index + 1),
      1,
    );
    return order;
  }
}

/** How many rows each of so many groups has. */
export function sizesOf(groupOf: Uint32Array, count: number): Uint32Array {
  const sizes = new Uint32Array(count);
  for (let index = 0; index < groupOf.length; index++) sizes[groupOf[index]!]!++;
  return sizes;
}

/** Places each row after the rows of all earlier groups, which keeps ties as they were. */
export function arranged(
  recnos: Uint32Array,
  groupOf: Uint32Array,
  groupsInOrder: Uint32Array,
  result: Uint32Array = new Uint32Array(recnos.length),
): Uint32Array {
  const places = sizesOf(groupOf, groupsInOrder.length);
  for (let index = 0, next = 0; index < groupsInOrder.length; index++) {
    const group = groupsInOrder[index]!;
    next += places[group]!;
    places[group] = next - places[group]!;
  }
  for (let index = 0; index < recnos.length; index++) result[places[groupOf[index]!]!++] = recnos[index]!;
  return result;
}
