import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Cursor } from '../../src/data/cursor.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

// The larger table does not fit in a cursor's cache.
test.each([3000, 140_000])('a cursor that reads ahead finds each of %i records in any order', (count) => {
  const one = tableBytes('N N7,A C250', [[0, '']]);
  const [start, length] = [one.readUInt16LE(8), one.readUInt16LE(10)];
  const bytes = Buffer.alloc(start + count * length, ' ');
  one.copy(bytes, 0, 0, start);
  bytes.writeUInt32LE(count, 4);
  for (let index = 0; index < count; index++)
    bytes.write(String(index + 1).padStart(7), start + index * length + 1);
  const { workspace, area } = open(scratch({ 't.dbf': bytes }), { table: 't' });
  const { value } = area.table.fields[0].reader;
  const first = fc.oneof(fc.integer({ min: 1, max: 1500 }), fc.integer({ min: count - 1500, max: count }));
  const walks = fc.array(fc.tuple(first, fc.integer({ min: -50, max: 900 }), fc.boolean()), { maxLength: 8 });
  fc.assert(
    fc.property(walks, (all) => {
      const cursor = new Cursor(area.table);
      for (const [from, steps, forgets] of all) {
        if (forgets) cursor.forget();
        for (let recno = from; recno !== from + steps && recno > 0; recno += Math.sign(steps)) {
          cursor.goTo(recno);
          const found = cursor.isPastEnd ? 'past the end' : value(cursor);
          if (found !== (recno > count ? 'past the end' : recno))
            expect.unreachable(`${recno} gave ${found}`);
        }
      }
    }),
    { numRuns: 25 },
  );
  workspace.closeAll();
});
