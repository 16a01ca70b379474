import type { Job } from '../../data/job.ts';

/** How many items a sort handles before it lets the keyboard be read. */
const SORT_STEP = 16_384;

/** A stable merge sort, written out because the built-in sort cannot be interrupted. It reuses `items`. */
export function* sorted(items: Uint32Array, compare: (a: number, b: number) => number): Job<Uint32Array> {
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
