// Finds the records that another program appended to a table after a change to it was interrupted.
import { areSameBytes } from '../byte-copy.ts';
import type { FoundFile } from './found-file.ts';

/**
 * Gives the numbers of the records that the table's header counts, but that neither were there before the change nor are
 * the change's own. It gives nothing if the table has other fields than before, since its records are then not comparable.
 */
export function recordsAddedTo(found: FoundFile): number[] | undefined {
  const { file, entry } = found;
  const { table, sizes } = entry;
  if (!table || !sizes) return [];
  const { headerLength, recordLength, recordCount } = table;
  const stated = found.recordCount;
  if (stated === undefined) return undefined;
  const recordsIn = (size: number): number => Math.max(0, Math.floor((size - headerLength) / recordLength));
  const count = Math.min(stated, recordsIn(file.stats().size));

  const overwritten = new Set<number>();
  let lacksRecords = false;
  found.eachPatch(['frame'], ({ position, length, chunk, before, after }, state) => {
    if (position < headerLength) return;
    lacksRecords ||= after >= 0 && (state === 'unmade' || state === 'torn');
    if (state !== 'foreign') return;
    const present = file.read(position, length);
    for (let done = 0; done < present.length;) {
      const size = Math.min(
        present.length - done,
        recordLength - ((position + done - headerLength) % recordLength),
      );
      const isOurs = [before, after].some(
        (side) => side >= 0 && areSameBytes(present, done, chunk, side + done, size),
      );
      if (!isOurs) overwritten.add(recordsIn(position + done) + 1);
      done += size;
    }
  });

  // A pack lowers the count only after it has moved every record, and another program appends after the count that it sees.
  const planned = recordsIn(sizes.after);
  const first = (lacksRecords && count >= recordCount ? recordCount : Math.min(recordCount, planned)) + 1;
  return Array.from({ length: Math.max(0, count - first + 1) }, (_, at) => first + at).filter(
    (recno) => recno > Math.max(recordCount, planned) || overwritten.has(recno),
  );
}
