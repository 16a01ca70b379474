import type { Expression } from '../query/compile.ts';
import type { Scope } from '../query/scope.ts';
import type { Job } from './job.ts';
import { KeyTable } from './key-table.ts';
import { keyComparer, keyOf, storedKeyReader, valueKeyReader, type Key, type KeyReader } from './keys.ts';

/** How many items a sort handles before it lets the keyboard be read. */
const SORT_STEP = 16_384;

/** A stable merge sort, written out because the built-in sort cannot be interrupted. */
function* sorted(items: Uint32Array, compare: (a: number, b: number) => number): Job<Uint32Array> {
  const { length } = items;
  const passes = Math.ceil(Math.log2(Math.max(2, length)));
  let [from, to]: [Uint32Array, Uint32Array] = [items, new Uint32Array(length)];
  for (let pass = 0; pass < passes; pass++) {
    const run = 2 ** pass;
    for (let start = 0; start < length; start += 2 * run) {
      const middle = Math.min(start + run, length);
      const end = Math.min(start + 2 * run, length);
      for (let at = start, left = start, right = middle; at < end; at++) {
        const takesLeft = right === end || (left < middle && compare(from[left]!, from[right]!) <= 0);
        to[at] = from[takesLeft ? left++ : right++]!;
        if (at % SORT_STEP === SORT_STEP - 1) yield (pass + at / length) / passes;
      }
    }
    [from, to] = [to, from];
  }
  return from;
}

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
    const number = key ? this.table.add(key) + 1 : 0;
    if (number === this.keys.length) this.keys.push(keyOf(this.expression));
    return number;
  }

  /** The groups' numbers, in the order of their keys. */
  *inOrder(): Job<Uint32Array> {
    const { keys } = this;
    const compare = keyComparer(this.expression, this.scope);
    const numbers = new Uint32Array(keys.length).map((_, number) => number);
    return yield* sorted(numbers, (a, b) => compare(keys[a]!, keys[b]!));
  }
}
