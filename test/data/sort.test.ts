import { expect, test } from 'vitest';
import { sortKeys } from '../../src/base/sort.ts';

test('two large sorts that take turns each give their keys in order', () => {
  const length = 270_000;
  const digits = [0x9e3779b1, 0x85ebca6b].map(
    (factor) => (number: number) => Math.imul(number, factor) >>> 16,
  );
  const jobs = digits.map((digitsAt) => sortKeys({ length, digitsAt, lengthOf: () => 4 }));
  const orders: Uint32Array[] = [];
  while (!orders[0] || !orders[1])
    for (const [index, job] of jobs.entries()) {
      const step = job.next();
      if (step.done) orders[index] ??= step.value;
    }
  for (const [index, order] of orders.entries()) {
    const rank = (place: number) => digits[index](order[place]) * length + order[place];
    expect(order.findIndex((_, place) => place > 0 && rank(place - 1) >= rank(place))).toBe(-1);
  }
});
