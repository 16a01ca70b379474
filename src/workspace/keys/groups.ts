import type { Job } from '../../data/job.ts';
import type { Expression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import { sorted } from '../rows/merge-sort.ts';
import { KeyTable } from './key-table.ts';
import {
  isDecimal,
  keyComparer,
  keyOf,
  storedKeyReader,
  valueKeyReader,
  type Key,
  type KeyReader,
} from './keys.ts';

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
    const { keys } = this;
    const compare = keyComparer(this.expression, this.scope);
    const numbers = new Uint32Array(keys.length).map((_, number) => number);
    if (keys.some((key) => typeof key === 'string' || isDecimal(key)))
      return yield* sorted(numbers, (a, b) => compare(keys[a]!, keys[b]!));
    // Plain numbers compare several times quicker when they lie side by side in memory.
    const values = new Float64Array(keys.length).map((_, number) =>
      number === 0 ? -Infinity : Number(keys[number]),
    );
    return yield* sorted(numbers, (a, b) => (values[a]! <= values[b]! ? -1 : 1));
  }
}
