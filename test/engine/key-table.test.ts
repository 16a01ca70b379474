import { expect, test } from 'vitest';
import { KeyTable } from '../../src/engine/keys/key-table.ts';

test.each([4, 16])('keys of %i bytes are found before, while and after the table grows', (length) => {
  const [table, count] = [new KeyTable(), 270_000];
  const key = { bytes: Buffer.alloc(length), start: 0, end: length };
  const numberOf = (value: number, fresh = 0) => (key.bytes.writeUInt32LE(value), table.numberOf(key, fresh));
  let wrong = 0;
  for (let value = 1; value <= count; value++) {
    const earlier = 1 + ((value * 0.618) | 0);
    if (numberOf(value) !== 0 || numberOf(value, value) !== value || numberOf(earlier, 7) !== earlier)
      wrong++;
  }
  const marks = new Uint8Array(count + 1);
  table.markNumbers(marks);
  expect([wrong, marks.indexOf(0)]).toEqual([0, -1]);
});
