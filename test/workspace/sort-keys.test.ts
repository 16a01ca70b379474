import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { sortKeys } from '../../src/base/sort.ts';
import { SortKeys } from '../../src/engine/keys/sort-keys.ts';

test('many keys sort as their bytes do once padded with blanks, and ties stay as they came', () => {
  const key = fc.array(fc.constantFrom(0, 0x20, 0x41, 0x80, 0xff), { maxLength: 7 });
  const lists = fc.array(key, { maxLength: 600, size: 'max' });
  fc.assert(
    fc.property(lists, fc.nat(5), fc.boolean(), (list, shared, isDescending) => {
      const buffers = list.map((bytes) => Buffer.from([...Array(shared).fill(0x61), ...bytes]));
      const keys = new SortKeys();
      for (const bytes of buffers) keys.add({ bytes, start: 0, end: bytes.length });
      const padded = buffers.map((bytes) => Buffer.concat([bytes, Buffer.alloc(12, ' ')], 12));
      const model = [...list.keys()].sort((a, b) => (isDescending ? -1 : 1) * padded[a].compare(padded[b]));
      expect([...finish(sortKeys(keys, isDescending))]).toEqual(model);
    }),
  );
});
